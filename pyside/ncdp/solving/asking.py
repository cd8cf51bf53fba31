"""Asking an engine, and checking its evidence against the formula that was read."""

import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from ncdp.basics.errors import LIMITS, Cause, InputError, NoAnswerError
from ncdp.basics.steps import Blame, Step, shorten_subject, spell_subject
from ncdp.basics.trials import Trial
from ncdp.catalog.engine import Engine, decides_itself, procedure_of, values_of, writes_proofs
from ncdp.catalog.naming import files_named_by, is_stranger, label_distinctly, members_of, program_of
from ncdp.catalog.procedure import find_stated_logic
from ncdp.engines import serving
from ncdp.formats.gate import pass_gate, place_of
from ncdp.formats.problem import Problem, details, goal_of, packed_clauses, sequent_of, several_outputs
from ncdp.logics import DEFAULT_LOGIC, find_logic
from ncdp.logics.logic import Logic
from ncdp.solving.certificates import certify_result
from ncdp.solving.engine_workers import worker_of
from ncdp.solving.portfolio import Race
from ncdp.solving.result import Result, is_to_be_proved, provenance, with_provenance
from ncdp.storage.dependencies import Hashes
from ncdp.tasks.messages import Answer, PackedTask, Task, Timed, Transcript
from ncdp.tasks.options import Options
from ncdp.workers.process import Leash, Worker
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.language import USUAL, sides_of
from ncdp_translations.semantics import Model, extend_rows

_PROVABLE = ("valid", "unsat")


def check_verdict(engine: str, problem: Problem, answer: Answer, logic: Logic) -> dict[str, Any]:
    """The fields of a `Result` that hold the verdict. A countermodel is among them only if it passes the check."""
    is_about_validity = problem.question == "valid"
    if answer.valid:
        return {"verdict": "valid" if is_about_validity else "unsat"}
    verdict, evidence = ("not_valid", "countermodel") if is_about_validity else ("sat", "model")
    if answer.kripke is not None:
        if logic.refutes(answer.kripke, goal_of(problem, logic.deny)):
            return {"verdict": verdict, "kripke": answer.kripke}
        reason = f"{engine} says not valid, but its Kripke model does not refute the input"
        return {"verdict": "error", "reason": reason, "cause": Cause.BAD_MODEL}
    if answer.countermodel is None:
        return {"verdict": verdict}
    model = {name: answer.countermodel.get(name, next(iter(logic.values), False)) for name in problem.atoms}
    if logic.is_boolean and (clauses := packed_clauses(problem)):  # building their formula would take long
        is_right = clauses.hold_under(model) != is_about_validity
    else:
        is_right = logic.refutes(model, goal_of(problem, logic.deny))
    if not is_right:
        claim, effect = ("not valid", "falsify") if is_about_validity else ("satisfiable", "satisfy")
        reason = f"{engine} says {claim}, but its assignment does not {effect} the input"
        return {"verdict": "error", "reason": reason, "cause": Cause.BAD_MODEL}
    return {"verdict": verdict, evidence: model, "true_outputs": () if logic.values else _true_outputs(problem, model)}


def _true_outputs(problem: Problem, model: Model) -> tuple[str, ...]:
    if not (outputs := several_outputs(problem)):
        return ()
    value: dict[Formula, int] = {}
    extend_rows(value, subformulas(problem.formula), model, 1)
    return tuple(name for name, output in outputs.items() if value[output])


def ask_engine(problem: Problem, engine: Engine, options: Options, writes_proof: bool = True) -> Result:
    """Ask an engine the problem's question. Its result is only a claim until it has been confirmed."""
    return ask_engine_each([problem], engine, options, writes_proof)[0]


def ask_engine_each(
    problems: Sequence[Problem], engine: Engine, options: Options, writes_proof: bool = True
) -> list[Result]:
    """Ask each problem's own question. Each has the limits to itself, and a failure costs only its own answer."""
    _require_logic(engine, options)
    problems = [pass_gate_as_asked(problem, options) for problem in problems]
    if members := label_distinctly(members_of(engine, options.logic)):
        results = [_race_members(problem, engine.label, members, options) for problem in problems]
        named = files_named_by(engine)
        results = [with_provenance(result, inputs=(*provenance(result).inputs, *named)) for result in results]
    else:
        results = _ask_worker(problems, engine, options)
    pairs = zip(results, problems, strict=True)
    return [with_proof(result, problem, engine, options) for result, problem in pairs] if writes_proof else results


def member_that_answered(result: Result, engine: Engine) -> Engine:
    """The member of a portfolio that gave this result. For any other engine, it is the engine itself."""
    members = label_distinctly(members_of(engine, find_logic(result.logic))) if result.answered_by else ()
    return next((member for member in members if member.label == result.answered_by), engine)


def with_proof(result: Result, problem: Problem, engine: Engine, options: Options) -> Result:
    """The result, once its proof is written or checked, if that is asked for and there is something to prove."""
    is_wanted = (options.proof or options.certify) and procedure_of(engine).certifies
    if not (is_wanted and is_to_be_proved(result)):
        return result
    rivals = label_distinctly(members_of(engine, options.logic))
    return certify_result(result, member_that_answered(result, engine), rivals, task_of(problem, options))


def _race_members(problem: Problem, label: str, members: list[Engine], options: Options) -> Result:
    """Race a portfolio's members.

    If a proof is wanted, those that can write one go first, and the race waits for them.
    """
    for member in members:
        _require_logic(member, options)
    racing = replace(options, is_racing=True)
    logic = logic_of(problem, options)
    preferred = [member for member in members if writes_proofs(member, logic) and (options.proof or options.certify)]

    def settles(member: Engine, result: Result) -> bool:
        if result.verdict in _PROVABLE and preferred:
            return member in preferred
        return result.decided or result.cause == Cause.BAD_MODEL

    in_order = [*preferred, *(member for member in members if member not in preferred)]
    race = Race(in_order, options, lambda member, leash: _ask_worker([problem], member, racing, leash)[0], settles)
    return race.result(label)


def _require_logic(engine: Engine, options: Options) -> None:
    stated = find_stated_logic(values_of(engine))
    if not stated.is_boolean and stated != options.logic:
        raise InputError(f"{engine.label} decides {stated} logic: give --logic {stated.name}")


def _translation_notice(engine: Engine, problem: Problem, options: Options) -> tuple[str, ...]:
    """Warn if the user's own prover gets a translation, since it may be meant to decide the logic itself."""
    logic, is_prover = logic_of(problem, options), is_stranger(engine)
    if logic.is_boolean or not is_prover or decides_itself(engine, options):
        return ()
    if values_of(engine).get("logic") == DEFAULT_LOGIC.name:
        return ()
    remedy = f"; if it decides {logic} logic, add ':logic={logic.name}' to its name"
    notice = f"{engine.label} is taken for a {DEFAULT_LOGIC} prover, and gets a translation of the formula"
    return (notice + remedy,)


def logic_of(problem: Problem, options: Options) -> Logic:
    """The logic in which the problem's goal is to be valid."""
    return options.logic if problem.question == "valid" else options.logic.logic_of_satisfiability


def pass_gate_as_asked(problem: Problem, options: Options) -> Problem:
    """The problem, once it has passed the reading gate for its own question."""
    logic = logic_of(problem, options)
    if options.logic.language != USUAL:  # a file's clauses are not made a formula just to look at that
        sequent = sequent_of(problem)
        for part in [problem.formula] if sequent is None else chain(*sides_of(sequent)):
            options.logic.require_formula(part, place_of(problem))
    return pass_gate(problem, problem.question, options.strict, decide=logic.decide_quickly, deny=logic.deny)


def goal_in_logic(problem: Problem, options: Options) -> Formula:
    """The formula that is to be valid in the problem's logic."""
    return goal_of(problem, logic_of(problem, options).deny)


def task_of(problem: Problem, options: Options) -> Task:
    said = details(problem)
    if problem.question == "valid":
        return Task(
            problem.formula, options, said.matrix, declared=said.declared, trial=said.trial, sequent=sequent_of(problem)
        )
    return Task(goal_in_logic(problem, options), options, negated=True, declared=said.declared, trial=said.trial)


def _packed_task(problem: Problem, options: Options) -> Task | PackedTask:
    if (
        (clauses := packed_clauses(problem))
        and details(problem).trial == Trial()
        and logic_of(problem, options).is_boolean
    ):
        return PackedTask(clauses, options, negated=problem.question == "sat")
    return task_of(problem, options)


def _ask_worker(
    problems: Sequence[Problem], engine: Engine, options: Options, leash: Leash | None = None
) -> list[Result]:
    """Give the problems to the engine's worker. When a worker is lost, a new one gets those that are left."""
    results: list[Result] = []
    while waiting := problems[len(results) :]:
        began = time.perf_counter()
        try:
            with worker_of(engine, options, leash) as worker:
                for problem in waiting:
                    worker.post(serving.answer, _packed_task(problem, options))
                for problem in waiting:
                    if worker.is_sound:
                        results.append(_receive_result(worker, problem, engine, options))
        except NoAnswerError as error:  # the engine did not start
            results.append(_result(waiting[0], engine, options, _describe_failure(error, engine, began), {}))
    return results


class _News:
    """What a worker has sent before its answer."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.events = [Step("formula", result=shorten_subject(problem.formula), role="setup")] if options.trace else []
        if options.trace and problem.question == "sat":
            negation = goal_in_logic(problem, options)
            note = f"satisfiable unless this is valid: {spell_subject(negation)}"
            self.events.append(Step("negation", note, result=shorten_subject(negation), role="setup"))
        self.blame: Blame | None = None
        self.transcript: Transcript | None = None
        self.first_answer: Timed | None = None

    def hear(self, news: list[Step] | Blame | Transcript | Timed) -> None:
        if isinstance(news, list):
            self.events += news
        elif isinstance(news, Blame):
            self.blame = self.blame or news
        elif isinstance(news, Transcript):
            self.transcript = news
        else:
            self.first_answer = news


def _receive_result(worker: Worker, problem: Problem, engine: Engine, options: Options) -> Result:
    news, began = _News(problem, options), time.perf_counter()
    warnings = worker.greeting.warnings + _translation_notice(engine, problem, options)
    try:
        timed = worker.answer(options.limits, news.hear)
    except NoAnswerError as error:
        if news.first_answer and news.first_answer.answer.caveat and error.cause in LIMITS:
            fields = _fields(engine, problem, options, news.first_answer)
            fields["caveat"] = f"{news.first_answer.answer.caveat}, since {error}"
        else:
            fields = _describe_failure(error, engine, began)
    else:
        fields = _fields(engine, problem, options, timed)
    fields |= {"trace": tuple(news.events), "blame": news.blame, "warnings": problem.warnings + warnings}
    fields |= {"laid_over": worker.greeting.laid_over}
    return _result(problem, engine, options, fields, worker.files, news.transcript)


def _fields(engine: Engine, problem: Problem, options: Options, timed: Timed) -> dict[str, Any]:
    answer, seconds, cpu_seconds = timed
    measured = {"seconds": seconds, "cpu_seconds": round(cpu_seconds, 6), "stats": answer.stats}
    verdict = check_verdict(engine.label, problem, answer, logic_of(problem, options))
    return verdict | measured | {"unsound_rules": answer.unsound_rules, "certified": answer.is_certified or None}


def _result(
    problem: Problem,
    engine: Engine,
    options: Options,
    fields: dict[str, Any],
    loaded: Hashes,
    transcript: Transcript | None = None,
) -> Result:
    usual: dict[str, Any] = {
        "input": problem.name,
        "engine": engine.label,
        "warnings": problem.warnings,
        "logic": options.logic.name,
    }
    inputs = (*map(str, details(problem).files), *filter(None, [options.logic.file]))
    result = Result(program=program_of(engine), **usual | fields)
    return with_provenance(result, inputs=inputs, loaded=loaded, transcript=transcript)


def _describe_failure(error: NoAnswerError, engine: Engine, began: float) -> dict[str, Any]:
    is_limit, advice = error.cause in LIMITS, None if is_stranger(engine) else procedure_of(engine).advice
    return {
        "verdict": "unknown" if is_limit else "error",
        "reason": f"{error}; {advice}" if is_limit and advice else str(error),
        "cause": error.cause,
        "seconds": time.perf_counter() - began,
    }
