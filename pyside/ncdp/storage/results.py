"""Results as `--json` prints them, and as `results.json` and `progress.jsonl` hold them. See docs/commands.md."""

from typing import Any, Literal

from msgspec import UNSET, Struct, UnsetType

from ncdp.errors import Cause
from ncdp.steps import Blame, Step
from ncdp.storage.records import Format
from ncdp.storage.schemas import Count, Model, Name, Question, Seconds, Variant, Verdict, World


class StoredStep(Struct, omit_defaults=True):
    rule: str
    text: str
    depth: Count
    before: str | None = None
    after: str | None = None
    assignment: Model | None = None
    variable: str | None = None


def record_of_step(step: Step) -> StoredStep:
    return StoredStep(**step.to_json())


def step_of_record(record: StoredStep) -> Step:
    return Step(record.rule, record.text, record.depth, record.before, record.after, record.assignment, record.variable)


class Result(Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    input: str
    engine: Name
    program: str | None = None
    answered_by: str | None = None
    verdict: Verdict
    unsound_rules: list[str] | None = None
    countermodel: Model | None = None
    model: Model | None = None
    true_outputs: list[str] | None = None
    logic: Literal["intuitionistic", "classical"] | None = None
    kripke: list[World] | None = None
    proof: str | None = None
    certified: bool | None = None
    confirmed: bool | None = None
    reason: str | None = None
    cause: Cause | None = None
    caveat: str | None = None
    seconds: Seconds
    stats: dict[str, Any]
    blame: Blame | None = None
    warnings: list[str] | None = None
    trace: list[StoredStep] | None = None

    def __post_init__(self) -> None:
        """Reports calculate with these two statistics."""
        for name in ("steps", "inferences"):
            if (count := self.stats.get(name)) is not None and not (type(count) is int and abs(count) < 10**300):
                raise ValueError(f"Its {name} are no count")


class Divergence(Struct):
    step: Count
    before: str | None
    first: StoredStep | None
    second: StoredStep | None


class Comparison(Struct, omit_defaults=True):
    """One whose input was refused has no `question`, but a `verdict` and a `reason`."""

    input: str
    question: Question | None
    agree: bool
    contradicted: list[str]
    results: list[Result]
    referee: Result | None = None
    family: Name | None = None
    size: Count | None = None
    verdict: Literal["error"] | None = None
    reason: str | None = None
    divergence: Divergence | UnsetType | None = UNSET
    same_steps: Count | None = None
    search_reason: str | None = None


class Results(Struct, kw_only=True):
    versions: dict[str, str]
    command: str | None = None
    engines: list[Variant] | None = None
    figures: list[Name] | None = None
    comparisons: list[Comparison]
    refused: list[Comparison] | None = None


class Cell(Struct):
    """A line of `progress.jsonl`, after its header."""

    key: str
    result: Result


RESULTS = Format("ncdp-results", 2, Results)
PROGRESS = Format("ncdp-progress", 2, Cell)
