"""Checking each watched call of dp/1 and reduce/4 against the oracle."""

from ncdp.engines.prolog.calls import Call, Reduction
from ncdp.engines.prolog.terms import Goal
from ncdp.oracle import Oracle
from ncdp.steps import Blame, shown
from ncdp_translations.matrix import matrix_formula, prolog_atom
from ncdp_translations.semantics import evaluate


def first_unsound(calls: list[Call], goal: Goal) -> Blame | None:
    """A call is checked after all that it led to, so the first wrong one had only right results to work from."""
    oracle = Oracle([literal.name for literal in goal.literals().values() if literal.name])
    stack: list[tuple[Call, bool]] = [(call, False) for call in reversed(calls) if call.depth == 0]
    while stack:
        call, is_finished = stack.pop()
        if is_finished:
            blame = _check_call(call, oracle)
        else:
            blame = next(filter(None, (_check_reduction(r, goal, oracle) for r in call.reductions)), None)
            stack += [(call, True), *((child, False) for child in reversed(call.children))]
        if blame:
            return blame
    return None


def _check_reduction(reduction: Reduction, goal: Goal, oracle: Oracle) -> Blame | None:
    before, after, values = (
        goal.matrix(reduction.before),
        goal.matrix(reduction.after),
        goal.assignment([reduction.literal]),
    )
    if before is None or after is None or not values:
        return None
    old, new = matrix_formula(before), matrix_formula(after)
    model = oracle.separating(old.substitute(values), new.substitute(values))
    if model is None:
        return None
    model = values | model
    ((name, value),) = values.items()
    literal = prolog_atom(name) if value else f"-{prolog_atom(name)}"
    change = "true before and false after" if evaluate(old, model) else "false before and true after"
    reason = f"{literal} is made true, and under the assignment the matrix is {change}"
    return Blame("reduce", str(before), str(after), model, reason)


def _check_call(call: Call, oracle: Oracle) -> Blame | None:
    if call.matrix is None or call.succeeded is None:
        return None
    model = oracle.falsifying(matrix_formula(call.matrix))
    if call.succeeded == (model is None):
        return None
    children = " and ".join(shown(child.subject) for child in call.children)
    if call.succeeded:
        after, reason = children or "success", "dp/1 succeeds on a matrix that the assignment falsifies"
    else:
        after, reason = children or "failure", "dp/1 fails on a valid matrix"
    return Blame(call.rule, str(call.matrix), after, model, reason)
