"""Unification with a trail, so that a failed branch is undone in place; and the way back to kanren's states."""

import re
from collections.abc import Iterator, Sequence

from cons.core import ConsPair
from kanren.constraints import ConstrainedState, ConstrainedVar
from unification import Var, unify

from ncdp.rules.meaning.tree import All, Goal, State
from ncdp.rules.terms import nodes, plain
from ncdp.rules.terms.plain import VARIABLE_TYPES, Term, cons

_MAX_CACHED = 200_000
_CONSTANTS = {id(nodes.TRUE): plain.TRUE, id(nodes.FALSE): plain.FALSE, id(nodes.EMPTY): ()}
"""The vocabulary's constants are bound from the start, each to its plain term."""
_UNDECIDED = Var()


def unwrap_variable(variable: Term) -> Term:
    while type(variable) is ConstrainedVar:
        variable = variable.var() or Var(variable.token)
    return variable


def _parts(term: Term) -> tuple[Term, ...] | list[Term] | None:
    kind = type(term)
    if kind is tuple or kind is list:
        parts: tuple[Term, ...] = term
        return parts
    if kind is str:
        return None
    if kind is ConsPair:
        return term.car, term.cdr
    return tuple(term.values()) if isinstance(term, dict) else tuple(term) if isinstance(term, tuple) else None


class Bindings:
    """The terms of the bound variables, which `values` has by each variable's `id`.

    Where two variables meet, one in `holes` stays unbound.
    """

    def __init__(self, state: State) -> None:
        self.values: dict[int, Term] = _CONSTANTS | {
            id(unwrap_variable(variable)): term for variable, term in state.items()
        }
        self.trail: list[Term] = []
        self.holes: dict[int, Term] = {}
        self._known: dict[int, Term] = {}  # tuples without any variable
        self._kept: list[Term] = []  # so that each `id` stays theirs
        self.likeness = plain.Likeness()

    def see_through(self, term: Term) -> None:
        """Bind kanren's stand-ins to their variables.

        On a state with constraints, it makes one for each unbound variable that it looks up.
        """
        while stand_ins := [variable for variable in self.unknowns(term) if type(variable) is ConstrainedVar]:
            self.values.update({id(variable): unwrap_variable(variable) for variable in stand_ins})
            self._kept += stand_ins

    def walk(self, term: Term) -> Term:
        values = self.values
        while id(term) in values:
            term = values[id(term)]
        return term

    def undo(self, mark: int) -> None:
        values, trail = self.values, self.trail
        while len(trail) > mark:
            del values[id(trail.pop())]

    def unify(self, left: Term, right: Term) -> bool:
        """What it has bound when it fails is the caller's to undo."""
        pairs = [(left, right)]
        while pairs:
            one, other = pairs.pop()
            one, other = self.walk(one), self.walk(other)
            if one is other:
                continue
            if type(other) in VARIABLE_TYPES and (type(one) not in VARIABLE_TYPES or id(one) in self.holes):
                one, other = other, one
            if type(one) in VARIABLE_TYPES:
                if _parts(other) and any(one is inner for inner in self.unknowns(other)):
                    return False
                self.values[id(one)] = other
                self.trail.append(one)
            elif type(one) is ConsPair or type(other) is ConsPair:
                first, second = _split(one), _split(other)
                if first is None or second is None:
                    return False
                pairs += [(first[1], second[1]), (first[0], second[0])]
            elif type(one) is type(other) and type(one) in (tuple, list):
                if len(one) != len(other):
                    return False
                pairs += zip(reversed(one), reversed(other), strict=True)
            elif one != other:
                if type(one) is str or type(other) is str or (found := unify(one, other, {})) is False:
                    return False
                pairs += found.items()  # kanren knows dicts, named tuples, and the classes that a user has taught it
        return True

    def unknowns(self, root: Term) -> Iterator[Term]:
        """The unbound variables, from left to right."""
        stack, seen, known = [root], set(), self._known
        while stack:
            term = self.walk(stack.pop())
            if type(term) in VARIABLE_TYPES:
                yield term
            elif id(term) not in known and (parts := _parts(term)) and id(term) not in seen:
                seen.add(id(term))
                stack += reversed(parts)

    def unknown(self, term: Term) -> Term | None:
        return next(self.unknowns(term), None)

    def value(self, root: Term) -> Term:
        """The term with each bound variable replaced."""
        root, known = self.walk(root), self._known
        if len(known) > _MAX_CACHED:
            known.clear()
            self.likeness = plain.Likeness()
        made: dict[int, Term] = {}
        stack = [root]
        while stack:
            term = stack[-1]
            if id(term) not in made and id(term) not in known and (parts := _parts(term)) is not None:
                parts = [self.walk(part) for part in parts]
                if missing := [p for p in parts if id(p) not in made and id(p) not in known and _parts(p)]:
                    stack += missing
                    continue
                made[id(term)] = self._rebuilt(term, [made.get(id(part), part) for part in parts])
            stack.pop()
        return made.get(id(root), root)

    def _rebuilt(self, term: Term, parts: list[Term]) -> Term:
        if type(term) is ConsPair:
            term = cons(*parts)
        elif any(new is not old for new, old in zip(parts, _parts(term) or (), strict=True)):
            if isinstance(term, dict):
                term = dict(zip(term, parts, strict=True))
            else:
                term = type(term)(*parts) if hasattr(term, "_fields") else type(term)(parts)
        if type(term) is tuple and all(map(self._is_known, term)):
            self._known[id(term)] = term
        return term

    def _is_known(self, value: Term) -> bool:
        return id(value) in self._known or (type(value) not in VARIABLE_TYPES and not _parts(value))

    def value_if(self, root: Term, variable: Term, term: Term) -> Term:
        """The root's value if the variable, which is unbound, were this term."""
        self.values[id(variable)] = term
        try:
            return self.value(root)
        finally:
            del self.values[id(variable)]

    def pattern(self, term: Term) -> str:
        """A text that is equal for terms that differ only in the names of their variables."""
        numbers: dict[str, int] = {}
        text = repr(self.value(term))
        return re.sub(r"~_v?\d+", lambda match: f"~{numbers.setdefault(match[0], len(numbers))}", text)

    def are_alike(self, left: Term, right: Term) -> bool:
        """Whether two known terms are equal but for the order of operands."""
        left, right = self.value(left), self.value(right)
        if plain.is_junction(left) and plain.is_junction(right):
            return self.likeness(left) == self.likeness(right)
        return bool(left == right)


def _split(term: Term) -> tuple[Term, Term] | None:
    if type(term) is ConsPair:
        return term.car, term.cdr
    return (term[0], term[1:]) if type(term) in (tuple, list) and term else None


class _WithUndecided(ConstrainedState):  # type: ignore[misc]
    """A state with constraints of ncdp's that nothing has decided yet, such as `differo(x, 1)`."""


def extend_state(state: State, found: dict[Term, Term], undecided: Sequence[Goal] = ()) -> State:
    """The state with these further bindings, or False if a constraint of kanren's forbids them."""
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
