"""Several engines on one problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ncdp.engines.deciding import decide
from ncdp.engines.options import Options
from ncdp.engines.registry import engine_named
from ncdp.engines.result import Result
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import Input, as_problem

DEFAULT_ENGINES = ("otten", "trvld")


@dataclass(frozen=True)
class Comparison:
    """The engines' results for one question, in the order in which the engines were named."""

    input: str
    question: Question
    results: tuple[Result, ...]

    @property
    def contradicted(self) -> tuple[str, ...]:
        """The engines that checked evidence speaks against. There is no vote."""
        witnessed = any(result.verdict in ("not_valid", "sat") for result in self.results)
        return tuple(
            result.engine
            for result in self.results
            if result.cause == "bad_model" or (witnessed and result.verdict in ("valid", "unsat"))
        )

    @property
    def agree(self) -> bool:
        return not self.contradicted

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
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
        }


def engine_list(engines: str | Sequence[str]) -> list[str]:
    names = [name.strip() for name in engines.split(",")] if isinstance(engines, str) else list(engines)
    for name in names:
        engine_named(name)
    return list(dict.fromkeys(names))


def compare(input: Input, engines: str | Sequence[str] = DEFAULT_ENGINES, **options: Any) -> Comparison:
    """Ask each engine the problem's own question, one after another."""
    names = engine_list(engines)
    if not names:
        raise InputError("name at least one engine")
    return compare_problem(as_problem(input), names, Options.of(**options))


def compare_problem(problem: Problem, engines: Sequence[str], options: Options) -> Comparison:
    results = tuple(decide(problem, problem.question, engine, options) for engine in engines)
    return Comparison(problem.name, problem.question, results)
