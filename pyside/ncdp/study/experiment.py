"""The outcome of many comparisons: as rows, and as the stored file."""

import html
import os
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ncdp.basics.errors import Cause, InputError
from ncdp.catalog.engine import Variant
from ncdp.solving.comparison import Comparison, name_programs, variants_of, with_variants
from ncdp.solving.result import Result
from ncdp.solving.text import show_comparisons_in_html
from ncdp.storage.migrations import migrate_results
from ncdp.storage.records import Format, Name, list_fields
from ncdp.study.figures import draw_figures
from ncdp.study.latex import typeset_measure, typeset_summary
from ncdp.study.measures import (
    Standing,
    explain_standings,
    list_measures,
    list_statistics,
    measure_of,
    require_measures,
    tabulate_standings,
)
from ncdp.study.plots import NO_MATPLOTLIB, Plot, has_matplotlib
from ncdp.views.text import table

FILE = "results.json"
COLUMNS = (
    *("problem", "engine", "verdict", "seconds", "steps", "reason"),
    *("inferences", "family", "size", "cause", "unsound_rules", "caveat", "contradicted"),
    *("name", "program", "cpu_seconds"),
)
"""The first columns of the rows. Every further statistic follows them."""


@dataclass(frozen=True)
class Experiment:
    """The outcome of many comparisons, one for each input. This is also what `results.json` holds.

    It is the sequence of its `rows`, so `pandas.DataFrame` takes it. `engines` describes each engine as it ran, and
    `command` repeats the experiment, unless an engine or an input exists only in memory. One that is read from a report
    also has the `versions` that it ran on, and the names of the report's `figures`.

    Its plots show the `measures` that were asked for, or else the usual ones. With a baseline, `summary` says how each
    engine stands against that.
    """

    comparisons: tuple[Comparison, ...]
    command: str | None = None
    engines: list[Variant] = field(default_factory=list, repr=False, compare=False)
    versions: dict[str, str] = field(default_factory=dict, repr=False, compare=False)
    figures: tuple[Name, ...] = field(default=(), repr=False, compare=False)
    measures: tuple[Name, ...] = field(default=(), repr=False)
    summary: tuple[Standing, ...] = field(default=(), repr=False)

    @classmethod
    def of(cls, comparisons: Iterable[Comparison], command: str | None = None) -> "Experiment":
        """The experiment of these comparisons. An engine has all the files that it loaded for any of them."""
        comparisons, engines = tuple(comparisons), dict[str, Variant]()
        for variant in (variant for comparison in comparisons for variant in variants_of(comparison)):
            known = engines.get(variant["label"], variant)
            engines[variant["label"]] = {**known, "files": variant["files"] | known["files"]}
        return cls(comparisons, command, list(engines.values()))

    def _repr_html_(self) -> str:
        summary = html.escape("\n".join(self.summary_lines()))
        rows = show_comparisons_in_html(self.comparisons, name_programs(self.comparisons))
        return rows + (summary and f"<pre>{summary}</pre>")

    def summary_lines(self) -> list[str]:
        """The summary as plain text, as the command prints it."""
        if not self.summary:
            return []
        standings = tabulate_standings(self.summary)
        return [table([standings.header, *standings.rows]), *textwrap.wrap(explain_standings(self.summary), 110)]

    def latex(self, measure: str | None = None) -> str:
        """One measure's table, for a paper that loads booktabs. By default it is the summary, if there is one."""
        comparisons = self._require_measures([measure] if measure else [])
        if measure is None and self.summary:
            return typeset_summary(self.summary, comparisons)
        return "\n".join(typeset_measure(comparisons, measure or next(iter(self.measures), "cpu_seconds")))

    def plots(self, *measures: str) -> dict[str, Plot]:
        """The report's figures by their names, for these measures or the experiment's own. They need matplotlib."""
        if not has_matplotlib():
            raise InputError(NO_MATPLOTLIB)
        comparisons, baseline = self._require_measures(measures), self.summary[0].baseline if self.summary else None
        return {plot.name: plot for plot in draw_figures(comparisons, measures or self.measures, baseline)}

    def _require_measures(self, measures: Sequence[str]) -> list[Comparison]:
        """The comparisons whose input was read. Raises `InputError` for a measure that none of them has."""
        comparisons = [comparison for comparison in self.comparisons if not comparison.reason]
        require_measures(comparisons, measures)
        return comparisons

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return sum(len(comparison.results) for comparison in self.comparisons)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each input and engine. Without a verdict, `seconds` is the time until the limit or the error."""
        programs = name_programs(self.comparisons)
        further = dict.fromkeys(name for name in list_measures(self.comparisons) if name not in COLUMNS)
        return [
            _row(comparison, result, programs.get(result.engine), further)
            for comparison in self.comparisons
            for result in comparison.results
        ]

    @property
    def agree(self) -> bool:
        return all(comparison.agree for comparison in self.comparisons)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return max((comparison.exit_status for comparison in self.comparisons), default=0)


def _row(comparison: Comparison, result: Result, program: str | None, further: Iterable[str]) -> dict[str, Any]:
    statistics = list_statistics(result.stats)
    was_run = result.cause not in (Cause.SKIPPED, Cause.INPUT)
    return {
        "problem": result.input,
        "engine": result.engine,
        "verdict": result.verdict,
        "seconds": round(result.seconds, 6) if was_run else None,
        "steps": result.stats.get("steps"),
        "reason": result.reason,
        "inferences": result.stats.get("inferences"),
        "family": comparison.family,
        "size": comparison.size,
        "cause": result.cause and result.cause.value,
        "unsound_rules": ", ".join(result.unsound_rules) or None,
        "caveat": result.caveat,
        "contradicted": result.engine in comparison.contradicted,
        "name": comparison.name or comparison.input,
        "program": program,
        "cpu_seconds": result.cpu_seconds,
        **{name: statistics.get(name, measure_of(result, name)) for name in further},
    }


RESULTS = Format("ncdp-results", 3, Experiment, migrate_results)


def write_as_text(experiment: Experiment) -> str:
    """The text of `results.json`, in which the inputs that were refused stand apart."""
    fields = list_fields(experiment)
    content = {name: fields[name] for name in ("versions", "command", "engines", "figures", "measures", "summary")}
    content["comparisons"] = [comparison for comparison in fields["comparisons"] if "reason" not in comparison]
    content["refused"] = [comparison for comparison in fields["comparisons"] if "reason" in comparison]
    return RESULTS.text(content)


def read_results(folder: str | os.PathLike[str]) -> Experiment:
    """The experiment whose report is in a folder. Its evidence is as it was stored: the inputs are not read again."""
    stored = RESULTS.read(Path(folder) / FILE)
    if stored is None:
        raise InputError(f"{folder}: there is no {FILE} here")
    return replace(stored, comparisons=tuple(with_variants(each, stored.engines) for each in stored.comparisons))
