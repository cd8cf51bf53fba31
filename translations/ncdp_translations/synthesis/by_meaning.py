"""Formulas with given literals, found by what they must mean.

The search goes from the root down, on truth tables. An operand of a disjunction must be false wherever the whole is,
and the last one must be true wherever the others leave that to it. Two rows that differ in one atom and must get
different values show that a literal is needed, and most branches end because they have no room for all such literals.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import and_, or_
from typing import Any, NamedTuple

from ncdp_translations.formula import Formula, Op, disjunction
from ncdp_translations.nnf import DUAL
from ncdp_translations.semantics import table_columns, truth_table
from ncdp_translations.synthesis.by_shape import Demand, Term

_Shape = tuple[int, Any]
"""Its size, and its operands in rising order or else its literal. Atom i has the literals 2i and, negated, 2i + 1."""


class _Task(NamedTuple):
    """What is wanted of one part. Each of its `size` leaves is one that is `unused` so far, or one of the `repeats`.

    `unused` has a byte for each literal, with a count.
    """

    size: int
    true: int
    false: int
    unused: int
    repeats: int


class MeaningTable:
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

    def needed(self, true: int, false: int, literals: Sequence[int]) -> list[int]:
        return [n for n in literals if self.toward(n, false) & true] if true and false else []

    def fits(self, term: Term) -> bool:
        rows = self._rows(term)
        return not (self.true & ~rows or self.false & rows) and self.may_stay_below(rows)

    def _rows(self, term: Term) -> int:
        if term[0] in DUAL and type(term) is tuple:
            return reduce(and_ if term[0] == "and" else or_, map(self._rows, term[1:]))
        return self.columns[self.leaves.index(term)]

    def with_leaves(self, leaves: Sequence[int], size: int) -> Iterator[Term]:
        """The formulas that have these leaves and no other literal. Making that true would never make them true."""
        true, false, literals = self.true, self.false, list(dict.fromkeys(leaves))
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
        task = _Task(size, true, false, sum(1 << 8 * n for n in leaves), size - len(leaves))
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
            rows, is_repeat = self.columns[n], not task.unused >> 8 * n & 255
            if task.repeats >= is_repeat and not (task.true & ~rows or task.false & rows):
                yield (1, n), rows, task.unused - ((not is_repeat) << 8 * n), task.repeats - is_repeat

    def _operands(
        self, kind: Op, chosen: tuple[_Shape, ...], so_far: int, task: _Task, literals: Sequence[int]
    ) -> Iterator[tuple[_Shape, int, int, int]]:
        """The choices of operands. The largest comes last, since most is known of that one."""
        needed = self.needed(task.true, task.false, literals)
        if len(needed) > task.size or sum([not task.unused >> 8 * n & 255 for n in needed]) > task.repeats:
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


def _term(kind: Op, shape: _Shape, leaves: Sequence[Term], literals: Sequence[int]) -> tuple[list[int], Term]:
    """The term of a shape.

    Operands are put in the order of the literals, which is that of the demands, and so the likeliest.
    """
    size, content = shape
    if size == 1:
        return [literals.index(content)], leaves[content]
    operands = sorted((_term(DUAL[kind], each, leaves, literals) for each in content), key=lambda pair: pair[0])
    return [place for places, _ in operands for place in places], (kind, *(term for _, term in operands))
