"""Running a range of cases: here, in local processes, or on a Dask cluster."""

import contextlib
import tempfile
import time
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from ncdp.differential.faults import Examination, Fault, examine_each
from ncdp.differential.generators import case
from ncdp.engines.options import Options
from ncdp.engines.pool import Worker
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem
from ncdp_translations.formula import Formula

_CONNECT_SECONDS = 10
_TOGETHER = 50


@dataclass(frozen=True)
class Plan:
    """All that another machine needs. `files` has the content of the file that each of these options names."""

    seed: int
    engines: tuple[str, ...]
    options: Options
    given: tuple[Formula, ...]
    files: dict[str, bytes]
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
    with _local_files(plan) as options:
        for index, generator, formula, examination in _examined(plan, cases, options):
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


def _examined(plan: Plan, cases: range, options: Options) -> Iterator[tuple[int, str, Formula, Examination]]:
    """A run that stops at its first finding must not wait for later cases that hang."""
    size = 1 if plan.stop_at_first else _TOGETHER
    for start in range(0, len(cases), size):
        indices = cases[start : start + size]
        generators, formulas = zip(*(case(plan.seed, index, plan.given) for index in indices), strict=True)
        examinations = examine_each([Problem(formula) for formula in formulas], plan.engines, options)
        yield from zip(indices, generators, formulas, examinations, strict=True)


@contextlib.contextmanager
def _local_files(plan: Plan) -> Iterator[Options]:
    """Where the user's listing or rules file is absent or has changed, a copy stands in."""
    with contextlib.ExitStack() as stack:
        copies: dict[str, Any] = {}
        for option, content in plan.files.items():
            path = Path(getattr(plan.options, option))
            if not path.is_file() or path.read_bytes() != content:
                path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / path.name
                path.write_bytes(content)
                copies[option] = str(path)
        yield replace(plan.options, **copies)


def _in_order(submit: Callable[[range], Any], ranges: Iterable[range], ahead: Callable[[], int]) -> Iterator[Batch]:
    """Taking batches in order makes a campaign the same however it is run, and lets one number say how far it got."""
    pending: deque[Any] = deque()
    for cases in ranges:
        pending.append(submit(cases))
        while len(pending) > ahead():
            yield pending.popleft().result()
    while pending:
        yield pending.popleft().result()


@contextlib.contextmanager
def batches(plan: Plan, ranges: Iterable[range], jobs: int, scheduler: str | None) -> Iterator[Iterator[Batch]]:
    if scheduler:
        with _client(scheduler) as client:
            yield _in_order(
                lambda cases: client.submit(run_batch, plan, cases, pure=False),
                ranges,
                lambda: 2 * sum(client.nthreads().values()),
            )
    elif jobs == 1:
        yield (run_batch(plan, cases) for cases in ranges)
    else:
        with _processes(plan, jobs) as submit:
            yield _in_order(submit, ranges, lambda: 2 * jobs)


@contextlib.contextmanager
def _processes(plan: Plan, jobs: int) -> Iterator[Callable[[range], Any]]:
    """Workers of ncdp's own, since `multiprocessing` would import the user's script again."""
    workers = [Worker(None) for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(cases: range) -> Any:
        worker = idle.get()
        try:
            return worker.call(run_batch, plan, cases)
        except NoAnswerError as error:
            raise (InputError if error.cause == "input" else ChildProcessError)(str(error)) from None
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


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install ncdp with its extra 'dask', as in pip install '.[dask]'"
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"the Dask scheduler at {address} cannot be reached: {error}") from None
