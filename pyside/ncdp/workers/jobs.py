"""Running many calls: in this process, in local processes, or on a Dask cluster."""

import contextlib
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from queue import SimpleQueue
from typing import Any, Protocol, TypeVar

from ncdp.limits import Limits
from ncdp.workers.cluster import connected
from ncdp.workers.process import Worker

T = TypeVar("T")


class Runner(Protocol):
    def capacity(self) -> int:
        """How many calls it runs at once."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Gives a future."""

    def first_done(self, futures: Collection[Any]) -> Any: ...

    def result(self, future: Any) -> Any: ...


class _Here:
    """A call is made when its result is wanted."""

    def capacity(self) -> int:
        return 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
        return partial(function, *arguments)

    def first_done(self, futures: Collection[Any]) -> Any:
        return next(iter(futures))

    def result(self, future: Callable[[], Any]) -> Any:
        return future()


class _Processes:
    """Workers of ncdp's own, since `multiprocessing` would import the user's script again."""

    def __init__(self, count: int) -> None:
        self._workers = [Worker() for _ in range(count)]
        self._threads = ThreadPoolExecutor(count)
        self._idle: SimpleQueue[Worker] = SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def capacity(self) -> int:
        return len(self._workers)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._threads.submit(self._call, function, *arguments)

    def _call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        worker = self._idle.get()
        try:
            return worker.call(Limits(), function, *arguments)
        finally:
            self._idle.put(worker)

    def first_done(self, futures: Collection[Future[Any]]) -> Future[Any]:
        return wait(futures, return_when=FIRST_COMPLETED).done.pop()

    def result(self, future: Future[Any]) -> Any:
        return future.result()

    def close(self) -> None:
        for worker in self._workers:
            worker.interrupt()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.kill()


def runner_for(jobs: int, scheduler: str | None, remedy: str) -> contextlib.AbstractContextManager[Runner]:
    """`remedy` tells the user what to do if the cluster is lost."""
    if scheduler:
        return connected(scheduler, remedy)
    return contextlib.nullcontext(_Here()) if jobs == 1 else contextlib.closing(_Processes(jobs))


def in_order(runner: Runner, function: Callable[[Any], T], arguments: Iterable[Any]) -> Iterator[T]:
    """The function's result for each argument. Arguments are taken only as far ahead as keeps the runner busy."""
    pending: deque[Any] = deque()
    for argument in arguments:
        pending.append(runner.submit(function, argument))
        while len(pending) > (0 if isinstance(runner, _Here) else 2 * runner.capacity()):
            yield runner.result(pending.popleft())
    while pending:
        yield runner.result(pending.popleft())
