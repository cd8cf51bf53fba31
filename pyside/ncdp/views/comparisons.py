"""The report on a user's own problems."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from ncdp.differential.comparison import Comparison
from ncdp.engines.result import Result
from ncdp.views import plots, text
from ncdp.views.page import Block, Figure, Folded, Heading, Marked, Table, csv_text

_SHORTEST = 1e-5
_MAX_SCATTER_PLOTS = 12
_OUTCOMES = {0: Marked("agree", "good"), 3: Marked("undecided", "unsure"), 4: Marked("DISAGREE", "bad")}


def _plots(columns: dict[str, list[Result | None]]) -> Iterator[Block]:
    times = {
        engine: [max(r.seconds, _SHORTEST) if r is not None and r.decided else None for r in results]
        for engine, results in columns.items()
    }
    series = [
        plots.Series(engine, list(enumerate(sorted(filter(None, column)), 1)), colour, ".-")
        for colour, (engine, column) in enumerate(times.items())
    ]
    cactus = plots.plot([plots.Panel("", "problems decided", "seconds for each", series)], width=7)
    yield Figure("Cactus plot: how many problems each engine decides within a given time.", cactus)
    beyond = 3 * max(
        (result.seconds for column in columns.values() for result in column if result is not None), default=1
    )
    panels = []
    for one, other in list(combinations(times, 2))[:_MAX_SCATTER_PLOTS]:
        pairs = [(x or beyond, y or beyond) for x, y in zip(times[one], times[other], strict=True) if x or y]
        both = plots.Series("both decide", [pair for pair in pairs if beyond not in pair], 0, "o")
        alone = plots.Series("one decides", [pair for pair in pairs if beyond in pair], 3, "o")
        panels.append(plots.Panel("", f"{one}, seconds", f"{other}, seconds", [both, alone], scatter=True))
    if panels:
        caption = "Scatter plots: below the diagonal, the engine on the vertical axis is faster."
        yield Figure(caption, plots.plot(panels, width=3.2))


def _cells(comparison: Comparison, result: Result | None) -> list[object]:
    if result is None:
        return ["", "", ""]
    style = "bad" if result.engine in comparison.contradicted else "" if result.decided else "unsure"
    return [Marked(text.verdict(result), style), f"{result.seconds:.4f}", result.stats.get("steps", "")]


def blocks(comparisons: Sequence[Comparison]) -> Iterator[Block]:
    engines = list(dict.fromkeys(result.engine for comparison in comparisons for result in comparison.results))
    by_engine = [{result.engine: result for result in comparison.results} for comparison in comparisons]
    columns = {engine: [results.get(engine) for results in by_engine] for engine in engines}
    totals = []
    for engine, column in columns.items():
        decided = [result.seconds for result in column if result is not None and result.decided]
        contradicted = sum(engine in comparison.contradicted for comparison in comparisons)
        totals.append((engine, f"{len(decided)} of {len(column)}", f"{sum(decided):.3f}", contradicted))
    yield Table(("engine", "decided", "seconds on those", "contradicted"), totals)
    yield from _plots(columns) if plots.available() else [plots.MISSING]
    yield Heading("Problems")
    rows = [
        [text.label(c.input), _OUTCOMES[c.exit_status], *(x for e in engines for x in _cells(c, results.get(e)))]
        for c, results in zip(comparisons, by_engine, strict=True)
    ]
    groups = [("", 2), *((engine, 3) for engine in engines)]
    yield Table(["problem", "outcome", *("verdict", "s", "steps") * len(engines)], rows, groups, labels=2)
    remarks = [(result, text.remark(result)) for comparison in comparisons for result in comparison.results]
    if lines := [f"{text.label(result.input)}, {result.engine}: {remark}" for result, remark in remarks if remark]:
        yield Folded("Remarks, and why some cells have no verdict", "\n".join(lines))
    for comparison in comparisons:
        if not comparison.agree:
            lines = list(text.ComparisonTable([comparison.input], engines).lines(comparison, stats=False))
            yield Folded(f"The disagreement on {text.label(comparison.input)}", "\n".join(lines))


def results_csv(comparisons: Sequence[Comparison]) -> str:
    results = (result for comparison in comparisons for result in comparison.results)
    rows = ((r.input, r.engine, r.verdict, round(r.seconds, 6), r.stats.get("steps"), r.reason) for r in results)
    return csv_text(("problem", "engine", "verdict", "seconds", "steps", "reason"), rows)
