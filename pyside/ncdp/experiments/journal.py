"""The finished cells of a run that is not over, so that it can resume. One JSON value a line, after a header."""

import hashlib
import json
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ncdp.catalog.engine import Engine
from ncdp.errors import Cause
from ncdp.formats.problem import Problem, details
from ncdp.messages import Answer
from ncdp.solving.evidence import checked_verdict
from ncdp.solving.result import Result, assignment_of, has_evidence, record_of_result, result_of_record, with_provenance
from ncdp.storage import results as records
from ncdp.storage.records import converted, damaged, json_of
from ncdp.storage.results import PROGRESS
from ncdp.storage.schemas import Variant
from ncdp_translations.formula import to_flat
from ncdp_translations.matrix import rows_of

FILE = "progress.jsonl"


class Journal:
    """A cell is recalled only for the same problem, the same engine with the same files, and the same `conditions`."""

    def __init__(self, path: Path, descriptions: Mapping[str, Variant], conditions: Any) -> None:
        self._path, self._descriptions, self._conditions = path, descriptions, conditions
        self._cells = _read(path)
        self._last_problem: tuple[Problem | None, str] = None, ""
        self.write_error: OSError | None = None

    def _key(self, problem: Problem, engine: Engine) -> str:
        if self._last_problem[0] is not problem:
            written = str(rows_of(matrix)) if (matrix := details(problem).matrix) else None
            facts = [problem.name, problem.question, to_flat(problem.formula), details(problem).declared, written]
            self._last_problem = problem, _hash(facts)
        return _hash([self._last_problem[1], json_of(self._descriptions[engine.label]), self._conditions])

    def recalled(self, problem: Problem, engine: Engine) -> Result | None:
        """Its evidence is checked again. A crash may have been the machine's, so that cell runs again."""
        entry = self._cells.get(self._key(problem, engine))
        if entry is None or entry.cause in (Cause.CRASH, Cause.UNAVAILABLE):
            return None
        result = result_of_record(entry)
        if has_evidence(result):
            answer = Answer(False, assignment_of(result), kripke=result.kripke)
            if checked_verdict(engine.label, problem, answer)["verdict"] != result.verdict:
                return None
        result = replace(result, input=problem.name, engine=engine.label)
        return with_provenance(
            result, inputs=tuple(map(str, details(problem).files)), loaded=self._descriptions[engine.label].files
        )

    def add(self, problem: Problem, engine: Engine, result: Result) -> None:
        """If the disk is full, the run goes on without the journal: its results can still be printed."""
        if self.write_error:
            return
        line = json.dumps(json_of(records.Cell(self._key(problem, engine), record_of_result(result))))
        try:
            with self._path.open("a") as stream:
                stream.write(f"{line}\n" if stream.tell() else f"{json.dumps(PROGRESS.header())}\n{line}\n")
        except OSError as error:
            self.write_error = error

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def _hash(facts: Any) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _read(path: Path) -> dict[str, records.Result]:
    """A last line that was cut off is removed, so that the next one starts on a line of its own."""
    if not path.exists():
        return {}
    data = path.read_bytes()
    whole = data[: data.rfind(b"\n") + 1]
    lines, cells = whole.splitlines(), {}
    if lines or not json.dumps(PROGRESS.header()).encode().startswith(data):
        PROGRESS.content(lines[0] if lines else data, path)
    for number, line in enumerate(lines[1:], 2):
        try:
            content = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise damaged(f"{path}:{number}", "", str(error)) from None
        cell = converted(content, PROGRESS.shape, f"{path}:{number}")
        cells[cell.key] = cell.result
    os.truncate(path, len(whole))
    return cells
