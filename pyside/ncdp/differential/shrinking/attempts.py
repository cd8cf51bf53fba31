"""Trying candidates, on several cores. The outcome is the same as if they were tried one by one."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from ncdp.differential.findings import Finding
from ncdp.differential.shrinking.loop import MOST_AT_ONCE

T = TypeVar("T")
_ALONE_SECONDS, _QUICK_SECONDS = 0.5, 0.002
"""Further workers do not pay at first, nor for attempts that are this quick."""


class Budget(NamedTuple):
    seconds: float
    jobs: int = 1


class TimeUpError(Exception):
    pass


class Attempts(Generic[T]):
    """`finding` is that of the last candidate that was kept, and `count` is how many were tried."""

    finding: Finding

    def __init__(self, attempt: Callable[[T], Finding | None], budget: Budget) -> None:
        self._attempt, self._jobs = attempt, min(budget.jobs, MOST_AT_ONCE)
        self._began = time.monotonic()
        self._deadline = self._began + budget.seconds
        self._threads: ThreadPoolExecutor | None = None
        self.count = 0

    def first_kept(self, candidates: Iterable[T]) -> T | None:
        """Raises `TimeUpError`."""
        rest, started = iter(candidates), deque[tuple[T, Future[Finding | None]]]()
        while True:
            if (now := time.monotonic()) >= self._deadline:
                raise TimeUpError
            if (
                not self._threads
                and self._jobs > 1
                and now - self._began > _ALONE_SECONDS + _QUICK_SECONDS * self.count
            ):
                self._threads = ThreadPoolExecutor(self._jobs)
            for candidate in islice(rest, self._jobs - len(started) if self._threads else 1):
                started.append((candidate, self._started(candidate)))
            if not started:
                return None
            candidate, outcome = started.popleft()
            self.count += 1
            if finding := outcome.result():
                self.finding = finding
                return candidate

    def _started(self, candidate: T) -> Future[Finding | None]:
        if self._threads:
            return self._threads.submit(self._attempt, candidate)
        outcome: Future[Finding | None] = Future()
        outcome.set_result(self._attempt(candidate))
        return outcome

    def close(self) -> None:
        if self._threads:
            self._threads.shutdown(wait=False, cancel_futures=True)
