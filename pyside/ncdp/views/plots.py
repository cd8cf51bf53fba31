"""Log-scale plots as SVG text. They need matplotlib, which is the extra `plot`."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Literal

MISSING = "The plots need matplotlib: install ncdp with its extra 'plot', and run the command again."
_STYLE = {"svg.hashsalt": "ncdp", "svg.fonttype": "none", "font.size": 9, "legend.fontsize": 8}
_COLUMNS = 4


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    colour: int
    style: Literal["o-", "s--", ".-", "o"] = "o-"


@dataclass(frozen=True)
class Panel:
    """The vertical axis is logarithmic. In a `scatter` plot both are, and the diagonal is drawn."""

    title: str
    x: str
    y: str
    series: Sequence[Series]
    scatter: bool = False


def available() -> bool:
    return find_spec("matplotlib") is not None


def _literal(text: str) -> str:
    return text.replace("$", r"\$")


def plot(panels: Sequence[Panel], width: float = 2.9) -> str:
    """The panels side by side, with the first one's legend below them."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    columns = min(len(panels), _COLUMNS)
    rows = -(-len(panels) // columns)
    stream = io.StringIO()
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type, unused-ignore]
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
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
                axis.set_minor_formatter(NullFormatter())
            axes.grid(alpha=0.25)
        handles, labels = figure.axes[0].get_legend_handles_labels()
        if labels:
            figure.legend(handles, labels, loc="outside lower center", ncols=min(len(labels), 7), frameon=False)
        figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return stream.getvalue()
