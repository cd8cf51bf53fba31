"""Limits of time and memory."""

import math
import time
from typing import NamedTuple

from ncdp.basics.errors import Cause, NoAnswerError


class Deadline:
    """The moment when all work on one input must be over: reading, searching, proving and explaining together."""

    def __init__(self, seconds: float) -> None:
        self._at = time.monotonic() + seconds
        self._excused_until = 0.0

    def left(self) -> float:
        return self._at - time.monotonic()

    def excuse(self, since: float) -> None:
        """Leave out the time from then until now, which was spent on starting a worker."""
        now = time.monotonic()
        self._at += now - max(since, self._excused_until)
        self._excused_until = now


class Limits(NamedTuple):
    """Limits of time and memory.

    Each call of a worker has the `seconds` to itself, unless the `deadline` comes first.
    """

    seconds: float = math.inf
    megabytes: float = math.inf
    deadline: Deadline | None = None

    def left(self) -> float:
        return min(self.seconds, self.deadline.left()) if self.deadline else self.seconds

    def share(self, fraction: float) -> "Limits":
        """The limits for a stage that may use only this fraction of the time that is left."""
        return self._replace(deadline=Deadline(self.left() * fraction))


def out_of_time(seconds: float) -> NoAnswerError:
    return NoAnswerError(Cause.TIMEOUT, f"the time limit of {seconds:g} s was reached")


def out_of_memory(megabytes: float) -> NoAnswerError:
    return NoAnswerError(Cause.MEMORY, f"the memory limit of {megabytes:g} MB was reached")
