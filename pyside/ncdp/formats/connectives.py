"""Connectives of many operands, which several formats have and `Formula` does not."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

from ncdp_translations.formula import FALSE, Formula, conjunction, disjunction, iff, implies, xor


def not_all(parts: Sequence[Formula]) -> Formula:
    return ~conjunction(parts)


def none(parts: Sequence[Formula]) -> Formula:
    return ~disjunction(parts)


def odd(parts: Sequence[Formula]) -> Formula:
    """An odd number of them is true."""
    return reduce(xor, parts) if parts else FALSE


def even(parts: Sequence[Formula]) -> Formula:
    return ~odd(parts)


def all_equal(parts: Sequence[Formula]) -> Formula:
    return conjunction(iff(one, other) for one, other in pairwise(parts))


def if_then_else(parts: Sequence[Formula]) -> Formula:
    condition, then, otherwise = parts
    return implies(condition, then) & implies(~condition, otherwise)
