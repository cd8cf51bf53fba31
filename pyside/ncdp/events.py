"""What an engine reports of its steps. An `Event` is data; its text is made here, and never parsed back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, matrix_text, prolog_atom, rows_of
from ncdp_translations.notation import infix
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quoted

MAX_STEPS = 10_000
MAX_TEXT = 2_000
_MAX_NODES = 1_000
"""A larger formula is kept only as the start of its text. With that, a trace is bounded in size."""
Role = Literal["step", "setup", "next", "closed", "open", "fork", "merge"]
"""Where a step stands in the search. `setup` comes before it; `next` goes on from the step before, whatever its depth;
`closed` ends a branch with a proof, and `open` with a countermodel; `fork` and `merge` begin and end a dilemma."""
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


@dataclass(frozen=True)
class Blame:
    """The first unsound step of a run. `assignment` is None where the fault is to reject something valid."""

    rule: str
    before: str
    after: str
    assignment: Model | None
    reason: str
