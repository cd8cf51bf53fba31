"""The verdict gate: a verdict without evidence, from anything that the user brought, is confirmed before it is shown.

A bundled engine's verdict costs nothing here, and neither does one with a checked countermodel or proof.
"""

from dataclasses import replace

from ncdp.basics.errors import Cause
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.catalog.engine import Engine, procedure_of
from ncdp.catalog.naming import engine as engine_named
from ncdp.catalog.naming import is_brought
from ncdp.formats.problem import Problem, Question, change_problem, goal_of, packed_clauses
from ncdp.logics.logic import NO_LOGIC
from ncdp.solving.asking import ask_engine, check_verdict, logic_of, member_that_answered, with_proof
from ncdp.solving.certificates import require_replaceable_proofs, with_drup
from ncdp.solving.result import Result, has_evidence
from ncdp.solving.text import verdict_in_words
from ncdp.tasks.messages import Answer
from ncdp.tasks.options import Options
from ncdp_translations.formula import subformulas

_MOST_NODES_AT_ONCE = 5_000
"""The truth table of a formula with no more takes less time than starting a worker."""


def rests_on_trust(result: Result, engine: Engine) -> bool:
    """Whether it has a verdict that is only the word of the user's own program.

    Without a logic, the user's calculus defines what is valid.
    """
    if not result.decided or has_evidence(result) or result.certified or result.logic == NO_LOGIC:
        return False
    return is_brought(member_that_answered(result, engine))


def confirm_result(result: Result, problem: Problem, engine: Engine, options: Options) -> Result:
    """Confirm a verdict that rests on trust.

    A wrong one becomes an error, with the evidence and perhaps the step to blame.
    """
    if not rests_on_trust(result, engine):
        return result
    truth = ask_bundled_engine(problem, options)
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
    """The result, marked with whether this trusted one confirms it."""
    if truth.verdict == result.verdict:
        return replace(result, confirmed=True)
    why = f"{truth.engine} contradicts it" if truth.decided else f"it is not confirmed, since {truth.reason}"
    return replace(result, confirmed=False, caveat=why)


def ask_bundled_engine(problem: Problem, options: Options) -> Result:
    """A trusted answer within the same limits, by the truth table or else by the strongest engine."""
    logic = logic_of(problem, options)
    if logic.is_boolean and _is_small(problem):
        countermodel = logic.decide_by_table(goal_of(problem)).assignment
        answer = Answer(countermodel is None, countermodel)
        return Result(input=problem.name, engine="table", **check_verdict("table", problem, answer, logic))
    plain = Options(options.timeout, options.memory, logic=options.logic, deadline=options.deadline)
    return ask_engine(change_problem(problem, doubts=()), engine_named("auto"), plain)


def _is_small(problem: Problem) -> bool:
    if len(problem.atoms) > TABLE_ATOMS:
        return False
    clauses = packed_clauses(problem)
    return len(clauses.literals if clauses else subformulas(problem.formula)) <= _MOST_NODES_AT_ONCE


def with_blame(result: Result, engine: Engine, problem: Problem, options: Options) -> Result:
    """The result with its first unsound step. An engine whose steps can be checked runs again to find that."""
    if result.blame or options.check_steps or not procedure_of(engine).checks_steps:
        return result
    checking = replace(options, check_steps=True, trace=False, certify=False, stats=False, proof=None)
    return replace(result, blame=ask_engine(problem, engine, checking).blame)


def decide(problem: Problem, question: Question, engine: Engine, options: Options) -> Result:
    """Ask an engine, confirm its verdict, and write any proof.

    A proof that is checked confirms its verdict. Any other is written only for a verdict that is confirmed.
    """
    problem = change_problem(problem, question=question)
    require_replaceable_proofs(problem, engine, options)
    if options.certify:
        result = confirm_result(ask_engine(problem, engine, options), problem, engine, options)
    else:
        claim = ask_engine(problem, engine, options, writes_proof=False)
        result = with_proof(confirm_result(claim, problem, engine, options), problem, engine, options)
    return with_drup(result, problem, options)
