"""A race between engines, each in its own worker, and all within one limit of time and one of memory.

The first engine that is still running leads: it has a core to itself, so the race takes hardly longer than it would
alone. The others take turns on the remaining cores, and are paused in between. Where they share one core, the
first of them gets two turns for each other's one. A single core is the leader's for every other turn.
"""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field, replace
from typing import TypeVar

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.limits import out_of_memory, out_of_time
from ncdp.catalog.engine import Engine
from ncdp.solving.result import Result
from ncdp.tasks.options import Options
from ncdp.workers import pool
from ncdp.workers.process import Leash

T = TypeVar("T")
_HEAD_START = 0.05
"""The seconds that the leader runs alone. Most problems take less, and starting a loser again would cost more."""
_TURN_SECONDS = 0.3
_TICK_SECONDS = 0.025


@dataclass(eq=False)
class _Racer:
    engine: Engine
    leash: Leash = field(default_factory=Leash)
    future: "Future[Result] | None" = None
    result: Result | None = None
    limit: NoAnswerError | None = None
    """The limit of the race for which it was stopped."""

    def stop(self, limit: NoAnswerError | None = None) -> None:
        self.limit = self.limit or limit
        self.leash.set()


def on_cores(racers: Sequence[T], cores: int, turn: int) -> list[T]:
    """Who runs during this turn."""
    leader, *others = racers
    if cores > len(others):
        return list(racers)
    rota = [*others, others[0]] if cores <= 2 and len(others) > 1 else others
    if cores == 1:
        return [rota[turn // 2 % len(rota)] if turn % 2 else leader]
    return [leader, *(rota[(turn * (cores - 1) + core) % len(rota)] for core in range(cores - 1))]


class Race:
    """One race between engines. `run` asks one engine, under a leash. A result that `settles` the question ends it."""

    def __init__(
        self,
        members: Sequence[Engine],
        options: Options,
        run: Callable[[Engine, Leash], Result],
        settles: Callable[[Engine, Result], bool],
        head_start: float = _HEAD_START,
    ) -> None:
        self._head_start = head_start
        self._racers = [_Racer(member) for member in members]
        self._options, self._run, self._settles = options, run, settles

    def result(self, label: str) -> Result:
        """The first that settles the question, or else the first verdict, or else why there is none."""
        with ThreadPoolExecutor(len(self._racers)) as threads:
            try:
                winner = self._winner(threads)
                seconds = self._measure_time()
            finally:
                for racer in self._racers:
                    racer.stop()
        results = [racer.result for racer in self._racers if racer.result is not None]
        winner = winner or next((r for r in self._racers if r.result is not None and r.result.decided), None)
        if winner and winner.result is not None:
            waited = (winner.leash.began or 0) - (self._began() or 0)
            found = winner.result
            lost = sum(racer.leash.cpu_seconds for racer in self._racers if racer is not winner)
            seconds, cpu_seconds = waited + found.seconds, round((found.cpu_seconds or 0) + lost, 6)
            return replace(found, engine=label, answered_by=found.engine, seconds=seconds, cpu_seconds=cpu_seconds)
        reason = "; ".join(dict.fromkeys(result.reason or "" for result in results))
        return replace(results[0], engine=label, reason=reason, seconds=seconds)

    def _began(self) -> float | None:
        """The clock runs from the first task on: as for one engine, starting its worker does not count."""
        return min((racer.leash.began for racer in self._racers if racer.leash.began), default=None)

    def _measure_time(self) -> float:
        began = self._began()
        return time.monotonic() - began if began else 0.0

    def _winner(self, threads: ThreadPoolExecutor) -> _Racer | None:
        cores, running = pool.count_cores(), self._racers
        while running:
            elapsed = self._measure_time()
            if elapsed >= self._options.timeout:
                running = [racer for racer in running if racer.future]
                for racer in running:
                    racer.stop(out_of_time(self._options.timeout))
            else:
                turn = int(elapsed / _TURN_SECONDS)
                active = running[:1] if elapsed < self._head_start else on_cores(running, cores, turn)
                for racer in running:
                    racer.leash.is_paused = racer not in active
                    if racer in active and not racer.future:
                        racer.future = threads.submit(self._run, racer.engine, racer.leash)
                self._keep_within_memory([racer for racer in running if not racer.leash.is_set()])
            wait([racer.future for racer in running if racer.future], _TICK_SECONDS, FIRST_COMPLETED)
            for racer in running:
                if racer.future and racer.future.done():
                    racer.result = _blame_limit(racer.future.result(), racer.limit)
                    if self._settles(racer.engine, racer.result):
                        return racer
            running = [racer for racer in running if racer.result is None]
        return None

    def _keep_within_memory(self, running: list[_Racer]) -> None:
        """The largest follower gives way. Each worker is also held to the whole limit by itself."""
        used = sum(racer.leash.megabytes for racer in running)
        if len(running) > 1 and used and used + pool.megabytes_beside() > self._options.memory:
            largest = max(running[1:], key=lambda racer: racer.leash.megabytes)
            if largest.future:
                largest.stop(out_of_memory(self._options.memory))


def _blame_limit(result: Result, limit: NoAnswerError | None) -> Result:
    if limit is None or result.cause != Cause.GAVE_UP:
        return result
    return replace(
        result, cause=limit.cause, reason=f"there is no proof, since {limit}" if result.decided else str(limit)
    )
