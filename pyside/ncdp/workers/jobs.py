"""Running many calls: in this process, in local processes, or on a Dask cluster."""

import contextlib
import logging
import time
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from queue import SimpleQueue
from typing import Any, Protocol, TypeVar

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.limits import Limits
from ncdp.workers.process import Worker

_REPLY_SECONDS = 10
_WORKERLESS_SECONDS = 60
"""A lost worker is usually replaced within seconds."""
_HEALTH_SECONDS = 1.0
_POLL_SECONDS = 0.005
T = TypeVar("T")


class Cluster:
    """A Dask cluster.

    Its methods raise `NoAnswerError` once it is lost, and `remedy` then tells the user how to go on.
    """

    def __init__(self, client: Any, address: str, remedy: str) -> None:
        self._client, self._address, self._remedy = client, address, remedy
        self._threads = 0
        self._asked = -_HEALTH_SECONDS
        self._last_worker_seen = time.monotonic()

    def _lost(self, how: str) -> NoAnswerError:
        return NoAnswerError(Cause.CRASH, f"the Dask cluster at {self._address} {how}{self._remedy}")

    def capacity(self) -> int:
        """How many functions it runs at once."""
        now = time.monotonic()
        if now - self._asked >= _HEALTH_SECONDS:
            try:
                threads = self._client.sync(self._client.scheduler.ncores, callback_timeout=_REPLY_SECONDS)
            except Exception:  # Dask has many kinds, by the moment at which the connection broke
                raise self._lost("went away") from None
            self._threads, self._asked = sum(threads.values()), now
        if self._threads:
            self._last_worker_seen = now
        elif now - self._last_worker_seen > _WORKERLESS_SECONDS:
            raise self._lost(f"has had no worker for {_WORKERLESS_SECONDS} s")
        return max(self._threads, 1)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return self._client.submit(_make_call, _Call(function, arguments), pure=False)
        except Exception:
            raise self._lost("went away") from None

    def first_done(self, futures: Collection[Any]) -> Any:
        while (done := next((future for future in futures if future.done()), None)) is None:
            self.capacity()
            time.sleep(_POLL_SECONDS)
        return done

    def result(self, future: Any) -> Any:
        while True:
            self.first_done([future])
            try:
                return future.result(timeout=_REPLY_SECONDS)
            except (InputError, NoAnswerError):
                raise
            except TimeoutError:  # the worker that held the result is gone, and another computes it again
                continue
            except Exception as error:
                went_away = future.cancelled() or self._client.status != "running"
                raise self._lost("went away" if went_away else f"failed: {type(error).__name__}: {error}") from None


class _Call:
    """Dask looks for its own tasks inside tuples and lists, and leaves other objects alone."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self.function, self.arguments = function, arguments


def _make_call(call: _Call) -> Any:
    return call.function(*call.arguments)


@contextlib.contextmanager
def connect_cluster(address: str, remedy: str = "") -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install ncdp with its extra 'dask', as in pip install '.[dask]'"
        ) from None
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    for logger in loggers:
        logger.setLevel(logging.CRITICAL)  # Dask reports a lost connection with tracebacks
    try:
        try:
            client = Client(address, timeout=_REPLY_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"the Dask scheduler at {address} cannot be reached: {error}") from None
        try:
            yield Cluster(client, address, remedy)
        finally:
            with contextlib.suppress(Exception):
                client.close(timeout=_REPLY_SECONDS)
    finally:
        for logger, level in zip(loggers, levels, strict=True):
            logger.setLevel(level)


class Runner(Protocol):
    def capacity(self) -> int:
        """How many calls it runs at once."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Start a call, and give its future."""

    def first_done(self, futures: Collection[Any]) -> Any: ...

    def result(self, future: Any) -> Any: ...


class _Here:
    """A runner in this process. It makes a call when its result is wanted."""

    def capacity(self) -> int:
        return 1

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Callable[[], Any]:
        return partial(function, *arguments)

    def first_done(self, futures: Collection[Any]) -> Any:
        return next(iter(futures))

    def result(self, future: Callable[[], Any]) -> Any:
        return future()


class _Processes:
    """A runner with ncdp's own workers, since `multiprocessing` would import the user's script again."""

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
    """The runner for so many jobs, or for a cluster. `remedy` tells the user what to do if the cluster is lost."""
    if scheduler:
        return connect_cluster(scheduler, remedy)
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
