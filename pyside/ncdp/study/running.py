"""Running many problems by many engines, and resuming that. A *cell* is one engine on one problem."""

import hashlib
import json
import os
import statistics
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from pathlib import Path
from typing import Any

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.catalog.engine import Engine, Variant
from ncdp.formats.problem import Problem, details
from ncdp.solving.asking import ask_engine, check_verdict, logic_of, pass_gate_as_asked
from ncdp.solving.comparison import Comparison, settle_comparison
from ncdp.solving.engine_workers import Parcel, unpack_parcel
from ncdp.solving.result import (
    Result,
    assignment_of,
    has_evidence,
    make_unread_result,
    with_provenance,
)
from ncdp.storage.records import Format, json_of, report_damage
from ncdp.tasks.messages import Answer
from ncdp.tasks.options import Options
from ncdp.workers.jobs import Runner
from ncdp_translations.formula import to_flat
from ncdp_translations.matrix import rows_of

FILE = "progress.jsonl"
_ENDS_A_FAMILY = (Cause.TIMEOUT, Cause.MEMORY, Cause.TOO_LARGE, Cause.SKIPPED)
_OPEN_ROWS = 200
"""The most problems that are in memory at once, waiting for a slow one before them."""


@dataclass(frozen=True)
class _FinishedCell:
    """A line of the journal, after its header."""

    key: str
    result: Result


PROGRESS = Format("ncdp-progress", 3, _FinishedCell)


class Journal:
    """The finished cells of a run. One is recalled only for the same problem, engine, files and `conditions`."""

    def __init__(self, path: Path, descriptions: Mapping[str, Variant], conditions: Any) -> None:
        self._path, self._descriptions, self._conditions = path, descriptions, conditions
        self._cells = _read_journal(path)
        self._last_problem: tuple[Problem | None, str] = None, ""
        self.write_error: OSError | None = None

    def _key(self, problem: Problem, engine: Engine) -> str:
        if self._last_problem[0] is not problem:
            written = str(rows_of(matrix)) if (matrix := details(problem).matrix) else None
            facts = [problem.name, problem.question, to_flat(problem.formula), details(problem).declared, written]
            self._last_problem = problem, _hash(facts)
        return _hash([self._last_problem[1], json_of(self._descriptions[engine.label]), self._conditions])

    def recall(self, problem: Problem, engine: Engine, options: Options) -> Result | None:
        """The stored result of a cell, with its evidence checked again.

        A crash may be the machine's, so that runs again.
        """
        result = self._cells.get(self._key(problem, engine))
        if result is None or result.cause in (Cause.CRASH, Cause.UNAVAILABLE):
            return None
        if has_evidence(result):
            answer = Answer(False, assignment_of(result), kripke=result.kripke)
            if check_verdict(engine.label, problem, answer, logic_of(problem, options))["verdict"] != result.verdict:
                return None
        result = replace(result, input=problem.name, engine=engine.label)
        return with_provenance(
            result, inputs=tuple(map(str, details(problem).files)), loaded=self._descriptions[engine.label]["files"]
        )

    def add(self, problem: Problem, engine: Engine, result: Result) -> None:
        """Store a cell.

        If the disk is full, the run goes on without the journal, and its results can still be printed.
        """
        if self.write_error:
            return
        line = json.dumps(json_of(_FinishedCell(self._key(problem, engine), result)))
        try:
            with self._path.open("a") as stream:
                stream.write(f"{line}\n" if stream.tell() else f"{json.dumps(PROGRESS.header())}\n{line}\n")
        except OSError as error:
            self.write_error = error

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def _hash(facts: Any) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _read_journal(path: Path) -> dict[str, Result]:
    """The cells in a journal.

    A last line that was cut off is removed, so that the next one starts a line of its own.
    """
    if not path.exists():
        return {}
    data = path.read_bytes()
    whole = data[: data.rfind(b"\n") + 1]
    lines, cells = whole.splitlines(), {}
    if lines or not json.dumps(PROGRESS.header()).encode().startswith(data):
        PROGRESS.check_header(lines[0] if lines else data, path)
    for number, line in enumerate(lines[1:], 2):
        try:
            content = json.loads(line)
        except (ValueError, RecursionError) as error:
            raise report_damage(f"{path}:{number}", "", str(error)) from None
        cell = PROGRESS.convert(content, f"{path}:{number}")
        cells[cell.key] = cell.result
    os.truncate(path, len(whole))
    return cells


@dataclass(frozen=True)
class PendingProblem:
    """A problem that is read only when its turn comes. Members of a family follow each other, by `size`."""

    name: str
    load: Callable[[], Problem]
    family: str | None = None
    size: int | None = None
    short_name: str | None = None


def _measure_cell(problem: Problem, engine: Engine, options: Options, repeat: int) -> Result:
    """The first run's result, with the median of all runs' seconds. A run without a verdict ends them."""
    results = [ask_engine(problem, engine, options)]
    again = replace(options, certify=False)
    while len(results) < repeat and results[-1].decided:
        results.append(ask_engine(problem, engine, again))
    first, last = results[0], results[-1]
    if len(results) == 1 or not last.decided:
        return last
    if any(result.verdict != first.verdict for result in results):
        reason = "it gave different verdicts when it was run again"
        return replace(
            first, verdict="error", cause=Cause.CRASH, reason=reason, countermodel=None, model=None, kripke=None
        )
    times, cpu_times = [round(each.seconds, 6) for each in results], [each.cpu_seconds or 0 for each in results]
    stats = first.stats | {"seconds_of_runs": times, "cpu_seconds_of_runs": cpu_times}
    return replace(first, seconds=statistics.median(times), cpu_seconds=statistics.median(cpu_times), stats=stats)


def _run_cell(problem: Problem, parcel: Parcel, options: Options, repeat: int) -> Result:
    """Run one cell. The files that the engine loaded may be copies, so the result names the originals."""
    result = _measure_cell(problem, unpack_parcel(parcel), options, repeat)
    return with_provenance(result, loaded=parcel.hashes) if parcel.hashes else result


@dataclass
class _Row:
    entry: PendingProblem
    smaller: "_Row | None"
    """The member of its family before it."""
    problem: Problem | None = None
    results: dict[str, Result] = field(default_factory=dict)
    started: set[str] = field(default_factory=set)


class ExperimentRun:
    """One run of many cells.

    They start in order, as far as the runner has room. A family's member waits for the one before.
    """

    def __init__(
        self, parcels: Sequence[Parcel], options: Options, repeat: int, runner: Runner, journal: Journal | None
    ) -> None:
        self.engines = [parcel.engine for parcel in parcels]
        self.parcels = {parcel.engine.label: parcel for parcel in parcels}
        self.options, self.repeat, self.runner, self.journal = options, repeat, runner, journal
        self.running: dict[Any, tuple[_Row, Engine]] = {}

    def comparisons(self, entries: Sequence[PendingProblem]) -> Iterator[Comparison]:
        """Yield each comparison, in the order of the entries."""
        waiting, rows = _rows(entries), deque[_Row]()
        while True:
            rows.extend(islice(waiting, _OPEN_ROWS - len(rows)))
            if not rows:
                return
            if len(rows[0].results) == len(self.engines):
                yield self.finish_row(rows.popleft())
            elif len(self.running) < self.runner.capacity() and (cell := next(self.ready(rows), None)):
                self.start(*cell)
            else:
                self.collect()

    def ready(self, rows: Iterable[_Row]) -> Iterator[tuple[_Row, Engine]]:
        for row in rows:
            for engine in self.engines:
                if engine.label not in row.started and (row.smaller is None or engine.label in row.smaller.results):
                    yield row, engine

    def start(self, row: _Row, engine: Engine) -> None:
        row.started.add(engine.label)
        if row.smaller and (earlier := row.smaller.results[engine.label]).cause in _ENDS_A_FAMILY:
            reason = (
                earlier.reason if earlier.cause == Cause.SKIPPED else f"not run, since {earlier.input} was too hard"
            )
            row.results[engine.label] = Result(
                input=row.entry.name, engine=engine.label, verdict="unknown", reason=reason, cause=Cause.SKIPPED
            )
            return
        try:
            row.problem = row.problem or pass_gate_as_asked(row.entry.load(), self.options)
        except (InputError, NoAnswerError) as error:
            row.started = {one.label for one in self.engines}
            row.results = {
                one.label: make_unread_result(row.entry.name, one.label, error) for one in self.engines
            } | row.results
            return
        known = self.journal.recall(row.problem, engine, self.options) if self.journal else None
        if known is None:
            future = self.runner.submit(_run_cell, row.problem, self.parcels[engine.label], self.options, self.repeat)
            self.running[future] = row, engine
        else:
            row.results[engine.label] = known

    def collect(self) -> None:
        future = self.runner.first_done(self.running)
        row, engine = self.running.pop(future)
        try:
            row.results[engine.label] = result = self.runner.result(future)
        except InputError as error:
            row.results[engine.label] = make_unread_result(row.entry.name, engine.label, error)
        else:
            if self.journal and row.problem:
                self.journal.add(row.problem, engine, result)

    def finish_row(self, row: _Row) -> Comparison:
        results = [row.results[engine.label] for engine in self.engines]
        problem, row.problem, row.smaller = row.problem, None, None
        comparison = Comparison(row.entry.name, "valid", tuple(results))
        if problem is not None and not comparison.reason:
            comparison = settle_comparison(problem, self.engines, results, self.options)
        return replace(comparison, name=row.entry.short_name, family=row.entry.family, size=row.entry.size)


def _rows(entries: Sequence[PendingProblem]) -> Iterator[_Row]:
    """The rows. Where a family has several members of each size, the n-th follows the n-th of the size before."""
    for family, members in groupby(entries, lambda entry: entry.family):
        smaller: list[_Row] = []
        for size, alike in groupby(members, lambda entry: entry.size or 0):
            follows = family and smaller and (smaller[0].entry.size or 0) < size
            before, smaller = iter(smaller if follows else ()), []
            for entry in alike:
                row = _Row(entry, next(before, None))
                smaller += [row] if family else []
                yield row
