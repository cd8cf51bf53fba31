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
_SHRINKING, _GROWING = 0.7, 1.3
_PATIENCE = 100
"""So many cases in a row must be fast before the limit on sizes rises."""


class Sizer:
    """Changes the limits in `sizes`. Below the limit `least_for_large`, a campaign has no large cases."""

    def __init__(self, sizes: profiles.Sizes, least_for_large: int) -> None:
        self.sizes, self._least_for_large = sizes, least_for_large
        self._fast_cases = 0
        self._stuck: list[tuple[int, int]] = []  # the ends of the latest batches, with the size of each such case

    def lower_if_slow(self, batch: Batch, cases: int, next_case: int) -> None:
        """Lower the limit if a large case was slow, or if the subject is often stuck on small ones."""
        if batch.slow_limit is not None:
            self._lower_for_large(batch.slow_limit, next_case)
        start = batch.stop - max(cases, _WINDOW)
        self._stuck = [*(each for each in self._stuck if each[0] > start), *((batch.stop, n) for n in batch.was_stuck)]
        if len(self._stuck) >= _TOO_MANY_STUCK * max(cases / _WINDOW, 1):
            usual_size = int(median(size for _, size in self._stuck))
            self._lower(int(usual_size * _SHRINKING), next_case)
            self._stuck = []

    def _lower_for_large(self, atoms: int, next_case: int) -> None:
        """A large case with so many atoms was slow. That says little of small cases, and once may be bad luck.

        So the large cases first become as small as they can be, and end only if one of those is slow too.
        """
        if profiles.limit_at(self.sizes, next_case) > self._least_for_large:
            self._lower(max(int(atoms * _SHRINKING), self._least_for_large), next_case)
        else:
            self._lower(int(self._least_for_large * _SHRINKING), next_case)

    def raise_if_fast(self, cases: int, were_fast: bool, next_case: int) -> bool:
        """Count the fast cases in a row, and say whether the limit has risen."""
        self._fast_cases = self._fast_cases + cases if were_fast else 0
        if self._fast_cases < _PATIENCE:
            return False
        self._fast_cases, most = 0, profiles.limit_at(self.sizes, next_case)
        self._set(min(int(most * _GROWING) + 1, profiles.MAX_ATOMS), next_case)
        return most < profiles.MAX_ATOMS

    def _lower(self, most: int, next_case: int) -> None:
        self._set(min(max(most, profiles.MIN_ATOMS), profiles.limit_at(self.sizes, next_case)), next_case)

    def _set(self, most: int, next_case: int) -> None:
        if most != profiles.limit_at(self.sizes, next_case):
            self.sizes[:] = [*(pair for pair in self.sizes if pair[0] < next_case), (next_case, most)]


class Pacer:
    """The `batch_size`, and the `seconds` that the subject has for a small case. None is the whole time limit.

    A subject has that until it has been slow once. So a quick one gets the same campaign on any machine.
    """

    def __init__(self, sizer: Sizer | None, timeout: float, may_hasten: bool) -> None:
        self.batch_size = _FIRST_BATCH
        self.seconds: float | None = None
        self._sizer, self._timeout, self._may_hasten = sizer, timeout, may_hasten
        self._quickest = math.inf

    def observe(self, batch: Batch, cases: int, next_case: int) -> None:
        """Take note of a batch of so many cases. A change begins at the first case that is not yet sent out."""
        pace = cases / max(batch.seconds, 1e-6)
        self.batch_size = max(1, min(int(pace * _BATCH_SECONDS), 2 * self.batch_size, _MAX_BATCH))
        self._quickest = min(self._quickest, batch.quickest)
        if self._may_hasten and (self.seconds or batch.was_slow):
            usual = self._quickest if self._quickest < math.inf else self._timeout * profiles.FAST_SHARE
            limit = max(_LIMIT_OVER_QUICKEST * usual, SHORTEST_LIMIT)
            self.seconds = min(limit, self._timeout)
        were_fast = batch.slowest < self._timeout * profiles.FAST_SHARE and not batch.was_stuck
        if self._sizer:
            self._sizer.lower_if_slow(batch, cases, next_case)
            if self._sizer.raise_if_fast(cases, were_fast, next_case):
                self.batch_size = min(self.batch_size, _FIRST_BATCH)  # each larger case may take the time limit
