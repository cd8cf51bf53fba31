"""Formulas, searches, derivations and Kripke models as LaTeX documents."""

from collections.abc import Sequence

from ncdp.formats.latex_formulas import atom_name, math
from ncdp.formats.latex_text import escaped
from ncdp.steps import Step, Subject
from ncdp.views import graphs, matrices
from ncdp.views.latex_math import Node, document, row, tree
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.matrix import Matrix, matrix_formula, rows_of

_SHOWN_ATOMS = 40
_DRAWN_ELEMENTS = 24
"""Of all its lists. A matrix with more may be wider than the page."""
_SHOWN_CHARACTERS = 120


def formula_document(formula: Formula) -> str:
    return document([row(f"${math(formula)}$")])


def _subject(subject: Subject) -> str:
    """A small matrix is drawn as Otten draws it."""
    if isinstance(subject, str):
        return _words(subject)
    if isinstance(subject, Matrix) and sum(map(len, rows_of(subject))) <= _DRAWN_ELEMENTS:
        return f"${matrices.as_latex(subject).strip()}$"
    return f"${math(matrix_formula(subject) if isinstance(subject, Matrix) else subject, _SHOWN_ATOMS)}$"


def _words(text: str) -> str:
    return escaped(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")


def _first_few(items: Sequence[str]) -> str:
    return ", ".join(items if len(items) <= _SHOWN_ATOMS else [*items[:_SHOWN_ATOMS], "..."])


def _step_lines(step: Step) -> list[str]:
    heading = rf"\textsf{{{escaped(step.rule)}}}"
    if step.note is not None:
        return [heading, _words(step.note)]
    values = [f"${atom_name(name)}$ {str(value).lower()}" for name, value in (step.assignment or {}).items()]
    values += [f"on ${atom_name(step.variable)}$"] if step.variable else []
    shown = _first_few(values)
    subject = step.given if step.result is None else step.result
    return [f"{heading}: {shown}" if values else heading, *([] if subject is None else [_subject(subject)])]


def _ending(left_out: int, outcome: str) -> list[str]:
    return [f"{left_out:,} more steps are not shown. {escaped(outcome)}" if left_out else escaped(outcome)]


def search_document(steps: Sequence[Step], outcome: str) -> str:
    """Each step shows what it leaves."""
    shown = steps[: graphs.MAX_NODES]
    nodes = [Node(_step_lines(step), parent) for step, parent in zip(shown, graphs.parents(shown), strict=True)]
    return document([*tree(nodes), *_ending(len(steps) - len(shown), outcome)])


def derivation_document(steps: Sequence[Step], outcome: str) -> str:
    """The whole formula is numbered, and the rewritings that lead to the next one stand below it."""
    rows, count = [], 0
    for step in steps[: graphs.MAX_NODES]:
        reason = escaped(step.rule) + (f" on ${atom_name(step.variable)}$" if step.variable else "")
        if step.given is not None and step.result is not None:
            rows.append(row(rf"{_subject(step.given)} $\;\Longrightarrow\;$ {_subject(step.result)}", "", reason, 1))
        elif step.result is not None:
            count += 1
            rows.append(row(_subject(step.result), f"{count}.", "" if step.rule == "now" else reason))
        else:
            rows.append(row(_words(step.text), "", escaped(step.rule), 1))
    return document([*rows, *_ending(max(len(steps) - graphs.MAX_NODES, 0), outcome)])


def kripke_tree(model: Kripke) -> list[str]:
    def label(number: int, true: Sequence[str]) -> str:
        atoms = _first_few([f"${atom_name(name)}$" for name in true])
        return f"world {number}: {atoms or 'no atom'}"

    return tree([Node([label(number, world.true)], world.parent) for number, world in enumerate(model)], upwards=True)


def kripke_document(model: Kripke, formula: Formula) -> str:
    return document([*kripke_tree(model), row(f"World 0 does not force ${math(formula, 10 * _SHOWN_ATOMS)}$.")])
