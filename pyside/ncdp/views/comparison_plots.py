"""The figures of a report: growth for each family, and cactus and scatter plots for the other problems."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from ncdp.experiments.results import Experiment
from ncdp.solving.comparison import Comparison
from ncdp.solving.result import Result
from ncdp.views import plots

MEASURES = ("steps", "inferences", "seconds")
_FORMS = ("svg", "pdf")
_SHORTEST = 1e-5
_MAX_SCATTER_PLOTS = 12
_UNDECIDED_FACTOR = 3
"""In a scatter plot, what an engine did not decide stands at so many times the longest run."""
_MARKERS = "os^Dv<>PX*"
"""With these, a figure can be read in black and white."""


@dataclass(frozen=True)
class Plotted:
    """`files` has its content by ending."""

    name: str
    caption: str
    files: dict[str, bytes]


def labels_of(comparisons: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(result.engine for comparison in comparisons for result in comparison.results))


def result_of(comparison: Comparison, label: str) -> Result | None:
    return next((result for result in comparison.results if result.engine == label), None)


def measure_of(result: Result | None, measure: str) -> float | None:
    """None without a verdict, or if the engine does not count it."""
    if result is None or not result.decided:
        return None
    return result.seconds if measure == "seconds" else result.stats.get(measure)


def figures(experiment: Experiment) -> list[Plotted]:
    if not plots.available():
        return []
    labels, comparisons = labels_of(experiment.comparisons), experiment.comparisons
    families = dict.fromkeys(comparison.family for comparison in comparisons if comparison.family)
    found = [_growth(family, [c for c in comparisons if c.family == family], labels) for family in families]
    others = [comparison for comparison in comparisons if not comparison.family]
    return [*found, *(_cactus_and_scatter(others, labels) if others else ())]


def _series(number: int, label: str, points: Sequence[tuple[float, float]]) -> plots.Series:
    return plots.Series(label, points, number, f"{_MARKERS[number % len(_MARKERS)]}-")


def _growth(family: str, members: Sequence[Comparison], labels: Sequence[str]) -> Plotted:
    panels = []
    for measure in MEASURES:
        series = []
        for number, label in enumerate(labels):
            values = ((member.size or 0, measure_of(result_of(member, label), measure)) for member in members)
            if points := sorted((size, value) for size, value in values if value):
                series.append(_series(number, label, points))
        if series or measure == "seconds":
            panels.append(plots.Panel("", f"{family} n", measure, series))
    caption = f"Growth on {family}, on a log scale. A line ends at the last member that its engine decided."
    return Plotted(f"growth-{family}", caption, plots.plot(panels, _FORMS, width=3.2))


def _cactus_and_scatter(comparisons: Sequence[Comparison], labels: Sequence[str]) -> Iterator[Plotted]:
    def seconds(comparison: Comparison, label: str) -> float | None:
        measured = measure_of(result_of(comparison, label), "seconds")
        return None if measured is None else max(measured, _SHORTEST)

    times = {label: [seconds(comparison, label) for comparison in comparisons] for label in labels}
    series = [
        _series(number, label, list(enumerate(sorted(filter(None, times[label])), 1)))
        for number, label in enumerate(labels)
    ]
    cactus = plots.plot([plots.Panel("", "problems decided", "seconds for each", series)], _FORMS, width=7)
    yield Plotted("cactus", "Cactus plot: how many problems each engine decides within a given time.", cactus)
    beyond = _UNDECIDED_FACTOR * max(_SHORTEST, *(r.seconds for c in comparisons for r in c.results))
    panels = []
    for one, other in list(combinations(labels, 2))[:_MAX_SCATTER_PLOTS]:
        pairs = [(x or beyond, y or beyond) for x, y in zip(times[one], times[other], strict=True) if x or y]
        both = plots.Series("both decide", [pair for pair in pairs if beyond not in pair], 0, "o")
        alone = plots.Series("one decides", [pair for pair in pairs if beyond in pair], 3, "x")
        panels.append(plots.Panel("", f"{one}, seconds", f"{other}, seconds", [both, alone], scatter=True))
    if panels:
        caption = "Scatter plots: below the diagonal, the engine on the vertical axis is faster."
        yield Plotted("scatter", caption, plots.plot(panels, _FORMS, width=3.2))
