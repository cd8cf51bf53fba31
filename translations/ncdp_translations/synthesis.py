"""Listing the formulas of one size that mean what is demanded, without trying the others.

They are in negation normal form: `&` and `|` alternate, and the operands of each differ. The search goes from the root
down, on truth tables. An operand of a disjunction must be false wherever the whole is, and the last one must be true
wherever the others leave that to it. Two rows that differ in one atom and must get different values show that a literal
is needed, and most branches end because they have no room left for all such literals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement, permutations, product
from typing import Any, NamedTuple

from ncdp_translations.formula import FALSE, Formula, Op, disjunction
from ncdp_translations.nnf import DUAL
from ncdp_translations.semantics import table_columns, truth_table

MAX_ATOMS = 14
Term = Any
"""A name, ("not", name), ("and", ...) or ("or", ...)."""
_Shape = tuple[int, Any]
"""Its size, and its operands in rising order or else its literal. Atom i has the literals 2i and, negated, 2i + 1."""


@dataclass(frozen=True)
class Demand:
    """What a formula must do wherever each of these is true, and the `literals` that it must hold."""

    true: Formula = FALSE
    false: Formula = FALSE
    somehow_false: Formula = FALSE  # be false for some values of the atoms that this one lacks
    once_false: Formula | None = None  # be false in at least one of those rows
    literals: tuple[Term, ...] = ()


class _Task(NamedTuple):
    """Of `size` leaves, each is one of the literals that are `unused` so far, or one of the `repeats`."""

    size: int
    true: int
    false: int
    unused: int
    repeats: int


class _Table:
    def __init__(self, demands: Sequence[Demand], atoms: Sequence[str]) -> None:
        self.atoms, self.ones = atoms, (1 << (1 << len(atoms))) - 1
        self.columns = [each for column in table_columns(len(atoms)) for each in (column, self.ones ^ column)]
        self.leaves = [leaf for name in atoms for leaf in (name, ("not", name))]
        self.true = truth_table(disjunction(demand.true for demand in demands), atoms)
        self.false = truth_table(disjunction(demand.false for demand in demands), atoms)
        self.somehow = [self._with_hidden_atoms(demand.somehow_false) for demand in demands]
        self.once = [truth_table(d.once_false, atoms) for d in demands if d.once_false is not None]

    def _with_hidden_atoms(self, formula: Formula) -> tuple[int, list[int]]:
        hidden = [index for index, name in enumerate(self.atoms) if name not in formula.atoms]
        return truth_table(formula, self.atoms), hidden

    def may_stay_below(self, rows: int) -> bool:
        """Whether a formula that is true in these rows can still be false where it must once or somehow be."""
        for wanted, hidden in self.somehow:
            false = self.ones ^ rows
            for index in hidden if wanted else ():
                false |= self.toward(2 * index, false) | self.toward(2 * index + 1, false)
            if wanted & ~false:
                return False
        return all(wanted & ~rows for wanted in self.once)

    def toward(self, literal: int, rows: int) -> int:
        """The rows in which the literal is false, changed to make it true."""
        rows &= self.columns[literal ^ 1]
        return rows >> (1 << literal // 2) if literal & 1 else rows << (1 << literal // 2)

    def needed(self, true: int, false: int, literals: Sequence[int]) -> int:
        return sum([1 << n for n in literals if self.toward(n, false) & true]) if true and false else 0

    def with_literals(self, literals: Sequence[int], size: int) -> Iterator[Term]:
        """The formulas that hold exactly these. Making a literal true that does not occur never makes them true."""
        true, false = self.true, self.false
        for rows, hidden in self.somehow:
            for index in hidden:
                present = [n for n in literals if n // 2 == index]
                rows &= 0 if len(present) == 2 else self.columns[present[0] ^ 1] if present else self.ones
            false |= rows
        for absent in (n for n in range(len(self.columns)) if n not in literals):
            true, false = true | self.toward(absent ^ 1, true), false | self.toward(absent, false)
        if true & false or not self.may_stay_below(true):
            return
        self._size = size
        task = _Task(size, true, false, sum(1 << n for n in literals), size - len(literals))
        for kind in list(DUAL)[: min(size, 2)]:  # a literal is of either kind
            for shape, rows, _, _ in self._formulas(kind, task, literals):
                if self.may_stay_below(rows):
                    yield _term(kind, shape, self.leaves, literals)[1]

    def _formulas(self, kind: Op, task: _Task, literals: Sequence[int]) -> Iterator[tuple[_Shape, int, int, int]]:
        """Each with its truth table, and what it leaves of `unused` and `repeats`."""
        if task.size > 1:
            yield from self._operands(kind, (), self.ones if kind == "and" else 0, task, literals)
            return
        for n in literals:
            rows, is_repeat = self.columns[n], not task.unused >> n & 1
            if task.repeats >= is_repeat and not (task.true & ~rows or task.false & rows):
                yield (1, n), rows, task.unused & ~(1 << n), task.repeats - is_repeat

    def _operands(
        self, kind: Op, chosen: tuple[_Shape, ...], so_far: int, task: _Task, literals: Sequence[int]
    ) -> Iterator[tuple[_Shape, int, int, int]]:
        """The largest operand comes last, since most is known of that one."""
        needed = self.needed(task.true, task.false, literals)
        if needed.bit_count() > task.size or (needed & ~task.unused).bit_count() > task.repeats:
            return
        least, is_and = chosen[-1] if chosen else (1, -1), kind == "and"
        is_root = task.size + sum(each[0] for each in chosen) == self._size
        for size in [*range(least[0], task.size // 2 + 1), *([task.size] if chosen else [])]:
            is_last = size == task.size
            true, false = task.true if is_and or is_last else 0, task.false if is_last or not is_and else 0
            for shape, rows, unused, repeats in self._formulas(
                DUAL[kind], _Task(size, true, false, task.unused, task.repeats), literals
            ):
                joined = so_far & rows if is_and else so_far | rows
                if is_root and not is_and and not self.may_stay_below(joined):
                    continue
                if shape > least and is_last:
                    yield (sum(each[0] for each in chosen) + size, (*chosen, shape)), joined, unused, repeats
                elif shape > least:
                    left = (task.true, task.false & rows) if is_and else (task.true & ~rows, task.false)
                    rest = _Task(task.size - size, *left, unused, repeats)
                    yield from self._operands(kind, (*chosen, shape), joined, rest, literals)


class Synthesis:
    """`atoms` include those of the demands. New ones are taken from `spare`, in order."""

    def __init__(self, demands: Sequence[Demand], atoms: Sequence[str], spare: Sequence[str]) -> None:
        parts = (part for demand in demands for part in vars(demand).values() if isinstance(part, Formula))
        self._demands, self._spare = demands, spare
        self._atoms = list(dict.fromkeys([*(name for part in parts for name in part.atoms), *atoms]))
        table = _Table(demands, self._atoms)
        self.is_possible = not table.true & table.false and table.may_stay_below(table.true)
        every = range(len(table.columns))
        needed = table.needed(table.true, table.false, every)
        for demand, (rows, _) in zip(demands, table.somehow, strict=True):
            needed |= table.needed(truth_table(demand.true, self._atoms), rows, every)
            needed |= sum({1 << table.leaves.index(literal) for literal in demand.literals})
        self._needed = [n for n in every if needed >> n & 1]

    def of_size(self, size: int) -> Iterator[Term]:
        """One of each class that differs only in the order of operands. Those with fewer new atoms come first."""
        known, room = 2 * len(self._atoms), size - len(self._needed)
        others = [n for n in range(known) if n not in self._needed]
        for count in range(room + 1):
            table = _Table(self._demands, [*self._atoms, *self._spare[:count]])
            for signs in combinations_with_replacement(((0,), (1,), (0, 1)), count):
                new = [known + 2 * index + sign for index, each in enumerate(signs) for sign in each]
                for old in (old for more in range(room - len(new) + 1) for old in combinations(others, more)):
                    yield from table.with_literals([*self._needed, *old, *new], size)

    def orders(self, term: Term) -> Iterator[tuple[Term, list[str]]]:
        """The term with its operands in every order. Each comes with its new atoms, renamed by first occurrence."""
        for ordered in _orders(term):
            names: dict[str, str] = {}
            yield self._renamed(ordered, names), list(names.values())

    def _renamed(self, term: Term, names: dict[str, str]) -> Term:
        if type(term) is tuple:
            return (term[0], *[self._renamed(part, names) for part in term[1:]])
        if term not in self._atoms and term not in names:
            names[term] = self._spare[len(names)]
        return names.get(term, term)


def _term(kind: Op, shape: _Shape, leaves: Sequence[Term], literals: Sequence[int]) -> tuple[list[int], Term]:
    """Operands are put in the order of the literals, which is that of the demands, and so the likeliest."""
    size, content = shape
    if size == 1:
        return [literals.index(content)], leaves[content]
    operands = sorted((_term(DUAL[kind], each, leaves, literals) for each in content), key=lambda pair: pair[0])
    return [place for places, _ in operands for place in places], (kind, *(term for _, term in operands))


def _orders(term: Term) -> Iterator[Term]:
    if type(term) is str or term[0] == "not":
        return iter([term])
    return ((term[0], *order) for each in product(*map(_orders, term[1:])) for order in permutations(each))
