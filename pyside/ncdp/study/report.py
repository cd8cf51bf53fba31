"""A report on a user's own problems: its page, its CSV and its document of LaTeX tables."""

from collections.abc import Iterator, Sequence

from ncdp.catalog.engine import Variant
from ncdp.solving.comparison import Comparison, name_programs
from ncdp.solving.text import ComparisonTable, describe_programs, name_of, remark, short_verdict
from ncdp.study import plots
from ncdp.study.experiment import COLUMNS, Experiment
from ncdp.study.latex import typeset_document, typeset_measure, typeset_summary
from ncdp.study.measures import (
    USUAL,
    explain_standings,
    has_column,
    labels_of,
    measure_of,
    result_of,
    spell_figure,
    spell_measure,
    tabulate_standings,
    warn_of_unlike_programs,
)
from ncdp.views import text
from ncdp.views.page import Block, Code, Figure, Folded, Heading, Marked, Table, csv_text

_OUTCOMES = {0: Marked("agree", "good"), 3: Marked("undecided", "unsure"), 4: Marked("DISAGREE", "bad")}


def _list_shown_measures(experiment: Experiment) -> list[str]:
    return list(dict.fromkeys([*experiment.measures, *USUAL, "seconds"]))


def blocks(experiment: Experiment, figures: Sequence[plots.Plot], missing: int) -> Iterator[Block]:
    comparisons = [comparison for comparison in experiment.comparisons if not comparison.reason]
    labels, programs = labels_of(comparisons), name_programs(comparisons)
    if missing:
        yield f"This run was cut off, with {missing:,} of its problems still to do. Its command resumes it."
    totals = [(label, programs.get(label, ""), *_add_up(comparisons, label)) for label in labels]
    yield Table(("engine", "program", "decided", "CPU seconds", "seconds", "contradicted"), totals, labels=2)
    if summary := experiment.summary:
        yield from (Heading("Summary"), explain_standings(summary), tabulate_standings(summary))
    yield from warn_of_unlike_programs(comparisons, summary[0].baseline if summary else None)
    for figure in figures:
        yield Figure(f"{figure.caption} Files: {figure.name}.svg and .pdf.", figure.files["svg"].decode())
    if not plots.has_matplotlib():
        yield plots.NO_MATPLOTLIB
    yield Heading("Problems")
    yield (
        "Times are translation plus search, without the work of counting, and the median if runs were repeated. "
        "Each procedure counts its own kind of steps, so compare steps only between variants of one procedure. "
        f"results.csv has every statistic. {describe_programs(programs)}"
    )
    yield _tabulate_problems(comparisons, labels, _list_shown_measures(experiment))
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


def _add_up(comparisons: Sequence[Comparison], label: str) -> tuple[object, ...]:
    """How many problems an engine decided, its two times on those, and how often it was contradicted."""
    results = [result for each in comparisons if (result := result_of(each, label)) is not None and result.decided]
    cpu_times = [result.cpu_seconds for result in results]
    cpu_time = "" if None in cpu_times else f"{sum(filter(None, cpu_times)):.3f}"
    contradicted = sum(label in comparison.contradicted for comparison in comparisons)
    return f"{len(results)} of {len(comparisons)}", cpu_time, f"{sum(r.seconds for r in results):.3f}", contradicted


def _tabulate_problems(comparisons: Sequence[Comparison], labels: Sequence[str], shown: Sequence[str]) -> Table:
    measures = {label: [measure for measure in shown if has_column(comparisons, label, measure)] for label in labels}
    rows = []
    for comparison in comparisons:
        outcome = _OUTCOMES[comparison.exit_status]
        row: list[object] = [name_of(comparison), "" if len(labels) == 1 and outcome.style == "good" else outcome]
        for label in labels:
            result = result_of(comparison, label)
            row.append(_verdict(comparison, label))
            row += [spell_figure(measure_of(result, measure), measure) for measure in measures[label]]
        rows.append(row)
    titles = (title for label in labels for title in ("verdict", *map(spell_measure, measures[label])))
    groups = [("", 2), *((label, 1 + len(measures[label])) for label in labels)]
    return Table(["problem", "outcome", *titles], rows, groups, labels=2)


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
            lines = list(ComparisonTable([name_of(comparison)], labels).lines(comparison, stats=False))
            yield Folded(f"The disagreement on {name_of(comparison)}", "\n".join(lines))


def _describe_engine(engine: Variant) -> tuple[str, ...]:
    settings = (
        "+".join(map(str, value)) if isinstance(value, list) else value for value in engine["settings"].values()
    )
    spelled = "\n".join(f"{name} = {value}" for name, value in zip(engine["settings"], settings, strict=True))
    files = "\n".join(f"{path}\n{digest or 'absent'}" for path, digest in engine["files"].items())
    return engine["label"], engine["procedure"], spelled or "the defaults", files


def results_csv(experiment: Experiment) -> str:
    rows = [row | {"contradicted": str(row["contradicted"]).lower()} for row in experiment.rows]
    return csv_text(list(rows[0]) if rows else COLUMNS, (list(row.values()) for row in rows))


def results_document(experiment: Experiment) -> str:
    """The summary and a table for each measure, in a document that shows them."""
    comparisons = experiment.comparisons
    tables = [typeset_summary(experiment.summary, comparisons)] if experiment.summary else []
    tables += [table for each in _list_shown_measures(experiment) for table in typeset_measure(comparisons, each)]
    return typeset_document(tables)
