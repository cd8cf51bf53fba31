"""The steps of a trace. A `Step` is data; its text is made here, and never parsed back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

from msgspec import Meta, Struct, field, structs

from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, matrix_formula, matrix_text, prolog_atom, rows_of
from ncdp_translations.notation import infix
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quote_name

MAX_STEPS = 10_000
MAX_TEXT = 2_000
_MAX_NODES = 1_000
"""A larger formula is kept only as the start of its text. With that, a trace is bounded in size."""
Role = Literal["step", "setup", "next", "closed", "open", "fork", "merge", "implied", "jump", "remark"]
"""Where a step stands in the search.

- `setup` comes before the search, and `next` goes on from the step before, whatever its depth.
- `closed` ends a branch with a proof, and `open` with a countermodel. A `remark` is about the first open branch.
- `fork` and `merge` begin and end a dilemma.
- An `implied` step is forced by the choice above it, and a `jump` goes back to an earlier choice.
"""
Subject = Formula | Matrix | str
"""What a step works on. Text stands for something too large, or for a Prolog term that is no matrix."""


def spell_subject(subject: Subject) -> str:
    """The text of a formula or matrix, cut after `MAX_TEXT` characters."""
    if isinstance(subject, Formula):
        return infix(subject, MAX_TEXT)
    return subject if isinstance(subject, str) else matrix_text(subject, MAX_TEXT)


def shorten_subject(subject: Subject | None) -> Subject | None:
    """The subject itself, or the start of its text if it is too large to keep."""
    if isinstance(subject, Matrix):
        return subject if sum(map(len, rows_of(subject))) <= 2 * _MAX_NODES else spell_subject(subject)
    if not isinstance(subject, Formula):
        return subject
    nodes = [subject]
    for node in nodes:
        nodes += node.args
        if len(nodes) > _MAX_NODES:
            return spell_subject(subject)
    return subject


if TYPE_CHECKING:
    StepSubject = Subject | None
else:  # msgspec checks a stored step by this type, and only the text is stored
    StepSubject = str | None


class Step(Struct, frozen=True):
    """One step of a trace: the `rule`'s name in its paper, and the `depth` at which it is nested.

    Under the `assignment`, or acting on `variable`, the rule takes what is `given` to the `result`. Any may be absent.
    A `note` is the engine's own wording, which is then shown instead.
    `case` is the paper's name for this use of the rule.
    """

    rule: str
    note: str | None = field(default=None, name="text")
    depth: Annotated[int, Meta(ge=0)] = 0
    given: StepSubject = field(default=None, name="before")
    result: StepSubject = field(default=None, name="after")
    assignment: Mapping[str, bool] | None = None
    variable: str | None = None
    role: Role = "step"
    case: str | None = None

    @property
    def text(self) -> str:
        """What it did, in words."""
        text = "  ".join(self.lines())
        return text if len(text) <= MAX_TEXT else text[:MAX_TEXT] + "..."

    @property
    def before(self) -> Formula | None:
        """What is given, as a formula. None where that does not apply, or is large."""
        return _as_formula(self.given)

    @property
    def after(self) -> Formula | None:
        """The result, likewise."""
        return _as_formula(self.result)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        before, after = (None if side is None else spell_subject(side) for side in (self.given, self.result))
        assignment = None if self.assignment is None else dict(self.assignment)
        data = {
            "before": before,
            "after": after,
            "assignment": assignment,
            "variable": self.variable,
            "case": self.case,
        }
        present = {name: value for name, value in data.items() if value is not None}
        return {"rule": self.rule, "text": self.text, "depth": self.depth, **present}

    def shorten(self) -> "Step":
        """The same step, in which whatever is too large has become the start of its text."""
        note = self.note and self.note[: MAX_TEXT + 1]
        return structs.replace(self, note=note, given=shorten_subject(self.given), result=shorten_subject(self.result))

    def lines(self) -> tuple[str, ...]:
        if self.note is not None:
            return (self.note,)
        spelled = prolog_atom if isinstance(self.given, Matrix) else quote_name
        values = ", ".join(
            f"{spelled(name)} := {str(value).lower()}" for name, value in (self.assignment or {}).items()
        )
        sides = [spell_subject(side) for side in (self.given, self.result) if side is not None]
        if len(sides) == 2:
            sides.insert(1, "~>")
        if self.variable is not None:
            case = f"case {self.case}, " if self.case else ""
            sides[:1] = [f"{case}on {quote_name(self.variable)}: {''.join(sides[:1])}"]
        return (values, *sides) if values else tuple(sides)


def _as_formula(subject: Subject | None) -> Formula | None:
    if isinstance(subject, Matrix):
        return matrix_formula(subject)
    return subject if isinstance(subject, Formula) else None


@dataclass(frozen=True)
class Blame:
    """The first unsound step of a run. `assignment` is None where the fault is to reject something valid."""

    rule: str
    before: str
    after: str
    assignment: Model | None
    reason: str
