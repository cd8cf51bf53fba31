"""Writing the report on a user's own problems."""

import os
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.catalog.engine import Variant
from ncdp.catalog.registry import versions_of
from ncdp.logics import DEFAULT_LOGIC
from ncdp.solving.comparison import Comparison, variants_of
from ncdp.solving.result import provenance
from ncdp.storage import files
from ncdp.storage.records import basic_versions
from ncdp.study import plots, report, running
from ncdp.study.experiment import FILE, RESULTS, Experiment, write_as_text
from ncdp.views.page import describe_machine, is_page, page
from ncdp.views.text import label

_FIXED_NAMES = ("index.html", FILE, "results.csv", "results.tex", running.FILE)
_FIGURE_NAMES = ("growth-*", "cactus", "scatter")
_TITLE = "Engines compared with ncdp"


def own_files(folder: Path) -> list[Path]:
    """The files that a report in this folder may replace."""
    figures = (folder.glob(f"{name}.{ending}") for name in _FIGURE_NAMES for ending in ("svg", "pdf"))
    return [*(folder / name for name in _FIXED_NAMES), *(path for found in figures for path in found)]


def require_free(folder: Path, inputs: Collection[str], engines: Iterable[Variant], logic: str) -> None:
    """Refuse a folder in which a report on these would replace anything but an earlier report on the same."""
    record = RESULTS.read(folder / FILE)
    earlier = {running.FILE, *(("index.html",) if is_page(folder / "index.html", _TITLE) else ())}
    if record is not None:
        earlier |= {FILE, "results.csv", "results.tex", *record.figures}
    files.require_own(path for path in own_files(folder) if path.name not in earlier)
    if record is not None and (lost := _find_lost_results(record, inputs, engines, logic)):
        raise InputError(f"{folder} holds another experiment, whose results {lost} would be lost: use another folder")


def _find_lost_results(
    record: Experiment, inputs: Collection[str], engines: Iterable[Variant], logic: str
) -> str | None:
    """Which stored results a new run would not replace, in words.

    A file's content may have changed, as when a variant is edited.
    """
    now = {variant["label"]: (variant["procedure"], _named_settings(variant)) for variant in engines}
    earlier = {variant["label"]: (variant["procedure"], _named_settings(variant)) for variant in record.engines}
    for comparison in (comparison for comparison in record.comparisons if not comparison.reason):
        if comparison.input not in inputs:
            return f"for {label(comparison.input)}"
        for result in comparison.results:
            if result.engine not in now or earlier.get(result.engine, now[result.engine]) != now[result.engine]:
                return f"of {result.engine}"
            if result.logic != logic:
                return f"in {result.logic} logic"
    return None


def _named_settings(variant: Variant) -> dict[str, object]:
    return {name: value for name, value in variant["settings"].items() if name != "fingerprint"}


def write_report(comparisons: Experiment | Iterable[Comparison], out: str | os.PathLike[str]) -> None:
    """Write index.html into the folder, and beside it the results as JSON, CSV and LaTeX, and each figure."""
    experiment = comparisons if isinstance(comparisons, Experiment) else Experiment.of(comparisons)
    with files.exclusive(Path(out)):
        done = experiment.comparisons
        logic = next((result.logic for comparison in done for result in comparison.results), DEFAULT_LOGIC.name)
        require_free(Path(out), {comparison.input for comparison in done}, _variants_in(experiment), logic)
        write_experiment(experiment, Path(out))


def _variants_in(experiment: Experiment) -> Iterator[Variant]:
    """The engines of an experiment. Results of version 1 may know an engine by its label alone."""
    for comparison in experiment.comparisons:
        labels = (result.engine for result in comparison.results)
        bare = (Variant(label=label, procedure=label, spec=None, settings={}, files={}) for label in labels)
        yield from variants_of(comparison) or bare


def write_experiment(experiment: Experiment, folder: Path, inputs: Iterable[Path] = (), missing: int = 0) -> None:
    """Write the report into a folder that the caller has locked. `missing` problems are still to run."""
    all_results = [result for comparison in experiment.comparisons for result in comparison.results]
    procedures = {engine["procedure"] for engine in experiment.engines} or {result.engine for result in all_results}
    versions = basic_versions() | versions_of(procedures)
    readable = replace(experiment, comparisons=tuple(each for each in experiment.comparisons if not each.reason))
    figures = list(readable.plots().values()) if plots.has_matplotlib() else []
    pictures = {f"{figure.name}.{ending}": data for figure in figures for ending, data in figure.files.items()}
    blocks = [*report.blocks(experiment, figures, missing), *describe_machine(versions)]
    contents: dict[str, str | bytes] = {
        FILE: write_as_text(replace(experiment, versions=versions, figures=tuple(pictures))),
        "results.csv": report.results_csv(readable),
        "results.tex": report.results_document(readable),
        **pictures,
        "index.html": page(_TITLE, blocks),
    }
    outdated = _figures_of_earlier_report(folder) - pictures.keys()
    read: list[files.FileName] = [*inputs, *(path for result in all_results for path in provenance(result).files)]
    files.write_files({folder / name: content for name, content in contents.items()}, read)
    for path in own_files(folder):
        if path.name in outdated:
            path.unlink()


def _figures_of_earlier_report(folder: Path) -> set[str]:
    record = RESULTS.read(folder / FILE)
    return set(record.figures) if record else set()
