"""Running a goal on the nodes of a store, with kanren's unification.

The search is depth first and from left to right. A primitive goal whose inputs are not known yet lets the goals after
it go first. The compiler keeps this order exactly.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from unification import reify, unify

from ncdp.rules.kernel.tree import STORE, VARIABLE_TYPES, All, Call, Eq, Goal, OneOf, State, Term

_Branch = tuple[tuple[Goal, ...], State]


def solutions(goal: Goal, state: State) -> Iterator[State]:
    stack: list[Iterator[_Branch]] = [iter([((goal,), state)])]
    while stack:
        branch = next(stack[-1], None)
        if branch is None:
            stack.pop()
        elif branch[0]:
            stack.append(_advanced(*branch))
        else:
            yield branch[1]


def _advanced(goals: tuple[Goal, ...], state: State) -> Iterator[_Branch]:
    """The branches after one step of the first goal that can take one."""
    for index, goal in enumerate(goals):
        before, after = goals[:index], goals[index + 1 :]
        if isinstance(goal, All):
            return iter([(before + goal.goals + after, state)])
        if isinstance(goal, OneOf):
            return ((before + clause.goals + after, state) for clause in goal.clauses)
        if isinstance(goal, Call) and not goal.declaration.expression:
            return iter([((*before, goal.expanded(), *after), state)])
        if (states := _states(goal, state)) is not None:
            return ((before + after, extended) for extended in states if extended is not False)
    assert isinstance(goals[0], Call)
    raise ValueError(f"an input of {goals[0].declaration.name} is not known: TR-VLD runs its rules forwards")


def _states(goal: Goal, state: State) -> Iterable[Any] | None:
    """With False for a unification that fails. None if the goal must wait."""
    if isinstance(goal, Eq):
        return [unify(goal.left, goal.right, state)]
    if not isinstance(goal, Call):
        return goal(state)
    expression = goal.declaration.expression
    assert expression is not None
    inputs, outputs = reify(goal.arguments[: expression.inputs], state), goal.arguments[expression.inputs :]
    if _has_variable(inputs):
        return None
    return (unify(outputs, found, state) for found in expression.outputs(state[STORE], inputs))


def _has_variable(terms: Iterable[Term]) -> bool:
    return any(_has_variable(term) if isinstance(term, tuple) else type(term) in VARIABLE_TYPES for term in terms)
