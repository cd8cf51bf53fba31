"""When does a formula have one of some values? The answer is a few cases, each with a sign for every operand.

These are the rules of a tableau with sets as signs, as in Hähnle, "Automated Deduction in Multiple-Valued Logics".
Read as a disjunction of conjunctions, they are also the translation.
"""

from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import and_, or_

from ncdp.logics.matrices.matrix import Matrix, Sign
from ncdp.logics.matrices.tables import make_columns
from ncdp_translations.semantics import first_row

Case = tuple[Sign, ...]
"""A sign for each operand."""


class Signs:
    """The signs that it takes to say whether a formula is designated, with the cases of each.

    Wider signs give fewer cases. But some matrices would need nearly every set of values, and get single values.
    """

    def __init__(self, matrix: Matrix) -> None:
        self._matrix = matrix
        self._known: dict[tuple[str, Sign], list[Case]] = {}
        self._are_wide = True
        if not (needed := self._find_needed(most=max(30, 4 * len(matrix.values)))):
            self._known, self._are_wide = {}, False
            needed = self._find_needed(most=len(matrix.values) + 2)
        self.needed = needed

    def _find_needed(self, most: int) -> list[Sign]:
        """The signs that designation leads to, or none if there are more than so many."""
        needed = [self._matrix.designated, self._matrix.undesignated]
        for sign in needed:
            cases = (case for op in self._matrix.tables for case in self.list_cases(op, sign))
            further = dict.fromkeys(part for case in cases for part in case if part != self._matrix.everything)
            needed += [part for part in further if part not in needed]
            if len(needed) > most:
                return []
        return needed

    def list_cases(self, op: str, sign: Sign) -> list[Case]:
        """The cases in which this connective gives one of these values. None is covered by the others."""
        if (op, sign) not in self._known:
            self._known[op, sign] = self._cover(self._matrix.tables[op], sign)
        return self._known[op, sign]

    def _cover(self, table: tuple[int, ...], sign: Sign) -> list[Case]:
        """Take an entry that no case has yet, and widen the sign of each operand as far as the table allows."""
        everything, ones = self._matrix.everything, (1 << len(table)) - 1
        arity = next(arity for arity in range(len(table)) if len(everything) ** arity == len(table))
        columns = make_columns(len(everything), arity)
        inside = left = int("".join("01"[value in sign] for value in reversed(table)), 2)
        found: dict[Case, int] = {}
        while left:
            entry = first_row(left)
            case = [frozenset(value for value in column if column[value] >> entry & 1) for column in columns]
            rows = [column[min(part)] for column, part in zip(columns, case, strict=True)]
            for place, column in enumerate(columns):
                outside = reduce(and_, rows[:place] + rows[place + 1 :], ones ^ inside)
                wider = frozenset(value for value in column if not column[value] & outside)
                if self._are_wide or wider == everything:
                    case[place], rows[place] = wider, _unite(column[value] for value in wider)
            found[tuple(case)] = reduce(and_, rows, ones)
            left &= ~found[tuple(case)]
        return sorted(_drop_covered(found), key=lambda case: [(part == everything, sorted(part)) for part in case])


def _unite(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def _drop_covered(entries: dict[Case, int]) -> list[Case]:
    later = [0]
    for covered in reversed(entries.values()):
        later.append(later[-1] | covered)
    kept, earlier = [], 0
    for case, covered in entries.items():
        later.pop()
        if covered & ~(earlier | later[-1]):
            kept.append(case)
            earlier |= covered
    return kept


@lru_cache(maxsize=16)
def signs_of(matrix: Matrix) -> Signs:
    return Signs(matrix)
