"""Drawing plots, as SVG and PDF. That needs matplotlib, which is the extra `plot`."""

import io
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec

from ncdp_translations.names import harmless

NO_MATPLOTLIB = "The plots need matplotlib: install ncdp with its extra 'plot', and run the command again."
_STYLE = {"svg.hashsalt": "ncdp", "svg.fonttype": "none", "font.size": 9, "legend.fontsize": 8, "pdf.fonttype": 42}
_WITHOUT_DATES = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None},
}
_COLUMNS = 4
_CHARACTERS_AN_INCH = 16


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


def has_matplotlib() -> bool:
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
class Plot:
    """A finished figure, which a notebook shows. `files` has its content as "svg" and as "pdf"."""

    name: str
    caption: str
    files: dict[str, bytes] = field(repr=False)

    def _repr_svg_(self) -> str:
        return self.files["svg"].decode()
