"""The shortest formulas over a few atoms, by building all functions in the order of their atom occurrences."""

from collections.abc import Sequence
from functools import cache

from ncdp_translations.formula import Formula, Op, atom, make
from ncdp_translations.semantics import table_columns

MAX_ATOMS = 4
MAX_OCCURRENCES = 6
"""All functions of three atoms need no more. With four atoms, one more would take a second."""
_Recipe = tuple[Op, int, int]
"""A connective and the truth tables of its operands; "atom" or "not", and the atom's number."""


@cache
def _level(atoms: int, occurrences: int) -> dict[int, _Recipe]:
    """By their truth tables, the functions that need exactly so many occurrences. Negation costs none."""
    ones = (1 << (1 << atoms)) - 1
    found: dict[int, _Recipe] = {}
    if occurrences == 1:
        for number, column in enumerate(table_columns(atoms)):
            found |= {column: ("atom", number, 0), ones ^ column: ("not", number, 0)}
        return found
    known = {0, ones}.union(*(_level(atoms, fewer) for fewer in range(1, occurrences)))
    halves = [(_level(atoms, left), _level(atoms, occurrences - left)) for left in range(1, occurrences // 2 + 1)]
    for op in ("and", "xor"):
        for lefts, rights in halves:
            for left in lefts:
                for right in rights:
                    if (table := left & right if op == "and" else left ^ right) not in known:
                        known.update((table, ones ^ table))
                        found[table] = ("and" if op == "and" else "xor", left, right)
                        found[ones ^ table] = ("or", ones ^ left, ones ^ right) if op == "and" else ("iff", left, right)
    return found


def smallest(table: int, atoms: Sequence[str], most: int) -> Formula | None:
    """For a function that is no constant. None if it needs more occurrences than `most`, or `MAX_OCCURRENCES`."""
    for occurrences in range(1, min(most, MAX_OCCURRENCES) + 1):
        if recipe := _level(len(atoms), occurrences).get(table):
            op, left, right = recipe
            if op in ("atom", "not"):
                return atom(atoms[left]) if op == "atom" else ~atom(atoms[left])
            return make(op, tuple(part for side in (left, right) if (part := smallest(side, atoms, most)) is not None))
    return None
