"""What is wrong with the engines' answers to one problem."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import Engine, procedure_of
from ncdp.catalog.naming import is_brought
from ncdp.formats.problem import Problem, goal_of
from ncdp.formats.prover_files import problem_text
from ncdp.logics.logic import Truth
from ncdp.solving.asking import ask_engine_each, goal_in_logic, logic_of
from ncdp.solving.confirming import with_blame
from ncdp.solving.lockstep import compare_searches
from ncdp.solving.result import Result, assignment_of, has_evidence, provenance
from ncdp.tasks.messages import Transcript
from ncdp.tasks.options import Options
from ncdp.testing import targets
from ncdp.testing.findings import Finding, different_search, in_general, new_finding, with_how
from ncdp.testing.judging import find_truth
from ncdp.testing.subjects import adapt_to_contract, contract_of
from ncdp_translations.clausal.distribution import predicted_size
from ncdp_translations.formula import Formula, atom, tree_size

_EASY_TARGET_ATOMS, _EASY_TARGET_SIZE = 4, 25
"""A library's simplifier may fairly take long on what is easy to decide. So may a prover of a harder logic."""
_EASY_LITERALS = 50_000


@dataclass(frozen=True)
class Examination:
    """The results for one problem, and their faults.

    `valid` (for "sat": unsatisfiable) is None if nothing decided it.
    """

    valid: bool | None
    results: list[Result]
    findings: list[Finding]


def examine(problem: Problem, engines: Sequence[Engine], options: Options) -> Examination:
    return examine_each([problem], engines, options)[0]


def examine_each(problems: Sequence[Problem], engines: Sequence[Engine], options: Options) -> list[Examination]:
    """Examine several problems. Each engine takes them all in one go, which is much faster than taking turns."""
    options = replace(options, is_judged=True)
    contracts = [contract_of(engine, options) for engine in engines]
    columns = [ask_engine_each(problems, engine, options) for engine in engines]
    for result in (result for column in columns for result in column if result.cause == Cause.UNAVAILABLE):
        raise InputError(f"{result.engine}: {result.reason}")
    if all(contracts):
        for result in (result for column in columns for result in column if result.cause == Cause.INPUT):
            raise InputError(result.reason)
        subjects = list(zip(engines, filter(None, contracts), strict=True))
        return [
            _judge_by_contracts(problem, subjects, row, options)
            for problem, *row in zip(problems, *columns, strict=True)
        ]
    return [
        _judge_verdicts(problem, engines, results, options)
        for problem, *results in zip(problems, *columns, strict=True)
    ]


def _is_tiny(formula: Formula) -> bool:
    return len(formula.atoms) <= _EASY_TARGET_ATOMS and tree_size(formula) <= _EASY_TARGET_SIZE


def _judge_by_contracts(
    problem: Problem, subjects: Sequence[tuple[Engine, Contract]], results: list[Result], options: Options
) -> Examination:
    each = [
        _judge_by_contract(problem, *subject, result, options)
        for subject, result in zip(subjects, results, strict=True)
    ]
    return Examination(None, [result for result, _ in each], [finding for _, finding in each if finding])


def _judge_by_contract(
    problem: Problem, subject: Engine, contract: Contract, result: Result, options: Options
) -> tuple[Result, Finding | None]:
    is_easy = len(problem.formula.atoms) <= TABLE_ATOMS if contract.dimacs else _is_tiny(problem.formula)
    is_hanging = result.cause in (Cause.TIMEOUT, Cause.MEMORY) and is_easy
    if is_hanging:  # its first call may have spent the time on imports
        warming, result = ask_engine_each([adapt_to_contract(contract, Problem(atom("p"))), problem], subject, options)
        is_hanging = warming.decided and result.cause in (Cause.TIMEOUT, Cause.MEMORY)
    transcript, label, reason = provenance(result).transcript or Transcript(), result.engine, result.reason or ""
    if contract.dimacs and transcript.file is None:
        suffix = ".icnf" if contract.kind == "incremental" else ".cnf"
        transcript = transcript._replace(file=problem_text(problem) + "\n", suffix=suffix)
    found = partial(new_finding, engine=label, problem=problem, transcript=transcript)
    if transcript.place:
        return result, found("crash", detail=transcript.returned, gist=transcript.place)
    if result.cause == Cause.CRASH or is_hanging:
        return result, found("hang" if is_hanging else "crash", detail=reason, gist=_gist_of(reason))
    if not result.decided:
        return result, None
    try:
        finding = targets.Judge(label, problem, options, contract, transcript).finding()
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
    truth = _establish_truth(problem, engines, results, options)

    def is_easy(engine: Engine) -> bool:
        """Small by every engine's measure, so that reaching a limit is a fault."""
        goal = goal_of(problem)
        if not logic_of(problem, options).is_boolean:
            return len(goal.atoms) <= 1 and _is_tiny(goal)
        if procedure_of(engine).is_slow:
            return _is_tiny(goal)
        return len(goal.atoms) <= TABLE_ATOMS and predicted_size(~goal).literals <= _EASY_LITERALS

    findings = []
    for engine, result in zip(engines, results, strict=True):
        kind, gist = _symptom(result, truth.valid, procedure_of(engine).is_complete) or (None, "")
        if kind and (kind != "hang" or is_easy(engine)):
            if kind in ("wrong_verdict", "bad_model", "bad_proof"):
                result = with_blame(result, engine, problem, options)
            shown = truth if kind == "wrong_verdict" else Truth(None)
            detail = gist.replace("assignment", "Kripke model") if shown.kripke else gist
            findings.append(
                new_finding(
                    kind,
                    result.engine,
                    problem,
                    detail,
                    truth=shown,
                    blame=result.blame,
                    transcript=provenance(result).transcript,
                    gist=_gist_of(gist),
                )
            )
    if (
        options.same_search
        and len(engines) == 2
        and (parting := compare_searches(problem, engines, options).divergence)
    ):
        findings.append(different_search(engines[0].label, engines[1].label, problem, parting))
    return Examination(truth.valid, results, findings)


def _symptom(result: Result, valid: bool | None, is_complete: bool) -> tuple[str, str] | None:
    claims_assignment = result.verdict in ("not_valid", "sat") or result.cause == Cause.BAD_MODEL
    if (result.verdict in ("valid", "unsat") or result.cause == Cause.BAD_PROOF) and valid is False:
        return (
            "wrong_verdict",
            f"it says {'unsat' if result.verdict == 'unsat' else 'valid'}, and a checked assignment shows otherwise",
        )
    if claims_assignment and valid:
        return "wrong_verdict", "it claims an assignment, and there is none"
    if result.cause == Cause.BAD_MODEL:
        return "bad_model", "its assignment fails the check"
    if result.cause in (Cause.BAD_PROOF, Cause.UNCERTIFIED):
        return "bad_proof", result.reason or ""
    if result.cause in (Cause.CRASH, Cause.INCOMPLETE):
        return result.cause.value, result.reason or ""
    if result.cause in (Cause.TIMEOUT, Cause.MEMORY) or (result.cause == Cause.GAVE_UP and is_complete):
        return "hang", result.reason or ""
    return ("unsound_step", "the verdict is right, but a step is not") if result.blame else None
