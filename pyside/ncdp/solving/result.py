"""One engine's answer to one question."""

from dataclasses import dataclass, field
from typing import Any, Literal

from ncdp.display import Displayed
from ncdp.engines.interface import Transcript
from ncdp.errors import LIMITS, NoAnswerError
from ncdp.oracle import Blame
from ncdp.steps import Step
from ncdp_translations.intuitionistic.kripke import Kripke, worlds_to_json
from ncdp_translations.semantics import Model

Verdict = Literal["valid", "not_valid", "sat", "unsat", "unknown", "error"]


@dataclass(frozen=True)
class Result(Displayed):
    """A countermodel or model here has been checked against the input.

    Without a verdict, or without a proof that was asked for, `reason` says why in words and `cause` in one word.
    A `caveat` names work on a verdict that a limit cut off, such as checking its steps.
    """

    input: str
    engine: str
    verdict: Verdict
    seconds: float = 0.0
    countermodel: Model | None = None
    model: Model | None = None
    stats: dict[str, Any] = field(default_factory=dict)
    reason: str | None = None
    cause: str | None = None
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
    _inputs: tuple[str, ...] = field(default=(), repr=False, compare=False)  # the problem's files
    _loaded: dict[str, str | None] = field(default_factory=dict, repr=False, compare=False)  # the engine's, with hashes
    _transcript: Transcript | None = field(default=None, repr=False, compare=False)

    @property
    def _files(self) -> tuple[str, ...]:
        """No output may replace one of these."""
        return (*self._inputs, *self._loaded)

    @property
    def _assignment(self) -> Model | None:
        return self.model if self.countermodel is None else self.countermodel

    @property
    def _has_evidence(self) -> bool:
        return self._assignment is not None or self.kripke is not None

    def __bool__(self) -> bool:
        """Whether the answer is yes. An undecided result raises, so that it is never taken for a no."""
        if not self.decided:
            raise ValueError(f"the result is neither yes nor no: {self.reason}")
        return self.verdict in ("valid", "sat")

    @property
    def decided(self) -> bool:
        return self.verdict not in ("unknown", "error")

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        if self.blame:
            return 4
        if self.decided and self.certified is not False:
            return 0 if self.verdict in ("valid", "sat") else 1
        return {"input": 2, "unavailable": 2, "output": 2, "bad_model": 4, "bad_proof": 4}.get(self.cause or "", 3)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        entries = {
            "input": self.input,
            "engine": self.engine,
            "answered_by": self.answered_by,
            "verdict": self.verdict,
            "unsound_rules": list(self.unsound_rules) or None,
            "countermodel": self.countermodel,
            "model": self.model,
            "logic": None if self.logic == "classical" else self.logic,
            "kripke": self.kripke and worlds_to_json(self.kripke),
            "proof": self.proof,
            "certified": self.certified,
            "reason": self.reason,
            "cause": self.cause,
            "caveat": self.caveat,
            "seconds": round(self.seconds, 6),
            "stats": self.stats,
            "blame": self.blame and vars(self.blame),
            "warnings": list(self.warnings) or None,
            "trace": [step.to_json() for step in self.trace] or None,
        }
        return {key: value for key, value in entries.items() if value is not None}


def unread(name: str, engine: str, error: Exception) -> Result:
    """The result for an input that was refused, or whose reading reached a limit."""
    cause = error.cause if isinstance(error, NoAnswerError) else "input"
    return Result(name, engine, "unknown" if cause in LIMITS else "error", reason=str(error), cause=cause)
