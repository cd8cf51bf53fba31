"""Many problems by many engines. A *cell* is one engine on one problem."""

import contextlib
import statistics
import threading
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any, Protocol

from ncdp.engines.interface import Options
from ncdp.errors import InputError, NoAnswerError
from ncdp.experiments.journal import Journal
from ncdp.formats.problem import Problem
from ncdp.solving.asking import as_asked, decide
from ncdp.solving.comparison import Comparison, settled
from ncdp.solving.engine import Engine
from ncdp.solving.result import Result, unread
from ncdp.solving.shipping import Parcel, unpacked
from ncdp.workers.cluster import Cluster, connected

_ENDS_A_FAMILY = ("timeout", "memory", "too_large", "skipped")
_OPEN_ROWS = 200
"""The most problems that are in memory at once, waiting for a slow one before them."""


@dataclass(frozen=True)
class Entry:
    """A problem that is read only when its turn comes. Members of a family follow each other, by `size`."""

    name: str
    load: Callable[[], Problem]
    family: str | None = None
    size: int | None = None


def measured(problem: Problem, engine: Engine, options: Options, repeat: int, stop: threading.Event | None) -> Result:
    """The first run's result, with the median of all runs' seconds. A run without a verdict ends them."""
    results = [decide(problem, problem.question, engine, options, stop)]
    again = replace(options, certify=False)
    while len(results) < repeat and results[-1].decided:
        results.append(decide(problem, problem.question, engine, again, stop))
    first, last = results[0], results[-1]
    if len(results) == 1 or not last.decided:
        return last
    if any(result.verdict != first.verdict for result in results):
        reason = "it gave different verdicts when it was run again"
        return replace(first, verdict="error", cause="crash", reason=reason, countermodel=None, model=None, kripke=None)
    times = [round(result.seconds, 6) for result in results]
    return replace(first, seconds=statistics.median(times), stats=first.stats | {"seconds_of_runs": times})


def _measured_elsewhere(problem: Problem, parcel: Parcel, options: Options, repeat: int) -> Result:
    return replace(measured(problem, unpacked(parcel), options, repeat, None), _loaded=parcel.hashes)


class Runner(Protocol):
    def capacity(self) -> int: ...
    def start(self, problem: Problem, engine: Engine) -> Any: ...
    def first_done(self, futures: Collection[Any]) -> Any: ...
    def result(self, future: Any) -> Result: ...


class _Threads:
    """The work is in the engines' workers, so threads are enough."""

    def __init__(self, jobs: int, options: Options, repeat: int) -> None:
        self.jobs, self.options, self.repeat = jobs, options, repeat
        self.threads, self.stop = ThreadPoolExecutor(jobs), threading.Event()

    def capacity(self) -> int:
        return self.jobs

    def start(self, problem: Problem, engine: Engine) -> Future[Result]:
        if self.jobs > 1:
            return self.threads.submit(measured, problem, engine, self.options, self.repeat, self.stop)
        future: Future[Result] = Future()
        try:
            future.set_result(measured(problem, engine, self.options, self.repeat, None))
        except InputError as error:
            future.set_exception(error)
        return future

    def first_done(self, futures: Collection[Future[Result]]) -> Future[Result]:
        return wait(futures, return_when=FIRST_COMPLETED).done.pop()

    def result(self, future: Future[Result]) -> Result:
        return future.result()


@contextlib.contextmanager
def locally(jobs: int, options: Options, repeat: int) -> Iterator[Runner]:
    runner = _Threads(jobs, options, repeat)
    try:
        yield runner
    finally:
        runner.stop.set()
        runner.threads.shutdown(cancel_futures=True)


class _OnCluster:
    def __init__(self, cluster: Cluster, parcels: Sequence[Parcel], options: Options, repeat: int) -> None:
        self.capacity, self.first_done, self.result = cluster.capacity, cluster.first_done, cluster.result
        self.cluster, self.options, self.repeat = cluster, options, repeat
        self.parcels = {parcel.engine.label: parcel for parcel in parcels}

    def start(self, problem: Problem, engine: Engine) -> Any:
        return self.cluster.submit(_measured_elsewhere, problem, self.parcels[engine.label], self.options, self.repeat)


@contextlib.contextmanager
def on_cluster(address: str, parcels: Sequence[Parcel], options: Options, repeat: int, remedy: str) -> Iterator[Runner]:
    with connected(address, remedy) as cluster:
        yield _OnCluster(cluster, parcels, options, repeat)


@dataclass
class _Row:
    entry: Entry
    smaller: "_Row | None"
    """The member of its family before it."""
    problem: Problem | None = None
    results: dict[str, Result] = field(default_factory=dict)
    started: set[str] = field(default_factory=set)


class Run:
    """Cells start in order, as far as the runner has room. One on a family's member waits for the member before."""

    def __init__(self, engines: Sequence[Engine], options: Options, runner: Runner, journal: Journal | None) -> None:
        self.engines, self.options, self.runner, self.journal = engines, options, runner, journal
        self.running: dict[Any, tuple[_Row, Engine]] = {}

    def comparisons(self, entries: Sequence[Entry]) -> Iterator[Comparison]:
        """In the order of the entries."""
        waiting, rows = _rows(entries), deque[_Row]()
        while True:
            rows.extend(islice(waiting, _OPEN_ROWS - len(rows)))
            if not rows:
                return
            if len(rows[0].results) == len(self.engines):
                yield self.finished(rows.popleft())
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
            reason = earlier.reason if earlier.cause == "skipped" else f"not run, since {earlier.input} was too hard"
            row.results[engine.label] = Result(row.entry.name, engine.label, "unknown", reason=reason, cause="skipped")
            return
        try:
            row.problem = row.problem or as_asked(row.entry.load(), self.options)
        except (InputError, NoAnswerError) as error:
            row.started = {one.label for one in self.engines}
            row.results = {one.label: unread(row.entry.name, one.label, error) for one in self.engines} | row.results
            return
        known = self.journal.recalled(row.problem, engine) if self.journal else None
        if known is None:
            self.running[self.runner.start(row.problem, engine)] = row, engine
        else:
            row.results[engine.label] = known

    def collect(self) -> None:
        future = self.runner.first_done(self.running)
        row, engine = self.running.pop(future)
        try:
            row.results[engine.label] = result = self.runner.result(future)
        except InputError as error:
            row.results[engine.label] = unread(row.entry.name, engine.label, error)
        else:
            if self.journal and row.problem:
                self.journal.add(row.problem, engine, result)

    def finished(self, row: _Row) -> Comparison:
        results = [row.results[engine.label] for engine in self.engines]
        problem, row.problem, row.smaller = row.problem, None, None
        comparison = Comparison(row.entry.name, "valid", tuple(results))
        if problem is not None and not comparison._refusal:
            comparison = settled(problem, self.engines, results, self.options)
        return replace(comparison, family=row.entry.family, size=row.entry.size)


def _rows(entries: Sequence[Entry]) -> Iterator[_Row]:
    last: _Row | None = None
    for entry in entries:
        follows = (
            last and entry.family and last.entry.family == entry.family and (last.entry.size or 0) < (entry.size or 0)
        )
        last = _Row(entry, last if follows else None)
        yield last
