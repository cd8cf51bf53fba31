"""Trying candidates on several cores, and searching for a way out of a local minimum."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from itertools import count, islice
from random import Random
from typing import Generic, NamedTuple

from ncdp.samples.shrinking import MOST_AT_ONCE, Passes, T, reductions_by
from ncdp.testing.findings import Finding

_ALONE_SECONDS, _QUICK_SECONDS = 0.5, 0.002
"""Further workers do not pay at first, nor for attempts that are this quick."""
_FIRST_ATTEMPTS, _EASY_SHARE = 30, 1 / 4
"""Where few parts matter, so many attempts at dropping the others leave no more than this share."""
_HUGE = 10_000
_TURN = 150
_LARGER = 2
"""A new failure of up to this multiple of the best size is worth shrinking."""
_PATIENCE_ATTEMPTS, _PATIENCE_SECONDS = 6, 0.1
"""The search ends when nothing has improved for so long, times the square of the best size.

That is how the number of its neighbours grows. The larger a finding still is, the likelier it is that luck is lacking.
"""
_DRAWS = 10
_FEW_CANDIDATES = 40
"""Up to this size, the passes are soon through."""
_STALLED = 10
"""Above it, they wait until the walk has gained nothing for so many attempts, for each unit of the size."""
_WALKS_FOR_A_FRESH_START = 8


class Budget(NamedTuple):
    seconds: float
    jobs: int = 1


class TimeUpError(Exception):
    pass


class Attempts(Generic[T]):
    """The attempts at candidates.

    `finding` is that of the last one that was kept, and `count` is how many were tried.
    """

    finding: Finding

    def __init__(self, attempt: Callable[[T], Finding | None], budget: Budget) -> None:
        self._attempt, self._jobs = attempt, min(budget.jobs, MOST_AT_ONCE)
        self._began = time.monotonic()
        self._deadline = self._began + budget.seconds
        self._threads: ThreadPoolExecutor | None = None
        self.count = 0

    def first_kept(self, candidates: Iterable[T]) -> T | None:
        """The first candidate that still fails. Raises `TimeUpError`."""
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
                started.append((candidate, self._start(candidate)))
            if not started:
                return None
            candidate, outcome = started.popleft()
            self.count += 1
            if finding := outcome.result():
                self.finding = finding
                return candidate

    def _start(self, candidate: T) -> Future[Finding | None]:
        if self._threads:
            return self._threads.submit(self._attempt, candidate)
        outcome: Future[Finding | None] = Future()
        outcome.set_result(self._attempt(candidate))
        return outcome

    def close(self) -> None:
        if self._threads:
            self._threads.shutdown(wait=False, cancel_futures=True)


class Search(Generic[T]):
    """The chances depend on the number of the attempt alone, so that only the time limits make two searches differ."""

    def __init__(self, start: T, passes: Passes[T], attempts: Attempts[T]) -> None:
        self._passes, self._attempts = passes, attempts
        self._best, self._improved = start, (0, time.monotonic())
        self._place, self._turns = start, count()
        self._is_fragile = passes.tightened is not None

    def improvements(self) -> Iterator[T]:
        """Yield each improvement. The attempts then have its finding."""
        for kept in self._kept():
            if self._passes.measure(kept) < self._passes.measure(self._best):
                if self._size(kept) < self._size(self._best):
                    self._improved = self._attempts.count, time.monotonic()
                self._best = kept
                yield kept

    def _size(self, item: T) -> int:
        return self._passes.measure(item)[0]

    def _kept(self) -> Iterator[T]:
        start, attempts = self._best, self._attempts

        def briefly(candidates: Iterable[T]) -> T | None:
            left = None if self._size(self._best) > _HUGE else max(_FIRST_ATTEMPTS - attempts.count, 0)
            return attempts.first_kept(islice(candidates, left))

        yield from reductions_by(start, self._passes, briefly)
        if self._size(start) > _HUGE or self._size(self._best) <= _EASY_SHARE * self._size(start):
            start, self._is_fragile = self._best, False
        yield from self._descent(start)
        yield from self._explore(start)

    def _explore(self, start: T) -> Iterator[T]:
        """Walk on, and now and then start afresh: more often if that has brought a gain."""
        reduced_size, walks_for_a_start = None, _WALKS_FOR_A_FRESH_START
        for walks in count():
            size = self._size(self._best)
            is_stalled = self._attempts.count - self._improved[0] > _STALLED * size
            if size != reduced_size and (is_stalled or self._are_passes_cheap(self._best)):
                yield from reductions_by(self._best, self._passes, self._attempts.first_kept)
                size = reduced_size = self._size(self._best)
            if not self._has_hope():
                return
            if walks % walks_for_a_start == 0:
                yield from self._start_afresh(start)
                walks_for_a_start = 1 if self._size(self._best) < size else walks_for_a_start
            yield from self._walk()

    def _are_passes_cheap(self, item: T) -> bool:
        """Where a failure hangs on the solver's whole search, nearly all of their candidates are wasted."""
        return not self._is_fragile or self._size(item) <= _FEW_CANDIDATES

    def _start_afresh(self, like: T) -> Iterator[T]:
        most = _LARGER * self._size(self._best)
        if (found := self._first_of(partial(self._passes.fresh, like, most), most)) is not None:
            yield found
            yield from self._descent(found)

    def _descent(self, place: T) -> Iterator[T]:
        """Tighter for as long as that works. Then the passes, unless it has ended far above the best."""
        while (tightened := self._passes.tightened) and self._has_hope():
            size = self._size(place)
            if (found := self._first_of(partial(tightened, place), size - 1, min(size, _TURN))) is None:
                break
            yield (place := found)
        if (
            place != self._best
            and self._are_passes_cheap(place)
            and self._size(place) <= _LARGER * self._size(self._best)
        ):
            yield from reductions_by(place, self._passes, self._attempts.first_kept)

    def _has_hope(self) -> bool:
        """Whether to search on. A single atom can hardly be improved on."""
        (tried, moment), size = self._improved, self._size(self._best)
        is_recent = time.monotonic() - moment < _PATIENCE_SECONDS * size**2
        return size > 1 and is_recent and self._attempts.count - tried < _PATIENCE_ATTEMPTS * size**2

    def _turn(self) -> int:
        return min(2 * self._size(self._best), _TURN)

    def _first_of(self, make: Callable[[Random], T], most: int, wanted: int = 0) -> T | None:
        rng, wanted = Random(next(self._turns)), wanted or self._turn()
        drawn = (make(rng) for _ in range(_DRAWS * wanted))
        return self._attempts.first_kept(islice((each for each in drawn if self._size(each) <= most), wanted))

    def _walk(self) -> Iterator[T]:
        """Take each mutation that fails and is no larger. A walk goes on from where the last one ended."""
        end = self._attempts.count + self._turn()
        if self._size(self._place) > self._size(self._best):
            self._place = self._best
        while self._has_hope() and (left := end - self._attempts.count) > 0:
            found = self._first_of(partial(self._passes.mutated, self._place), self._size(self._place), left)
            if found is None:
                break
            self._place = found
            yield found
