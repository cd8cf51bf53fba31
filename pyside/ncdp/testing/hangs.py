"""Subjects that run out of time: when that is a fault, and how they are asked without waiting long for each case.

The worker of such a subject is killed. Its next call may then spend time on imports, so an easy one goes first.
"""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ncdp.basics.errors import Cause
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.basics.trials import DECIDING_KINDS, Contract
from ncdp.catalog.engine import Engine, identity_of, procedure_of, values_of
from ncdp.catalog.naming import is_stranger
from ncdp.formats.problem import Problem, goal_of
from ncdp.logics.logic import Logic
from ncdp.samples.fragments import list_smallest
from ncdp.solving.asking import ask_engine, ask_engine_each, logic_of
from ncdp.solving.result import Result
from ncdp.tasks.options import Options
from ncdp.testing.fragments import pose
from ncdp.testing.subjects import adapt_to_contract, contract_of
from ncdp_translations.clausal.distribution import predicted_size
from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.language import Language

SHORTEST_LIMIT = 0.1
"""In seconds."""
_TINY_ATOMS, _TINY_NODES = 4, 25
_SMALL_WEIGHT, _SMALL_TABLE = 30, 5_000
_EASY_LITERALS = 50_000
_TRIED_FOR_A_THEOREM = 300
_warm_ups: dict[Hashable, Problem | None] = {}


class Pace(NamedTuple):
    """Each case has only so many `seconds`. The `fragment` is that of the easy call that goes first."""

    seconds: float
    fragment: Language


def is_stuck(result: Result) -> bool:
    return result.cause in (Cause.TIMEOUT, Cause.MEMORY)


def _is_tiny(formula: Formula) -> bool:
    return len(formula.atoms) <= _TINY_ATOMS and tree_size(formula) <= _TINY_NODES


def _is_small(formula: Formula, logic: Logic) -> bool:
    """Whether even a naive prover should decide it. Most of those copy the operands of an equivalence."""
    weight = formula.fold(lambda node, parts: 1 + sum(parts) * (2 if node.op in ("iff", "xor") else 1))
    if logic.has_worlds:
        return weight <= _SMALL_WEIGHT and len(formula.atoms) <= _TINY_ATOMS
    return bool(weight <= _SMALL_WEIGHT and (len(logic.values) or 2) ** len(formula.atoms) <= _SMALL_TABLE)


def takes_clauses(engine: Engine, contract: Contract | None) -> bool:
    takes = procedure_of(engine).takes_clauses
    return contract.dimacs if contract else bool(takes and takes(values_of(engine)))


def is_easy(problem: Problem, engine: Engine, contract: Contract | None, options: Options) -> bool:
    """Whether reaching a limit on this problem is a fault. A library's simplifier may fairly take long on more."""
    logic = logic_of(problem, options)
    if contract and contract.dimacs:
        return len(problem.formula.atoms) <= TABLE_ATOMS
    if contract and contract.kind not in DECIDING_KINDS:
        return _is_tiny(problem.formula)
    if is_stranger(engine) and not (logic.is_boolean and takes_clauses(engine, contract)):
        return _is_small(problem.formula, logic)
    goal = goal_of(problem)
    if not logic.is_boolean:
        return len(goal.atoms) <= 1 and _is_tiny(goal)
    if procedure_of(engine).is_slow:
        return _is_tiny(goal)
    return len(goal.atoms) <= TABLE_ATOMS and predicted_size(~goal).literals <= _EASY_LITERALS


def list_first_problems(fragment: Language, logic: Logic) -> list[Problem]:
    """The smallest theorem of the fragment, if it has a small one, and then an atom."""
    problems = (pose(question, logic) for question in list_smallest(fragment)[:_TRIED_FOR_A_THEOREM])
    theorem = next((problem for problem in problems if logic.is_valid(problem.formula)), None)
    return [*([theorem] if theorem else []), pose(list_smallest(fragment)[0], logic)]


def warm_up(engine: Engine, options: Options, fragment: Language) -> bool:
    """Let the engine answer an easy problem, and say whether it has. Which one it can answer is remembered."""
    key = identity_of(engine), fragment, options.logic
    if key not in _warm_ups:
        contract, problems = contract_of(engine, options), list_first_problems(fragment, options.logic)
        adapted = (adapt_to_contract(contract, problem) if contract else problem for problem in problems)
        _warm_ups[key] = next((each for each in adapted if not is_stuck(ask_engine(each, engine, options))), None)
        return _warm_ups[key] is not None
    return (problem := _warm_ups[key]) is not None and not is_stuck(ask_engine(problem, engine, options))


def ask_at_pace(problems: Sequence[Problem], engine: Engine, options: Options, pace: Pace | None) -> list[Result]:
    if pace is None or not is_stranger(engine):
        return ask_engine_each(problems, engine, options)
    brief, results = replace(options, timeout=min(pace.seconds, options.timeout)), list[Result]()
    for problem in problems:
        if not results or is_stuck(results[-1]) or results[-1].cause == Cause.CRASH:
            warm_up(engine, options, pace.fragment)
        results.append(ask_engine(problem, engine, brief))
    return results
