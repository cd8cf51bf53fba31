"""The size that bounds a search: the fewest leaves that the unknowns can still have."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cons.core import ConsPair

from ncdp.rules.backward.bindings import Bindings
from ncdp.rules.terms.nodes import AND, OR
from ncdp.rules.terms.plain import FALSE, NOT, TRUE, VARIABLE_TYPES, Sort, Term, fold_term

_GROWING_TYPES = {*VARIABLE_TYPES, ConsPair}


def items_of(bindings: Bindings, term: Term) -> tuple[list[Term], Term]:
    """A list's known items, and its unknown tail or else `()`."""
    items = []
    while type(term := bindings.walk(term)) is ConsPair:
        items.append(term.car)
        term = term.cdr
    return ([*items, *term], ()) if type(term) is tuple else (items, term)


def sorted_unknowns(bindings: Bindings, term: Term, sort: Sort) -> Iterator[tuple[Term, Sort | None]]:
    """The unbound variables in a term of this sort, each with the sort of its place. None stands for a name."""
    stack: list[tuple[Term, Sort | None]] = [(term, sort)]
    while stack:
        term, place = stack.pop()
        if type(term := bindings.walk(term)) in VARIABLE_TYPES:
            yield term, place
        elif place in (Sort.FORMULA, Sort.FORMULAS, Sort.SET, Sort.VARIABLE) and bindings.unknown(term) is not None:
            items, tail = items_of(bindings, term)
            if place is Sort.FORMULA and items:
                head, *operands = items
                inner = None if bindings.walk(head) == NOT else Sort.FORMULA
                stack += [(tail, Sort.FORMULAS), *((item, inner) for item in reversed(operands)), (head, Sort.KIND)]
            else:
                stack += [(tail, place), *((item, Sort.FORMULA) for item in reversed(items))]


class Floor(NamedTuple):
    """A lower bound on a size: of these two terms of one sort, the larger has at least as many leaves."""

    larger: Term
    smaller: Term


class Weighing:
    """One count of the unknowns' leaves.

    Afterwards, `counted` has the `id` of each variable that was met, from the root down and from left to right.
    """

    def __init__(self, bindings: Bindings, floors: Sequence[Floor]) -> None:
        self._bindings = bindings
        self._floors: dict[int, list[Term]] = {}
        for larger, smaller in floors:
            if type(top := bindings.walk(larger)) in _GROWING_TYPES:
                self._floors.setdefault(id(top), []).append(smaller)
        self.counted: dict[int, int] = {}

    def size(self, unknown: Term, sort: Sort | None) -> int:
        """The fewest leaves of an unknown. A constant that is the whole formula has no literal, and so comes first."""
        top = self._bindings.walk(unknown)
        if sort is Sort.NUMBER:
            return abs(top) if type(top) is int else 0
        if sort in (Sort.FORMULAS, Sort.SET):
            return self._leaves(unknown, is_list=True)
        if sort is not Sort.FORMULA:
            return 0
        leaves = self._leaves(unknown, is_list=False)
        return 0 if leaves == 1 and (type(top) in VARIABLE_TYPES or self._is_constant(top)) else leaves

    def _is_constant(self, term: Term) -> bool:
        return self._bindings.value(term) in (TRUE, FALSE)

    def _leaves(self, term: Term, is_list: bool) -> int:
        term = self._bindings.walk(term)
        if type(term) not in VARIABLE_TYPES and id(term) not in self._floors:
            return self._own_leaves(term, is_list)
        if id(term) not in self.counted:
            self.counted[id(term)] = 0
            own = self._own_leaves(term, is_list)
            self.counted[id(term)] = max([own, *(self._leaves(t, is_list) for t in self._floors.get(id(term), ()))])
        return self.counted[id(term)]

    def _own_leaves(self, term: Term, is_list: bool) -> int:
        if type(term) is ConsPair:
            if is_list:
                return self._leaves(term.car, False) + self._leaves(term.cdr, True)
            return max(1, self._leaves(term.cdr, True))
        if type(term) is not tuple:
            return int(not is_list)
        if is_list:
            return sum([self._leaves(item, False) for item in term])
        if not term or term[0] not in (AND, OR) or self._bindings.unknown(term) is not None:
            return max(1, self._leaves(term[1:], True))
        return fold_term(self._bindings.value(term), lambda _, operands: sum(operands) or 1)
