"""Several engines on one problem."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ncdp.engines.commands import external_engines
from ncdp.engines.deciding import decide
from ncdp.engines.options import Options
from ncdp.engines.registry import AUDITED, engine_named
from ncdp.engines.result import Result
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import Input, as_problem

DEFAULT_ENGINES = ("otten", "trvld")
Engines = str | Sequence[str]
_TABLE_ATOMS = 22


@dataclass(frozen=True)
class Comparison:
    """The engines' results for one question, in the order in which the engines were named.

    `referee` is a further result, asked for when engines differ and none of them shows an assignment.
    """

    input: str
    question: Question
    results: tuple[Result, ...]
    referee: Result | None = None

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
        if not self.agree:
            return 4
        return 0 if sum(result.decided for result in self.results) >= 2 else 3

    def _repr_html_(self) -> str:
        from ncdp.views.notebook import comparison_html

        return comparison_html(self)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            "input": self.input,
            "question": self.question,
            "agree": self.agree,
            "contradicted": list(self.contradicted),
            "results": [result.to_json() for result in self.results],
            **({} if self.referee is None else {"referee": self.referee.to_json()}),
        }


def _differ(results: Sequence[Result]) -> bool:
    return len({result.verdict for result in results if result.decided}) > 1


def engine_names(engines: Engines) -> list[str]:
    return [name.strip() for name in engines.split(",")] if isinstance(engines, str) else list(engines)


def engine_list(engines: Engines, options: Options) -> list[str]:
    """The named engines, then the external ones."""
    names = list(dict.fromkeys([*filter(None, engine_names(engines)), *external_engines(options.external)]))
    for name in names:
        engine_named(name, options)
    if options.proof:
        raise InputError("a proof file is for one engine: use certify here")
    if not names:
        raise InputError("name at least one engine")
    return names


def compare(input: Input, engines: Engines = DEFAULT_ENGINES, **options: Any) -> Comparison:
    """Ask each engine the problem's own question, one after another."""
    checked = Options.of(**options)
    return compare_problem(as_problem(input), engine_list(engines, checked), checked)


def compare_problem(problem: Problem, engines: Sequence[str], options: Options) -> Comparison:
    """A contradicted engine whose steps can be checked runs again, to find the one to blame."""
    results = tuple(decide(problem, problem.question, engine, options) for engine in engines)
    comparison = Comparison(problem.name, problem.question, results)
    if _differ(results) and comparison.witness is None:
        comparison = replace(comparison, referee=ask_referee(problem, options))
    blamed = (with_blame(r, problem, options) if r.engine in comparison.contradicted else r for r in results)
    return replace(comparison, results=tuple(blamed))


def ask_referee(problem: Problem, options: Options) -> Result:
    engine = "table" if len(problem.formula.atoms) <= _TABLE_ATOMS and options.logic == "classical" else "cdcl"
    return decide(problem, problem.question, engine, Options(options.timeout, options.memory, logic=options.logic))


def with_blame(result: Result, problem: Problem, options: Options) -> Result:
    if options.check_steps or result.engine not in AUDITED:
        return result
    again = decide(
        problem, problem.question, result.engine, replace(options, check_steps=True, trace=False, certify=False)
    )
    return replace(result, blame=again.blame)
