"""Several engines on one problem."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.display import Displayed
from ncdp.engines.interface import Options
from ncdp.formats.problem import Problem, Question
from ncdp.solving.asking import decide
from ncdp.solving.engine import Engine, engine
from ncdp.solving.result import Result
from ncdp_translations.formula import Formula

_TABLE_ATOMS = 22


@dataclass(frozen=True)
class Comparison(Displayed):
    """The engines' results for one question, in the order in which the engines were named.

    `referee` is a further result, asked for when engines differ and none of them shows an assignment.
    A member of a family has its `family` and `size`.
    """

    input: str
    question: Question
    results: tuple[Result, ...]
    referee: Result | None = None
    family: str | None = None
    size: int | None = None
    _engines: tuple[dict[str, Any], ...] = field(default=(), repr=False, compare=False)  # their descriptions

    @property
    def _refusal(self) -> str | None:
        """Why the input, or an engine's file, could not be used."""
        return next((result.reason for result in self.results if result.cause == "input"), None)

    @property
    def witness(self) -> Result | None:
        """A result whose assignment passed the check."""
        results = (*self.results, *([] if self.referee is None else [self.referee]))
        return next((result for result in results if result._has_evidence), None)

    @property
    def contradicted(self) -> tuple[str, ...]:
        """The engines that checked evidence speaks against. There is no vote."""
        wrong: tuple[str, ...] = ()
        if self.witness is not None:
            wrong = ("valid", "unsat")
        elif self.referee is not None and self.referee.decided:
            wrong = ("not_valid", "sat")
        return tuple(result.engine for result in self.results if result.exit_status == 4 or result.verdict in wrong)

    @property
    def agree(self) -> bool:
        return not self.contradicted and not _differ(self.results)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        if self._refusal:
            return 2
        if not self.agree:
            return 4
        return 0 if sum(result.decided for result in self.results) >= 2 else 3

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "input": self.input,
            "question": self.question,
            "agree": self.agree,
            "contradicted": list(self.contradicted),
            "results": [result.to_json() for result in self.results],
            **({} if self.referee is None else {"referee": self.referee.to_json()}),
            **({} if self.family is None else {"family": self.family, "size": self.size}),
            **({"question": None, "verdict": "error", "reason": self._refusal} if self._refusal else {}),
        }


def _differ(results: Sequence[Result]) -> bool:
    return len({result.verdict for result in results if result.decided}) > 1


def settled(problem: Problem, engines: Sequence[Engine], results: Sequence[Result], options: Options) -> Comparison:
    """Where the engines differ, find out who is wrong. One whose steps can be checked runs again, for the blame."""
    comparison = Comparison(problem.name, problem.question, tuple(results))
    if _differ(results) and comparison.witness is None:
        comparison = replace(comparison, referee=ask_referee(problem, options))
    blamed = (
        with_blame(result, one, problem, options) if one.label in comparison.contradicted else result
        for one, result in zip(engines, results, strict=True)
    )
    descriptions = (one._description(result._loaded) for one, result in zip(engines, results, strict=True))
    return replace(comparison, results=tuple(blamed), _engines=tuple(descriptions))


def referee_for(formula: Formula, logic: str) -> str:
    """The engine that settles a dispute: the truth table while that is quick."""
    return "table" if len(formula.atoms) <= _TABLE_ATOMS and logic == "classical" else "cdcl"


def ask_referee(problem: Problem, options: Options) -> Result:
    plain = Options(options.timeout, options.memory, logic=options.logic)
    return decide(problem, problem.question, engine(referee_for(problem.formula, options.logic)), plain)


def with_blame(result: Result, one: Engine, problem: Problem, options: Options) -> Result:
    if result.blame or options.check_steps or not one._procedure.checks_steps:
        return result
    checking = replace(options, check_steps=True, trace=False, certify=False, stats=False)
    return replace(result, blame=decide(problem, problem.question, one, checking).blame)
