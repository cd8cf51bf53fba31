"""Keeping started workers for the next call, as long as nothing that they loaded has changed."""

import atexit
import contextlib
import importlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ncdp.basics.errors import LIMITS, NoAnswerError
from ncdp.basics.limits import Limits, out_of_time
from ncdp.storage.dependencies import are_current
from ncdp.workers.process import Leash, Worker, megabytes_of

T = TypeVar("T")
_START = Limits(seconds=10, megabytes=256)
"""Starting is not part of a task's limits. It has those limits too, or these if they are more."""
_MAX_IDLE = 16
_OVERDUE_SECONDS, _NEVER = 0.5, 1e9


class WorkerKind(NamedTuple):
    """A kind of worker.

    Those of one `key` can stand in for each other. Each begins with the call `start(*arguments)`.
    """

    key: Hashable
    start: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    starts_programs: bool = False


def count_cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def surroundings() -> Hashable:
    """What a worker inherits, and what the user's code or files may depend on."""
    try:
        folder = Path.cwd()
    except FileNotFoundError:
        folder = None
    return folder, tuple(sys.path), *map(os.environ.get, ("PATH", "PYTHONPATH", "TPTP"))


_idle: list[tuple[Hashable, Worker]] = []
_lock = threading.Lock()
_SPARE = object()
"""The key of a worker that is still importing, and can become one of any kind."""


_is_whole_process_limited = False


def limit_whole_process() -> None:
    """Count this process and its idle workers towards each memory limit from now on. A command does that."""
    global _is_whole_process_limited
    _is_whole_process_limited = True


def megabytes_beside() -> float:
    """What counts towards a memory limit, besides the workers that are running."""
    if not _is_whole_process_limited:
        return 0.0
    with _lock:
        idle = sum(worker.megabytes for _, worker in _idle)
    return megabytes_of(os.getpid()) + idle


def start_spare(prepare: Callable[..., None], *arguments: Any) -> None:
    """Let a worker start and call this function, while this process does other things."""
    worker = Worker()
    worker.post(prepare, *arguments)
    worker.send_posted()
    with _lock:
        _idle.append((_SPARE, worker))


def _take_idle(key: Hashable) -> Worker | None:
    while True:
        with _lock:
            place = next((index for index, (its_key, _) in enumerate(_idle) if its_key == key), None)
            if place is None:
                return None
            _, worker = _idle.pop(place)
        if worker.is_alive() and are_current(worker.files):
            return worker
        worker.kill()


@contextlib.contextmanager
def worker_for(kind: WorkerKind, limits: Limits, leash: Leash | None = None) -> Iterator[Worker]:
    """A started worker that no other thread is using. Whatever interrupts it, Ctrl-C included, kills it."""
    if limits.left() <= 0:
        raise out_of_time(limits.seconds)
    began, idle = time.monotonic(), _take_idle(kind.key)
    spare = None if idle or kind.starts_programs else _take_idle(_SPARE)
    worker = idle or spare or Worker(kind.starts_programs)
    try:
        if idle is None:
            generous = Limits(max(limits.seconds, _START.seconds), max(limits.megabytes, _START.megabytes))
            if spare:
                spare.answer(generous)
            worker.greeting = worker.call(generous, kind.start, *kind.arguments)
            if limits.deadline:
                limits.deadline.excuse(began)
        worker.megabytes_beside = megabytes_beside
        worker.leash = leash or Leash()  # only now, or one that keeps losing a race would never be ready for the next
        with _interrupt_when_overdue(limits):
            yield worker
    finally:
        _release(kind.key, worker)


@contextlib.contextmanager
def _interrupt_when_overdue(limits: Limits) -> Iterator[None]:
    """Interrupt this process when the time is up. Packing or unpacking a huge formula can keep it busy for seconds."""
    is_main_thread = threading.current_thread() is threading.main_thread()
    if not (_is_whole_process_limited and is_main_thread and limits.deadline and limits.left() < _NEVER):
        yield
        return

    def interrupt(number: int, frame: object) -> None:
        raise out_of_time(limits.seconds)

    signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, max(limits.left(), 0) + _OVERDUE_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def worker_with(module: str, limits: Limits) -> contextlib.AbstractContextManager[Worker]:
    """A worker that has imported this module, for several calls of its functions."""
    return worker_for(WorkerKind((module, surroundings()), _import, (module,)), limits)


def call_in_worker(limits: Limits, function: Callable[..., T], *arguments: Any) -> T:
    """Call a module's function in a worker. Raises `NoAnswerError` or `InputError`."""
    with worker_with(function.__module__, limits) as worker:
        result: T = worker.call(limits, function, *arguments)
    return result


def best_within(
    limits: Limits, first: T, function: Callable[..., T], *arguments: Any
) -> tuple[T, NoAnswerError | None]:
    """The function sends each improvement on `first` as an event. At a limit, the last one stands beside that."""
    found = [first]
    try:
        with worker_with(function.__module__, limits) as worker:
            worker.post(function, *arguments)
            return worker.answer(limits, found.append), None
    except NoAnswerError as error:
        if error.cause not in LIMITS:
            raise
        return found[-1], error


def _import(module: str) -> None:
    importlib.import_module(module)


def _release(key: Hashable, worker: Worker) -> None:
    if worker.reusable:
        worker.pause(False)
        with _lock:
            _idle.append((key, worker))
            if len(_idle) <= _MAX_IDLE:
                return
            _, worker = _idle.pop(0)
    worker.kill()


@atexit.register
def stop_workers() -> None:
    with _lock:
        while _idle:
            _idle.pop()[1].kill()


def _forget_workers() -> None:
    """Drop the workers in a forked child, which must not talk to its parent's."""
    global _lock
    _lock = threading.Lock()
    while _idle:
        _idle.pop()[1].close()


os.register_at_fork(after_in_child=_forget_workers)
