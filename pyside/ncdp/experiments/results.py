"""The outcome of many comparisons: as rows, and as the stored file."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.display import Displayed
from ncdp.errors import InputError
from ncdp.oracle import Blame
from ncdp.solving.comparison import Comparison
from ncdp.solving.result import Result
from ncdp.steps import Event, step_of
from ncdp.storage.records import Format
from ncdp_translations.intuitionistic.kripke import worlds_from_json

FORMAT = Format("ncdp-results", 1)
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
        found: dict[str, dict[str, Any]] = {}
        for engine in (engine for comparison in self.comparisons for engine in comparison._engines):
            known = found.setdefault(engine["label"], engine)
            found[engine["label"]] = known | {"files": engine["files"] | known["files"]}
        return list(found.values())

    @property
    def agree(self) -> bool:
        return all(comparison.agree for comparison in self.comparisons)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return max((comparison.exit_status for comparison in self.comparisons), default=0)


def _row(comparison: Comparison, result: Result) -> dict[str, Any]:
    was_run = result.cause not in ("skipped", "input")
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
        "cause": result.cause,
        "unsound_rules": ", ".join(result.unsound_rules) or None,
        "caveat": result.caveat,
        "contradicted": result.engine in comparison.contradicted,
    }


def stored_text(experiment: Experiment, versions: dict[str, str], figures: Sequence[str]) -> str:
    content = {
        "versions": versions,
        "command": experiment.command,
        "engines": experiment.engines,
        "figures": list(figures),
        "comparisons": [comparison.to_json() for comparison in experiment.comparisons if not comparison._refusal],
        "refused": [comparison.to_json() for comparison in experiment.comparisons if comparison._refusal],
    }
    return FORMAT.text(content)


def stored_record(folder: Path) -> dict[str, Any] | None:
    from ncdp.experiments.results_schema import Results

    return FORMAT.read(folder / FILE, Results)


def read_results(folder: str | os.PathLike[str]) -> Experiment:
    """The experiment whose report is in a folder. Its evidence is as it was stored: the inputs are not read again."""
    record = stored_record(Path(folder))
    if record is None:
        raise InputError(f"{folder}: there is no {FILE} here")
    engines = tuple(record.get("engines") or ())
    comparisons = (
        Comparison(
            entry["input"],
            entry["question"] or "valid",
            tuple(map(stored_result, entry["results"])),
            stored_result(entry["referee"]) if entry.get("referee") else None,
            entry.get("family"),
            entry.get("size"),
            engines,
        )
        for entry in (*record["comparisons"], *(record.get("refused") or ()))
    )
    return Experiment(tuple(comparisons), record.get("command"))


def stored_result(entry: dict[str, Any]) -> Result:
    """From what `Result.to_json` gave, once that has passed its schema."""
    fields = {name: value for name, value in entry.items() if value is not None}
    fields |= {name: tuple(fields.get(name, ())) for name in ("unsound_rules", "warnings")}
    if "blame" in fields:
        fields["blame"] = Blame(**fields["blame"])
    if "kripke" in fields:
        fields["kripke"] = worlds_from_json(fields["kripke"])
    data = ("before", "after", "assignment", "variable")
    events = (Event(s["rule"], s["text"], s["depth"], *map(s.get, data)) for s in fields.pop("trace", ()))
    return Result(**fields, trace=tuple(map(step_of, events)))
