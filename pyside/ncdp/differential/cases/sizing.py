"""The limit on the atoms of large cases, which follows the subject's speed. Its changes are recorded."""

import re
from collections.abc import Sequence
from typing import Any

from ncdp.differential.cases.profiles import MAX_ATOMS
from ncdp.errors import InputError

Sizes = list[tuple[int, int]]
"""Pairs in order: from this case on, at most so many atoms."""
_MIN_ATOMS = 3
_SHRINKING, _GROWING = 0.7, 1.3
SLOW_SHARE, FAST_SHARE = 1 / 5, 1 / 50
"""Of the time limit."""
_PATIENCE = 100
"""So many cases in a row must be fast before the limit rises."""


def limit_at(sizes: Sequence[Sequence[int]], index: int) -> int:
    return next((most for first, most in reversed(sizes) if first <= index), MAX_ATOMS)


def parsed(given: Any) -> Sizes:
    """From `0:300,120:84`, or pairs."""
    if isinstance(given, str) and re.fullmatch(r"\d{1,12}:\d{1,6}(,\d{1,12}:\d{1,6})*", given):
        given = [list(map(int, pair.split(":"))) for pair in given.split(",")]
    try:
        sizes = sorted((int(first), int(most)) for first, most in given)
    except (TypeError, ValueError):
        sizes = []
    if not sizes or any(first < 0 or most < _MIN_ATOMS for first, most in sizes):
        raise InputError(f"sizes are pairs CASE:ATOMS such as 0:300,120:84, with 3 or more atoms; not {given!r}")
    return sizes


class Sizer:
    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        self._fast_cases = 0

    def observe(self, cases: int, slow_limit: int | None, were_fast: bool, next_case: int) -> None:
        """`slow_limit` is the least limit that a slow case fits. A change begins at the first case not yet sent out."""
        most = new = limit_at(self.sizes, next_case)
        self._fast_cases = self._fast_cases + cases if were_fast else 0
        if slow_limit is not None:
            new = min(most, max(int(slow_limit * _SHRINKING), _MIN_ATOMS))
        elif self._fast_cases >= _PATIENCE:
            new, self._fast_cases = min(int(most * _GROWING) + 1, MAX_ATOMS), 0
        if new != most:
            self.sizes[:] = [*(pair for pair in self.sizes if pair[0] < next_case), (next_case, new)]
