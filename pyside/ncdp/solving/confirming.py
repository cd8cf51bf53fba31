"""The verdict gate: a verdict without evidence, from anything that the user brought, is confirmed before it is shown.

A bundled engine's verdict costs nothing here, and neither does one with a checked countermodel or proof.
"""

from dataclasses import replace

from ncdp.basics.errors import Cause
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.catalog.engine import Engine, procedure_of
from ncdp.catalog.naming import engine as engine_named
from ncdp.catalog.naming import is_brought
from ncdp.formats.problem import Problem, Question, changed, goal_of, packed_clauses
from ncdp.solving.asking import checked_verdict, claim_of, logic_of, member_that_answered, with_proof
from ncdp.solving.certificates import require_replaceable_proofs, with_drup
from ncdp.solving.result import Result, has_evidence
from ncdp.solving.text import verdict_in_words
from ncdp.tasks.messages import Answer
from ncdp.tasks.options import Options
from ncdp_translations.formula import subformulas

_MOST_NODES_AT_ONCE = 5_000
"""The truth table of a formula with no more takes less time than starting a worker."""


def rests_on_trust(result: Result, engine: Engine) -> bool:
    """Whether it has a verdict that is only the word of the user's own program."""
    if not result.decided or has_evidence(result) or result.certified:
        return False
    return is_brought(member_that_answered(result, engine))


def confirmed(result: Result, problem: Problem, engine: Engine, options: Options) -> Result:
    """A wrong verdict becomes an error, with the evidence against it and, if it can be found, the step to blame."""
    if not rests_on_trust(result, engine):
        return result
    truth = bundled_answer(problem, options)
    if not truth.decided:
        return with_truth(result, truth)
    if truth.verdict == result.verdict:
        return with_truth(with_evidence_of(result, truth), truth)
    author = member_that_answered(result, engine)
    reason = f"{author.label} says {verdict_in_words(result)}, but the input is {verdict_in_words(truth)}"
    refuted = replace(with_evidence_of(result, truth), verdict="error", cause=Cause.REFUTED, reason=reason)
    return with_blame(refuted, author, problem, options)


def with_evidence_of(result: Result, truth: Result) -> Result:
    return replace(
        result, **{name: getattr(truth, name) for name in ("countermodel", "model", "kripke", "true_outputs")}
    )


def with_truth(result: Result, truth: Result) -> Result:
    """The result says whether this trusted one confirms it."""
    if truth.verdict == result.verdict:
        return replace(result, confirmed=True)
    why = f"{truth.engine} contradicts it" if truth.decided else f"it is not confirmed, since {truth.reason}"
    return replace(result, confirmed=False, caveat=why)


def bundled_answer(problem: Problem, options: Options) -> Result:
    """By its truth table if the problem is small, and else by the strongest engine, within the same limits."""
    logic = logic_of(problem, options)
    if logic.is_boolean and _is_small(problem):
        countermodel = logic.decide_by_table(goal_of(problem)).assignment
        answer = Answer(countermodel is None, countermodel)
        return Result(input=problem.name, engine="table", **checked_verdict("table", problem, answer, logic))
    plain = Options(options.timeout, options.memory, logic=options.logic, deadline=options.deadline)
    return claim_of(changed(problem, doubts=()), engine_named("auto"), plain)


def _is_small(problem: Problem) -> bool:
    if len(problem.atoms) > TABLE_ATOMS:
        return False
    clauses = packed_clauses(problem)
    return len(clauses.literals if clauses else subformulas(problem.formula)) <= _MOST_NODES_AT_ONCE


def with_blame(result: Result, engine: Engine, problem: Problem, options: Options) -> Result:
    """An engine whose steps can be checked runs again, to find the first unsound one."""
    if result.blame or options.check_steps or not procedure_of(engine).checks_steps:
        return result
    checking = replace(options, check_steps=True, trace=False, certify=False, stats=False, proof=None)
    return replace(result, blame=claim_of(problem, engine, checking).blame)


def decide(problem: Problem, question: Question, engine: Engine, options: Options) -> Result:
    """A proof that is checked confirms its verdict. Any other is written only for a verdict that is confirmed."""
    problem = changed(problem, question=question)
    require_replaceable_proofs(problem, engine, options)
    if options.certify:
        result = confirmed(claim_of(problem, engine, options), problem, engine, options)
    else:
        claim = claim_of(problem, engine, options, writes_proof=False)
        result = with_proof(confirmed(claim, problem, engine, options), problem, engine, options)
    return with_drup(result, problem, options)
