"""The outcome of many comparisons: as rows, and as the stored file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from msgspec import structs

from ncdp.display import Displayed
from ncdp.errors import Cause, InputError
from ncdp.solving.comparison import Comparison, comparison_of_record, record_of_comparison, variants_of, with_variants
from ncdp.solving.result import Result
from ncdp.storage.records import json_of
from ncdp.storage.results import RESULTS, Results
from ncdp.storage.schemas import Variant

FILE = "results.json"
COLUMNS = (
    *("problem", "engine", "verdict", "seconds", "steps", "reason"),
    *("inferences", "family", "size", "cause", "unsound_rules", "caveat", "contradicted"),
)


@dataclass(frozen=True)
class Experiment(Displayed):
    """A `Comparison` for each input. It is also the sequence of its `rows`, so `pandas.DataFrame` takes it.

    `command` repeats it, unless an engine or an input exists only in memory.
    """

    comparisons: tuple[Comparison, ...]
    command: str | None = None

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return sum(len(comparison.results) for comparison in self.comparisons)

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One for each input and engine. Without a verdict, `seconds` is the time until the limit or the error."""
        return [_row(comparison, result) for comparison in self.comparisons for result in comparison.results]

    @property
    def engines(self) -> list[dict[str, Any]]:
        """Each engine's `label`, `procedure`, `spec`, `settings`, and `files` with their SHA-256."""
        return list(map(json_of, _variants(self)))

    @property
    def agree(self) -> bool:
        return all(comparison.agree for comparison in self.comparisons)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return max((comparison.exit_status for comparison in self.comparisons), default=0)


def _variants(experiment: Experiment) -> list[Variant]:
    found: dict[str, Variant] = {}
    for variant in (variant for comparison in experiment.comparisons for variant in variants_of(comparison)):
        known = found.setdefault(variant.label, variant)
        found[variant.label] = structs.replace(known, files=variant.files | known.files)
    return list(found.values())


def _row(comparison: Comparison, result: Result) -> dict[str, Any]:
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
    }


def stored_text(experiment: Experiment, versions: dict[str, str], figures: Sequence[str]) -> str:
    found = list(map(record_of_comparison, experiment.comparisons))
    record = Results(
        versions=versions,
        command=experiment.command,
        engines=_variants(experiment),
        figures=list(figures),
        comparisons=[comparison for comparison in found if not comparison.reason],
        refused=[comparison for comparison in found if comparison.reason],
    )
    return RESULTS.text(record)


def read_results(folder: str | os.PathLike[str]) -> Experiment:
    """The experiment whose report is in a folder. Its evidence is as it was stored: the inputs are not read again."""
    record = RESULTS.read(Path(folder) / FILE)
    if record is None:
        raise InputError(f"{folder}: there is no {FILE} here")
    comparisons = map(comparison_of_record, (*record.comparisons, *(record.refused or ())))
    return Experiment(tuple(with_variants(each, record.engines or ()) for each in comparisons), record.command)
