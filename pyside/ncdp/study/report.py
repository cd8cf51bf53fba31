"""A report on a user's own problems: its page, its CSV and its LaTeX tables."""

from collections.abc import Iterator, Sequence
from itertools import product

from ncdp.catalog.engine import Variant
from ncdp.solving.comparison import Comparison
from ncdp.solving.text import ComparisonTable, remark, short_verdict, verdict_in_words
from ncdp.study import plots
from ncdp.study.experiment import COLUMNS, Experiment
from ncdp.study.plots import MEASURES, Plotted, labels_of, measure_of, result_of
from ncdp.views import text
from ncdp.views.page import Block, Code, Figure, Folded, Heading, Marked, Table, csv_text
from ncdp_translations.latex import escape_latex

_OUTCOMES = {0: Marked("agree", "good"), 3: Marked("undecided", "unsure"), 4: Marked("DISAGREE", "bad")}
_LABEL_WIDTH = 40
_DOUBT = r"$^\dagger$"
_COLUMNS = 6
_ROWS = 45
"""The most engines and problems in one table; more would not fit the page."""


def measures_of(comparisons: Sequence[Comparison], label: str) -> list[str]:
    """The measures that this engine has a figure for."""
    results = [result_of(comparison, label) for comparison in comparisons]
    return [m for m in MEASURES if m == "seconds" or any(measure_of(result, m) is not None for result in results)]


def figure_text(value: float | None, measure: str) -> str:
    if value is None:
        return ""
    return f"{value:.4f}" if measure == "seconds" else f"{value:,}"


def blocks(experiment: Experiment, figures: Sequence[Plotted], missing: int) -> Iterator[Block]:
    comparisons = [comparison for comparison in experiment.comparisons if not comparison.reason]
    labels = labels_of(comparisons)
    if missing:
        yield f"This run was cut off, with {missing:,} of its problems still to do. Its command resumes it."
    yield Table(
        ("engine", "decided", "seconds on those", "contradicted"), [_totals(comparisons, one) for one in labels]
    )
    for figure in figures:
        yield Figure(f"{figure.caption} Files: {figure.name}.svg and .pdf.", figure.files["svg"].decode())
    if not plots.available():
        yield plots.MISSING
    yield Heading("Problems")
    yield (
        "Seconds are translation plus search, without the work of counting, and the median if runs were repeated. "
        "Each procedure counts its own kind of steps, so compare steps only between variants of one procedure."
    )
    yield _problems(comparisons, labels)
    yield from _remarks(experiment, labels)
    if experiment.engines:
        yield Heading("Engines")
        yield Table(
            ("label", "procedure", "settings", "files, with their SHA-256"),
            list(map(_describe_engine, experiment.engines)),
            labels=4,
        )
    if experiment.command:
        yield from ("This command repeats the run:", Code(experiment.command))


def _totals(comparisons: Sequence[Comparison], label: str) -> tuple[object, ...]:
    times = [time for c in comparisons if (time := measure_of(result_of(c, label), "seconds")) is not None]
    contradicted = sum(label in comparison.contradicted for comparison in comparisons)
    return label, f"{len(times)} of {len(comparisons)}", f"{sum(times):.3f}", contradicted


def _problems(comparisons: Sequence[Comparison], labels: Sequence[str]) -> Table:
    measures = {label: measures_of(comparisons, label) for label in labels}
    rows = []
    for comparison in comparisons:
        row: list[object] = [text.label(comparison.input), _OUTCOMES[comparison.exit_status]]
        for label in labels:
            result = result_of(comparison, label)
            row.append(_verdict(comparison, label))
            row += [figure_text(measure_of(result, measure), measure) for measure in measures[label]]
        rows.append(row)
    header = ["problem", "outcome", *(title for label in labels for title in ("verdict", *measures[label]))]
    return Table(header, rows, [("", 2), *((label, 1 + len(measures[label])) for label in labels)], labels=2)


def _verdict(comparison: Comparison, label: str) -> Marked:
    result = result_of(comparison, label)
    if result is None:
        return Marked("", "")
    word = short_verdict(result)
    if label in comparison.contradicted:
        return Marked(word, "bad")
    if result.decided and remark(result):
        return Marked(f"{word}, see the remarks", "unsure")
    return Marked(word, "" if result.decided else "unsure")


def _remarks(experiment: Experiment, labels: Sequence[str]) -> Iterator[Block]:
    results = [result for comparison in experiment.comparisons for result in comparison.results]
    lines = [f"{text.label(result.input)}, {result.engine}: {remark(result)}" for result in results if remark(result)]
    if lines:
        yield Folded("Remarks, and why some cells have no verdict", "\n".join(lines))
    if warnings := dict.fromkeys(warning for result in results for warning in result.warnings):
        yield Folded(f"Warnings ({len(warnings):,})", "\n".join(warnings))
    for comparison in experiment.comparisons:
        if comparison.exit_status == 4:
            lines = list(ComparisonTable([comparison.input], labels).lines(comparison, stats=False))
            yield Folded(f"The disagreement on {text.label(comparison.input)}", "\n".join(lines))


def _describe_engine(engine: Variant) -> tuple[str, ...]:
    settings = (
        "+".join(map(str, value)) if isinstance(value, list) else value for value in engine["settings"].values()
    )
    spelled = "\n".join(f"{name} = {value}" for name, value in zip(engine["settings"], settings, strict=True))
    files = "\n".join(f"{path}\n{digest or 'absent'}" for path, digest in engine["files"].items())
    return engine["label"], engine["procedure"], spelled or "the defaults", files


def results_csv(experiment: Experiment) -> str:
    rows = (row | {"contradicted": str(row["contradicted"]).lower()} for row in experiment.rows)
    return csv_text(COLUMNS, ([row[column] for column in COLUMNS] for row in rows))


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
    """One row of a LaTeX table.

    An empty group keeps a first cell that starts with `[` or `*` from being an argument.
    """
    guard = "{}" if cells[0].startswith(("[", "*", "(")) else ""
    return guard + " & ".join(cells) + r" \\"


def _table(comparisons: Sequence[Comparison], labels: Sequence[str], measure: str) -> Iterator[str]:
    rows = [[_name(c), _answer(c), *(_cell(c, label, measure) for label in labels)] for c in comparisons]
    has_doubts = any(cell.endswith(_DOUBT) for row in rows for cell in row)
    note = f" {_DOUBT} marks a verdict that is contradicted, unchecked or by an unsound rule." if has_doubts else ""
    header = [
        r"\toprule",
        _row(["problem", "answer", *(escape_latex(text.label(one, _LABEL_WIDTH)) for one in labels)]),
        r"\midrule",
    ]
    yield from (r"\begin{table}[ht]", r"\centering", rf"\caption{{{measure.capitalize()}.{note}}}", r"\smallskip")
    yield rf"\begin{{tabular}}{{ll{'r' * len(labels)}}}"
    yield from (*header, *map(_row, rows), r"\bottomrule", r"\end{tabular}", r"\end{table}")


def _name(comparison: Comparison) -> str:
    return escape_latex(text.label(comparison.input, _LABEL_WIDTH))


def _answer(comparison: Comparison) -> str:
    trusted = {verdict_in_words(r) for r in comparison.results if r.decided and r.engine not in comparison.contradicted}
    return trusted.pop() if len(trusted) == 1 else "unknown"


def _cell(comparison: Comparison, label: str, measure: str) -> str:
    result = result_of(comparison, label)
    if result is None or not result.decided:
        return "" if result is None else rf"\textit{{{short_verdict(result)}}}"
    figure = figure_text(measure_of(result, measure), measure) or "--"
    return figure + _DOUBT if label in comparison.contradicted or result.unsound_rules or result.caveat else figure
