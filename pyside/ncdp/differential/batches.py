"""Running a range of cases: here, in local processes, or on a Dask cluster."""

import contextlib
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import Any, NamedTuple

from ncdp.differential.cases import GENERATION, sizing
from ncdp.differential.cases.profiles import Case, Shape, case
from ncdp.differential.faults import Examination, Fault, examine_each
from ncdp.differential.targets import as_given_to
from ncdp.engines.interface import Options
from ncdp.limits import Limits
from ncdp.solving.engine import Engine
from ncdp.solving.shipping import Parcel, unpacked
from ncdp.workers.cluster import connected
from ncdp.workers.process import Worker
from ncdp_translations.formula import Formula

_TOGETHER = 50


@dataclass(frozen=True)
class Plan:
    """All that another machine needs. `kind` is a target's. If there are `subjects`, only they get large cases."""

    seed: int
    parcels: tuple[Parcel, ...]
    options: Options
    given: tuple[Formula, ...]
    warnings: tuple[str, ...] = ()
    stop_at_first: bool = False
    shape: Shape = field(default_factory=Shape)
    generation: int = GENERATION
    kind: str | None = None
    subjects: tuple[str, ...] = ()


class Span(NamedTuple):
    """Some cases, with the limits on their sizes."""

    cases: range
    sizes: Sequence[Sequence[int]]


@dataclass
class Batch:
    """`faults` has the first case of each key, with its index; `counts` and `fired` are sums.

    `slow_limit` is the least limit on sizes that admits a case that was slow, and `slowest` is in seconds.
    """

    stop: int
    seconds: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)
    fired: Counter[str] = field(default_factory=Counter)
    faults: dict[str, tuple[Fault, int, Case]] = field(default_factory=dict)
    repeats: Counter[str] = field(default_factory=Counter)
    deciding: set[str] = field(default_factory=set)
    slow_limit: int | None = None
    slowest: float = 0.0


def run_batch(plan: Plan, span: Span) -> Batch:
    batch, began = Batch(span.cases.start), time.monotonic()
    for index, made, examination in _examined(plan, span, list(map(unpacked, plan.parcels))):
        batch.stop = index + 1
        batch.counts["valid"] += bool(examination.valid)
        for result in examination.results:
            batch.counts["undecided"] += not result.decided
            batch.deciding.update([result.engine] if result.decided else [])
            if "rules" in result.stats:
                batch.fired.update(result.stats["rules"])
        if made.is_large:
            _time(batch, made, examination, plan.options.timeout)
        for fault in examination.faults:
            batch.faults.setdefault(fault.key, (fault, index, made))
            batch.repeats[fault.key] += 1
        if plan.stop_at_first and batch.faults:
            break
    batch.seconds = time.monotonic() - began
    return batch


def _time(batch: Batch, made: Case, examination: Examination, timeout: float) -> None:
    seconds = max(timeout if result.cause == "timeout" else result.seconds for result in examination.results)
    batch.slowest = max(batch.slowest, seconds)
    if seconds > timeout * sizing.SLOW_SHARE:
        atoms = len(made.problem.formula.atoms)
        batch.slow_limit = min(batch.slow_limit or atoms, atoms)


def _examined(plan: Plan, span: Span, engines: list[Engine]) -> Iterator[tuple[int, Case, Examination]]:
    """A run that stops at its first finding must not wait for later cases that hang."""
    size = 1 if plan.stop_at_first else _TOGETHER
    subjects = [engine for engine in engines if engine.label in plan.subjects] or engines
    for start in range(0, len(span.cases), size):
        made = {index: _case(plan, index, span) for index in span.cases[start : start + size]}
        examinations: dict[int, Examination] = {}
        for is_large, examined in ((False, engines), (True, subjects)):
            if problems := {index: each.problem for index, each in made.items() if each.is_large == is_large}:
                examinations.update(
                    zip(problems, examine_each([*problems.values()], examined, plan.options), strict=True)
                )
        yield from ((index, each, examinations[index]) for index, each in made.items())


def _case(plan: Plan, index: int, span: Span) -> Case:
    made = case(plan.seed, index, plan.shape, sizing.limit_at(span.sizes, index), plan.given, plan.generation)
    return made._replace(problem=as_given_to(plan.kind, made.problem)) if plan.kind else made


def _in_order(
    submit: Callable[[Span], Any], result: Callable[[Any], Batch], ranges: Iterable[Span], capacity: Callable[[], int]
) -> Iterator[Batch]:
    """Taking batches in order makes a campaign the same however it is run, and lets one number say how far it got."""
    pending: deque[Any] = deque()
    for cases in ranges:
        pending.append(submit(cases))
        while len(pending) > 2 * capacity():
            yield result(pending.popleft())
    while pending:
        yield result(pending.popleft())


@contextlib.contextmanager
def batches(
    plan: Plan, ranges: Iterable[Span], jobs: int, scheduler: str | None, remedy: str
) -> Iterator[Iterator[Batch]]:
    """`remedy` tells the user what to do if the cluster is lost."""
    if scheduler:
        with connected(scheduler, remedy) as cluster:
            yield _in_order(partial(cluster.submit, run_batch, plan), cluster.result, ranges, cluster.capacity)
    elif jobs == 1:
        yield (run_batch(plan, cases) for cases in ranges)
    else:
        with _processes(plan, jobs) as submit:
            yield _in_order(submit, Future.result, ranges, lambda: jobs)


@contextlib.contextmanager
def _processes(plan: Plan, jobs: int) -> Iterator[Callable[[Span], Any]]:
    """Workers of ncdp's own, since `multiprocessing` would import the user's script again."""
    workers = [Worker() for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(cases: Span) -> Any:
        worker = idle.get()
        try:
            return worker.call(Limits(), run_batch, plan, cases)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(jobs)
    try:
        yield lambda cases: threads.submit(run, cases)
    finally:
        for worker in workers:
            worker.interrupt()
        threads.shutdown(cancel_futures=True)
        for worker in workers:
            worker.kill()
