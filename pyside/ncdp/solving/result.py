"""One engine's answer to one question."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from msgspec import structs

from ncdp.display import Displayed
from ncdp.errors import FAILED_EVIDENCE, LIMITS, Cause, NoAnswerError
from ncdp.messages import Transcript
from ncdp.steps import Blame, Step
from ncdp.storage import results as records
from ncdp.storage.dependencies import Hashes
from ncdp.storage.records import json_of
from ncdp.storage.results import record_of_step, step_of_record
from ncdp.storage.schemas import Verdict, kripke_model, stored_worlds
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.semantics import Model

_EXIT_STATUSES: dict[Cause | None, int] = {
    **dict.fromkeys((Cause.INPUT, Cause.UNAVAILABLE, Cause.OUTPUT), 2),
    **dict.fromkeys(FAILED_EVIDENCE, 4),
}


class Provenance(NamedTuple):
    """The problem's files; those that the engine has `loaded`, with their hashes; and what passed to a subject."""

    inputs: tuple[str, ...] = ()
    loaded: Hashes = {}  # noqa: RUF012 - it is never changed
    transcript: Transcript | None = None

    @property
    def files(self) -> tuple[str, ...]:
        """No output may replace one of these."""
        return (*self.inputs, *self.loaded)


@dataclass(frozen=True)
class Result(Displayed):
    """A countermodel or model here has been checked against the input.

    Without a verdict, or without a proof that was asked for, `reason` says why in words and `cause` in one word.
    A `caveat` names work on a verdict that a limit cut off, such as checking its steps.

    A verdict without evidence from the user's own `program` is `confirmed` by a bundled engine. If that reached a
    limit, `confirmed` is False, and the verdict is only the program's word.
    """

    input: str
    engine: str
    verdict: Verdict
    seconds: float = 0.0
    countermodel: Model | None = None
    model: Model | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    reason: str | None = None
    cause: Cause | None = None
    warnings: tuple[str, ...] = ()
    trace: tuple[Step, ...] = field(default=(), repr=False)
    blame: Blame | None = None
    unsound_rules: tuple[str, ...] = ()
    logic: str = "classical"
    kripke: Kripke | None = None
    answered_by: str | None = None
    proof: str | None = None
    certified: bool | None = None
    caveat: str | None = None
    confirmed: bool | None = None
    program: str | None = None
    true_outputs: tuple[str, ...] = ()
    _provenance: Provenance = field(default=Provenance(), repr=False, compare=False)

    def __bool__(self) -> bool:
        """Whether the answer is yes. An undecided result raises, so that it is never taken for a no."""
        if not self.decided:
            raise ValueError(f"the result is neither yes nor no: {self.reason}")
        if self.confirmed is False:
            raise ValueError(f"the result is neither yes nor no: {self.caveat}")
        return self.verdict in ("valid", "sat")

    @property
    def decided(self) -> bool:
        return self.verdict not in ("unknown", "error")

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        if self.blame:
            return 4
        if self.decided and False not in (self.certified, self.confirmed):
            return 0 if self.verdict in ("valid", "sat") else 1
        return _EXIT_STATUSES.get(self.cause, 3)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return json_of(record_of_result(self))


def provenance(result: Result) -> Provenance:
    return result._provenance


def new_result(provenance: Provenance, **fields: Any) -> Result:
    return Result(**fields, _provenance=provenance)


def with_provenance(result: Result, **changes: Any) -> Result:
    return replace(result, _provenance=result._provenance._replace(**changes))


def verdict_in_words(result: Result) -> str:
    return {"sat": "satisfiable", "unsat": "unsatisfiable"}.get(result.verdict, result.verdict.replace("_", " "))


def is_to_be_proved(result: Result) -> bool:
    """Whether its verdict is one that has a proof, and is not in doubt."""
    return result.verdict in ("valid", "unsat") and result.confirmed is not False


def assignment_of(result: Result) -> Model | None:
    return result.model if result.countermodel is None else result.countermodel


def has_evidence(result: Result) -> bool:
    return assignment_of(result) is not None or result.kripke is not None


def record_of_result(result: Result) -> records.Result:
    fields: dict[str, Any] = {name: getattr(result, name) for name in records.Result.__struct_fields__} | {
        "unsound_rules": list(result.unsound_rules) or None,
        "logic": None if result.logic == "classical" else result.logic,
        "kripke": stored_worlds(result.kripke),
        "seconds": round(result.seconds, 6),
        "warnings": list(result.warnings) or None,
        "true_outputs": list(result.true_outputs) or None,
        "trace": list(map(record_of_step, result.trace)) or None,
    }
    return records.Result(**fields)


def result_of_record(record: records.Result) -> Result:
    fields: dict[str, Any] = structs.asdict(record) | {
        "unsound_rules": tuple(record.unsound_rules or ()),
        "logic": record.logic or "classical",
        "kripke": kripke_model(record.kripke),
        "warnings": tuple(record.warnings or ()),
        "true_outputs": tuple(record.true_outputs or ()),
        "trace": tuple(map(step_of_record, record.trace or ())),
    }
    return Result(**fields)


def unread(name: str, engine: str, error: Exception) -> Result:
    """The result for an input that was refused, or whose reading reached a limit."""
    cause = error.cause if isinstance(error, NoAnswerError) else Cause.INPUT
    return Result(name, engine, "unknown" if cause in LIMITS else "error", reason=str(error), cause=cause)
