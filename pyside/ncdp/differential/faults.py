"""What is wrong with the engines' answers to one problem."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ncdp.differential import targets
from ncdp.differential.judging import Truth, truth_of
from ncdp.engines.function.target import TARGET
from ncdp.engines.interface import Options, Transcript
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem, goal_of
from ncdp.oracle import TABLE_ATOMS, Blame
from ncdp.solving.asking import decide_each, logic_of
from ncdp.solving.comparison import with_blame
from ncdp.solving.engine import Engine
from ncdp.solving.result import Result
from ncdp_translations.clausal.distribution import predicted_size
from ncdp_translations.formula import Formula, atom, tree_size

_EASY_TARGET_ATOMS, _EASY_TARGET_SIZE = 4, 25
"""A library's simplifier may fairly take long on what is easy to decide. So may an intuitionistic prover."""
_EASY_LITERALS = 50_000


@dataclass(frozen=True)
class Fault:
    """docs/testing.md lists the kinds. `truth` has the checked evidence that contradicts the engine.

    `gist` is what it has in common with its repeats, where that is not just its message without the numbers.
    """

    kind: str
    engine: str
    detail: str
    truth: Truth = Truth(None)  # noqa: RUF009 - it is a tuple
    blame: Blame | None = None
    transcript: Transcript | None = None
    gist: str | None = None

    @property
    def key(self) -> str:
        """Equal for faults that look like the same one. A blamed rule has one key for all its symptoms."""
        if self.blame:
            return f"{self.engine}: {self.blame.rule}"
        return f"{self.engine}: {self.kind}" + (
            "" if self.kind == "hang" else f": {self.gist or _general(self.detail)}"
        )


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
    for result in (result for column in columns for result in column if result.cause == "unavailable"):
        raise InputError(f"{result.engine}: {result.reason}")
    if engines[0].name == TARGET.name:
        return [
            _of_target(problem, engines[0], result, options)
            for problem, result in zip(problems, columns[0], strict=True)
        ]
    return [_judged(problem, engines, results, options) for problem, *results in zip(problems, *columns, strict=True)]


def _is_tiny(formula: Formula) -> bool:
    return len(formula.atoms) <= _EASY_TARGET_ATOMS and tree_size(formula) <= _EASY_TARGET_SIZE


def _of_target(problem: Problem, target: Engine, result: Result, options: Options) -> Examination:
    is_hanging = result.cause in ("timeout", "memory") and _is_tiny(problem.formula)
    if is_hanging:  # its first call may have spent the time on imports
        warming, result = decide_each([replace(problem, formula=atom("p")), problem], target, options)
        is_hanging = warming.decided and result.cause in ("timeout", "memory")
    transcript, label, faults = result._transcript or Transcript(), result.engine, []
    if transcript.place:
        faults.append(Fault("crash", label, transcript.returned, transcript=transcript, gist=transcript.place))
    elif result.cause == "crash":
        faults.append(Fault("crash", label, result.reason or ""))
    elif is_hanging:
        faults.append(Fault("hang", label, result.reason or ""))
    elif result.decided and transcript.kind:
        try:
            flaw = targets.flaw_of(transcript.kind, transcript.returned, problem, options)
        except NoAnswerError as error:
            result, flaw = replace(result, verdict="unknown", cause=error.cause, reason=str(error)), None
        if flaw:
            detail = f"{flaw.gist}: {flaw.particulars}" if flaw.particulars else flaw.gist
            faults.append(Fault(flaw.kind, label, detail, flaw.truth, gist=flaw.gist))
    return Examination(None, [result], faults)


def _truth(problem: Problem, results: list[Result], options: Options) -> Truth:
    """Checked evidence decides. So does the truth table, or else a referee, unless several engines agree."""
    if witness := next((result for result in results if result._has_evidence), None):
        return Truth(False, witness._assignment, witness.kripke)
    goal, logic = goal_of(problem), logic_of(problem, options)
    is_unanimous = sum(result.verdict in ("valid", "unsat") for result in results) == len(results) > 1
    if is_unanimous and len(goal.atoms) > TABLE_ATOMS:
        return Truth(True)
    is_denied = any(result.verdict in ("not_valid", "sat") or result.cause == "bad_model" for result in results)
    return truth_of(goal, logic, options, is_denied)


def _judged(problem: Problem, engines: Sequence[Engine], results: list[Result], options: Options) -> Examination:
    truth = _truth(problem, results, options)

    def is_easy() -> bool:
        """Small by every engine's measure, so that reaching a limit is a fault."""
        goal = goal_of(problem)
        if logic_of(problem, options) != "classical":
            return len(goal.atoms) <= 1 and _is_tiny(goal)
        return len(goal.atoms) <= TABLE_ATOMS and predicted_size(~goal).literals <= _EASY_LITERALS

    def faults() -> Iterator[Fault]:
        for engine, result in zip(engines, results, strict=True):
            found = _symptom(result, truth.valid, engine._procedure.is_complete)
            if found and (found[0] != "hang" or is_easy()):
                if found[0] in ("wrong_verdict", "bad_model", "bad_proof"):
                    result = with_blame(result, engine, problem, options)
                shown = truth if found[0] == "wrong_verdict" else Truth(None)
                detail = found[1].replace("assignment", "Kripke model") if shown.kripke else found[1]
                yield Fault(
                    found[0], result.engine, detail, shown, result.blame, result._transcript, _general(found[1])
                )

    return Examination(truth.valid, results, list(faults()))


def _symptom(result: Result, valid: bool | None, is_complete: bool) -> tuple[str, str] | None:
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
