"""A truth table, row by row. The first atom changes most slowly, and false comes before true."""

import time
from collections.abc import Iterator, Sequence

from ncdp.limits import out_of_time
from ncdp_translations.formula import Formula, atom, make, subformulas
from ncdp_translations.graph import TooLargeError
from ncdp_translations.semantics import extend_rows, table_columns

MAX_ATOMS = 24
MAX_COLUMNS = 1_000
_ATOMS_OF_A_BLOCK = 8
"""The rows in which only so many last atoms differ are evaluated together."""


def columns_of(formulas: Sequence[Formula], atoms: Sequence[str], with_subformulas: bool) -> tuple[Formula, ...]:
    """The atoms, perhaps the other subformulas from the inside out, and last the formulas."""
    if len(atoms) > MAX_ATOMS:
        raise TooLargeError(f"a table takes {MAX_ATOMS} atoms, and this has {len(atoms):,}: try 'models' or 'count'")
    inner = [part for part in _order(formulas) if part.args and part not in formulas] if with_subformulas else []
    if len(inner) > MAX_COLUMNS:
        raise TooLargeError(f"a table takes {MAX_COLUMNS:,} subformulas, and this has {len(inner):,}")
    return (*map(atom, atoms), *inner, *formulas)


def _order(formulas: Sequence[Formula]) -> list[Formula]:
    return subformulas(make("and", (*formulas, *formulas)))[:-1]


def rows(atoms: Sequence[str], columns: Sequence[Formula], seconds: float) -> Iterator[tuple[bool, ...]]:
    """Raises `NoAnswerError` once the rows have taken so long to compute."""
    order = _order(columns)
    slow, fast = atoms[:-_ATOMS_OF_A_BLOCK], atoms[-_ATOMS_OF_A_BLOCK:]
    height = 1 << len(fast)
    ones, spent = (1 << height) - 1, 0.0
    for block in range(1 << len(slow)):
        began, values = time.monotonic(), dict[Formula, int]()
        given = {name: ones if block >> bit & 1 else 0 for bit, name in enumerate(reversed(slow))}
        extend_rows(values, order, given | dict(zip(reversed(fast), table_columns(len(fast)), strict=True)), ones)
        found = [tuple([bool(values[column] >> row & 1) for column in columns]) for row in range(height)]
        if (spent := spent + time.monotonic() - began) > seconds:
            raise out_of_time(seconds)
        yield from found
