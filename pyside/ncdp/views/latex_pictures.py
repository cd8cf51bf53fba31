"""LaTeX documents of rows, trees, searches and models. Only a decision diagram needs more than the base packages."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ncdp.basics.steps import Step, Subject
from ncdp.views import graphs, matrices
from ncdp_translations.formula import Formula, require_writable
from ncdp_translations.graph import render
from ncdp_translations.latex import atom_name, escape_latex, math
from ncdp_translations.matrix import Matrix, matrix_formula, rows_of
from ncdp_translations.semantics import Kripke

_MAX_LINE = 2_000
"""TeX refuses very long lines of input."""
_MAX_DRAWN_LEAVES, _MAX_DRAWN_DEPTH = 8, 10
_MAX_INDENT = 15
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amssymb,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6ex}
% \row{depth}{label}{statement}{reason}
\newcommand{\row}[4]{\par{\leftskip=\dimexpr 1.5em*#1+3em\relax\rightskip=0pt plus 12em\parfillskip=0pt
  \noindent\llap{#2\enspace}#3\hfill\penalty50\quad\null\nobreak\hfill{\small #4}\par}}
% \fit{tree} makes it smaller if the page is too narrow or too short for it.
\newcommand{\fit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
  \ifdim\dimexpr\ht0+\dp0>0.85\textheight\sbox0{\resizebox*{!}{0.85\textheight}{\usebox0}}\fi
  \begin{center}\usebox0\end{center}}
"""
_SHOWN_ATOMS = 40
_DRAWN_ELEMENTS = 24
"""Of all its lists. A matrix with more may be wider than the page."""
_SHOWN_CHARACTERS = 120


class TreeNode(NamedTuple):
    """One node of a tree. Its `lines` are LaTeX, and its `parent` is the number of an earlier node."""

    lines: Sequence[str]
    parent: int | None


def row(statement: str, label: str = "", reason: str = "", depth: int = 0) -> str:
    return rf"\row{{{min(depth, _MAX_INDENT)}}}{{{label}}}{{{statement}}}{{{reason}}}"


def document(paragraphs: Iterable[str], packages: str = "") -> str:
    body = re.sub(rf"(.{{{_MAX_LINE},}}?) ", "\\1\n", "\n\n".join(paragraphs))
    return f"{_PREAMBLE}{packages}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def tree(nodes: Sequence[TreeNode], upwards: bool = False) -> list[str]:
    """A tree as paragraphs, with a rule between each node and its children. One that is too large is an indented list.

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


def formula_document(formula: Formula) -> str:
    require_writable(formula)
    return document([row(f"${math(formula, None)}$")])


def _subject(subject: Subject) -> str:
    """A step's formula or matrix in LaTeX. A small matrix is drawn as Otten draws it."""
    if isinstance(subject, str):
        return _words(subject)
    if isinstance(subject, Matrix) and sum(map(len, rows_of(subject))) <= _DRAWN_ELEMENTS:
        return f"${matrices.as_latex(subject).strip()}$"
    return f"${math(matrix_formula(subject) if isinstance(subject, Matrix) else subject, _SHOWN_ATOMS)}$"


def _words(text: str) -> str:
    return escape_latex(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")


def _first_few(items: Sequence[str]) -> str:
    return ", ".join(items if len(items) <= _SHOWN_ATOMS else [*items[:_SHOWN_ATOMS], "..."])


def _step_lines(step: Step) -> list[str]:
    """The lines of a step. Its note is shown only if it has no formula or assignment to typeset."""
    heading = rf"\textsf{{{escape_latex(step.rule)}}}"
    if step.note is not None and step.given is None and step.assignment is None:
        return [heading, _words(step.note)]
    values = [f"${atom_name(name)}$ {str(value).lower()}" for name, value in (step.assignment or {}).items()]
    values += [f"on ${atom_name(step.variable)}$"] if step.variable else []
    values += [f"case {step.case}"] if step.case else []
    heading += f": {_first_few(values)}" if values else ""
    subject = step.given if step.result is None else step.result
    if subject is None:
        return [heading]
    return [f"{heading}, by {_subject(subject)}"] if step.role == "implied" else [heading, _subject(subject)]


def _group_lines(group: Sequence[Step]) -> list[str]:
    lines = [line for step in group[: graphs.MAX_IMPLIED + 1] for line in _step_lines(step)]
    return lines + [f"and {len(group) - graphs.MAX_IMPLIED - 1:,} more"] * (len(group) > graphs.MAX_IMPLIED + 1)


def _ending(left_out: int, outcome: str) -> list[str]:
    return [f"{left_out:,} more steps are not shown. {escape_latex(outcome)}" if left_out else escape_latex(outcome)]


def search_document(steps: Sequence[Step], outcome: str) -> str:
    """Each step shows what it leaves."""
    groups = graphs.gather_implied(steps)[: graphs.MAX_NODES]
    parents = graphs.parents([group[0] for group in groups])
    nodes = [TreeNode(_group_lines(group), parent) for group, parent in zip(groups, parents, strict=True)]
    return document([*tree(nodes), *_ending(len(steps) - sum(map(len, groups)), outcome)])


def translation_document(steps: Sequence[Step], result: Formula | Matrix) -> str:
    """The steps of a translation, each with its reason, and then what they lead to."""

    def in_full(subject: Subject) -> str:
        return f"${math(subject, None)}$" if isinstance(subject, Formula) else _subject(subject)

    rows = []
    for step in steps:
        sides = [in_full(side) for side in (step.given, step.result) if side is not None]
        statement = r" $\;\Longrightarrow\;$ ".join(sides) or _words(step.text)
        statement = f"{sides[1]} for {sides[0]}" if step.rule == "name" else statement
        rows.append(row(statement, "", escape_latex(step.rule)))
    return document([*rows, row(in_full(result), "", "result")])


def diagram_document(dot: str, labels: Mapping[str, str], has_arrows: bool = False, caption: str = "") -> str:
    """A graph as a TikZ picture, in Graphviz's layout. Call this in a worker."""
    compact = dot.replace("arrowsize=0.6", "arrowhead=none").replace("height=0.3]", "height=0.3, width=0.3]")
    lines = []
    for kind, *words in map(str.split, graphs.lay_out(compact, "plain").decode().splitlines()):
        if kind == "node":
            x, y, width, height = words[1:5]
            shape = "ellipse" if words[-3] == "ellipse" else "rectangle"
            size = f"minimum width={width}in, minimum height={height}in"
            lines.append(rf"\node[draw, {shape}, {size}] at ({x},{y}) {{{labels[words[0]]}}};")
        elif kind == "edge":
            numbers = words[3 : 3 + 2 * int(words[2])]
            start, *rest = (f"({x},{y})" for x, y in zip(numbers[::2], numbers[1::2], strict=True))
            curves = (f".. controls {a} and {b} .. {c}" for a, b, c in zip(*[iter(rest)] * 3, strict=True))
            lines.append(rf"\draw[{words[-2]}{', -latex' * has_arrows}] {start} {' '.join(curves)};")
    picture = "\n".join([r"\begin{tikzpicture}[x=1in, y=1in, inner sep=0pt]", *lines, r"\end{tikzpicture}"])
    packages = "\\usepackage{tikz}\n\\usetikzlibrary{shapes.geometric}\n"
    return document([f"\\fit{{%\n{picture}}}", *filter(None, [caption])], packages)


def derivation_document(steps: Sequence[Step], outcome: str) -> str:
    """TR-VLD's steps as a document.

    Each whole formula is numbered, with the rewritings that lead to the next below it.
    """
    rows, count = [], 0
    for step in steps[: graphs.MAX_NODES]:
        reason = escape_latex(step.rule) + (f" on ${atom_name(step.variable)}$" if step.variable else "")
        reason += f", case {step.case}" if step.case else ""
        if step.given is not None and step.result is not None:
            rows.append(row(rf"{_subject(step.given)} $\;\Longrightarrow\;$ {_subject(step.result)}", "", reason, 1))
        elif step.result is not None:
            count += 1
            rows.append(row(_subject(step.result), f"{count}.", "" if step.rule == "now" else reason))
        else:
            rows.append(row(_words(step.text), "", escape_latex(step.rule), 1))
    return document([*rows, *_ending(max(len(steps) - graphs.MAX_NODES, 0), outcome)])


def _label_world(model: Kripke, number: int) -> str:
    atoms = _first_few([r"$\bot$" if name == "⊥" else f"${atom_name(name)}$" for name in model[number].true])
    same_as = model[number].same_as
    return f"world {number}: " + (atoms or "no atom" if same_as is None else f"the same as world {same_as}")


def kripke_figure(model: Kripke) -> list[str]:
    """A tree of worlds; or a row for each world, with those that it sees."""
    if model[0].sees is None:
        return tree([TreeNode([_label_world(model, n)], world.parent) for n, world in enumerate(model)], upwards=True)
    seen = (", ".join(map(str, world.sees or ())) or "no world" for world in model[: graphs.MAX_NODES])
    return [row(f"{_label_world(model, number)}; sees {others}") for number, others in enumerate(seen)]


def kripke_document(model: Kripke, formula: Formula) -> str:
    """A model as a document. The frame of a modal logic is laid out by Graphviz, so call this in a worker."""
    shown = f"${math(formula, 10 * _SHOWN_ATOMS)}$"
    if model[0].sees is None:
        return document([*kripke_figure(model), row(f"World 0 does not force {shown}.")])
    graph, labels = graphs.Graph(), dict[str, str]()
    for number, world in enumerate(model[: graphs.MAX_NODES]):
        labels[graph.node([f"world {number}: {' '.join(world.true[:12]) or 'no atom'}"])] = _label_world(model, number)
    names = list(labels)
    for name, world in zip(names, model, strict=False):
        for seen in (each for each in world.sees or () if each < len(names)):
            graph.edge(name, names[seen])
    caption = row(f"{shown} is false at world 0.")
    return diagram_document(str(graph), labels, has_arrows=True, caption=caption)
