"""The truth about one case, by evidence that has been checked wherever someone could be blamed for denying it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ncdp.catalog.naming import engine
from ncdp.errors import Cause, NoAnswerError
from ncdp.formats.problem import Problem, trial_of
from ncdp.options import Options
from ncdp.oracle import TABLE_ATOMS, Oracle
from ncdp.solving.asking import decide
from ncdp_translations.clausal.verbatim import in_order, numbered_clauses
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.semantics import Model

_QUICK_CONFLICTS = 20_000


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
    result = decide(Problem(goal), "valid", engine("cdcl"), replace(plain, certify=is_denied))
    if not result.decided or result.certified is False:
        return Truth(None)
    return Truth(result.verdict == "valid", result.countermodel, result.kripke)


def has_model_quickly(clauses: Iterable[Sequence[int]]) -> bool | None:
    """By a new solver in this process, unless that takes many conflicts. Nobody is blamed on its word alone."""
    with _quick_solver(clauses) as solver:
        return _solved(solver, [], _QUICK_CONFLICTS)


def implied(clauses: Mapping[int, Sequence[int]], doubted: Sequence[int]) -> set[int]:
    """The keys of those doubted clauses that can go together, since the others are quickly seen to imply them."""
    highest = max((abs(literal) for clause in clauses.values() for literal in clause), default=0)
    switches = {key: number for number, key in enumerate(doubted, highest + 1)}
    found: set[int] = set()
    with _quick_solver([*each, -switches[key]] if key in switches else each for key, each in clauses.items()) as solver:
        for key in doubted:
            others = [switch for other, switch in switches.items() if other != key and other not in found]
            if _solved(solver, [*others, *(-literal for literal in clauses[key])], _QUICK_CONFLICTS // 20) is False:
                found.add(key)
    return found


def _quick_solver(clauses: Iterable[Sequence[int]]) -> Any:
    from pysat.solvers import Solver  # slow to import

    return Solver("minisat22", clauses)


def _solved(solver: Any, assumptions: list[int], conflicts: int) -> bool | None:
    solver.conf_budget(conflicts)
    found: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)  # so that Ctrl-C stays Python's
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
