"""The tables of a report as LaTeX."""

from collections.abc import Iterator, Sequence

from ncdp.experiments.results import Experiment
from ncdp.solving.comparison import Comparison
from ncdp.views import text
from ncdp.views.comparison_plots import MEASURES, labels_of, measure_of, result_of
from ncdp.views.comparisons import figure_text, measures_of
from ncdp.views.latex_text import escaped

_LABEL_WIDTH = 40
_DOUBT = r"$^\dagger$"
_COLUMNS = 6
"""The most engines side by side; more would not fit the page."""


def results_document(experiment: Experiment) -> str:
    """One booktabs table for each measure, in a document that shows them."""
    comparisons, labels = experiment.comparisons, labels_of(experiment.comparisons)
    lines = [
        "% Each table can be copied into a paper that loads booktabs and longtable.",
        r"\documentclass{article}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\usepackage{booktabs,longtable}",
        r"\begin{document}",
        "",
    ]
    for measure in MEASURES:
        counting = [label for label in labels if measure in measures_of(comparisons, label)]
        for start in range(0, len(counting), _COLUMNS):
            lines += [*_table(comparisons, counting[start : start + _COLUMNS], measure), ""]
    return "\n".join([*lines, r"\end{document}", ""])


def _row(cells: Sequence[str]) -> str:
    """The empty group keeps a first cell that starts with `[` or `*` from being an argument of the line before."""
    guard = "{}" if cells[0].startswith(("[", "*", "(")) else ""
    return guard + " & ".join(cells) + r" \\"


def _table(comparisons: Sequence[Comparison], labels: Sequence[str], measure: str) -> Iterator[str]:
    rows = [[_name(c), _answer(c), *(_cell(c, label, measure) for label in labels)] for c in comparisons]
    has_doubts = any(cell.endswith(_DOUBT) for row in rows for cell in row)
    note = f" A figure with {_DOUBT} belongs to a verdict that is contradicted or in doubt." if has_doubts else ""
    header = [
        r"\toprule",
        _row(["problem", "answer", *(escaped(text.label(one, _LABEL_WIDTH)) for one in labels)]),
        r"\midrule",
    ]
    yield rf"\begin{{longtable}}{{ll{'r' * len(labels)}}}"
    yield rf"\caption{{{measure.capitalize()}.{note}}} \\"
    yield from (*header, r"\endfirsthead", *header, r"\endhead", r"\bottomrule", r"\endfoot")
    yield from map(_row, rows)
    yield r"\end{longtable}"


def _name(comparison: Comparison) -> str:
    return escaped(text.label(comparison.input, _LABEL_WIDTH))


def _answer(comparison: Comparison) -> str:
    trusted = {text.verdict(r) for r in comparison.results if r.decided and r.engine not in comparison.contradicted}
    return trusted.pop() if len(trusted) == 1 else "unknown"


def _cell(comparison: Comparison, label: str, measure: str) -> str:
    result = result_of(comparison, label)
    if result is None or not result.decided:
        return "" if result is None else rf"\textit{{{text.short_verdict(result)}}}"
    figure = figure_text(measure_of(result, measure), measure) or "--"
    return figure + _DOUBT if label in comparison.contradicted or result.unsound_rules or result.caveat else figure
