"""Asking an engine, and checking its evidence."""

import time
from dataclasses import replace
from typing import Any

from ncdp.engines.interface import Answer, Step, Task, shown
from ncdp.engines.options import Options
from ncdp.engines.pool import NoAnswerError, worker_for
from ncdp.engines.result import LIMITS, Result
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import Input, as_problem
from ncdp.oracle import Blame
from ncdp_translations.formula import complement
from ncdp_translations.semantics import evaluate


def prove(input: Input, engine: str = "otten", **options: Any) -> Result:
    """Is the formula valid? Raises `InputError` for bad input; a limit gives the verdict "unknown"."""
    return decide(as_problem(input), "valid", engine, Options.of(**options))


def sat(input: Input, engine: str = "otten", **options: Any) -> Result:
    """Is the formula satisfiable? Otherwise like `prove`."""
    return decide(as_problem(input), "sat", engine, Options.of(**options))


def decide(problem: Problem, question: Question, engine: str, options: Options) -> Result:
    if question == "valid":
        task = Task(problem.formula, engine, options, problem._matrix, declared=problem._declared)
    else:
        task = Task(complement(problem.formula), engine, options, negated=True, declared=problem._declared)
    steps: list[Step | Blame] = [Step("formula", shown(problem.formula))] if options.trace else []
    if options.trace and question == "sat":
        steps.append(Step("negation", f"satisfiable unless this is valid: {shown(task.formula)}"))
    result = Result(problem.name, engine, "unknown", warnings=problem.warnings)
    began = time.perf_counter()
    try:
        with worker_for(engine, options) as worker:
            result = replace(result, warnings=(*result.warnings, *worker.warnings))
            began = time.perf_counter()
            answer, seconds = worker.ask(("task", task), options.timeout, options.memory, steps.append)
    except NoAnswerError as error:
        if error.cause == "input":
            raise InputError(str(error)) from None
        return replace(
            result,
            verdict="unknown" if error.cause in LIMITS else "error",
            seconds=time.perf_counter() - began,
            reason=str(error),
            cause=error.cause,
            **_observed(steps),
        )
    return _checked(replace(result, seconds=seconds, stats=answer.stats, **_observed(steps)), problem, question, answer)


def _observed(steps: list[Step | Blame]) -> dict[str, Any]:
    blame = next((step for step in steps if isinstance(step, Blame)), None)
    return {"trace": tuple(step for step in steps if isinstance(step, Step)), "blame": blame}


def _checked(result: Result, problem: Problem, question: Question, answer: Answer) -> Result:
    if answer.valid:
        return replace(result, verdict="valid" if question == "valid" else "unsat")
    if answer.countermodel is None:
        warning = f"{result.engine} shows no assignment, so its verdicts of this kind are not checked"
        return replace(
            result, verdict="not_valid" if question == "valid" else "sat", warnings=(*result.warnings, warning)
        )
    model = {name: answer.countermodel.get(name, False) for name in problem.atoms}
    if evaluate(problem.formula, model) != (question == "sat"):
        claim, effect = ("not valid", "falsify") if question == "valid" else ("satisfiable", "satisfy")
        reason = f"{result.engine} says {claim}, but its assignment does not {effect} the input"
        return replace(result, verdict="error", reason=reason, cause="bad_model")
    if question == "valid":
        return replace(result, verdict="not_valid", countermodel=model)
    return replace(result, verdict="sat", model=model)
