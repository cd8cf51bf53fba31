"""Finding the truth about one case, and judging an incremental solver's replies by it. Blame needs checked evidence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.oracle import QUICK_CONFLICTS, TABLE_ATOMS, has_model_quickly, quick_solver, solve_within
from ncdp.basics.trials import Call, Reply
from ncdp.catalog.naming import engine
from ncdp.formats.problem import Problem, trial_of
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Logic, Truth
from ncdp.solving.asking import ask_engine
from ncdp.tasks.options import Options
from ncdp_translations.clausal.verbatim import Numbered, formula_of, in_order, numbered_clauses
from ncdp_translations.formula import Formula, complement


def find_truth(goal: Formula, logic: Logic, options: Options, is_denied: bool = False) -> Truth:
    """The truth about a goal.

    If it `is_denied` that the goal is valid, only a truth table or a checked proof settles that.
    """
    if len(goal.atoms) <= TABLE_ATOMS and (truth := logic.decide_by_table(goal)).valid is not None:
        return truth
    plain = Options(options.timeout, options.memory, logic=logic)
    result = ask_engine(Problem(goal), engine("cdcl"), replace(plain, certify=is_denied))
    if not result.decided or result.certified is False:
        return Truth(None)
    return Truth(result.verdict == "valid", result.countermodel, result.kripke)


def find_implied_clauses(clauses: Mapping[int, Sequence[int]], doubted: Sequence[int]) -> set[int]:
    """The keys of those doubted clauses that can go together, since the others are quickly seen to imply them."""
    highest = max((abs(literal) for clause in clauses.values() for literal in clause), default=0)
    switches = {key: number for number, key in enumerate(doubted, highest + 1)}
    found: set[int] = set()
    with quick_solver([*each, -switches[key]] if key in switches else each for key, each in clauses.items()) as solver:
        for key in doubted:
            others = [switch for other, switch in switches.items() if other != key and other not in found]
            denial = [-literal for literal in clauses[key]]
            if solve_within(solver, QUICK_CONFLICTS // 20, others + denial) is False:
                found.add(key)
    return found


def is_quickly_satisfied(problem: Problem) -> bool | None:
    """Whether plain clauses have a model. None for any other problem, or if that takes more than a moment."""
    is_plain = problem.question == "sat" and trial_of(problem).calls is None
    clauses = numbered_clauses(problem.formula, in_order(problem.formula.atoms)) if is_plain else None
    return None if clauses is None else has_model_quickly(clauses)


def require_truth(goal: Formula, options: Options, logic: Logic = DEFAULT_LOGIC, is_denied: bool = False) -> Truth:
    truth = find_truth(goal, logic, options, is_denied)
    if truth.valid is None:
        raise NoAnswerError(Cause.TIMEOUT, "the judge reached a limit")
    return truth


class Flaw(NamedTuple):
    """A fault in the reply to the call at this `place`. The `gist` is the same for its repeats."""

    place: int
    kind: str
    gist: str
    particulars: str = ""
    truth: Truth | None = None


def list_questions(calls: Iterable[Call]) -> Iterator[tuple[int, Numbered, Sequence[int]]]:
    """The question of each `solve`: its place, the clauses so far, and its assumptions."""
    clauses: Numbered = []
    for place, (name, literals) in enumerate(calls):
        if name == "solve":
            yield place, list(clauses), literals
        else:
            clauses.append(list(literals))


def with_units(clauses: Numbered, literals: Iterable[int]) -> Numbered:
    return clauses + [[literal] for literal in literals]


def find_first_flaw(calls: Sequence[Call], replies: Sequence[Reply], options: Options) -> Flaw | None:
    """The first reply that is wrong. Raises `NoAnswerError` if the judge reaches a limit."""
    for (place, clauses, assumed), (says, shown) in zip(list_questions(calls), replies, strict=True):
        if says is None or (says and shown is not None and _is_model(shown, clauses, assumed)):
            continue
        if truth := _refute_claim(says, with_units(clauses, assumed), options):
            words = "unsatisfiable", "satisfiable"
            return Flaw(place, "wrong_verdict", f"it says {words[says]}, and it is {words[not says]}", truth=truth)
        if shown is None:
            continue
        if says:
            return Flaw(place, "bad_model", "its model fails the check", f"{list(shown)}")
        if not set(shown) <= set(assumed):
            return Flaw(place, "bad_core", "its core has a literal that is no assumption", f"{list(shown)}")
        if truth := _refute_claim(False, with_units(clauses, shown), options):
            return Flaw(place, "bad_core", "its core is satisfiable", f"{list(shown)}", truth)
    return None


def _is_model(model: Sequence[int], clauses: Numbered, assumed: Sequence[int]) -> bool:
    """Whether this is a model.

    It need not repeat the assumptions, and a variable that it leaves out may have any value.
    """
    true = {*model, *assumed} - {0}
    unsatisfied = (clause for clause in clauses if true.isdisjoint(clause))
    return all(-x not in true for x in true) and all(any(-x in clause for x in clause) for clause in unsatisfied)


def _refute_claim(is_satisfiable: bool, clauses: Numbered, options: Options) -> Truth | None:
    """Checked evidence that the claim is wrong."""
    if has_model_quickly(clauses) == is_satisfiable:
        return None
    truth = require_truth(complement(formula_of(clauses)), options, is_denied=is_satisfiable)
    return truth if truth.valid == is_satisfiable else None
