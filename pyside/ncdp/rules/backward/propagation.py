"""One branch of the scheduler's search: doing all that needs no choice, and letting the other goals wait."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from unification import assoc

from ncdp.basics.errors import InputError
from ncdp.rules.backward import constraints
from ncdp.rules.backward.bindings import Bindings, extend_state, taken_apart, unwrap_variable
from ncdp.rules.backward.domains import DOMAINS
from ncdp.rules.backward.evaluation import Evaluator
from ncdp.rules.backward.sizes import Floor, sorted_unknowns
from ncdp.rules.meaning.recording import record_goal
from ncdp.rules.meaning.tree import (
    DEFINED,
    NO_LEFT_RECURSION,
    RUNNER,
    All,
    Call,
    Definitions,
    Eq,
    Goal,
    OneOf,
    State,
    Tree,
)
from ncdp.rules.terms.plain import VARIABLE_TYPES, Sort, Term, is_literal, literal_order

_SETS = (Sort.SET, Sort.VARIABLE)
_ALWAYS_BOUNDED = (Sort.FORMULA, Sort.FORMULAS, Sort.VARIABLE)
_DEEP, _WATCHED_CALLS = 256, 16
"""Each time a recursion gets so much deeper, so many calls are compared with each other."""


class Context(NamedTuple):
    """What a goal has from its callers. As a goal, it holds for those after it."""

    definitions: Definitions
    depth: int = 0
    watched: tuple[str, ...] = ()


class Waiting(NamedTuple):
    goal: Call | OneOf
    variables: Sequence[Term]
    context: Context


class NewNames(NamedTuple):
    """The goal that says that these names, which the query does not have, are now in use."""

    names: Sequence[str]


class _Adopted(NamedTuple):
    """The goal to go on from this state, which a goal of kanren's or of the user's gave."""

    state: State


class Propagation:
    """One branch of a search.

    `names` are the query's own atoms, and `runner` is what a goal inside a foreign one calls.
    """

    def __init__(
        self, bindings: Bindings, state: State, definitions: Definitions, names: tuple[str, ...], runner: Any
    ) -> None:
        self.bindings, self.runner, self.evaluator = bindings, runner, Evaluator()
        self.choices: list[tuple[int, tuple[Any, ...], Iterator[Any]]] = []
        # A branch consists of the rest.
        self.todo: Any = None  # a linked list of goals
        self.waiting: tuple[Waiting, ...] = ()
        self.unknowns: tuple[tuple[Term, Sort | None], ...] = ()  # the variables whose size is bounded
        self.floors: tuple[Floor, ...] = ()
        self.forced, self.names, self.state, self.context = 0, names, state, Context(definitions)

    def branch(self) -> tuple[Any, ...]:
        return self.todo, self.waiting, self.unknowns, self.floors, self.forced, self.names, self.state, self.context

    def restore(self, branch: tuple[Any, ...]) -> None:
        self.todo, self.waiting, self.unknowns, self.floors, self.forced, self.names, self.state, self.context = branch

    def _choose(self, alternatives: Iterable[Any]) -> bool:
        """Open a choice. This gives False, so that the first alternative is taken as any other is: after a failure."""
        self.choices.append((len(self.bindings.trail), self.branch(), iter(alternatives)))
        return False

    def _propagate(self) -> bool:
        """Do all that needs no choice. False ends this branch."""
        values = self.bindings.values
        while True:
            while self.todo is not None:
                goal, self.todo = self.todo
                if not self._STEPS.get(type(goal), Propagation._foreign)(self, goal):
                    return False
            asleep = []
            for entry in reversed(self.waiting):
                for variable in entry.variables:
                    if id(variable) in values:
                        self.todo = entry, self.todo
                        break
                else:
                    asleep.append(entry)
            if self.todo is None:
                return True
            self.waiting = tuple(reversed(asleep))

    def _push(self, goals: Sequence[Any]) -> bool:
        for goal in reversed(goals):
            self.todo = goal, self.todo
        return True

    def _wait(self, goal: Call | OneOf, variables: Sequence[Term]) -> bool:
        self.waiting = (*self.waiting, Waiting(goal, variables, self.context))
        return True

    def _one_of(self, goal: OneOf) -> bool:
        variables: list[Term] = []
        clauses = tuple([clause for clause in goal.clauses if self._may_hold(clause, variables)])
        if len(clauses) < 2:
            return bool(clauses) and self._push(clauses)
        return self._wait(OneOf(clauses), variables) if self.waiting else self._choose(clauses)

    def _may_hold(self, clause: All, variables: list[Term]) -> bool:
        """Try the equations and constraints that it starts with. Adds the variables on which the outcome depends."""
        bindings, mark, outcome = self.bindings, len(self.bindings.trail), True
        for goal in clause.goals:
            if type(goal) is Eq:
                outcome = bindings.unify(goal.left, goal.right)
            elif type(goal) is Call and (decide := constraints.DECIDERS.get(goal.declaration)):
                decided = decide(bindings, *map(bindings.walk, goal.arguments))
                variables += decided if isinstance(decided, list) else ()
                outcome = decided is not False
            else:
                break
            if not outcome:
                break
        variables += bindings.trail[mark:] if outcome else ()
        bindings.undo(mark)
        return outcome

    def _enter(self, context: Context) -> None:
        """Enter a context, which lasts until the goals that are pushed next are done."""
        if context is not self.context:
            self.todo, self.context = (self.context, self.todo), context

    def _new_call(self, call: Call) -> bool:
        if call.definitions:
            self._enter(self.context._replace(definitions=call.definitions))
        definitions, shrinks = self.context.definitions, call.declaration.shrinks
        if call.declaration is DEFINED:
            return self._push([definitions.relations[call.arguments[0]](*call.arguments[1:])])
        may_grow = definitions.changed & {"junction", "specialization"}
        if shrinks is not None and not may_grow and self.bindings.unknown(call.arguments[shrinks]) is not None:
            self.floors = (*self.floors, Floor(call.arguments[shrinks], call.arguments[-1]))
        return self._call(call, is_new=True)

    def _woken(self, entry: Waiting) -> bool:
        self._enter(entry.context)
        return self._one_of(entry.goal) if isinstance(entry.goal, OneOf) else self._call(entry.goal, is_new=False)

    def _call(self, call: Call, is_new: bool) -> bool:
        bindings, declaration = self.bindings, call.declaration
        if decide := constraints.DECIDERS.get(declaration):
            outcome = decide(bindings, *map(bindings.walk, call.arguments))
            return self._wait(call, outcome) if isinstance(outcome, list) else outcome
        variables, domains = [], []
        if declaration.inputs:
            call = self._with_plain_sets(call)
            inputs, outputs = call.arguments[: declaration.inputs], call.arguments[declaration.inputs :]
            if (unknown := bindings.unknown(inputs)) is not None:
                variables.append(unknown)
                domains = self._bound_unknowns(call, only_holes=True, sorts=_ALWAYS_BOUNDED) if is_new else []
            elif (
                found := self.evaluator.outputs(declaration, bindings.value(inputs), self.context.definitions)
            ) is not None:
                equations = [Eq(outputs, each) for each in found]
                return self._push(equations) if len(equations) == 1 else self._choose(equations)
        # The scheduler looks at all demands on an unknown before it takes the clauses of one.
        first = bindings.walk(call.arguments[0]) if declaration.demand else None
        for mode in () if type(first) in VARIABLE_TYPES and self._is_unknown(first) else declaration.ready:
            if "<" not in mode:
                if (missing := self._find_missing(call, mode)) is None:
                    return self._expand(call) and self._push(domains)
                variables.append(missing)
        return self._wait(call, variables) and self._push(domains)

    def _is_unknown(self, term: Term) -> bool:
        return any(self.bindings.walk(term) is self.bindings.walk(unknown) for unknown, _ in self.unknowns)

    def _expand(self, call: Call) -> bool:
        """Replace a call by its definition. Only a relation of the user's can call itself without getting anywhere."""
        if call.declaration.is_users:
            definitions, depth, watched = self.context
            is_watched = depth >= _DEEP and depth % _DEEP < _WATCHED_CALLS and self._find_missing(call, "?") is None
            watched = (*watched, call.declaration.name + self.bindings.pattern(call.arguments)) if is_watched else ()
            if len(set(watched)) < len(watched):
                raise InputError(f"{call.declaration.name} calls itself for ever: {NO_LEFT_RECURSION}")
            self._enter(Context(definitions, depth + 1, watched))
        runnable = call.declaration.runnable
        return self._push([runnable.tree(call.arguments) if runnable else call.expand()])

    def _with_plain_sets(self, call: Call) -> Call:
        """The call with its sets in their one form.

        A set may be given in any order, as 0 if it is empty, or as its one atom's name.
        """
        arguments = list(call.arguments)
        for index, sort in enumerate(call.declaration.sorts):
            if sort in _SETS and self.bindings.unknown(arguments[index]) is None:
                given = self.bindings.value(arguments[index])
                given = (given,) if type(given) is str else () if given == 0 else given
                if type(given) in (tuple, list, set, frozenset) and all(map(is_literal, given)):
                    arguments[index] = tuple(sorted(set(given), key=literal_order))
        return Call(call.declaration, tuple(arguments))

    def _find_missing(self, call: Call, mode: str) -> Term | None:
        """A variable that keeps the call from fitting the mode."""
        for sign, argument in zip(mode, call.arguments, strict=False):
            if sign == "+" and (unknown := self.bindings.unknown(argument)) is not None:
                return unknown
            if sign == "?" and type(top := self.bindings.walk(argument)) in VARIABLE_TYPES:
                return top
        return None

    def _bound_unknowns(self, call: Call, only_holes: bool, sorts: Iterable[Sort | None]) -> list[Goal]:
        """Bound the unknowns among its inputs that are not bounded yet, and give the goals for their domains."""
        goals, bindings = [], self.bindings
        if only_holes and len(self.unknowns) >= len(bindings.holes):
            return []
        taken = {id(inner) for unknown, _ in self.unknowns for inner in bindings.unknowns(unknown)}
        for argument, sort in zip(call.arguments[: call.declaration.inputs], call.declaration.sorts, strict=False):
            for variable, place in sorted_unknowns(bindings, argument, sort):
                if id(variable) not in taken and place in sorts and (not only_holes or id(variable) in bindings.holes):
                    taken.add(id(variable))
                    self.unknowns = (*self.unknowns, (variable, place))
                    goals.append(constraints.nameo(variable) if place is None else DOMAINS[place](variable))
        return goals

    def _foreign(self, goal: Goal) -> bool:
        """A goal of kanren's own, or of the user's."""
        if not callable(goal):
            raise TypeError(f"{goal!r} is no goal")
        if tree := record_goal(goal):
            return self._push([tree])
        bindings = self.bindings
        state = extend_state(self.state, {variable: bindings.value(variable) for variable in bindings.trail})
        runner = partial(self.runner, self.context.definitions)
        return state is not False and self._choose(map(_Adopted, goal(assoc(state, RUNNER, runner))))

    def _adopt(self, adopted: _Adopted) -> bool:
        state, undecided = taken_apart(adopted.state)
        self.state = assoc(state, RUNNER, self.state.get(RUNNER, Tree.usual_runner))
        pairs = ((unwrap_variable(variable), term) for variable, term in state.items() if variable is not RUNNER)
        new = [pair for pair in pairs if id(pair[0]) not in self.bindings.values]
        self.bindings.see_through(tuple(new))
        return self._push([*(Eq(*pair) for pair in new), undecided])

    def _set(self, **parts: Any) -> bool:
        vars(self).update(parts)
        return True

    _STEPS: dict[type, Callable[..., bool]] = {  # noqa: RUF012
        Eq: lambda self, goal: self.bindings.unify(goal.left, goal.right),
        All: lambda self, goal: self._push(goal.goals),
        OneOf: _one_of,
        Call: _new_call,
        Waiting: _woken,
        Context: lambda self, context: self._set(context=context),
        NewNames: lambda self, new: self._set(names=(*self.names, *new.names)),
        _Adopted: _adopt,
    }
