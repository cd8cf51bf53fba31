"""Choosing the literals, and the way to the formulas that have them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, combinations_with_replacement

from ncdp_translations.formula import FALSE, Formula
from ncdp_translations.semantics import truth_table
from ncdp_translations.synthesis import by_shape
from ncdp_translations.synthesis.by_meaning import MeaningTable
from ncdp_translations.synthesis.by_shape import Demand, Term

MAX_ATOMS = 14


class Synthesis:
    """A maker of formulas that meet some demands.

    `atoms` include those of the demands, and new ones come from `spare`.
    """

    def __init__(self, demands: Sequence[Demand], atoms: Sequence[str], spare: Sequence[str]) -> None:
        parts = (part for demand in demands for part in vars(demand).values() if isinstance(part, Formula))
        self._demands, self._spare = demands, spare
        self._atoms = list(dict.fromkeys([*(name for part in parts for name in part.atoms), *atoms]))
        self._step = next((demand for demand in demands if demand.result), None)
        table = self._table(0)
        self.is_possible = not table.true & table.false and table.may_stay_below(table.true)
        every = range(len(table.columns))
        needed = Counter(table.needed(table.true, table.false, every))
        for demand, (rows, _) in zip(demands, table.somehow, strict=True):
            needed |= Counter(table.needed(truth_table(demand.true, self._atoms), rows, every))
            needed |= Counter(map(table.leaves.index, demand.leaves))
        self._needed = sorted(needed.elements())

    def _table(self, new_atoms: int) -> MeaningTable:
        return MeaningTable(self._demands, [*self._atoms, *self._spare[:new_atoms]])

    def of_size(self, size: int) -> Iterator[Term]:
        """The formulas of this size: at least one of each class that differs only in the order of operands."""
        if not self._step:
            yield from self._by_meaning(size)
            return
        more = size - len(by_shape.leaves_of(self._step.result))
        if more in (1, 2):
            table, seen = self._table(more), set()
            step, larger = self._step, by_shape.with_one_more if more == 1 else by_shape.with_two_more
            removed = [leaf for n, leaf in enumerate(table.leaves) if table.atoms[n // 2] not in step.true.atoms]
            likeliest = larger(step.result, removed[:2]) if step.somehow_false is not FALSE else ()
            for term in filter(table.fits, chain(likeliest, larger(step.result, table.leaves))):
                if (key := by_shape.in_one_order(term)) not in seen and not by_shape.has_repeated_operands(term):
                    seen.add(key)
                    yield term
        if more == 0 and self._step.splits:
            yield self._step.result
        if more > 2 or (self._step.moves and more >= 0):
            yield from self._by_meaning(size)
        elif self._step.splits:
            yield from self._by_meaning(size, self._step)

    def _by_meaning(self, size: int, split: Demand | None = None) -> Iterator[Term]:
        """The formulas that are found by their meaning. Those with fewer new atoms come first."""
        known, room = 2 * len(self._atoms), size - len(self._needed)
        others = [n for n in range(known) if n not in self._needed]
        for count in range(room + 1):
            table = self._table(count)
            for signs in combinations_with_replacement(((0,), (1,), (0, 1)), count):
                new = [known + 2 * index + sign for index, each in enumerate(signs) for sign in each]
                for old in (old for more in range(room - len(new) + 1) for old in combinations(others, more)):
                    leaves = [*self._needed, *old, *new]
                    for each in _with_removed_atom(leaves, table, split) if split else [leaves]:
                        yield from table.with_leaves(each, size) if len(each) <= size else ()

    def orders(self, term: Term) -> Iterator[tuple[Term, list[str]]]:
        """The term with its operands in every order. Each comes with its new atoms, renamed by first occurrence."""
        for ordered in by_shape.orders(term):
            names: dict[str, str] = {}
            yield self._rename_atoms(ordered, names), list(names.values())

    def _rename_atoms(self, term: Term, names: dict[str, str]) -> Term:
        if type(term) is tuple:
            return (term[0], *[self._rename_atoms(part, names) for part in term[1:]])
        if term not in self._atoms and term not in names:
            names[term] = self._spare[len(names)]
        return names.get(term, term)


def _with_removed_atom(leaves: list[int], table: MeaningTable, split: Demand) -> list[list[int]]:
    """The ways for atoms that the result lacks to occur as often as the split needs."""
    removed = [n for n in leaves if table.atoms[n // 2] not in split.true.atoms]
    if len(removed) >= split.splits:
        return [leaves]
    return [[*leaves, n] for n in removed] if len(removed) + 1 == split.splits else []
