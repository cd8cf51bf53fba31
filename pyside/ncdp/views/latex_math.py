"""Rows and trees in LaTeX, and a document around them that needs only LaTeX's base packages."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ncdp_translations.graph import render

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


def row(statement: str, label: str = "", reason: str = "", depth: int = 0) -> str:
    return rf"\row{{{min(depth, _MAX_INDENT)}}}{{{label}}}{{{statement}}}{{{reason}}}"


def document(paragraphs: Iterable[str]) -> str:
    body = re.sub(rf"(.{{{_MAX_LINE},}}?) ", "\\1\n", "\n\n".join(paragraphs))
    return f"{_PREAMBLE}\n{body}\n\n\\end{{document}}\n"


def tree(nodes: Sequence[Node], upwards: bool = False) -> list[str]:
    """Paragraphs. A rule joins each node to its children. A tree that is too large for a page is an indented list.

    There a bullet begins each branch.
    """
    children: list[list[int]] = [[] for _ in nodes]
    depths: list[int] = []
    for number, node in enumerate(nodes):
        depths.append(0 if node.parent is None else depths[node.parent] + 1)
        if node.parent is not None:
            children[node.parent].append(number)
    if sum(not below for below in children) > _MAX_DRAWN_LEAVES or max(depths) > _MAX_DRAWN_DEPTH:
        rows, stack = [], [(0, 0, True)]
        while stack:
            number, indent, begins = stack.pop()
            rows.append(row(r"\quad ".join(nodes[number].lines), r"$\bullet$" * begins, depth=indent))
            forks = len(children[number]) > 1
            stack += [(child, indent + forks, forks) for child in reversed(children[number])]
        return rows

    def drawn(number: int) -> Sequence[int | str]:
        own: list[int | str] = ["\\\\\n".join(rf"\relax {line}" for line in nodes[number].lines)]
        others = [piece for child in children[number] for piece in (r"\qquad", child)][1:]
        rule = ["\\\\\\noalign{\\vskip1ex}\\hline\\noalign{\\vskip1ex}\n"] if others else []
        parts = [*others, *rule, *own] if upwards else [*own, *rule, *others]
        return [rf"\begin{{tabular}}[{'b' if upwards else 't'}]{{@{{}}c@{{}}}}", *parts, "\\end{tabular}%\n"]

    return [rf"\fit{{{render(0, drawn)}}}"]
