"""The rules of a calculus, and its derivations, as figures in LaTeX."""

from collections.abc import Iterable, Sequence

from ncdp.basics.errors import InputError
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.derivations import SearchRecord, tableau_entries
from ncdp.calculi.trees import Node, write_preamble, write_tree
from ncdp.calculi.writing import PRINTED, Style
from ncdp.rules.language.rule import Rule
from ncdp.views import latex_pictures
from ncdp.views.latex_pictures import TreeNode
from ncdp.views.prose import LatexFigure
from ncdp_translations import latex
from ncdp_translations.formula import Formula
from ncdp_translations.latex import escape_latex
from ncdp_translations.spelling import TURNSTILE

_LATEX = Style(
    latex.SIGNS,
    r"\vdash",
    r"\Longrightarrow",
    latex.atom_name,
    (r"\mathsf{T}\;", r"\mathsf{F}\;"),
    r"\mbox{{{}}}",
    latex.own_sign,
)
_MAX_WIDTH, _MAX_HEIGHT, _MAX_ENTRIES = 240, 25, 60
"""In characters, and in steps. A larger tree could not be read on a page."""
_ON_REQUEST = 4
"""A user who names a package gets a tree that is so many times larger. TeX cannot measure much more."""


def style_of(calculus: Calculus) -> Style:
    """LaTeX, with the signs that the calculus's file has."""
    signs = {**latex.SIGNS, **calculus.spellings}
    return _LATEX._replace(signs=signs, turnstile=signs[TURNSTILE])


def require_trees(calculus: Calculus, package: str | None) -> None:
    if package and calculus.kind != "sequents":
        raise InputError(f"{package} draws derivations of sequents, and {calculus.name} is no sequent calculus")


def rules_document(calculus: Calculus, package: str | None) -> str:
    return latex_pictures.document(draw_rules(calculus, package), write_preamble(package))


def draw_rules(calculus: Calculus, package: str | None) -> list[str]:
    """The rules and definitions as paragraphs."""
    require_trees(calculus, package)
    style = style_of(calculus)
    definitions = [
        rf"${style.formula(rule.sides[0])} \;:=\; {style.formula(rule.sides[1])}$"
        for rule in calculus.definitions.values()
        if rule.place
    ]
    remarks = [r"$\land$ and $\lor$ match up to order and grouping."] if calculus.is_modulo_order else []
    if calculus.kind == "rewriting":
        rows = (_rewrite(style, rule) for rule in calculus.rules)
        figure = "\n".join([r"\fit{\begin{tabular}{lrcll}", *rows, r"\end{tabular}}"])
    else:
        labels = (f"{escape_latex(rule.name)} {_condition(style, rule)}".strip() for rule in calculus.rules)
        figure = arrange_rules(calculus, zip(calculus.rules, labels, strict=True), package)
    return [figure, *(rf"\centerline{{{line}}}" for line in definitions + remarks)]


def arrange_rules(calculus: Calculus, rules: Iterable[tuple[Rule, str]], package: str | None) -> str:
    """Rules side by side, each with its label."""
    boxes = (rf"\mbox{{{write_tree(_list_nodes(calculus, rule, label), package)}}}" for rule, label in rules)
    return "\n".join([r"\begin{center}\lineskip=4ex", "\\qquad\n".join(boxes), r"\end{center}"])


def _rewrite(style: Style, rule: Rule) -> str:
    before, after = (f"${style.formula(side, rule)}$" for side in rule.sides)
    name = rf"\textsf{{\small {escape_latex(rule.name)}}}"
    return rf"{name} & {before} & $\Longrightarrow$ & {after} & {_condition(style, rule)}\\"


def _condition(style: Style, rule: Rule) -> str:
    return f"(${style.condition(rule)}$)" if rule.absences or rule.fresh else ""


def _list_nodes(calculus: Calculus, rule: Rule, label: str) -> list[Node]:
    first, *others = style_of(calculus).parts(calculus.layout, (rule.conclusion, *rule.premises), rule)
    if calculus.kind == "tableau":
        above = [Node(first)] if first else []
        return [*above, Node(r"\quad\big|\quad ".join(others) or r"\times", label, range(len(above)))]
    return [*map(Node, others), Node(first, label, range(len(others)))]


def derivation_figure(
    calculus: Calculus, formula: Formula, found: SearchRecord, package: str | None
) -> LatexFigure | None:
    """A derivation as a tree. None if it is no tree, or is too large."""
    if calculus.kind == "tableau":
        return LatexFigure(paragraphs) if (paragraphs := _tableau(calculus, formula, found)) else None
    widths: list[int] = []
    heights: list[int] = []
    for step, premises in zip(found.steps, found.premises, strict=False):
        own = len(PRINTED.sequent("sequents", step.sequent))
        widths.append(max(own, sum(widths[place] + 8 for place in premises)))
        heights.append(1 + max((heights[place] for place in premises), default=0))
    scale = _ON_REQUEST if package else 1
    if not widths or widths[-1] > scale * _MAX_WIDTH or heights[-1] > scale * _MAX_HEIGHT:
        return None
    style = style_of(calculus)
    nodes = [
        Node(style.sequent("sequents", step.sequent), escape_latex(step.rule), premises)
        for step, premises in zip(found.steps, found.premises, strict=True)
    ]
    return LatexFigure([rf"\fit{{{write_tree(nodes, package)}}}"], write_preamble(package))


def _tableau(calculus: Calculus, formula: Formula, found: SearchRecord) -> Sequence[str]:
    entries = tableau_entries(calculus, formula, found)
    if len(entries) > _MAX_ENTRIES or len(PRINTED.sequent(calculus.layout, calculus.start(formula))) > _MAX_WIDTH:
        return []
    nodes, path = [TreeNode([], None)], [0]
    style, signs = style_of(calculus), _LATEX.signed if calculus.signs == "TF" else ("", "")
    for entry in entries:
        if entry.begins_branch:
            nodes.append(TreeNode([], path[entry.level - 1]))
            path[entry.level :] = [len(nodes) - 1]
        reason = rf"{{\scriptsize\sffamily {escape_latex(entry.rule)} {', '.join(map(str, entry.sources))}}}"
        text = (
            r"$\times$"
            if entry.formula is None
            else f"{entry.number}.\\enspace${signs[entry.side]}{style.formula(entry.formula)}$"
        )
        nodes[path[-1]] = TreeNode([*nodes[path[-1]].lines, rf"{text}\quad{reason}"], nodes[path[-1]].parent)
    return latex_pictures.tree(nodes)
