"""Graphs in DOT, and their layout by Graphviz."""

import html
import shutil
import subprocess
import textwrap
from collections.abc import Iterable
from importlib.util import find_spec

from ncdp.errors import InputError

GREEN, RED, GREY, BLUE = "#dcf3e1", "#fbe0de", "#f0f3f6", "#dfeafc"
_WIDTH, _LINES = 56, 8


def printable(text: str) -> str:
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def markup(text: str) -> str:
    """Text for an HTML-like label, in which Graphviz also reads backslashes."""
    return html.escape(printable(text)).replace("\\", "\\\\")


def wrapped(*paragraphs: str) -> list[str]:
    texts = map(printable, paragraphs)
    return [line for text in texts for line in textwrap.wrap(text, _WIDTH, max_lines=_LINES, placeholder=" …")]


class Graph:
    def __init__(self, upwards: bool = False) -> None:
        self._lines = [
            f"graph [rankdir={'BT' if upwards else 'TB'}, ordering=out, ranksep=0.3]",
            'node [fontname="Courier", fontsize=11, shape=box, style="rounded,filled", fillcolor=white, height=0.3]',
            'edge [fontname="Helvetica", fontsize=10, arrowsize=0.6]',
        ]
        self.size = 0

    def node(self, lines: Iterable[str], title: str = "", fill: str = "white", shape: str = "box") -> str:
        rows = [*([f"<B>{markup(title)}</B>"] if title else []), *map(markup, lines)]
        return self.marked_up("<BR/>".join(rows) or " ", f'fillcolor="{fill}", shape={shape}')

    def marked_up(self, label: str, attributes: str) -> str:
        self.size += 1
        self._lines.append(f"n{self.size} [label=<{label}>, {attributes}]")
        return f"n{self.size}"

    def edge(self, source: str, target: str, label: str = "", dashed: bool = False) -> None:
        attributes = [f"label=< {markup(label)}>"] if label else []
        attributes += ["style=dashed"] if dashed else []
        self._lines.append(f"{source} -> {target} [{', '.join(attributes)}]")

    def same_rank(self, nodes: Iterable[str]) -> None:
        self._lines.append(f"{{ rank=same; {'; '.join(nodes)} }}")

    def __str__(self) -> str:
        return "digraph {\n" + "".join(f"  {line};\n" for line in self._lines) + "}\n"


def laid_out(dot: str, format: str) -> bytes:
    """As SVG or PNG. Graphviz runs in this process if it is pygraphviz's, so call this in a worker."""
    if find_spec("pygraphviz"):
        import pygraphviz

        return bytes(pygraphviz.AGraph(string=dot).draw(format=format, prog="dot"))
    if not shutil.which("dot"):
        raise InputError(f"{format} needs Graphviz: install it, or ncdp's extra 'plot'. DOT output needs neither")
    return subprocess.run(["dot", f"-T{format}"], input=dot.encode(), capture_output=True, check=True).stdout
