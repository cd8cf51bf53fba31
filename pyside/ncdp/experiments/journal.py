"""The finished cells of a run that is not over, so that it can resume. One JSON value a line, after a header."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ncdp.engines.interface import Answer
from ncdp.experiments.results import stored_result
from ncdp.formats.problem import Problem
from ncdp.solving.engine import Engine
from ncdp.solving.evidence import checked_verdict
from ncdp.solving.result import Result
from ncdp.storage.records import Format, damaged, require_schema
from ncdp_translations.formula import to_flat
from ncdp_translations.matrix import rows_of

FORMAT = Format("ncdp-progress", 1)
FILE = "progress.jsonl"


class Journal:
    """A cell is recalled only for the same problem, the same engine with the same files, and the same `conditions`."""

    def __init__(self, path: Path, descriptions: Mapping[str, dict[str, Any]], conditions: Any) -> None:
        self._path, self._descriptions, self._conditions = path, descriptions, conditions
        self._cells = _read(path)
        self._last_problem: tuple[Problem | None, str] = None, ""
        self.write_error: OSError | None = None

    def _key(self, problem: Problem, engine: Engine) -> str:
        if self._last_problem[0] is not problem:
            written = str(rows_of(problem._matrix)) if problem._matrix else None
            facts = [problem.name, problem.question, to_flat(problem.formula), problem._declared, written]
            self._last_problem = problem, _hash(facts)
        return _hash([self._last_problem[1], self._descriptions[engine.label], self._conditions])

    def recalled(self, problem: Problem, engine: Engine) -> Result | None:
        """Its evidence is checked again. A crash may have been the machine's, so that cell runs again."""
        entry = self._cells.get(self._key(problem, engine))
        if entry is None or entry.get("cause") in ("crash", "unavailable"):
            return None
        result = replace(stored_result(entry), _loaded=self._descriptions[engine.label]["files"])
        if result._has_evidence:
            answer = Answer(False, result._assignment, kripke=result.kripke)
            if checked_verdict(engine.label, problem, answer)["verdict"] != result.verdict:
                return None
        return replace(result, input=problem.name, engine=engine.label, _inputs=tuple(map(str, problem._files)))

    def add(self, problem: Problem, engine: Engine, result: Result) -> None:
        """If the disk is full, the run goes on without the journal: its results can still be printed."""
        if self.write_error:
            return
        line = json.dumps({"key": self._key(problem, engine), "result": result.to_json()})
        try:
            with self._path.open("a") as stream:
                stream.write(f"{line}\n" if stream.tell() else f"{json.dumps(FORMAT.header())}\n{line}\n")
        except OSError as error:
            self.write_error = error

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def _hash(facts: Any) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _read(path: Path) -> dict[str, dict[str, Any]]:
    """A last line that was cut off is removed, so that the next one starts on a line of its own."""
    if not path.exists():
        return {}
    from ncdp.experiments.results_schema import Cell

    data = path.read_bytes()
    whole = data[: data.rfind(b"\n") + 1]
    lines, cells = whole.splitlines(), {}
    if lines or not json.dumps(FORMAT.header()).encode().startswith(data):
        FORMAT.content(lines[0] if lines else data, path)
    for number, line in enumerate(lines[1:], 2):
        try:
            cell = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise damaged(f"{path}:{number}", "", str(error)) from None
        require_schema(cell, Cell, f"{path}:{number}")
        cells[cell["key"]] = cell["result"]
    os.truncate(path, len(whole))
    return cells
