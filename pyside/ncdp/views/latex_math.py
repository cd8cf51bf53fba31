"""Formulas and trees in LaTeX, and a document around them that needs only LaTeX's base packages."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ncdp.formats.latex_text import escaped
from ncdp_translations.formula import Formula, require_writable
from ncdp_translations.graph import render
from ncdp_translations.spelling import pieces

SIGNS = {
    **{"and": r" \land ", "or": r" \lor ", "xor": r" \oplus ", "implies": r" \to ", "iff": r" \leftrightarrow "},
    **{"not": r"\neg ", "true": r"\top ", "false": r"\bot "},
}
_INDEXED = re.compile(r"([^\W\d_])(?:_([A-Za-z0-9,]+))?")
_MAX_LINE = 2_000
"""TeX refuses very long lines of input."""
_MAX_DRAWN_LEAVES, _MAX_DRAWN_DEPTH = 8, 10
_MAX_INDENT = 15
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
% \row{depth}{label}{statement}{reason}
\newcommand{\row}[4]{\par{\leftskip=\dimexpr 1.5em*#1+3em\relax\rightskip=0pt plus 12em\parfillskip=0pt
  \noindent\llap{#2\enspace}#3\hfill\penalty50\quad\null\nobreak\hfill{\small #4}\par}}
% \fit{tree} makes it smaller if the page is too narrow or too short for it.
\newcommand{\fit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
  \ifdim\dimexpr\ht0+\dp0>0.85\textheight\sbox0{\resizebox*{!}{0.85\textheight}{\usebox0}}\fi
  \begin{center}\usebox0\end{center}}
\begin{document}
"""


class Node(NamedTuple):
    """Of a tree. Its `lines` are LaTeX, and its `parent` is the number of an earlier node."""

    lines: Sequence[str]
    parent: int | None


def atom_name(name: str) -> str:
    """`p_12` gets a subscript, as in the LaTeX that ncdp reads. Any other name stays the text that it is."""
    if indexed := _INDEXED.fullmatch(name):
        letter = indexed[1] if indexed[1].isascii() else rf"\mbox{{{escaped(indexed[1])}}}"
        return f"{letter}_{{{indexed[2]}}}" if indexed[2] else letter
    return rf"\mbox{{\itshape {escaped(name)}\/}}"


def math(formula: Formula, limit: int | None = None) -> str:
    """For math mode. With a limit, it ends in dots after about so many atoms."""
    if limit is None:
        require_writable(formula)
    atoms = 0

    def spelled(node: Formula) -> Sequence[Formula | str]:
        nonlocal atoms
        atoms += not node.args
        if limit is not None and atoms > limit:
            return [r"\ldots "]
        if node.name:
            return [atom_name(node.name)]
        parts = pieces(node, SIGNS)
        return (
            parts if limit is None or len(node.args) <= limit else [*parts[: parts.index(node.args[limit])], r"\ldots "]
        )

    return render(formula, spelled)


def row(statement: str, label: str = "", reason: str = "", depth: int = 0) -> str:
    return rf"\row{{{min(depth, _MAX_INDENT)}}}{{{label}}}{{{statement}}}{{{reason}}}"


def document(paragraphs: Iterable[str]) -> str:
    body = re.sub(rf"(.{{{_MAX_LINE},}}?) ", "\\1\n", "\n\n".join(paragraphs))
    return f"{_PREAMBLE}\n{body}\n\n\\end{{document}}\n"


def tree(nodes: Sequence[Node], upwards: bool = False) -> list[str]:
    """Paragraphs. A rule joins each node to its children. A tree that is too large for a page is an indented list."""
    children: list[list[int]] = [[] for _ in nodes]
    depths: list[int] = []
    for number, node in enumerate(nodes):
        depths.append(0 if node.parent is None else depths[node.parent] + 1)
        if node.parent is not None:
            children[node.parent].append(number)
    if sum(not below for below in children) > _MAX_DRAWN_LEAVES or max(depths) > _MAX_DRAWN_DEPTH:
        rows, stack = [], [0]
        while stack:
            number = stack.pop()
            rows.append(row(r"\quad ".join(nodes[number].lines), r"$\bullet$", depth=depths[number]))
            stack += reversed(children[number])
        return rows

    def drawn(number: int) -> Sequence[int | str]:
        own: list[int | str] = ["\\\\\n".join(rf"\relax {line}" for line in nodes[number].lines)]
        others = [piece for child in children[number] for piece in (r"\qquad", child)][1:]
        rule = ["\\\\\\noalign{\\vskip1ex}\\hline\\noalign{\\vskip1ex}\n"] if others else []
        parts = [*others, *rule, *own] if upwards else [*own, *rule, *others]
        return [rf"\begin{{tabular}}[{'b' if upwards else 't'}]{{@{{}}c@{{}}}}", *parts, "\\end{tabular}%\n"]

    return [rf"\fit{{{render(0, drawn)}}}"]
