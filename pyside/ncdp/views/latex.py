"""The tables of a report as LaTeX."""

from collections.abc import Iterator, Sequence
from itertools import product

from ncdp.experiments.results import Experiment
from ncdp.formats.latex_text import escaped
from ncdp.solving.comparison import Comparison
from ncdp.solving.result import verdict_in_words
from ncdp.views import text
from ncdp.views.comparison_plots import MEASURES, labels_of, measure_of, result_of
from ncdp.views.comparisons import figure_text, measures_of

_LABEL_WIDTH = 40
_DOUBT = r"$^\dagger$"
_COLUMNS = 6
_ROWS = 45
"""The most engines and problems in one table; more would not fit the page."""


def results_document(experiment: Experiment) -> str:
    """One booktabs table for each measure, in a document that shows them."""
    comparisons, labels = experiment.comparisons, labels_of(experiment.comparisons)
    lines = [
        "% Each table can be copied into a paper that loads booktabs.",
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{booktabs}",
        r"\begin{document}",
        "",
    ]
    for measure in MEASURES:
        counting = [label for label in labels if measure in measures_of(comparisons, label)]
        for left, top in product(range(0, len(counting), _COLUMNS), range(0, len(comparisons), _ROWS)):
            lines += [*_table(comparisons[top : top + _ROWS], counting[left : left + _COLUMNS], measure), ""]
            lines += [r"\clearpage", ""] if len(comparisons) > _ROWS else []  # LaTeX holds only so many floats
    return "\n".join([*lines, r"\end{document}", ""])


def _row(cells: Sequence[str]) -> str:
    """The empty group keeps a first cell that starts with `[` or `*` from being an argument of the line before."""
    guard = "{}" if cells[0].startswith(("[", "*", "(")) else ""
    return guard + " & ".join(cells) + r" \\"


def _table(comparisons: Sequence[Comparison], labels: Sequence[str], measure: str) -> Iterator[str]:
    rows = [[_name(c), _answer(c), *(_cell(c, label, measure) for label in labels)] for c in comparisons]
    has_doubts = any(cell.endswith(_DOUBT) for row in rows for cell in row)
    note = f" {_DOUBT} marks a verdict that is contradicted, unchecked or by an unsound rule." if has_doubts else ""
    header = [
        r"\toprule",
        _row(["problem", "answer", *(escaped(text.label(one, _LABEL_WIDTH)) for one in labels)]),
        r"\midrule",
    ]
    yield from (r"\begin{table}[ht]", r"\centering", rf"\caption{{{measure.capitalize()}.{note}}}", r"\smallskip")
    yield rf"\begin{{tabular}}{{ll{'r' * len(labels)}}}"
    yield from (*header, *map(_row, rows), r"\bottomrule", r"\end{tabular}", r"\end{table}")


def _name(comparison: Comparison) -> str:
    return escaped(text.label(comparison.input, _LABEL_WIDTH))


def _answer(comparison: Comparison) -> str:
    trusted = {verdict_in_words(r) for r in comparison.results if r.decided and r.engine not in comparison.contradicted}
    return trusted.pop() if len(trusted) == 1 else "unknown"


def _cell(comparison: Comparison, label: str, measure: str) -> str:
    result = result_of(comparison, label)
    if result is None or not result.decided:
        return "" if result is None else rf"\textit{{{text.short_verdict(result)}}}"
    figure = figure_text(measure_of(result, measure), measure) or "--"
    return figure + _DOUBT if label in comparison.contradicted or result.unsound_rules or result.caveat else figure
