"""What a prover is, and the helpers that provers share.

Its module has a function `start`, which runs once, in a worker that may be killed at any time. That gives the function
that answers each `Task`. It decides validity: satisfiability is asked as validity of the negation.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.steps import MAX_STEPS, Blame, Step, Subject
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp_translations.formula import Formula
from ncdp_translations.semantics import Model, evaluate

Settings = Mapping[str, Any]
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
        """Add a step whose rule takes `before` to `after`. The other arguments are those of a `Step`."""
        if self._room:
            self.extend([Step(rule, note, depth, before, after, **data)])

    def add_formula(self, rule: str, formula: Formula) -> None:
        self.add(rule, after=formula)

    def extend(self, events: Iterable[Step]) -> None:
        rest = iter(events)
        while self.is_endless and (some := list(islice(rest, _SENT_AT_ONCE))):
            self._send(some)
        taken = [event.shorten() for event in islice(rest, self._room)]
        self._room -= len(taken)
        if taken and not self._room:
            taken.append(Step("cut", f"the trace ends after {MAX_STEPS:,} steps"))
        if taken:
            self._send(taken)

    def blame(self, blame: Blame) -> None:
        self._send(blame)

    def attach(self, transcript: Transcript) -> None:
        """Send what passed between ncdp and the subject. The last transcript counts."""
        self._send(transcript)


Warn = Callable[[str], None]
Decide = Callable[[Task, Trace], Answer]


def crash(reason: str) -> NoAnswerError:
    """What to raise when the user's prover or rules fail."""
    return NoAnswerError(Cause.CRASH, reason)


def give_up(reason: str) -> NoAnswerError:
    """The error to raise when a prover has no verdict, and has not failed either."""
    return NoAnswerError(Cause.GAVE_UP, reason)


def mended_countermodel(formula: Formula, guess: Model, is_valid_under: Callable[[Model], bool]) -> Model:
    """The guess, if it falsifies the formula. Otherwise fix one atom after another, asking the prover each time.

    The guess fails only for users' programs and rules that work in ways that cannot be followed from outside.
    """
    guess = {name: guess.get(name, False) for name in formula.atoms}
    fixed: Model = {}
    for name, value in guess.items():
        if not evaluate(formula, guess | fixed):
            break
        fixed[name] = value != is_valid_under({**fixed, name: value})
    return guess | fixed
