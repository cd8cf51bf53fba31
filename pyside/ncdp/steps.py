"""A step of a derivation. An engine reports an `Event`, which is data; its text is made here, and never parsed back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, matrix_formula, matrix_text, prolog_atom, rows_of
from ncdp_translations.notation import infix, quoted

MAX_STEPS = 10_000
MAX_TEXT = 2_000
_MAX_NODES = 1_000
"""A larger formula is kept only as the start of its text. With that, a trace is bounded in size."""

Role = Literal["step", "setup", "closed", "open", "fork", "merge"]
"""Where a step stands in the search. `setup` comes before it; `closed` ends a branch with a proof, and `open` with a
countermodel; `fork` and `merge` begin and end a dilemma."""
Subject = Formula | Matrix | str
"""What a step works on. Text stands for something too large, or for a Prolog term that is no matrix."""


def shown(subject: Subject) -> str:
    if isinstance(subject, Formula):
        return infix(subject, MAX_TEXT)
    return subject if isinstance(subject, str) else matrix_text(subject, MAX_TEXT)


def bounded(subject: Subject | None) -> Subject | None:
    if isinstance(subject, Matrix):
        return subject if sum(map(len, rows_of(subject))) <= 2 * _MAX_NODES else shown(subject)
    if not isinstance(subject, Formula):
        return subject
    nodes = [subject]
    for node in nodes:
        nodes += node.args
        if len(nodes) > _MAX_NODES:
            return shown(subject)
    return subject


class Event(NamedTuple):
    """Under the `assignment`, or acting on `variable`, the `rule` takes `before` to `after`. Any may be absent.

    A `note` is the engine's own wording, which is then shown instead.
    """

    rule: str
    note: str | None = None
    depth: int = 0
    before: Subject | None = None
    after: Subject | None = None
    assignment: Mapping[str, bool] | None = None
    variable: str | None = None
    role: Role = "step"

    def lines(self) -> tuple[str, ...]:
        if self.note is not None:
            return (self.note,)
        spelled = prolog_atom if isinstance(self.before, Matrix) else quoted
        values = ", ".join(
            f"{spelled(name)} := {str(value).lower()}" for name, value in (self.assignment or {}).items()
        )
        sides = [shown(side) for side in (self.before, self.after) if side is not None]
        if len(sides) == 2:
            sides.insert(1, "~>")
        if self.variable is not None:
            sides[:1] = [f"on {quoted(self.variable)}: {''.join(sides[:1])}"]
        return (values, *sides) if values else tuple(sides)


class _HasEvent:
    """In a slot, the event stays out of `vars` and `asdict`, which give a step's three plain fields."""

    __slots__ = ("_event", "_lines")
    _event: Event
    _lines: tuple[str, ...]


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
        object.__setattr__(self, "_lines", (self.text,))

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
        event = self._event
        sides = {
            name: shown(side) for name, side in (("before", event.before), ("after", event.after)) if side is not None
        }
        data = {"assignment": self.assignment, "variable": self.variable}
        return vars(self) | sides | {name: value for name, value in data.items() if value is not None}


def step_of(event: Event) -> Step:
    lines = event.lines()
    text = "  ".join(lines)
    step = Step(event.rule, text if len(text) <= MAX_TEXT else text[:MAX_TEXT] + "...", event.depth)
    object.__setattr__(step, "_event", event)
    object.__setattr__(step, "_lines", lines)
    return step


def _as_formula(subject: Subject | None) -> Formula | None:
    if isinstance(subject, Matrix):
        return matrix_formula(subject)
    return subject if isinstance(subject, Formula) else None
