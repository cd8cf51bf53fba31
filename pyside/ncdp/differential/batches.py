"""Running a range of cases: here, in local processes, or on a Dask cluster."""

import contextlib
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from queue import SimpleQueue
from typing import Any

from ncdp.differential.faults import Examination, Fault, examine_each
from ncdp.differential.generators import case
from ncdp.engines.interface import Options
from ncdp.formats.problem import Problem
from ncdp.solving.engine import Engine
from ncdp.solving.shipping import Parcel, unpacked
from ncdp.workers.cluster import connected
from ncdp.workers.process import Limits, Worker
from ncdp_translations.formula import Formula

_TOGETHER = 50


@dataclass(frozen=True)
class Plan:
    """All that another machine needs."""

    seed: int
    parcels: tuple[Parcel, ...]
    options: Options
    given: tuple[Formula, ...]
    warnings: tuple[str, ...] = ()
    stop_at_first: bool = False


@dataclass
class Batch:
    """`faults` has the first case of each key, with its index and generator; `counts` and `fired` are sums."""

    stop: int
    seconds: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)
    fired: Counter[str] = field(default_factory=Counter)
    faults: dict[str, tuple[Fault, int, str, Formula]] = field(default_factory=dict)
    repeats: Counter[str] = field(default_factory=Counter)


def run_batch(plan: Plan, cases: range) -> Batch:
    batch, began = Batch(cases.start), time.monotonic()
    for index, generator, formula, examination in _examined(plan, cases, list(map(unpacked, plan.parcels))):
        batch.stop = index + 1
        batch.counts["valid"] += bool(examination.valid)
        for result in examination.results:
            batch.counts["undecided"] += not result.decided
            batch.fired.update(result.stats.get("rules", {}))
        for fault in examination.faults:
            batch.faults.setdefault(fault.key, (fault, index, generator, formula))
            batch.repeats[fault.key] += 1
        if plan.stop_at_first and batch.faults:
            break
    batch.seconds = time.monotonic() - began
    return batch


def _examined(plan: Plan, cases: range, engines: list[Engine]) -> Iterator[tuple[int, str, Formula, Examination]]:
    """A run that stops at its first finding must not wait for later cases that hang."""
    size = 1 if plan.stop_at_first else _TOGETHER
    for start in range(0, len(cases), size):
        indices = cases[start : start + size]
        generators, formulas = zip(*(case(plan.seed, index, plan.given) for index in indices), strict=True)
        examinations = examine_each([Problem(formula) for formula in formulas], engines, plan.options)
        yield from zip(indices, generators, formulas, examinations, strict=True)


def _in_order(
    submit: Callable[[range], Any], result: Callable[[Any], Batch], ranges: Iterable[range], capacity: Callable[[], int]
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
    plan: Plan, ranges: Iterable[range], jobs: int, scheduler: str | None, remedy: str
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
def _processes(plan: Plan, jobs: int) -> Iterator[Callable[[range], Any]]:
    """Workers of ncdp's own, since `multiprocessing` would import the user's script again."""
    workers = [Worker() for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(cases: range) -> Any:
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
