"""A step of a trace, as users get it."""

from dataclasses import dataclass
from typing import Any

from ncdp.events import MAX_TEXT, Event, Subject, shown
from ncdp.storage import results as records
from ncdp.storage.records import json_of
from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, matrix_formula


class _HasEvent:
    """In a slot, the event stays out of `vars` and `asdict`, which give a step's three plain fields."""

    __slots__ = ("_event",)
    _event: Event


@dataclass(frozen=True)
class Step(_HasEvent):
    """One step of a trace: the rule's name in its paper, what it did in words, and how deeply it is nested.

    The same as data: `before`, `after`, `assignment` and `variable`. Each is None where it does not apply or is large.
    """

    rule: str
    text: str
    depth: int = 0

    def __post_init__(self) -> None:
        object.__setattr__(self, "_event", Event(self.rule, self.text, self.depth))

    def __reduce__(self) -> tuple[object, ...]:
        return step_of, (self._event,)

    @property
    def before(self) -> Formula | None:
        return _as_formula(self._event.before)

    @property
    def after(self) -> Formula | None:
        return _as_formula(self._event.after)

    @property
    def assignment(self) -> dict[str, bool] | None:
        return None if self._event.assignment is None else dict(self._event.assignment)

    @property
    def variable(self) -> str | None:
        return self._event.variable

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return json_of(record_of_step(self))


def event_of(step: Step) -> Event:
    return step._event


def record_of_step(step: Step) -> records.Step:
    before, after = (None if side is None else shown(side) for side in (step._event.before, step._event.after))
    return records.Step(step.rule, step.text, step.depth, before, after, step.assignment, step.variable)


def step_of_record(record: records.Step) -> Step:
    data = record.before, record.after, record.assignment, record.variable
    return step_of(Event(record.rule, record.text, record.depth, *data))


def step_of(event: Event) -> Step:
    text = "  ".join(event.lines())
    step = Step(event.rule, text if len(text) <= MAX_TEXT else text[:MAX_TEXT] + "...", event.depth)
    object.__setattr__(step, "_event", event)
    return step


def _as_formula(subject: Subject | None) -> Formula | None:
    if isinstance(subject, Matrix):
        return matrix_formula(subject)
    return subject if isinstance(subject, Formula) else None
