"""The rules of a calculus, and its derivations, as figures that need only LaTeX's base packages."""

from collections.abc import Sequence

from ncdp.calculi.calculus import Calculus
from ncdp.calculi.derivations import SearchRecord, tableau_entries
from ncdp.calculi.writing import PRINTED, Style
from ncdp.rules.language.rule import Rule
from ncdp.views import latex_pictures
from ncdp.views.latex_pictures import TreeNode
from ncdp_translations import latex
from ncdp_translations.formula import Formula
from ncdp_translations.graph import postorder, render
from ncdp_translations.latex import escape_latex

_LATEX = Style(
    latex.SIGNS,
    r"\vdash",
    r"\Longrightarrow",
    latex.atom_name,
    (r"\mathsf{T}\;", r"\mathsf{F}\;"),
    r"\mbox{{{}}}",
    latex.own_sign,
)
_STEP = r"""% \step{name}{what stands above the line}{what stands below it}. \room{name} leaves room for a name.
\newcommand{\stepname}[1]{\,\raisebox{2ex}{\scriptsize\sffamily#1}}
\newcommand{\room}[1]{\hphantom{\stepname{#1}}}
\newcommand{\step}[3]{\mbox{\renewcommand{\arraystretch}{1.25}%
  \begin{tabular}[b]{@{}c@{}}#2\\\hline#3\end{tabular}\rlap{\stepname{#1}}}}"""
_MAX_WIDTH, _MAX_HEIGHT, _MAX_ENTRIES = 240, 25, 60
"""In characters, and in steps. A larger tree could not be read on a page."""


def rules_document(calculus: Calculus) -> str:
    definitions = [
        rf"${_LATEX.formula(rule.sides[0])} \;:=\; {_LATEX.formula(rule.sides[1])}$"
        for rule in calculus.definitions.values()
        if rule.place
    ]
    remarks = [r"$\land$ and $\lor$ match up to order and grouping."] if calculus.is_modulo_order else []
    if calculus.kind == "rewriting":
        rows = list(map(_rewrite, calculus.rules))
        figure = [r"\fit{\begin{tabular}{lrcll}", *rows, r"\end{tabular}}"]
    else:
        figure = [
            r"\begin{center}\lineskip=4ex",
            "\\qquad\n".join(_rule(calculus, rule) for rule in calculus.rules),
            r"\end{center}",
        ]
    return latex_pictures.document(
        [_STEP, "\n".join(figure), *(rf"\centerline{{{line}}}" for line in definitions + remarks)]
    )


def _rewrite(rule: Rule) -> str:
    before, after = (f"${_LATEX.formula(side, rule)}$" for side in rule.sides)
    return (
        rf"\textsf{{\small {escape_latex(rule.name)}}} & {before} & $\Longrightarrow$ & {after} & {_condition(rule)}\\"
    )


def _condition(rule: Rule) -> str:
    return f"(${_LATEX.condition(rule)}$)" if rule.absences or rule.fresh else ""


def _rule(calculus: Calculus, rule: Rule) -> str:
    first, *others = (f"${text}$" for text in _LATEX.parts(calculus.layout, (rule.conclusion, *rule.premises), rule))
    if calculus.kind == "tableau":
        above, below = first.replace("$$", ""), r"\quad$\big|$\quad ".join(others) or r"$\times$"
    else:
        above, below = r"\qquad ".join(others), first
    label = f"{escape_latex(rule.name)} {_condition(rule)}".strip()
    return rf"\mbox{{\step{{{label}}}{{{above}}}{{{below}}}\room{{{label}}}}}"


def derivation_figure(calculus: Calculus, formula: Formula, found: SearchRecord) -> Sequence[str]:
    """A derivation as paragraphs of LaTeX. There are none if it is no tree, or is too large for a page."""
    if calculus.kind == "tableau":
        return _tableau(calculus, formula, found)
    widths: list[int] = []
    heights: list[int] = []
    for step, premises in zip(found.steps, found.premises, strict=False):
        own = len(PRINTED.sequent("sequents", step.sequent))
        widths.append(max(own, sum(widths[place] + 8 for place in premises)))
        heights.append(1 + max((heights[place] for place in premises), default=0))
    if not widths or widths[-1] > _MAX_WIDTH or heights[-1] > _MAX_HEIGHT:
        return []

    def room(place: int) -> str:
        """For the longest name on the right edge of this tree."""
        edge = postorder(place, lambda each: found.premises[each][-1:])
        return rf"\room{{{escape_latex(max((found.steps[each].rule for each in edge), key=len))}}}"

    def drawn(place: int) -> Sequence[int | str]:
        step = found.steps[place]
        above = [piece for each in found.premises[place] for piece in (each, room(each) + "\\quad\n")][:-1]
        return [
            rf"\step{{{escape_latex(step.rule)}}}{{%" + "\n",
            *above,
            f"}}{{${_LATEX.sequent('sequents', step.sequent)}$}}",
        ]

    return [_STEP, rf"\fit{{{render(len(widths) - 1, drawn)}{room(len(widths) - 1)}}}"]


def _tableau(calculus: Calculus, formula: Formula, found: SearchRecord) -> Sequence[str]:
    entries = tableau_entries(calculus, formula, found)
    if len(entries) > _MAX_ENTRIES or len(PRINTED.sequent(calculus.layout, calculus.start(formula))) > _MAX_WIDTH:
        return []
    nodes, path = [TreeNode([], None)], [0]
    signs = _LATEX.signed if calculus.signs == "TF" else ("", "")
    for entry in entries:
        if entry.begins_branch:
            nodes.append(TreeNode([], path[entry.level - 1]))
            path[entry.level :] = [len(nodes) - 1]
        reason = rf"{{\scriptsize\sffamily {escape_latex(entry.rule)} {', '.join(map(str, entry.sources))}}}"
        text = (
            r"$\times$"
            if entry.formula is None
            else f"{entry.number}.\\enspace${signs[entry.side]}{_LATEX.formula(entry.formula)}$"
        )
        nodes[path[-1]] = TreeNode([*nodes[path[-1]].lines, rf"{text}\quad{reason}"], nodes[path[-1]].parent)
    return latex_pictures.tree(nodes)
