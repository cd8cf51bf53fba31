"""What a prover is.

Its module has a function `start`, which runs once, in a worker that may be killed at any time. That gives the function
that answers each `Task`. It decides validity: satisfiability is asked as validity of the negation.
"""

from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

from ncdp.errors import Cause, NoAnswerError
from ncdp.messages import Answer, Task, Transcript
from ncdp.steps import MAX_STEPS, MAX_TEXT, Blame, Step, Subject, bounded
from ncdp_translations.formula import Formula, complement

_SENT_AT_ONCE = 200


class Trace:
    """The one channel for steps. They are sent on at once, so that those before a time-out are kept.

    It is false when it is off or full. One that `is_endless` is never full, and shortens nothing.
    """

    def __init__(
        self, send: Callable[[Any], None] = lambda news: None, is_on: bool = False, is_endless: bool = False
    ) -> None:
        self._send, self.is_endless = send, is_endless
        self._room = MAX_STEPS if is_on or is_endless else 0

    def __bool__(self) -> bool:
        return self._room > 0

    def add(
        self,
        rule: str,
        note: str | None = None,
        depth: int = 0,
        *,
        before: Subject | None = None,
        after: Subject | None = None,
        **data: Any,
    ) -> None:
        """The rule takes `before` to `after`. The other arguments are those of a `Step`."""
        if self._room:
            self.extend([Step(rule, note, depth, before, after, **data)])

    def extend(self, events: Iterable[Step]) -> None:
        rest = iter(events)
        while self.is_endless and (some := list(islice(rest, _SENT_AT_ONCE))):
            self._send(some)
        taken = [
            event._replace(
                note=event.note and event.note[: MAX_TEXT + 1],
                given=bounded(event.given),
                result=bounded(event.result),
            )
            for event in islice(rest, self._room)
        ]
        self._room -= len(taken)
        if taken and not self._room:
            taken.append(Step("cut", f"the trace ends after {MAX_STEPS:,} steps"))
        if taken:
            self._send(taken)

    def blame(self, blame: Blame) -> None:
        self._send(blame)

    def attach(self, transcript: Transcript) -> None:
        """The last one counts."""
        self._send(transcript)


Warn = Callable[[str], None]
Decide = Callable[[Task, Trace], Answer]


def crash(reason: str) -> NoAnswerError:
    """What to raise when the user's prover or rules fail."""
    return NoAnswerError(Cause.CRASH, reason)


def giving_up(reason: str) -> NoAnswerError:
    return NoAnswerError(Cause.GAVE_UP, reason)


def for_its_logic(task: Task) -> Formula:
    """For an intuitionistic prover. By Glivenko's theorem, a classical question becomes its double negation."""
    return ~complement(task.formula) if task.logic == "classical" else task.formula
