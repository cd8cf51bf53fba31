"""Fitting a campaign to its subject's speed: the length of batches, the size of cases, and the time for each."""

import math
from statistics import median

from ncdp.testing.batches import Batch
from ncdp.testing.cases import profiles
from ncdp.testing.hangs import SHORTEST_LIMIT

_BATCH_SECONDS = 0.5
_FIRST_BATCH, _MAX_BATCH = 5, 200
_LIMIT_OVER_QUICKEST = 10
_WINDOW, _TOO_MANY_STUCK = 30, 3
"""Small cases become smaller once the subject is stuck on so many, within a window of so many cases."""


class Pacer:
    """The `batch_size`, and the `seconds` that the subject has for a small case. None is the whole time limit.

    A subject has that until it has been slow once. So a quick one gets the same campaign on any machine.
    """

    def __init__(self, sizer: profiles.Sizer | None, timeout: float, may_hasten: bool) -> None:
        self.batch_size = _FIRST_BATCH
        self.seconds: float | None = None
        self._sizer, self._timeout, self._may_hasten = sizer, timeout, may_hasten
        self._quickest = math.inf
        self._stuck: list[tuple[int, int]] = []  # the ends of the latest batches, with the size of each such case

    def observe(self, batch: Batch, cases: int, next_case: int) -> None:
        """Take note of a batch of so many cases. A change begins at the first case that is not yet sent out."""
        pace = cases / max(batch.seconds, 1e-6)
        self.batch_size = max(1, min(int(pace * _BATCH_SECONDS), 2 * self.batch_size, _MAX_BATCH))
        self._quickest = min(self._quickest, batch.quickest)
        if self._may_hasten and (self.seconds or batch.was_slow):
            usual = self._quickest if self._quickest < math.inf else self._timeout * profiles.FAST_SHARE
            limit = max(_LIMIT_OVER_QUICKEST * usual, SHORTEST_LIMIT)
            self.seconds = min(limit, self._timeout)
        start = batch.stop - max(cases, _WINDOW)
        self._stuck = [*(each for each in self._stuck if each[0] > start), *((batch.stop, n) for n in batch.was_stuck)]
        slow_limit = batch.slow_limit
        if len(self._stuck) >= _TOO_MANY_STUCK * max(cases / _WINDOW, 1):
            slow_limit = min(slow_limit or profiles.MAX_ATOMS, int(median(size for _, size in self._stuck)))
            self._stuck = []
        if self._sizer:
            were_fast = batch.slowest < self._timeout * profiles.FAST_SHARE and not batch.was_stuck
            self._sizer.observe(cases, slow_limit, were_fast, next_case)
