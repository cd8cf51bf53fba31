"""Running functions on a Dask cluster, and noticing when it goes away."""

import contextlib
import logging
import time
from collections.abc import Callable, Collection, Iterator
from typing import Any

from ncdp.errors import Cause, InputError, NoAnswerError

_REPLY_SECONDS = 10
_WORKERLESS_SECONDS = 60
"""A lost worker is usually replaced within seconds."""
_HEALTH_SECONDS = 1.0
_POLL_SECONDS = 0.005


class Cluster:
    """Its methods raise `NoAnswerError` once it is lost. `remedy` then tells the user how to go on."""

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
            return self._client.submit(_applied, _Call(function, arguments), pure=False)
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


def _applied(call: _Call) -> Any:
    return call.function(*call.arguments)


@contextlib.contextmanager
def connected(address: str, remedy: str = "") -> Iterator[Cluster]:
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
