"""Asking an engine, and checking its evidence."""

import time
from threading import Event
from typing import Any

from ncdp.engines.interface import Answer, Step, Task, shown
from ncdp.engines.options import Options
from ncdp.engines.pool import worker_for
from ncdp.engines.registry import CERTIFIED, READERS
from ncdp.engines.result import LIMITS, Result
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import Input, as_problem
from ncdp.oracle import Blame
from ncdp_translations.formula import complement
from ncdp_translations.kripke import forces, is_well_formed
from ncdp_translations.semantics import evaluate

_ADVICE = "; --engine auto is much stronger"


def prove(input: Input, engine: str | None = None, **options: Any) -> Result:
    """Is the formula valid? Raises `InputError` for bad input; a limit gives the verdict "unknown"."""
    checked = Options.of(**options)
    return decide(as_problem(input), "valid", chosen_engine(engine, checked), checked)


def sat(input: Input, engine: str | None = None, **options: Any) -> Result:
    """Is the formula satisfiable? Otherwise like `prove`."""
    checked = Options.of(**options)
    return decide(as_problem(input), "sat", chosen_engine(engine, checked), checked)


def decide(problem: Problem, question: Question, engine: str, options: Options) -> Result:
    if engine == "auto":
        from ncdp.engines.racing import race

        result = race(lambda racer, stop: _asked(problem, question, racer, options, stop))
    else:
        result = _asked(problem, question, engine, options)
    if (options.proof or options.certify) and engine in CERTIFIED and result.verdict in ("valid", "unsat"):
        from ncdp.engines.certifying import certified

        return certified(result, _task(problem, question, result.answered_by or engine, options))
    return result


def chosen_engine(engine: str | None, options: Options) -> str:
    """The one engine to ask: the named one, the one whose option is given, or the logic's default.

    A listing comes last, since it may be from the environment. `otten` is too slow for most intuitionistic formulas.
    """
    implying = ("rules", "interpreted", "faithful", "order", "without", "listing", "check_steps")
    implied = (READERS[name][0] for name in implying if getattr(options, name))
    engine = engine or next(implied, "otten" if options.logic == "classical" else "auto")
    if engine not in CERTIFIED and (options.proof or options.certify):
        raise InputError(f"{engine} writes no proofs; these do: {', '.join(CERTIFIED)}")
    return engine


def _task(problem: Problem, question: Question, engine: str, options: Options) -> Task:
    if question == "valid":
        return Task(problem.formula, engine, options, problem._matrix, declared=problem._declared)
    return Task(complement(problem.formula), engine, options, negated=True, declared=problem._declared)


def _asked(problem: Problem, question: Question, engine: str, options: Options, stop: Event | None = None) -> Result:
    task = _task(problem, question, engine, options)
    steps: list[Step | Blame] = [Step("formula", shown(problem.formula))] if options.trace else []
    if options.trace and question == "sat":
        steps.append(Step("negation", f"satisfiable unless this is valid: {shown(task.formula)}"))
    warnings = problem.warnings
    began = time.perf_counter()
    try:
        with worker_for(engine, options, stop) as worker:
            warnings += tuple(worker.warnings)
            began = time.perf_counter()
            answer, seconds = worker.ask(("task", task), options.timeout, options.memory, steps.append)
    except NoAnswerError as error:
        if error.cause == "input":
            raise InputError(str(error)) from None
        seconds = time.perf_counter() - began
        fields: dict[str, Any] = {
            "verdict": "unknown" if error.cause in LIMITS else "error",
            "reason": str(error) + _ADVICE * (engine == "otten" and error.cause in LIMITS),
            "cause": error.cause,
        }
        fields |= _observed(steps)
        return Result(problem.name, engine, seconds=seconds, warnings=warnings, logic=options.logic, **fields)
    if not answer.valid and answer.countermodel is None and answer.kripke is None:
        warnings += (f"{engine} shows no assignment, so its verdicts of this kind are not checked",)
    fields = _observed(steps) | _checked(engine, problem, question, answer)
    fields |= {"stats": answer.stats, "unsound_rules": answer.unsound_rules}
    return Result(problem.name, engine, seconds=seconds, warnings=warnings, logic=options.logic, **fields)


def _observed(steps: list[Step | Blame]) -> dict[str, Any]:
    blame = next((step for step in steps if isinstance(step, Blame)), None)
    return {"trace": tuple(step for step in steps if isinstance(step, Step)), "blame": blame}


def _checked(engine: str, problem: Problem, question: Question, answer: Answer) -> dict[str, Any]:
    """The verdict, with its assignment if that passes the check."""
    if answer.valid:
        return {"verdict": "valid" if question == "valid" else "unsat"}
    verdict, evidence = ("not_valid", "countermodel") if question == "valid" else ("sat", "model")
    if answer.kripke is not None:
        if is_well_formed(answer.kripke) and not forces(answer.kripke, problem.formula):
            return {"verdict": verdict, "kripke": answer.kripke}
        reason = f"{engine} says not valid, but its Kripke model does not refute the input"
        return {"verdict": "error", "reason": reason, "cause": "bad_model"}
    if answer.countermodel is None:
        return {"verdict": verdict}
    model = {name: answer.countermodel.get(name, False) for name in problem.atoms}
    if evaluate(problem.formula, model) != (question == "sat"):
        claim, effect = ("not valid", "falsify") if question == "valid" else ("satisfiable", "satisfy")
        reason = f"{engine} says {claim}, but its assignment does not {effect} the input"
        return {"verdict": "error", "reason": reason, "cause": "bad_model"}
    return {"verdict": verdict, evidence: model}
