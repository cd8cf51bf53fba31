"""How results, translations and tables show themselves in a notebook."""

import html
from collections.abc import Iterable, Sequence
from itertools import islice

from ncdp.experiments.results import Experiment
from ncdp.formats.latex_text import math
from ncdp.questions.translating import Translation, matrix_of
from ncdp.solving.comparison import Comparison
from ncdp.solving.result import Result
from ncdp.views import matrices, text
from ncdp.views.mathml import mathml
from ncdp_translations.formula import Formula, tree_size

_MAX_TRACE_LINES = 500
_MAX_LATEX_ATOMS, _MAX_ROWS = 300, 256


def _block(lines: Iterable[str]) -> str:
    return "<pre>" + html.escape("\n".join(lines)) + "</pre>"


def result_html(result: Result) -> str:
    trace = list(text.trace_lines(result.trace[:_MAX_TRACE_LINES]))
    if len(result.trace) > _MAX_TRACE_LINES:
        trace.append("...")
    first, *rest = text.outcome_lines(result, named=True, stats=False)
    folded = f"<details><summary>{len(result.trace):,} steps</summary>{_block(trace)}</details>" if trace else ""
    return f"<b>{html.escape(first)}</b> ({html.escape(result.engine)}){_block(rest) if rest else ''}{folded}"


def comparison_html(comparison: Comparison) -> str:
    table = text.ComparisonTable([comparison.input], [result.engine for result in comparison.results])
    return _block([table.header(), *table.lines(comparison, stats=False)])


def translation_html(translation: Translation) -> str:
    if (matrix := matrix_of(translation)) and tree_size(translation.formula) <= 100:
        return matrices.as_svg(matrix)
    return translation.formula._repr_html_()


def experiment_html(experiment: Experiment) -> str:
    comparisons = experiment.comparisons
    labels = [result.engine for comparison in comparisons[:1] for result in comparison.results]
    table = text.ComparisonTable([comparison.input for comparison in comparisons], labels)
    return _block(
        [table.header(), *(line for comparison in comparisons for line in table.lines(comparison, stats=False))]
    )


def formula_latex(formula: Formula) -> str:
    return f"${math(formula, _MAX_LATEX_ATOMS)}$"


def truth_table_html(columns: Sequence[Formula], rows: Iterable[Sequence[bool]], count: int) -> str:
    """It has `count` rows in all."""
    heading = "".join(f"<th>{mathml(column)}</th>" for column in columns)
    lines = (
        "".join(f'<td style="text-align: center">{"FT"[value]}</td>' for value in row)
        for row in islice(rows, _MAX_ROWS)
    )
    table = "".join(f"<tr>{line}</tr>" for line in (heading, *lines))
    return f"<table>{table}</table>" + f"<p>These are the first {_MAX_ROWS} of {count:,} rows.</p>" * (
        count > _MAX_ROWS
    )
