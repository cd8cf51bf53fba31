"""What is wrong with the engines' answers to one problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from ncdp.engines.interface import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.oracle import TABLE_ATOMS, Blame, Oracle
from ncdp.solving.asking import decide_each
from ncdp.solving.comparison import ask_referee, with_blame
from ncdp.solving.engine import Engine
from ncdp.solving.result import Result
from ncdp_translations.clausal.distribution import predicted_size
from ncdp_translations.formula import complement
from ncdp_translations.semantics import Model

Kind = Literal["wrong_verdict", "bad_model", "bad_proof", "crash", "hang", "unsound_step"]
_EASY_LITERALS = 50_000


@dataclass(frozen=True)
class Fault:
    """`evidence` is a checked assignment that contradicts the engine."""

    kind: Kind
    engine: str
    detail: str
    evidence: Model | None = None
    blame: Blame | None = None

    @property
    def key(self) -> str:
        """Equal for faults that look like the same one. A blamed rule has one key for all its symptoms."""
        if self.blame:
            return f"{self.engine}: {self.blame.rule}"
        return f"{self.engine}: {self.kind}" + ("" if self.kind == "hang" else ": " + _general(self.detail))


def _general(detail: str) -> str:
    """A message without what differs from case to case: paths, terms and numbers, but not a signal's or status's."""
    return re.sub(r"(?<!signal )(?<!status )\b\w*\d+\b|\S*/\S+|[(\[].*", "", detail)[:120]


@dataclass(frozen=True)
class Examination:
    """`valid` (for "sat": unsatisfiable) is None if nothing decided the problem."""

    valid: bool | None
    results: list[Result]
    faults: list[Fault]


def examine(problem: Problem, engines: Sequence[Engine], options: Options) -> Examination:
    return examine_each([problem], engines, options)[0]


def examine_each(problems: Sequence[Problem], engines: Sequence[Engine], options: Options) -> list[Examination]:
    """Each engine takes all the problems in one go, which is much faster than taking turns."""
    options = replace(options, is_judged=True)
    columns = [decide_each(problems, engine, options) for engine in engines]
    return [_judged(problem, engines, results, options) for problem, *results in zip(problems, *columns, strict=True)]


def _judged(problem: Problem, engines: Sequence[Engine], results: list[Result], options: Options) -> Examination:
    """The truth table judges a small problem. A large one is judged by checked assignments, and then by a referee."""
    for result in results:
        if result.cause == "unavailable":
            raise InputError(f"{result.engine}: {result.reason}")
    goal = problem.formula if problem.question == "valid" else complement(problem.formula)
    evidence = next((result._assignment for result in results if result._assignment is not None), None)
    valid: bool | None = False
    if evidence is None and len(atoms := problem.formula.atoms) <= TABLE_ATOMS:
        evidence = Oracle(atoms).falsifying(goal)
        valid = evidence is None
    elif evidence is None and sum(result.verdict in ("valid", "unsat") for result in results) == len(results) > 1:
        valid = True
    elif evidence is None:
        referee = ask_referee(problem, options)
        evidence, valid = referee._assignment, referee._assignment is None if referee.decided else None

    def is_easy() -> bool:
        """Small by every engine's measure, so that reaching a limit is a fault."""
        return len(goal.atoms) <= TABLE_ATOMS and predicted_size(~goal).literals <= _EASY_LITERALS

    def faults() -> Iterator[Fault]:
        for engine, result in zip(engines, results, strict=True):
            found = _symptom(result, valid, engine._procedure.is_complete)
            if found and (found[0] != "hang" or is_easy()):
                if found[0] in ("wrong_verdict", "bad_model", "bad_proof"):
                    result = with_blame(result, engine, problem, options)
                shown = evidence if found[0] == "wrong_verdict" else None
                yield Fault(found[0], result.engine, found[1], shown, result.blame)

    return Examination(valid, results, list(faults()))


def _symptom(result: Result, valid: bool | None, is_complete: bool) -> tuple[Kind, str] | None:
    claims_assignment = result.verdict in ("not_valid", "sat") or result.cause == "bad_model"
    if (result.verdict in ("valid", "unsat") or result.cause == "bad_proof") and valid is False:
        return (
            "wrong_verdict",
            f"it says {'unsat' if result.verdict == 'unsat' else 'valid'}, and a checked assignment shows otherwise",
        )
    if claims_assignment and valid:
        return "wrong_verdict", "it claims an assignment, and there is none"
    if result.cause == "bad_model":
        return "bad_model", "its assignment fails the check"
    if result.cause in ("bad_proof", "uncertified"):
        return "bad_proof", result.reason or ""
    if result.cause == "crash":
        return "crash", result.reason or ""
    if result.cause in ("timeout", "memory") or (result.cause == "gave_up" and is_complete):
        return "hang", result.reason or ""
    return ("unsound_step", "the verdict is right, but a step is not") if result.blame else None
