"""Extending a state of kanren's, so that its constraints hold and ncdp's are kept."""

from collections.abc import Sequence

from kanren.constraints import ConstrainedState
from unification import Var, unify

from ncdp.rules.meaning.tree import All, Goal, State
from ncdp.rules.terms.variables import Term

_UNDECIDED = Var()


class _WithUndecided(ConstrainedState):  # type: ignore[misc]
    """A state with constraints of ncdp's that nothing has decided yet, such as `differo(x, 1)`."""


def extended(state: State, found: dict[Term, Term], undecided: Sequence[Goal] = ()) -> State:
    """False if a constraint of kanren's forbids it."""
    is_plain = type(state) is dict  # then `|` gives what `unify` does, without a copy for each variable
    state = state | found if is_plain else unify(tuple(found), tuple(found.values()), state)
    if state is False or not undecided:
        return state
    return _WithUndecided({**state, _UNDECIDED: All(tuple(undecided))}, constraints=getattr(state, "constraints", None))


def taken_apart(state: State) -> tuple[State, Goal]:
    """The state as kanren alone knows it, and ncdp's constraints."""
    if not isinstance(state, _WithUndecided):
        return state, All(())
    bindings = {variable: term for variable, term in state.items() if variable is not _UNDECIDED}
    rest = ConstrainedState(bindings, constraints=state.constraints) if state.constraints else bindings
    return rest, state[_UNDECIDED]


def _unify(left: Term, right: Term, state: _WithUndecided) -> State:
    rest, undecided = taken_apart(state)
    rest = unify(left, right, rest)
    return rest is not False and next(undecided(rest), False)


unify.add((object, object, _WithUndecided), _unify)
