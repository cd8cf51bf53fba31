"""Nested matrices as Otten draws them: clauses side by side, and the elements of a clause one above another."""

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ncdp.formats.source import display_width
from ncdp.views.graphs import Graph, markup, printable
from ncdp_translations.formula import Formula
from ncdp_translations.graph import TooLargeError, render, separate_items
from ncdp_translations.latex import escape_latex
from ncdp_translations.matrix import Matrix, Tail, rows_of

MAX_NODES = 5_000
_MAX_DEPTH = 100
_Item = tuple[Formula | int, bool]
"""A literal or a row's number, and whether it is a clause."""
_CHARACTER, _LINE = 9.6, 20


class _Box(NamedTuple):
    """A rectangle, measured in characters and lines. One without text is a pair of brackets."""

    x: float
    y: float
    width: float
    height: float
    text: str = ""


def _label(literal: Formula) -> str:
    return printable(f"¬{literal.atoms[0]}" if literal.args else literal.name)


def _parts(matrix: Matrix, item: _Item) -> list[_Item]:
    row, is_clause = item
    return (
        [(part, not is_clause) for part in rows_of(matrix)[row] if not isinstance(part, Tail)]
        if isinstance(row, int)
        else []
    )


def _whole(matrix: Matrix) -> _Item:
    depths: list[int] = []
    for row in rows_of(matrix):
        depths.append(1 + max((depths[part] for part in row if isinstance(part, int)), default=0))
    if depths[-1] > _MAX_DEPTH:
        raise TooLargeError(f"the matrix is nested {depths[-1]:,} deep, and a picture takes {_MAX_DEPTH}")
    return len(depths) - 1, False


def _boxes(matrix: Matrix, margin: float, snap: bool) -> Iterator[_Box]:
    """The boxes of a matrix, the outermost first. With `snap`, each is on the grid of characters."""
    sizes: dict[_Item, tuple[float, float]] = {}

    def size(item: _Item) -> tuple[float, float]:
        if item not in sizes and isinstance(item[0], Formula):
            sizes[item] = display_width(_label(item[0])), 1
        elif item not in sizes:
            widths, heights = zip(*map(size, _parts(matrix, item)), (0, 0), strict=True)
            across = (max(widths), sum(heights)) if item[1] else (sum(widths) + len(widths) - 2, max(heights))
            sizes[item] = max(across[0], 0) + 2, max(across[1], 1) + 2 * margin
        return sizes[item]

    stack = [(_whole(matrix), 0.0, 0.0)]
    while stack:
        item, x, y = stack.pop()
        width, height = size(item)
        yield _Box(x, y, width, height, _label(item[0]) if isinstance(item[0], Formula) else "")
        along = margin if item[1] else 1.0
        for part in _parts(matrix, item):
            spare = width - size(part)[0] if item[1] else height - size(part)[1]
            centred = spare // 2 if snap else spare / 2
            stack.append((part, x + centred, y + along) if item[1] else (part, x + along, y + centred))
            along += size(part)[1] if item[1] else size(part)[0] + 1


def as_text(matrix: Matrix) -> str:
    lines: dict[int, list[tuple[int, str]]] = defaultdict(list)
    for x, y, width, height, text in _boxes(matrix, 0, snap=True):
        for offset in range(int(height)):
            pair = "[]" if height == 1 else "⎡⎤" if offset == 0 else "⎣⎦" if offset == height - 1 else "⎢⎥"
            lines[int(y) + offset] += [(int(x), text)] if text else [(int(x), pair[0]), (int(x + width) - 1, pair[1])]
    written = []
    for number in range(len(lines)):
        column = 0
        for x, text in sorted(lines[number]):
            written.append(" " * (x - column) + text)
            column = x + display_width(text)
        written.append("\n")
    return "".join(written)


def as_svg(matrix: Matrix) -> str:
    boxes, shapes = list(_boxes(matrix, 0.2, snap=False)), []
    for x, y, width, height, text in boxes:
        left, right, top = (x + 0.4) * _CHARACTER, (x + width - 0.4) * _CHARACTER, (y + 0.1) * _LINE
        if text:
            shapes.append(f'<text x="{(left + right) / 2:.1f}" y="{(y + 0.75) * _LINE:.1f}">{html.escape(text)}</text>')
        else:
            down = f"v{(height - 0.2) * _LINE:.1f}"
            path = f"M{left + 4:.1f} {top:.1f}h-4{down}h4M{right - 4:.1f} {top:.1f}h4{down}h-4"
            shapes.append(f'<path d="{path}" fill="none" stroke="black"/>')
    size = f'width="{boxes[0].width * _CHARACTER:.0f}" height="{boxes[0].height * _LINE:.0f}"'
    style = 'font-family="monospace" font-size="16" text-anchor="middle"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} {style}>\n<rect {size} fill="white"/>'
    return "\n".join([head, *shapes, "</svg>\n"])


def as_latex(matrix: Matrix) -> str:
    """A matrix for LaTeX's math mode. It needs no package."""

    def pieces(item: _Item) -> Sequence[_Item | str]:
        row, is_clause = item
        if isinstance(row, Formula):
            name = escape_latex(row.atoms[0])
            font = r"\mathit" if re.fullmatch(r"[A-Za-z]\w*", row.atoms[0], re.ASCII) else r"\mbox"
            return [rf"\neg {font}{{{name}}}" if row.args else f"{font}{{{name}}}"]
        parts = _parts(matrix, item)
        opening = r"\left[\begin{array}{" + "c" * (1 if is_clause else len(parts) or 1) + "} "
        return [opening, *separate_items(parts, r" \\ " if is_clause else " & "), r" \end{array}\right]"]

    return render(_whole(matrix), pieces) + "\n"


def as_dot(matrix: Matrix) -> str:
    def pieces(item: _Item) -> Sequence[_Item | str]:
        if isinstance(item[0], Formula):
            return [markup(_label(item[0]))]
        cells = separate_items(_parts(matrix, item), "</TD></TR><TR><TD>" if item[1] else "</TD><TD>") or [" "]
        return ['<TABLE BORDER="1" SIDES="LR" CELLBORDER="0" CELLPADDING="2"><TR><TD>', *cells, "</TD></TR></TABLE>"]

    graph = Graph()
    graph.add_marked_up_node(render(_whole(matrix), pieces), "shape=plain")
    return str(graph)
