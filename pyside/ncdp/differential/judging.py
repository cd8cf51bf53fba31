"""The truth about one case, by evidence that has been checked wherever someone could be blamed for denying it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ncdp.catalog.naming import engine
from ncdp.errors import Cause, NoAnswerError
from ncdp.formats.problem import Problem, trial_of
from ncdp.options import Options
from ncdp.oracle import QUICK_CONFLICTS, TABLE_ATOMS, Oracle, has_model_quickly, quick_solver, solved_within
from ncdp.solving.asking import claim_of
from ncdp_translations.clausal.verbatim import in_order, numbered_clauses
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.semantics import Model


class Truth(NamedTuple):
    """`valid` is None if a limit was reached. What is not valid has an `assignment` or a `kripke` model."""

    valid: bool | None
    assignment: Model | None = None
    kripke: Kripke | None = None


def truth_of(goal: Formula, logic: str, options: Options, is_denied: bool = False) -> Truth:
    """If it `is_denied` that the goal is valid, and no truth table shows that, it needs a checked proof."""
    if len(goal.atoms) <= TABLE_ATOMS:
        assignment = Oracle(goal.atoms).falsifying(goal)
        if assignment is not None or logic == "classical":
            return Truth(assignment is None, assignment)
    plain = Options(options.timeout, options.memory, logic=logic)
    result = claim_of(Problem(goal), engine("cdcl"), replace(plain, certify=is_denied))
    if not result.decided or result.certified is False:
        return Truth(None)
    return Truth(result.verdict == "valid", result.countermodel, result.kripke)


def implied(clauses: Mapping[int, Sequence[int]], doubted: Sequence[int]) -> set[int]:
    """The keys of those doubted clauses that can go together, since the others are quickly seen to imply them."""
    highest = max((abs(literal) for clause in clauses.values() for literal in clause), default=0)
    switches = {key: number for number, key in enumerate(doubted, highest + 1)}
    found: set[int] = set()
    with quick_solver([*each, -switches[key]] if key in switches else each for key, each in clauses.items()) as solver:
        for key in doubted:
            others = [switch for other, switch in switches.items() if other != key and other not in found]
            denial = [-literal for literal in clauses[key]]
            if solved_within(solver, QUICK_CONFLICTS // 20, others + denial) is False:
                found.add(key)
    return found


def is_quickly_satisfied(problem: Problem) -> bool | None:
    """None unless it is plain clauses."""
    is_plain = problem.question == "sat" and trial_of(problem).calls is None
    clauses = numbered_clauses(problem.formula, in_order(problem.formula.atoms)) if is_plain else None
    return None if clauses is None else has_model_quickly(clauses)


def known_truth(goal: Formula, options: Options, logic: str = "classical", is_denied: bool = False) -> Truth:
    truth = truth_of(goal, logic, options, is_denied)
    if truth.valid is None:
        raise NoAnswerError(Cause.TIMEOUT, "the judge reached a limit")
    return truth
