"""What is known of an unknown formula, and the formulas that have a demanded shape."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, permutations, product
from typing import Any

from ncdp_translations.formula import FALSE, Formula
from ncdp_translations.nnf import DUAL

Term = Any


@dataclass(frozen=True)
class Demand:
    """What is known of an unknown formula.

    That is what it must do wherever each of these formulas is true, and the `leaves` that it must have.

    If a step made `result` of it, that step deleted one or more leaves and kept the others in place. One that `moves`
    may have moved some, and deleted none. One that `splits` may have changed nothing, or removed an atom that occurs
    at least so many times and copied some leaves once.
    """

    true: Formula = FALSE
    false: Formula = FALSE
    somehow_false: Formula = FALSE  # be false for some values of the atoms that this one lacks
    once_false: Formula | None = None  # be false in at least one of those rows
    leaves: tuple[Term, ...] = ()
    result: Term = None
    moves: bool = False
    splits: int = 0


def operands_of(term: Term) -> tuple[Term, ...]:
    return () if type(term) is str or term[0] not in DUAL else term[1:]


def leaves_of(term: Term) -> list[Term]:
    """The literals of a term. A constant has none."""
    if type(term) is str or term[0] == "not":
        return [term]
    return [leaf for operand in term[1:] for leaf in leaves_of(operand)]


def orders(term: Term) -> Iterator[Term]:
    if not operands_of(term):
        return iter([term])
    return ((term[0], *order) for each in product(*map(orders, term[1:])) for order in permutations(each))


def has_repeated_operands(term: Term) -> bool:
    operands = operands_of(term)
    return len(set(map(in_one_order, operands))) < len(operands) or any(map(has_repeated_operands, operands))


def in_one_order(term: Term) -> str:
    return f"{term[0]}{sorted(map(in_one_order, term[1:]))}" if operands_of(term) else repr(term)


def with_one_more(term: Term, literals: Sequence[Term]) -> Iterator[Term]:
    return (larger for literal in literals for larger in _with(term, literal))


def with_two_more(term: Term, literals: Sequence[Term]) -> Iterator[Term]:
    """First those in which the two stand together, since most steps delete a whole subformula."""
    for one, other in combinations(literals, 2):
        for kind in DUAL:
            yield from _with(term, (kind, one, other))
    for larger in with_one_more(term, literals):
        yield from with_one_more(larger, literals)


def _with(term: Term, new: Term) -> Iterator[Term]:
    """The new part joins the whole, or a group of some operands."""
    yield from (_join_parts(kind, [term, new]) for kind in DUAL)
    operands = operands_of(term)
    for place, operand in enumerate(operands):
        for larger in _with(operand, new):
            if larger[0] != term[0]:
                yield (term[0], *operands[:place], larger, *operands[place + 1 :])
    for count in range(2, len(operands)):
        for places in combinations(range(len(operands)), count):
            group = _join_parts(DUAL[term[0]], [(term[0], *(operands[place] for place in places)), new])
            kept = (place for place in range(len(operands)) if place not in places[1:])
            yield (term[0], *(group if place == places[0] else operands[place] for place in kept))


def _join_parts(kind: str, parts: Sequence[Term]) -> Term:
    return (kind, *(each for part in parts for each in (part[1:] if operands_of(part) and part[0] == kind else [part])))
