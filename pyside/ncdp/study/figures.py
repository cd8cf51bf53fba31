"""The figures of an experiment: growth within each family, and cactus and scatter plots."""

import math
import statistics
from collections.abc import Iterator, Sequence
from itertools import combinations

from ncdp.solving.comparison import Comparison
from ncdp.study.measures import SHORTEST_TIME, is_time, labels_of, measure_of, result_of, spell_measure
from ncdp.study.plots import Panel, Plot, Series, plot

_FORMS = ("svg", "pdf")
_MAX_SCATTER_PLOTS = 12
_UNDECIDED_FACTOR = 3
"""In a scatter plot, what an engine did not decide stands at so many times the largest figure."""
_MARKERS = "os^Dv<>PX*"
"""With these, a figure can be read in black and white."""


def draw_figures(comparisons: Sequence[Comparison], measures: Sequence[str], baseline: str | None) -> Iterator[Plot]:
    """A growth plot for each family, and a cactus and a scatter plot for the other problems.

    With a baseline, the scatter plot sets each engine against that, on all problems.
    """
    labels = labels_of(comparisons)
    has_cpu_time = any(result.cpu_seconds is not None for each in comparisons for result in each.results)
    time = "cpu_seconds" if has_cpu_time else "seconds"  # results of earlier releases have no CPU time
    for family in dict.fromkeys(comparison.family for comparison in comparisons if comparison.family):
        members = [comparison for comparison in comparisons if comparison.family == family]
        yield _draw_growth(family, members, labels, measures or ["steps", "inferences", time])
    others, measures = [comparison for comparison in comparisons if not comparison.family], measures or [time]
    if others:
        yield _draw_cactus(others, labels, measures)
    pairs = [(baseline, label) for label in labels if label != baseline] if baseline else combinations(labels, 2)
    yield from _draw_scatter(comparisons if baseline else others, list(pairs), measures)


def _make_series(number: int, label: str, points: Sequence[tuple[float, float]]) -> Series:
    return Series(label, points, number, f"{_MARKERS[number % len(_MARKERS)]}-")


def _list_figures(comparisons: Sequence[Comparison], label: str, measure: str) -> list[float]:
    """An engine's figures, for a log scale. Where it has none, they are infinite."""
    floor = SHORTEST_TIME if is_time(measure) else 1
    figures = (measure_of(result_of(comparison, label), measure) for comparison in comparisons)
    return [math.inf if figure is None else max(figure, floor) for figure in figures]


def _draw_growth(family: str, members: Sequence[Comparison], labels: Sequence[str], measures: Sequence[str]) -> Plot:
    sizes = sorted({member.size or 0 for member in members})
    by_size = {size: [member for member in members if (member.size or 0) == size] for size in sizes}

    def list_series(measure: str) -> Iterator[Series]:
        for number, label in enumerate(labels):
            medians = ((size, statistics.median(_list_figures(by_size[size], label, measure))) for size in sizes)
            if points := [(size, median) for size, median in medians if median < math.inf]:
                yield _make_series(number, label, points)

    def make_panel(measure: str) -> Panel:
        return Panel("", f"{family} n", spell_measure(measure), list(list_series(measure)))

    panels = [panel for panel in map(make_panel, measures) if panel.series] or [make_panel("seconds")]
    caption = f"Growth on {family}, on a log scale. A line ends at the last member that its engine decided."
    if len(sizes) < len(members):
        caption = f"Growth on {family}, on a log scale: the median of each size, where the engine decided over half."
    return Plot(f"growth-{family}", caption, plot(panels, _FORMS, width=3.2 if len(panels) > 1 else 4.5))


def _draw_cactus(comparisons: Sequence[Comparison], labels: Sequence[str], measures: Sequence[str]) -> Plot:
    panels = []
    for measure in measures:
        figures = {label: filter(math.isfinite, sorted(_list_figures(comparisons, label, measure))) for label in labels}
        series = [_make_series(n, label, list(enumerate(figures[label], 1))) for n, label in enumerate(labels)]
        panels.append(Panel("", "problems decided", f"{spell_measure(measure)} for each", series))
    caption = "Cactus plot: how many problems each engine decides within a given cost."
    return Plot("cactus", caption, plot(panels, _FORMS, width=max(7 / len(panels), 3.2)))


def _draw_scatter(
    comparisons: Sequence[Comparison], pairs: Sequence[tuple[str, str]], measures: Sequence[str]
) -> Iterator[Plot]:
    panels = []
    for measure, (one, other) in ((measure, pair) for measure in measures for pair in pairs):
        xs, ys = _list_figures(comparisons, one, measure), _list_figures(comparisons, other, measure)
        is_counted = is_time(measure) or all(any(map(math.isfinite, figures)) for figures in (xs, ys))
        points = [point for point in zip(xs, ys, strict=True) if min(point) < math.inf]
        if not (points and is_counted):
            continue
        beyond = _UNDECIDED_FACTOR * max(filter(math.isfinite, xs + ys))
        both = Series("both decide", [point for point in points if max(point) < math.inf], 0, "o")
        lone = [(min(x, beyond), min(y, beyond)) for x, y in points if max(x, y) == math.inf]
        axes = (f"{label}, {spell_measure(measure)}" for label in (one, other))
        panels.append(Panel("", next(axes), next(axes), [both, Series("one decides", lone, 3, "x")], scatter=True))
    if panels:
        caption = "Scatter plots: below the diagonal, the engine on the vertical axis needs less."
        yield Plot("scatter", caption, plot(panels[:_MAX_SCATTER_PLOTS], _FORMS, width=3.2))
