"""kanren running a goal on the nodes of a store. That is `--interpreted`."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import kanren
from unification import Var, assoc, reify, unify

from ncdp.rules.meaning.recording import Path
from ncdp.rules.meaning.tree import RUNNER, All, Call, Eq, Goal, OneOf, State, Tree, name_unknown_inputs
from ncdp.rules.terms.nodes import Store
from ncdp.rules.terms.plain import VARIABLE_TYPES, Term

_WAITING = Var()
"""The primitive goals that were reached before their inputs were known."""


def as_kanrens(tree: Tree) -> Goal:
    """The goal that a tree stands for."""
    if isinstance(tree, Call):
        return tree.expand()
    if isinstance(tree, Eq):
        return kanren.eq(tree.left, tree.right)  # type: ignore[no-any-return]
    assert isinstance(tree, All | OneOf)
    return kanren.lall(tree.goals) if isinstance(tree, All) else kanren.conde(*([c] for c in tree.clauses))  # type: ignore[no-any-return]


def values(goal: Goal, output: Term, store: Store, in_order: bool) -> Iterator[Term]:
    """The values of a goal's output.

    TR-VLD takes a rule's first answer, so it asks for them `in_order` as written, which is not kanren's.
    """
    whole, start = kanren.lall(goal, partial(_resume, store, ())), {RUNNER: partial(_run, store)}
    for state in _in_written_order(whole, start) if in_order else whole(start):
        for call in state.get(_WAITING, ()):
            unknown = name_unknown_inputs(call, partial(_is_known, state))
            raise ValueError(f"{unknown} must be known, since TR-VLD runs its rules forwards")
        yield reify(output, state)


def _run(store: Store, tree: Tree, state: State) -> Iterator[State]:
    is_primitive = isinstance(tree, Call) and tree.declaration.expression
    return _resume(store, (tree,), state) if is_primitive else as_kanrens(tree)(state)


def _resume(store: Store, new: tuple[Tree, ...], state: State) -> Iterator[State]:
    """Run each waiting or new primitive whose inputs are known."""
    calls: tuple[Any, ...] = (*state.get(_WAITING, ()), *new)
    for index, call in enumerate(calls):
        expression = call.declaration.expression
        inputs, outputs = reify(call.arguments[: expression.inputs], state), call.arguments[expression.inputs :]
        if not _has_variable(inputs):
            state = assoc(state, _WAITING, calls[:index] + calls[index + 1 :])
            for found in expression.outputs(store, inputs):
                if (extended := unify(outputs, found, state)) is not False:
                    yield from _resume(store, (), extended) if len(calls) > 1 else [extended]
            return
    yield from kanren.eq((), ())(assoc(state, _WAITING, calls))  # waiting is a step too


def _is_known(state: State, term: Term) -> bool:
    return not _has_variable([reify(term, state)])


def _has_variable(terms: Iterable[Term]) -> bool:
    return any(_has_variable(term) if isinstance(term, tuple) else type(term) in VARIABLE_TYPES for term in terms)


class _Steered(dict[Term, Term]):
    """A state on which a unification succeeds only if it lies on the path."""

    def __init__(self, bindings: State, path: Path, depth: int) -> None:
        super().__init__(bindings)
        self.path, self.depth = path, depth

    def copy(self) -> "_Steered":
        return _Steered(self, self.path, self.depth)


def _unify_steered(left: Term, right: Term, state: _Steered) -> State:
    extended = unify(left, right, dict(state))
    is_picked = extended is not False and state.path.is_picked(state.depth, None, 0)
    return is_picked and _Steered(extended, state.path, state.depth + 1)


unify.add((object, object, _Steered), _unify_steered)


def _in_written_order(goal: Goal, state: State) -> Iterator[State]:
    """Run it once for each path: depth first, and from left to right."""
    picks: list[int] = []
    while True:
        path = Path(picks)
        yield from goal(_Steered(state, path, 0))
        picks = picks + [0] * (len(path.offers) - len(picks))
        while picks and picks[-1] + 1 == len(path.offers[len(picks) - 1]):
            picks.pop()
        if not picks:
            return
        picks[-1] += 1
