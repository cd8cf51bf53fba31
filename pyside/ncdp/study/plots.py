"""The figures of a report, as SVG and PDF. They need matplotlib, which is the extra `plot`."""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from itertools import combinations

from ncdp.solving.comparison import Comparison
from ncdp.solving.result import Result
from ncdp.study.experiment import Experiment
from ncdp_translations.names import harmless

MISSING = "The plots need matplotlib: install ncdp with its extra 'plot', and run the command again."
_STYLE = {"svg.hashsalt": "ncdp", "svg.fonttype": "none", "font.size": 9, "legend.fontsize": 8, "pdf.fonttype": 42}
_WITHOUT_DATES = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None},
}
_COLUMNS = 4
_CHARACTERS_AN_INCH = 16
MEASURES = ("steps", "inferences", "seconds")
_FORMS = ("svg", "pdf")
_SHORTEST = 1e-5
_MAX_SCATTER_PLOTS = 12
_UNDECIDED_FACTOR = 3
"""In a scatter plot, what an engine did not decide stands at so many times the longest run."""
_MARKERS = "os^Dv<>PX*"
"""With these, a figure can be read in black and white."""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    colour: int
    style: str = "o-"  # as matplotlib spells a marker and a line


@dataclass(frozen=True)
class Panel:
    """One plot. Its vertical axis is logarithmic. In a `scatter` plot both are, and the diagonal is drawn."""

    title: str
    x: str
    y: str
    series: Sequence[Series]
    scatter: bool = False


def available() -> bool:
    return find_spec("matplotlib") is not None


def _literal(text: str) -> str:
    """Matplotlib takes `$` for mathematics, and leaves a label that starts with `_` out of the legend."""
    return re.sub("^_", " _", harmless(text)).replace("$", r"\$")


def svg(panels: Sequence[Panel]) -> str:
    return plot(panels, ["svg"])["svg"].decode()


def plot(panels: Sequence[Panel], forms: Sequence[str], width: float = 2.9) -> dict[str, bytes]:
    """Draw the panels side by side, with one legend below them, in each of these forms."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    columns = min(len(panels), _COLUMNS)
    rows = -(-len(panels) // columns)
    streams = {form: io.BytesIO() for form in forms}
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type, unused-ignore]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width * columns, 3.1 * rows), layout="constrained")
        for number, panel in enumerate(panels, 1):
            axes = figure.add_subplot(rows, columns, number, yscale="log", xscale="log" if panel.scatter else "linear")
            axes.set(title=_literal(panel.title), xlabel=_literal(panel.x), ylabel=_literal(panel.y))
            for series in panel.series:
                xs, ys = [x for x, _ in series.points], [y for _, y in series.points]
                axes.plot(xs, ys, series.style, color=f"C{series.colour}", label=_literal(series.label), markersize=4)
            if not any(series.points for series in panel.series):
                axes.set_ylim(1, 10)
            if panel.scatter:
                ends = min(axes.get_xlim()[0], axes.get_ylim()[0]), max(axes.get_xlim()[1], axes.get_ylim()[1])
                axes.plot(ends, ends, color="grey", linewidth=0.7)
            else:
                axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
            for axis in (axes.xaxis, axes.yaxis) if panel.scatter else (axes.yaxis,):
                low, high = axis.get_view_interval()
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,), numticks=8))
                axis.set_major_formatter(FuncFormatter(lambda value, _: _tick(value)))
                axis.set_minor_formatter(NullFormatter())
            axes.grid(alpha=0.25)
        legend = {
            label: handle
            for axes in figure.axes
            for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
        }
        if legend:
            across = max(1, min(len(legend), int(width * columns * _CHARACTERS_AN_INCH / (max(map(len, legend)) + 8))))
            figure.legend(legend.values(), legend.keys(), loc="outside lower center", ncols=across, frameon=False)
        for form, stream in streams.items():
            figure.savefig(stream, format=form, metadata=_WITHOUT_DATES[form])
    return {form: stream.getvalue() for form, stream in streams.items()}


def _tick(value: float) -> str:
    return f"{value:,.0f}" if 1 <= value < 1e10 else f"{value:g}"


@dataclass(frozen=True)
class Plotted:
    """A finished figure. `files` has its content by ending."""

    name: str
    caption: str
    files: dict[str, bytes]


def labels_of(comparisons: Sequence[Comparison]) -> list[str]:
    return list(dict.fromkeys(result.engine for comparison in comparisons for result in comparison.results))


def result_of(comparison: Comparison, label: str) -> Result | None:
    return next((result for result in comparison.results if result.engine == label), None)


def measure_of(result: Result | None, measure: str) -> float | None:
    """One figure of a result. None without a verdict, or if the engine does not count it."""
    if result is None or not result.decided:
        return None
    return result.seconds if measure == "seconds" else result.stats.get(measure)


def figures(experiment: Experiment) -> list[Plotted]:
    if not available():
        return []
    labels, comparisons = labels_of(experiment.comparisons), experiment.comparisons
    families = dict.fromkeys(comparison.family for comparison in comparisons if comparison.family)
    found = [_growth(family, [c for c in comparisons if c.family == family], labels) for family in families]
    others = [comparison for comparison in comparisons if not comparison.family]
    return [*found, *(_cactus_and_scatter(others, labels) if others else ())]


def _series(number: int, label: str, points: Sequence[tuple[float, float]]) -> Series:
    return Series(label, points, number, f"{_MARKERS[number % len(_MARKERS)]}-")


def _growth(family: str, members: Sequence[Comparison], labels: Sequence[str]) -> Plotted:
    panels = []
    for measure in MEASURES:
        series = []
        for number, label in enumerate(labels):
            values = ((member.size or 0, measure_of(result_of(member, label), measure)) for member in members)
            if points := sorted((size, value) for size, value in values if value):
                series.append(_series(number, label, points))
        if series or measure == "seconds":
            panels.append(Panel("", f"{family} n", measure, series))
    caption = f"Growth on {family}, on a log scale. A line ends at the last member that its engine decided."
    return Plotted(f"growth-{family}", caption, plot(panels, _FORMS, width=3.2))


def _cactus_and_scatter(comparisons: Sequence[Comparison], labels: Sequence[str]) -> Iterator[Plotted]:
    def seconds(comparison: Comparison, label: str) -> float | None:
        measured = measure_of(result_of(comparison, label), "seconds")
        return None if measured is None else max(measured, _SHORTEST)

    times = {label: [seconds(comparison, label) for comparison in comparisons] for label in labels}
    series = [
        _series(number, label, list(enumerate(sorted(filter(None, times[label])), 1)))
        for number, label in enumerate(labels)
    ]
    cactus = plot([Panel("", "problems decided", "seconds for each", series)], _FORMS, width=7)
    yield Plotted("cactus", "Cactus plot: how many problems each engine decides within a given time.", cactus)
    beyond = _UNDECIDED_FACTOR * max(_SHORTEST, *(r.seconds for c in comparisons for r in c.results))
    panels = []
    for one, other in list(combinations(labels, 2))[:_MAX_SCATTER_PLOTS]:
        pairs = [(x or beyond, y or beyond) for x, y in zip(times[one], times[other], strict=True) if x or y]
        both = Series("both decide", [pair for pair in pairs if beyond not in pair], 0, "o")
        alone = Series("one decides", [pair for pair in pairs if beyond in pair], 3, "x")
        panels.append(Panel("", f"{one}, seconds", f"{other}, seconds", [both, alone], scatter=True))
    if panels:
        caption = "Scatter plots: below the diagonal, the engine on the vertical axis is faster."
        yield Plotted("scatter", caption, plot(panels, _FORMS, width=3.2))
