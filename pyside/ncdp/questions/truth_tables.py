"""A truth table, row by row, and as text, CSV, Markdown or LaTeX. The first atom changes most slowly."""

import html
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice, product

from ncdp.basics.limits import out_of_time
from ncdp.formats.source import display_width
from ncdp.logics.logic import Logic
from ncdp.views.page import csv_text
from ncdp_translations.formula import Formula, atom, make, subformulas
from ncdp_translations.graph import TooLargeError
from ncdp_translations.latex import escape_latex, math
from ncdp_translations.notation import infix, symbolic
from ncdp_translations.semantics import extend_rows, table_columns

MAX_ATOMS = 24
MAX_COLUMNS = 1_000
_ATOMS_OF_A_BLOCK = 8
"""The rows in which only so many last atoms differ are evaluated together."""
OUTPUTS = ("text", "csv", "markdown", "latex")
MAX_HEADING = 300
_MAX_HEADING_ATOMS = 40
_ROWS_OF_A_PAGE = 32
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$]")
Rows = Iterable[Sequence[bool | str]]
_MAX_HTML_ROWS = 256


def columns_of(
    formulas: Sequence[Formula], atoms: Sequence[str], with_subformulas: bool, values: int
) -> tuple[Formula, ...]:
    """The atoms, perhaps the other subformulas from the inside out, and last the formulas."""
    if len(atoms) > (most := max(count for count in range(MAX_ATOMS + 1) if values**count <= 2**MAX_ATOMS)):
        raise TooLargeError(f"a table takes {most} atoms, and this has {len(atoms):,}: try 'models' or 'count'")
    inner = [part for part in _order(formulas) if part.args and part not in formulas] if with_subformulas else []
    if len(inner) > MAX_COLUMNS:
        raise TooLargeError(f"a table takes {MAX_COLUMNS:,} subformulas, and this has {len(inner):,}")
    return (*map(atom, atoms), *inner, *formulas)


def _order(formulas: Sequence[Formula]) -> list[Formula]:
    return subformulas(make("and", (*formulas, *formulas)))[:-1]


def rows(atoms: Sequence[str], columns: Sequence[Formula], seconds: float) -> Iterator[tuple[bool, ...]]:
    """The rows of a truth table. Raises `NoAnswerError` once they have taken this many seconds to compute."""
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


def list_rows_in(logic: Logic, atoms: Sequence[str], columns: Sequence[Formula], seconds: float) -> Rows:
    """The same for a logic with values of its own."""
    spent = 0.0
    for values in product(logic.values, repeat=len(atoms)):
        began, valuation = time.monotonic(), dict(zip(atoms, values, strict=True))
        found = [logic.evaluate(column, valuation) for column in columns]
        if (spent := spent + time.monotonic() - began) > seconds:
            raise out_of_time(seconds)
        yield found


def table_lines(columns: Sequence[Formula], atoms: int, rows: Rows, output: str) -> Iterator[str]:
    """The lines of a table in this output form. The first columns are those of the `atoms`."""
    if output == "csv":
        yield csv_text([column.name or infix(column, MAX_HEADING) for column in columns], ()).rstrip("\r\n")
        spell = cache(lambda value: csv_text([value], ()).rstrip("\r\n") if isinstance(value, str) else "01"[value])
        yield from (",".join(map(spell, row)) for row in rows)
    elif output == "markdown":
        headings = [_MARKUP.sub(r"\\\g<0>", symbolic(column, MAX_HEADING)) for column in columns]
        yield from (f"| {' | '.join(cells)} |" for cells in (headings, [":-:"] * len(columns)))
        escape = cache(partial(_MARKUP.sub, r"\\\g<0>"))
        yield from (f"| {' | '.join(map(escape, _letters(row)))} |" for row in rows)
    else:
        yield from _latex(columns, atoms, rows) if output == "latex" else _text(columns, atoms, rows)


def _letters(row: Sequence[bool | str]) -> list[str]:
    return [value if isinstance(value, str) else "FT"[value] for value in row]


def _text(columns: Sequence[Formula], atoms: int, rows: Rows) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return " | ".join(filter(None, ("  ".join(cells[:atoms]), "  ".join(cells[atoms:])))).rstrip()

    headings = [symbolic(column, MAX_HEADING) for column in columns]
    widths = list(map(display_width, headings))
    yield line(headings)
    yield from (line(list(map(str.center, _letters(row), widths))) for row in rows)


def _latex(columns: Sequence[Formula], atoms: int, rows: Rows) -> Iterator[str]:
    """To paste into a document; it needs no package. A long table is several, so that pages can break."""
    opening = [
        rf"\begin{{tabular}}{{{'c' * atoms}|{'c' * (len(columns) - atoms)}}}",
        " & ".join(f"${math(column, _MAX_HEADING_ATOMS)}$" for column in columns) + r" \\ \hline",
    ]
    escape = cache(escape_latex)
    yield from opening
    for number, row in enumerate(rows):
        if number and not number % _ROWS_OF_A_PAGE:
            yield from (r"\end{tabular}", "", *opening)
        yield " & ".join(map(escape, _letters(row))) + r" \\"
    yield r"\end{tabular}"


def truth_table_html(columns: Sequence[Formula], rows: Rows, count: int) -> str:
    """The first rows of a table for a notebook. It has `count` rows in all."""
    heading = "".join(f"<th>{column._repr_html_()}</th>" for column in columns)
    lines = (
        "".join(f'<td style="text-align: center">{html.escape(value)}</td>' for value in _letters(row))
        for row in islice(rows, _MAX_HTML_ROWS)
    )
    table = "".join(f"<tr>{line}</tr>" for line in (heading, *lines))
    return f"<table>{table}</table>" + f"<p>These are the first {_MAX_HTML_ROWS} of {count:,} rows.</p>" * (
        count > _MAX_HTML_ROWS
    )
