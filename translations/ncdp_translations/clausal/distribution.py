"""Conjunctive normal form by distribution, and its size from the lecture's table of clause counts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ncdp_translations.clausal.clauses import Clause, Clauses, Signed, already_clauses, cases
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import SATURATED, TooLargeError, approximately

MAX_CLAUSES = 1_000_000
MAX_LITERALS = 20_000_000


class Size(NamedTuple):
    """Before tautologies and duplicates are deleted. A constant counts as a literal."""

    clauses: int
    literals: int

    @property
    def fits(self) -> bool:
        return self.clauses <= MAX_CLAUSES and self.literals <= MAX_LITERALS


def predicted_size(formula: Formula) -> Size:
    """The table's count: sums for a conjunction and products for a disjunction. No clause is built."""
    sizes: tuple[dict[Formula, tuple[int, int]], ...] = ({}, {})
    for node in subformulas(formula):
        for positive in (False, True):
            clauses = literals = 0 if node.args else 1
            for case in cases(node, positive) if node.args else ():
                count, length = 1, 0
                for operand, sign in case:
                    more, longer = sizes[sign][operand]
                    count, length = count * more, length * more + longer * count
                    if length > SATURATED:
                        count, length = min(count, SATURATED), SATURATED
                clauses, literals = clauses + count, literals + length
            sizes[positive][node] = min(clauses, SATURATED), min(literals, SATURATED)
    return Size(*sizes[True][formula])


def require_fit(formula: Formula, what: str) -> None:
    size = predicted_size(formula)
    if not size.fits:
        raise TooLargeError(
            f"{what} would have {approximately(size.clauses)} clauses with {approximately(size.literals)} literals; "
            f"the limits are {MAX_CLAUSES:,} and {MAX_LITERALS:,}"
        )


def cnf(formula: Formula, what: str = "the conjunctive normal form", keep_tautologies: bool = False) -> Clauses:
    """An equivalent set of clauses. Raises `TooLargeError` before building one that would not fit."""
    if written := already_clauses(formula):
        return written
    require_fit(formula, what)
    return Clauses(formula.atoms, distribute(formula, formula.atoms, keep_tautologies))


_Agenda = tuple[Signed, "_Agenda"] | None


def distribute(formula: Formula, names: Sequence[str], keep_tautologies: bool = False) -> list[Clause]:
    """The clauses, without repeated literals or repeated clauses."""
    found: dict[frozenset[int], Clause] = {}
    for clause in _clauses(formula, in_order(names), keep_tautologies):
        found.setdefault(frozenset(clause), clause)
    return list(found.values())


def _clauses(formula: Formula, number: dict[str, int], keep_tautologies: bool) -> Iterator[Clause]:
    """A clause takes one case of each conjunction that it meets. Depth first, no partial result is copied."""
    clause: dict[int, None] = {}
    choices: list[tuple[Sequence[Signed], _Agenda, int]] = [([(formula, True)], None, 0)]
    while choices:
        case, agenda, length = choices.pop()
        while len(clause) > length:
            clause.popitem()
        for part in reversed(case):
            agenda = (part, agenda)
        while agenda:
            (node, positive), agenda = agenda
            if node.op != "atom":
                choices += [(case, agenda, len(clause)) for case in reversed(cases(node, positive))]
                break
            literal = number[node.name] if positive else -number[node.name]
            if -literal in clause and not keep_tautologies:
                break
            clause[literal] = None
        else:
            yield tuple(clause)
