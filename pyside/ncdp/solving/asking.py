"""Asking an engine."""

import time
from collections.abc import Sequence
from dataclasses import replace
from threading import Event as Signal
from typing import Any

from ncdp.engines.interface import Answer, Options, PackedTask, Task, Transcript
from ncdp.errors import LIMITS, InputError, NoAnswerError
from ncdp.formats.problem import Problem, Question, used_for
from ncdp.oracle import Blame
from ncdp.solving import serving
from ncdp.solving.engine import Engine
from ncdp.solving.evidence import checked_verdict
from ncdp.solving.hiring import hired
from ncdp.solving.lineup import distinctly_labelled
from ncdp.solving.result import Result
from ncdp.steps import Event, bounded, shown, step_of
from ncdp.workers.process import Worker
from ncdp_translations.formula import complement

_PROVABLE = ("valid", "unsat")


def decide(
    problem: Problem, question: Question, engine: Engine, options: Options, stop: Signal | None = None
) -> Result:
    return decide_each([problem._with(question=question)], engine, options, stop)[0]


def decide_each(
    problems: Sequence[Problem], engine: Engine, options: Options, stop: Signal | None = None
) -> list[Result]:
    """Ask each problem's own question. Each has the limits to itself, and a failure costs only its own answer."""
    procedure = engine._procedure
    _require_logic(engine, options)
    problems = [as_asked(problem, options) for problem in problems]
    members = {member.label: member for member in distinctly_labelled(engine._members(options.logic))}
    if members:
        results = [_raced(problem, engine.label, list(members.values()), options, stop) for problem in problems]
    else:
        results = _asked(problems, engine, options, stop)
    if not ((options.proof or options.certify) and procedure.certifies):
        return results
    from ncdp.solving.certificates import certified

    return [
        certified(
            result, members.get(result.answered_by or "", engine), [*members.values()], _task(problem, options), stop
        )
        if result.verdict in _PROVABLE
        else result
        for problem, result in zip(problems, results, strict=True)
    ]


def _raced(problem: Problem, label: str, members: list[Engine], options: Options, stop: Signal | None) -> Result:
    """If a proof is wanted, engines that can write one go first, and the race goes on until one of them could."""
    from ncdp.solving.portfolio import Race

    for member in members:
        _require_logic(member, options)
    racing = replace(options, is_racing=True)
    logic = logic_of(problem, options)
    preferred = [member for member in members if member._writes_proofs(logic) and (options.proof or options.certify)]

    def settles(member: Engine, result: Result) -> bool:
        if result.verdict in _PROVABLE and preferred:
            return member in preferred
        return result.decided or result.cause == "bad_model"

    in_order = [*preferred, *(member for member in members if member not in preferred)]
    race = Race(in_order, options, lambda member, leash: _asked([problem], member, racing, leash)[0], settles)
    return race.result(label, stop)


def _require_logic(engine: Engine, options: Options) -> None:
    if options.logic == "classical" and engine._values.get("logic") == "intuitionistic":
        raise InputError(f"{engine.label} decides intuitionistic logic: give --logic intuitionistic")


def _translation_notice(engine: Engine, problem: Problem, options: Options) -> tuple[str, ...]:
    """A prover of the user's own may well be meant as an intuitionistic one."""
    is_prover = engine._procedure.is_users or engine._values.get("entry")
    if logic_of(problem, options) == "classical" or not is_prover or engine._takes_logic(options):
        return ()
    if engine._values.get("logic") == "classical":
        return ()
    remedy = "; if it decides intuitionistic logic, add ':logic=intuitionistic' to its name"
    notice = f"{engine.label} is taken for a classical prover, and gets a translation of the formula"
    return (notice + remedy if engine._procedure.is_users else notice,)


def logic_of(problem: Problem, options: Options) -> str:
    """The two logics agree on satisfiability."""
    return options.logic if problem.question == "valid" else "classical"


def as_asked(problem: Problem, options: Options) -> Problem:
    """With the warnings about its reading that matter for its question."""
    is_intuitionistic = logic_of(problem, options) == "intuitionistic"
    return used_for(problem, "intuitionistic" if is_intuitionistic else problem.question, options.strict)


def _task(problem: Problem, options: Options) -> Task:
    if problem.question == "valid":
        return Task(problem.formula, options, problem._matrix, declared=problem._declared)
    return Task(complement(problem.formula), options, negated=True, declared=problem._declared)


def _packed_task(problem: Problem, options: Options) -> Task | PackedTask:
    if problem._packed:
        return PackedTask(problem._packed, options, negated=problem.question == "sat")
    return _task(problem, options)


def _asked(problems: Sequence[Problem], engine: Engine, options: Options, stop: Signal | None) -> list[Result]:
    """When a worker is lost, a new one gets the problems that are left."""
    results: list[Result] = []
    while waiting := problems[len(results) :]:
        began = time.perf_counter()
        try:
            with hired(engine, options, stop) as worker:
                for problem in waiting:
                    worker.post(serving.answer, _packed_task(problem, options))
                for problem in waiting:
                    if worker.is_sound:
                        results.append(_answered(worker, problem, engine, options))
        except NoAnswerError as error:  # the engine did not start
            results.append(_result(waiting[0], engine, options, (), _unanswered(error, engine, began)))
    return results


class _News:
    """What a worker has sent before its answer."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.events = [Event("formula", after=bounded(problem.formula), role="setup")] if options.trace else []
        if options.trace and problem.question == "sat":
            negation = complement(problem.formula)
            note = f"satisfiable unless this is valid: {shown(negation)}"
            self.events.append(Event("negation", note, after=bounded(negation), role="setup"))
        self.blame: Blame | None = None
        self.transcript: Transcript | None = None
        self.first_answer: tuple[Answer, float] | None = None

    def hear(self, news: list[Event] | Blame | Transcript | tuple[Answer, float]) -> None:
        if isinstance(news, list):
            self.events += news
        elif isinstance(news, Blame):
            self.blame = self.blame or news
        elif isinstance(news, Transcript):
            self.transcript = news
        else:
            self.first_answer = news


def _answered(worker: Worker, problem: Problem, engine: Engine, options: Options) -> Result:
    news, began = _News(problem, options), time.perf_counter()
    warnings = worker.greeting + _translation_notice(engine, problem, options)
    try:
        answer, seconds = worker.answer(options.limits, news.hear)
    except NoAnswerError as error:
        if news.first_answer and news.first_answer[0].caveat and error.cause in LIMITS:
            fields = _fields(engine, problem, *news.first_answer)
            fields["caveat"] = f"{news.first_answer[0].caveat}, since {error}"
        else:
            fields = _unanswered(error, engine, began)
    else:
        fields = _fields(engine, problem, answer, seconds)
        if not answer.valid and answer.countermodel is None and answer.kripke is None:
            warnings += (f"{engine.label} shows no assignment, so its verdicts of this kind are not checked",)
    fields |= {"trace": tuple(map(step_of, news.events)), "blame": news.blame, "_loaded": worker.files}
    return _result(problem, engine, options, warnings, fields | {"_transcript": news.transcript})


def _fields(engine: Engine, problem: Problem, answer: Answer, seconds: float) -> dict[str, Any]:
    measured = {"seconds": seconds, "stats": answer.stats, "unsound_rules": answer.unsound_rules}
    return checked_verdict(engine.label, problem, answer) | measured


def _result(
    problem: Problem, engine: Engine, options: Options, warnings: tuple[str, ...], fields: dict[str, Any]
) -> Result:
    inputs = tuple(map(str, problem._files))
    return Result(
        problem.name, engine.label, warnings=problem.warnings + warnings, logic=options.logic, _inputs=inputs, **fields
    )


def _unanswered(error: NoAnswerError, engine: Engine, began: float) -> dict[str, Any]:
    is_limit, advice = error.cause in LIMITS, engine._procedure.advice
    return {
        "verdict": "unknown" if is_limit else "error",
        "reason": f"{error}; {advice}" if is_limit and advice else str(error),
        "cause": error.cause,
        "seconds": time.perf_counter() - began,
    }
