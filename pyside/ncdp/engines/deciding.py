"""Asking an engine, and checking its evidence."""

import time
from collections.abc import Sequence
from dataclasses import replace
from threading import Event
from typing import Any

from ncdp.engines.interface import Answer, Step, Task, shown
from ncdp.engines.options import Options
from ncdp.engines.pool import Worker, worker_for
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
    return decide_each([replace(problem, question=question)], engine, options)[0]


def decide_each(problems: Sequence[Problem], engine: str, options: Options) -> list[Result]:
    """Ask each problem's own question. Each has the limits to itself, and a failure costs only its own answer."""
    if engine == "auto":
        results = [_raced(problem, options) for problem in problems]
    else:
        results = _asked(problems, engine, options)
    if not (options.proof or options.certify) or engine not in CERTIFIED:
        return results
    from ncdp.engines.certifying import certified

    return [
        certified(r, _task(problem, r.answered_by or engine, options)) if r.verdict in ("valid", "unsat") else r
        for problem, r in zip(problems, results, strict=True)
    ]


def _raced(problem: Problem, options: Options) -> Result:
    from ncdp.engines.racing import race

    return race(lambda racer, stop: _asked([problem], racer, options, stop)[0])


def chosen_engine(engine: str | None, options: Options) -> str:
    """The one engine to ask: the named one, the one whose option is given, or the logic's default.

    A listing comes last, since it may be from the environment. `otten` is too slow for most intuitionistic formulas.
    """
    listing_last = sorted(READERS, key=lambda name: name == "listing")
    implied = (READERS[name][0] for name in listing_last if getattr(options, name))
    engine = engine or next(implied, "otten" if options.logic == "classical" else "auto")
    if engine not in CERTIFIED and (options.proof or options.certify):
        raise InputError(f"{engine} writes no proofs; these do: {', '.join(CERTIFIED)}")
    return engine


def _task(problem: Problem, engine: str, options: Options) -> Task:
    if problem.question == "valid":
        return Task(problem.formula, engine, options, problem._matrix, declared=problem._declared)
    return Task(complement(problem.formula), engine, options, negated=True, declared=problem._declared)


def _asked(problems: Sequence[Problem], engine: str, options: Options, stop: Event | None = None) -> list[Result]:
    """When a worker is lost, a new one gets the problems that are left."""
    results: list[Result] = []
    while waiting := problems[len(results) :]:
        began = time.perf_counter()
        try:
            with worker_for(engine, options, stop) as worker:
                for problem in waiting:
                    worker.post(("task", _task(problem, engine, options)))
                for problem in waiting:
                    if worker.is_sound:
                        results.append(_answered(worker, problem, engine, options))
        except NoAnswerError as error:  # the engine did not start
            results.append(_result(waiting[0], engine, options, (), _unanswered(error, engine, began)))
    return results


def _answered(worker: Worker, problem: Problem, engine: str, options: Options) -> Result:
    steps: list[Step | Blame] = [Step("formula", shown(problem.formula))] if options.trace else []
    if options.trace and problem.question == "sat":
        steps.append(Step("negation", f"satisfiable unless this is valid: {shown(complement(problem.formula))}"))
    warnings, began = tuple(worker.warnings), time.perf_counter()
    try:
        answer, seconds = worker.answer(options.timeout, options.memory, steps.append)
    except NoAnswerError as error:
        fields = _unanswered(error, engine, began)
    else:
        fields = _checked(engine, problem, answer)
        fields |= {"seconds": seconds, "stats": answer.stats, "unsound_rules": answer.unsound_rules}
        if not answer.valid and answer.countermodel is None and answer.kripke is None:
            warnings += (f"{engine} shows no assignment, so its verdicts of this kind are not checked",)
    return _result(problem, engine, options, warnings, fields | _observed(steps))


def _result(
    problem: Problem, engine: str, options: Options, warnings: tuple[str, ...], fields: dict[str, Any]
) -> Result:
    return Result(problem.name, engine, warnings=problem.warnings + warnings, logic=options.logic, **fields)


def _unanswered(error: NoAnswerError, engine: str, began: float) -> dict[str, Any]:
    if error.cause == "input":
        raise InputError(str(error)) from None
    return {
        "verdict": "unknown" if error.cause in LIMITS else "error",
        "reason": str(error) + _ADVICE * (engine == "otten" and error.cause in LIMITS),
        "cause": error.cause,
        "seconds": time.perf_counter() - began,
    }


def _observed(steps: list[Step | Blame]) -> dict[str, Any]:
    blame = next((step for step in steps if isinstance(step, Blame)), None)
    return {"trace": tuple(step for step in steps if isinstance(step, Step)), "blame": blame}


def _checked(engine: str, problem: Problem, answer: Answer) -> dict[str, Any]:
    """The verdict, with its assignment if that passes the check."""
    question = problem.question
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
