"""One engine's answer to one question."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from ncdp.basics.errors import FAILED_EVIDENCE, LIMITS, Cause, NoAnswerError
from ncdp.basics.steps import Blame, Step
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Countermodel
from ncdp.solving import text
from ncdp.storage.dependencies import Hashes
from ncdp.storage.records import Name, Seconds, list_set_fields
from ncdp.tasks.messages import Transcript
from ncdp_translations.semantics import Kripke, Valuation, require_valuation

Verdict = Literal["valid", "not_valid", "sat", "unsat", "unknown", "error"]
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
        """The files that no output may replace."""
        return (*self.inputs, *self.loaded)


@dataclass(frozen=True, kw_only=True)
class Result:
    """One engine's answer to one question. A countermodel or model in it has been checked against the input.

    Without a verdict, or without a proof that was asked for, `reason` says why in words and `cause` in one word.
    A `caveat` names work on a verdict that a limit cut off, such as checking its steps.

    A verdict without evidence from the user's own `program` is `confirmed` by a bundled engine. If that reached a
    limit, `confirmed` is False, and the verdict is only the program's word. A program that replaces only some
    predicates is `laid_over` others.

    `seconds` go by the clock. `cpu_seconds` count the processor's work, and are known only where there is an answer.
    """

    input: str
    engine: Name
    program: str | None = None
    laid_over: tuple[str, ...] = ()
    answered_by: str | None = None
    verdict: Verdict
    unsound_rules: tuple[str, ...] = ()
    countermodel: Valuation | None = None
    model: Valuation | None = None
    true_outputs: tuple[str, ...] = ()
    logic: Name = DEFAULT_LOGIC.name
    kripke: Kripke | None = None
    proof: str | None = None
    certified: bool | None = None
    confirmed: bool | None = None
    reason: str | None = None
    cause: Cause | None = None
    caveat: str | None = None
    seconds: Seconds = 0.0
    cpu_seconds: Seconds | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    blame: Blame | None = None
    warnings: tuple[str, ...] = ()
    trace: tuple[Step, ...] = field(default=(), repr=False)
    _provenance: Provenance = field(default=Provenance(), repr=False, compare=False)

    def __post_init__(self) -> None:
        require_valuation(self.countermodel or self.model)
        for name in ("steps", "inferences"):  # reports calculate with these two, also after reading a stored result
            if (count := self.stats.get(name)) is not None and not (type(count) is int and abs(count) < 10**300):
                raise ValueError(f"Its {name} are no count")

    def _repr_html_(self) -> str:
        return text.show_result_in_html(self)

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
        return list_set_fields(self, always=["seconds"]) | {"seconds": round(self.seconds, 6)}


def provenance(result: Result) -> Provenance:
    return result._provenance


def with_provenance(result: Result, **changes: Any) -> Result:
    return replace(result, _provenance=result._provenance._replace(**changes))


def is_to_be_proved(result: Result) -> bool:
    """Whether its verdict is one that has a proof, and is not in doubt."""
    return result.verdict in ("valid", "unsat") and result.confirmed is not False


def assignment_of(result: Result) -> Valuation | None:
    return result.model if result.countermodel is None else result.countermodel


def evidence_of(result: Result) -> Countermodel | None:
    """The checked model or countermodel, in whichever form the result has it."""
    return assignment_of(result) if result.kripke is None else result.kripke


def has_evidence(result: Result) -> bool:
    return evidence_of(result) is not None


def make_unread_result(name: str, engine: str, error: Exception) -> Result:
    """The result for an input that was refused, or whose reading reached a limit."""
    cause = error.cause if isinstance(error, NoAnswerError) else Cause.INPUT
    return Result(
        input=name, engine=engine, verdict="unknown" if cause in LIMITS else "error", reason=str(error), cause=cause
    )
