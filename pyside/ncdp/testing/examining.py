"""What is wrong with the engines' answers to one problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import Engine, procedure_of, values_of
from ncdp.catalog.naming import is_brought, is_stranger, proves_only
from ncdp.formats.problem import Problem
from ncdp.formats.prover_files import problem_text
from ncdp.logics.logic import Truth
from ncdp.solving.asking import goal_in_logic, logic_of
from ncdp.solving.confirming import with_blame
from ncdp.solving.lockstep import compare_searches
from ncdp.solving.result import Result, assignment_of, has_evidence, provenance
from ncdp.tasks.messages import Transcript
from ncdp.tasks.options import Options
from ncdp.testing import targets
from ncdp.testing.findings import NO_PROOF, Finding, different_search, in_general, new_finding, with_how
from ncdp.testing.hangs import Pace, ask_at_pace, is_easy, is_stuck, takes_clauses
from ncdp.testing.judging import find_truth
from ncdp.testing.subjects import contract_of

_CLAIMS_AN_ASSIGNMENT = "it claims an assignment, and there is none"


@dataclass(frozen=True)
class Examination:
    """The results for one problem, and their faults.

    `valid` (for "sat": unsatisfiable) is None if nothing decided it. `suspects` are hangs that are no findings yet: the
    problem is not small, or the subject may not have had all its time.
    """

    valid: bool | None
    results: list[Result]
    findings: list[Finding]
    suspects: Sequence[Finding] = ()


def examine(problem: Problem, engines: Sequence[Engine], options: Options, pace: Pace | None = None) -> Examination:
    return examine_each([problem], engines, options, pace)[0]


def examine_each(
    problems: Sequence[Problem], engines: Sequence[Engine], options: Options, pace: Pace | None = None
) -> list[Examination]:
    """Examine several problems. Each engine takes them all in one go, which is much faster than taking turns.

    A hang of someone else's prover is a finding only at a `pace` that gives it the whole time limit.
    """
    options = replace(options, is_judged=True)
    contracts = [contract_of(engine, options) for engine in engines]
    columns = [ask_at_pace(problems, engine, options, pace) for engine in engines]
    for result in (result for column in columns for result in column if result.cause == Cause.UNAVAILABLE):
        raise InputError(f"{result.engine}: {result.reason}")
    subjects = [(engine, contract) for engine, contract in zip(engines, contracts, strict=True) if contract]
    examinations = []
    for problem, *results in zip(problems, *columns, strict=True):
        if len(subjects) == len(engines):
            found = _judge_by_contracts(problem, subjects, results, options)
        else:
            found = _judge_verdicts(problem, engines, results, options)
        is_patient = pace is not None and pace.seconds >= options.timeout
        for engine, contract, result in zip(engines, contracts, results, strict=True):
            found = _add_hang(found, problem, engine, contract, result, options, is_patient)
        examinations.append(found)
    return examinations


def _add_hang(
    found: Examination,
    problem: Problem,
    engine: Engine,
    contract: Contract | None,
    result: Result,
    options: Options,
    is_patient: bool,
) -> Examination:
    """The examination with the engine's hang, if it has one that its contract does not allow."""
    never_gives_up = procedure_of(engine).is_complete and not (values_of(engine).get("listing") or is_stranger(engine))
    if not (is_stuck(result) or (result.cause == Cause.GAVE_UP and never_gives_up)):
        return found
    if proves_only(engine):
        goal, logic = goal_in_logic(problem, options), logic_of(problem, options)
        if not (find_truth(goal, logic, options).valid if found.valid is None else found.valid):
            return found
    transcript = _transcript_of(result, contract, problem)
    hang = new_finding("hang", result.engine, problem, result.reason or "", transcript=transcript)
    is_small = is_easy(problem, engine, contract, options)
    if is_small and (is_patient or not is_stranger(engine)):
        return replace(found, findings=[*found.findings, hang])
    is_suspect = is_stranger(engine) and (is_small or not takes_clauses(engine, contract))
    return replace(found, suspects=[*found.suspects, hang]) if is_suspect else found


def _transcript_of(result: Result, contract: Contract | None, problem: Problem) -> Transcript:
    """What passed between ncdp and the subject. A target that takes clauses gets them as a file too."""
    transcript = provenance(result).transcript or Transcript()
    if not (contract and contract.dimacs and transcript.file is None):
        return transcript
    suffix = ".icnf" if contract.kind == "incremental" else ".cnf"
    return transcript._replace(file=problem_text(problem) + "\n", suffix=suffix)


def _judge_by_contracts(
    problem: Problem, subjects: Sequence[tuple[Engine, Contract]], results: list[Result], options: Options
) -> Examination:
    for result in (result for result in results if result.cause == Cause.INPUT):
        raise InputError(result.reason)
    pairs = zip(subjects, results, strict=True)
    each = [_judge_by_contract(problem, *subject, result, options) for subject, result in pairs]
    return Examination(None, [result for result, _ in each], [finding for _, finding in each if finding])


def _judge_by_contract(
    problem: Problem, subject: Engine, contract: Contract, result: Result, options: Options
) -> tuple[Result, Finding | None]:
    transcript, label, reason = _transcript_of(result, contract, problem), result.engine, result.reason or ""
    found = partial(new_finding, engine=label, problem=problem, transcript=transcript)
    if transcript.place:
        return result, found("crash", detail=transcript.returned, gist=transcript.place)
    if result.cause == Cause.CRASH:
        return result, found("crash", detail=reason, gist=_gist_of(reason))
    if not result.decided:
        return result, None
    try:
        finding = targets.Judge(label, problem, options, contract, transcript, proves_only(subject)).finding()
    except NoAnswerError as error:
        return replace(result, verdict="unknown", cause=error.cause, reason=str(error)), None
    if contract.kind == "incremental" and any(reply.is_satisfiable is None for reply in transcript.returned):
        result = replace(result, verdict="unknown", cause=Cause.GAVE_UP, reason="a call of solve gave no verdict")
    return result, finding


def _gist_of(reason: str) -> str:
    """A program's last words tell its crashes apart, such as two assertions."""
    killed = re.fullmatch(r"(.* was killed by signal \d+): (.*)", reason)
    return with_how(in_general(killed[1]), in_general(killed[2])) if killed else in_general(reason)


def _establish_truth(problem: Problem, engines: Sequence[Engine], results: list[Result], options: Options) -> Truth:
    """The truth about a problem.

    Checked evidence decides. So does the truth table, or else a referee, unless a bundled engine agrees with all the
    others.
    """
    if witness := next((result for result in results if has_evidence(result)), None):
        return Truth(False, assignment_of(witness), witness.kripke)
    goal, logic = goal_in_logic(problem, options), logic_of(problem, options)
    is_unanimous = sum(result.verdict in ("valid", "unsat") for result in results) == len(results) > 1
    if is_unanimous and len(goal.atoms) > TABLE_ATOMS and not all(map(is_brought, engines)):
        return Truth(True)
    is_denied = any(result.verdict in ("not_valid", "sat") or result.cause == Cause.BAD_MODEL for result in results)
    return find_truth(goal, logic, options, is_denied)


def _judge_verdicts(
    problem: Problem, engines: Sequence[Engine], results: list[Result], options: Options
) -> Examination:
    truth, findings = _establish_truth(problem, engines, results, options), []
    for engine, result in zip(engines, results, strict=True):
        if symptom := _find_symptom(result, truth.valid):
            findings.append(_describe_symptom(problem, engine, result, symptom, truth, options))
    if (
        options.same_search
        and len(engines) == 2
        and (parting := compare_searches(problem, engines, options).divergence)
    ):
        findings.append(different_search(engines[0].label, engines[1].label, problem, parting))
    return Examination(truth.valid, results, findings)


def _describe_symptom(
    problem: Problem, engine: Engine, result: Result, symptom: tuple[str, str], truth: Truth, options: Options
) -> Finding:
    """The finding, in words that say what the engine said.

    Its key is the same whether that came with a model or not.
    """
    kind, gist = symptom
    if kind in ("wrong_verdict", "bad_model", "bad_proof"):
        result = with_blame(result, engine, problem, options)
    shown = truth if kind == "wrong_verdict" else Truth(None)
    detail = gist.replace("assignment", "Kripke model") if shown.kripke else gist
    gave_a_model = result.cause == Cause.BAD_MODEL and engine.name != "otten"  # a listing only succeeds or fails
    if gist == _CLAIMS_AN_ASSIGNMENT and not gave_a_model:
        said, right = ("not valid", "valid") if problem.question == "valid" else ("satisfiable", "unsatisfiable")
        kind, detail = ("incomplete", NO_PROOF) if proves_only(engine) else (kind, f"it says {said}, and it is {right}")
    transcript = provenance(result).transcript
    return new_finding(
        kind,
        result.engine,
        problem,
        detail,
        truth=shown,
        blame=result.blame,
        transcript=transcript,
        gist=_gist_of(gist),
    )


def _find_symptom(result: Result, valid: bool | None) -> tuple[str, str] | None:
    """The kind of the result's fault and its gist, unless it has none or only hangs."""
    if (result.verdict in ("valid", "unsat") or result.cause == Cause.BAD_PROOF) and valid is False:
        return (
            "wrong_verdict",
            f"it says {'unsat' if result.verdict == 'unsat' else 'valid'}, and a checked assignment shows otherwise",
        )
    if (result.verdict in ("not_valid", "sat") or result.cause == Cause.BAD_MODEL) and valid:
        return "wrong_verdict", _CLAIMS_AN_ASSIGNMENT
    if result.cause == Cause.BAD_MODEL:
        return "bad_model", "its assignment fails the check"
    if result.cause in (Cause.BAD_PROOF, Cause.UNCERTIFIED):
        return "bad_proof", result.reason or ""
    if result.cause in (Cause.CRASH, Cause.INCOMPLETE):
        return result.cause.value, result.reason or ""
    has_only_blame = result.blame and not is_stuck(result)
    return ("unsound_step", "the verdict is right, but a step is not") if has_only_blame else None
