"""A truth table as text, CSV, Markdown or LaTeX, line by line."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ncdp.formats.latex_text import math
from ncdp.formats.source import display_width
from ncdp.views.page import csv_text
from ncdp_translations.formula import Formula
from ncdp_translations.notation import infix, symbolic

OUTPUTS = ("text", "csv", "markdown", "latex")
MAX_HEADING = 300
_MAX_HEADING_ATOMS = 40
_ROWS_OF_A_PAGE = 32
_MARKUP = re.compile(r"[\\`*_\[\]<>|&~$]")
Rows = Iterable[Sequence[bool]]


def table_lines(columns: Sequence[Formula], atoms: int, rows: Rows, output: str) -> Iterator[str]:
    """The first columns are so many `atoms`."""
    if output == "csv":
        yield csv_text([column.name or infix(column, MAX_HEADING) for column in columns], ()).rstrip("\r\n")
        yield from (",".join(["1" if value else "0" for value in row]) for row in rows)
    elif output == "markdown":
        headings = [_MARKUP.sub(r"\\\g<0>", symbolic(column, MAX_HEADING)) for column in columns]
        yield from (f"| {' | '.join(cells)} |" for cells in (headings, [":-:"] * len(columns)))
        yield from (f"| {' | '.join(_letters(row))} |" for row in rows)
    else:
        yield from _latex(columns, atoms, rows) if output == "latex" else _text(columns, atoms, rows)


def _letters(row: Sequence[bool]) -> list[str]:
    return ["T" if value else "F" for value in row]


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
    yield from opening
    for number, row in enumerate(rows):
        if number and not number % _ROWS_OF_A_PAGE:
            yield from (r"\end{tabular}", "", *opening)
        yield " & ".join(_letters(row)) + r" \\"
    yield r"\end{tabular}"
