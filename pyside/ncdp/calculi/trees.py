"""A derivation as a tree in LaTeX: with the base packages alone, or in the commands of bussproofs or ebproof."""

from collections.abc import Sequence
from typing import NamedTuple

from ncdp_translations.graph import postorder, render

PACKAGES = ("bussproofs", "ebproof")
STEP = r"""% \step{name}{what stands above the line}{what stands below it}. \room{name} leaves room for a name.
\newcommand{\stepname}[1]{\,\raisebox{2ex}{\scriptsize\sffamily#1}}
\newcommand{\room}[1]{\hphantom{\stepname{#1}}}
\newcommand{\step}[3]{\mbox{\renewcommand{\arraystretch}{1.25}%
  \begin{tabular}[b]{@{}c@{}}#2\\\hline#3\end{tabular}\rlap{\stepname{#1}}}}
"""
_INFERENCES = ("Unary", "Binary", "Trinary", "Quaternary", "Quinary")


class Node(NamedTuple):
    """One sequent in math mode, with the places of earlier nodes `above` it.

    A hypothesis has no `label`, and no line.
    """

    sequent: str
    label: str | None = None
    above: Sequence[int] = ()


def write_preamble(package: str | None) -> str:
    return f"\\usepackage{{{package}}}\n" if package else STEP


def write_tree(nodes: Sequence[Node], package: str | None) -> str:
    """The tree that ends in the last node, as one box."""
    root = len(nodes) - 1
    if package == "bussproofs":
        return render(root, lambda place: _spell_for_bussproofs(nodes[place])) + r"\DisplayProof"
    if package == "ebproof":
        return (
            "\\begin{prooftree}\n" + render(root, lambda place: _spell_for_ebproof(nodes[place])) + r"\end{prooftree}"
        )

    def room(place: int) -> str:
        """For the longest name on the right edge of this tree."""
        edge = postorder(place, lambda each: nodes[each].above[-1:])
        return rf"\room{{{max((nodes[each].label or '' for each in edge), key=len)}}}"

    def spell(place: int) -> Sequence[int | str]:
        sequent, label, above = nodes[place]
        pieces = [piece for each in above for piece in (each, room(each) + "\\quad\n")][:-1]
        return [f"${sequent}$"] if label is None else [rf"\step{{{label}}}{{%" + "\n", *pieces, f"}}{{${sequent}$}}"]

    return render(root, spell) + room(root)


def _spell_for_bussproofs(node: Node) -> Sequence[int | str]:
    """The package joins at most five premises, so further ones are first joined without a line."""
    if node.label is None:
        return [f"\\AxiomC{{${node.sequent}$}}\n"]
    joins = ["\\noLine\\BinaryInfC{}\n"] * (len(node.above) - len(_INFERENCES))
    command = _INFERENCES[min(max(len(node.above), 1), len(_INFERENCES)) - 1]
    last = f"\\RightLabel{{\\scriptsize {node.label}}}\n\\{command}InfC{{${node.sequent}$}}\n"
    return [*node.above, *([] if node.above else ["\\AxiomC{}\n"]), *joins, last]


def _spell_for_ebproof(node: Node) -> Sequence[int | str]:
    if node.label is None:
        return [f"\\hypo{{{node.sequent}}}\n"]
    return [*node.above, f"\\infer{{{len(node.above)}}}[{{\\scriptsize {node.label}}}]{{{node.sequent}}}\n"]
