"""The search on plain terms, up to a bound on the size of the unknowns.

Run forwards, it goes depth first and from left to right, as the interpreter does. Otherwise a goal that cannot go on
waits for a variable, and whatever needs no choice is done first. Then it chooses, in this order:

1. a clause of the latest `conde`;
2. a step of a relation whose output is known, if the input that this builds counts towards the bound;
3. the next piece of an unknown: a connective, a further operand, a name or a number;
4. a step of any other relation, which itself counts towards the bound.

So a known output picks the clauses, and only what it leaves open is enumerated.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from ncdp.rules.kernel.tree import VARIABLE_TYPES, All, Call, Eq, Goal, OneOf, Sort, State, Term
from ncdp.rules.search import constraints
from ncdp.rules.search.bindings import Bindings
from ncdp.rules.search.domains import DOMAINS, GROWING
from ncdp.rules.search.evaluation import Evaluator
from ncdp.rules.search.sizes import Floor, Weighing, sorted_unknowns
from ncdp.rules.search.terms import is_literal, literal_order

_NAME, _NUMBER = (vars(goal)["declaration"] for goal in (constraints.nameo, constraints.numbero))
_SETS = (Sort.SET, Sort.VARIABLE)
_ALWAYS_BOUNDED = (Sort.FORMULA, Sort.FORMULAS, Sort.VARIABLE)


class Waiting(NamedTuple):
    goal: Call | OneOf
    variables: Sequence[Term]


class _NewName(NamedTuple):
    """As a goal: one more name is in use that the query does not have."""


class Branch(NamedTuple):
    """`todo` is a linked list. `unknowns` are the variables whose size is bounded."""

    todo: Any
    waiting: tuple[Waiting, ...]
    unknowns: tuple[tuple[Term, Sort | None], ...]
    floors: tuple[Floor, ...]
    forced: int
    new_names: int


class Solver:
    """`names` are the query's own atoms. Without `is_fast`, only the structural definitions are used."""

    def __init__(self, bindings: Bindings, state: State, names: Sequence[str], is_fast: bool) -> None:
        self.bindings, self.state, self.names = bindings, state, names
        self.evaluator = Evaluator() if is_fast else None
        self.bound = 0
        self.next_bound = math.inf
        """The least size that was too large."""
        self._choices: list[tuple[int, Branch, Iterator[Any]]] = []
        self._restore(Branch(None, (), (), (), 0, 0))

    def _restore(self, branch: Branch) -> None:
        self.todo, self.waiting, self.unknowns, self.floors, self.forced, self.new_names = branch

    def _choose(self, alternatives: Iterable[Any]) -> bool:
        """Gives False, so that the first alternative is taken as any other is: after a failure."""
        branch = Branch(self.todo, self.waiting, self.unknowns, self.floors, self.forced, self.new_names)
        self._choices.append((len(self.bindings.trail), branch, iter(alternatives)))
        return False

    def sizes(self, goal: Goal, bound: int) -> Iterator[int]:
        """Yields the size of each answer, which is then in the bindings. What still waits are its constraints."""
        self.bound, self.next_bound = bound, math.inf
        self._restore(Branch(None, (), (), (), 0, 0))
        self._choose([goal])
        while self._choices:
            mark, branch, alternatives = self._choices[-1]
            self.bindings.undo(mark)
            self._restore(branch)
            alternative = next(alternatives, None)
            if alternative is None:
                self._choices.pop()
                continue
            self.todo = alternative, self.todo
            while self._propagated():
                weighing = Weighing(self.bindings, self.floors)
                size = self.forced + sum(weighing.size(*unknown) for unknown in self.unknowns)
                if size > bound:
                    self.next_bound = min(self.next_bound, size)
                    break
                if not (self._took_clause() or self._took_step_back(weighing) or self._grew() or self._forced()):
                    yield size
                    break
                if self.todo is None:  # a choice was put on the stack
                    break

    def _propagated(self) -> bool:
        """Do all that needs no choice. False ends this branch."""
        values = self.bindings.values
        while True:
            while self.todo is not None:
                goal, self.todo = self.todo
                if not self._STEPS.get(type(goal), Solver._foreign)(self, goal):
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
        self.waiting = (*self.waiting, Waiting(goal, variables))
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

    def _new_call(self, call: Call) -> bool:
        shrinks = call.declaration.shrinks
        if shrinks is not None and self.bindings.unknown(call.arguments[shrinks]) is not None:
            self.floors = (*self.floors, Floor(call.arguments[shrinks], call.arguments[-1]))
        return self._call(call, is_new=True)

    def _woken(self, entry: Waiting) -> bool:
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
                domains = self._bounded(call, only_holes=True, sorts=_ALWAYS_BOUNDED) if is_new else []
            elif (found := self._computed(call, bindings.value(inputs))) is not None:
                equations = [Eq(outputs, each) for each in found]
                return self._push(equations) if len(equations) == 1 else self._choose(equations)
        for mode in declaration.ready:
            if "<" not in mode:
                if (missing := self._missing(call, mode)) is None:
                    return self._push([*domains, call.expanded()])
                variables.append(missing)
        return self._wait(call, variables) and self._push(domains)

    def _computed(self, call: Call, inputs: tuple[Term, ...]) -> list[tuple[Term, ...]] | None:
        if call.declaration.compute:
            return list(call.declaration.compute(*inputs))
        return self.evaluator.outputs(call.declaration, inputs) if self.evaluator else None

    def _with_plain_sets(self, call: Call) -> Call:
        """A set may be given in any order, as 0 if it is empty, or as a name if it is that atom's alone."""
        arguments = list(call.arguments)
        for index, sort in enumerate(call.declaration.sorts):
            if sort in _SETS and self.bindings.unknown(arguments[index]) is None:
                given = self.bindings.value(arguments[index])
                given = (given,) if type(given) is str else () if given == 0 else given
                if type(given) in (tuple, list, set, frozenset) and all(map(is_literal, given)):
                    arguments[index] = tuple(sorted(set(given), key=literal_order))
        return Call(call.declaration, tuple(arguments))

    def _missing(self, call: Call, mode: str) -> Term | None:
        """A variable that keeps the call from fitting the mode."""
        for sign, argument in zip(mode, call.arguments, strict=False):
            if sign == "+" and (unknown := self.bindings.unknown(argument)) is not None:
                return unknown
            if sign == "?" and type(top := self.bindings.walk(argument)) in VARIABLE_TYPES:
                return top
        return None

    def _bounded(self, call: Call, only_holes: bool, sorts: Iterable[Sort | None]) -> list[Goal]:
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
        state = self.state | {variable: self.bindings.value(variable) for variable in self.bindings.trail}
        return self._choose(
            All(tuple(Eq(*item) for item in new.items() if item[0] not in state)) for new in goal(state)
        )

    def _new_name(self, goal: _NewName) -> bool:
        self.new_names += 1
        return True

    _STEPS: dict[type, Callable[..., bool]] = {  # noqa: RUF012
        Eq: lambda self, goal: self.bindings.unify(goal.left, goal.right),
        All: lambda self, goal: self._push(goal.goals),
        OneOf: _one_of,
        Call: _new_call,
        Waiting: _woken,
        _NewName: _new_name,
    }

    def _calls(self) -> list[Call]:
        return [entry.goal for entry in self.waiting if isinstance(entry.goal, Call)]

    def _taken(self, goal: Call | OneOf) -> None:
        self.waiting = tuple([entry for entry in self.waiting if entry.goal is not goal])

    def _took_clause(self) -> bool:
        for entry in reversed(self.waiting):
            if isinstance(entry.goal, OneOf):
                self._taken(entry.goal)
                return not self._choose(entry.goal.clauses)
        return False

    def _took_step_back(self, weighing: Weighing) -> bool:
        """That nearest to the root goes first, so that a wrong choice further on is refuted before the next."""
        inputs = {
            id(self.bindings.walk(call.arguments[mode.index("<")])): call
            for call in self._calls()
            for mode in call.declaration.ready
            if "<" in mode and self._missing(call, mode) is None
        }
        call = next((inputs[variable] for variable in weighing.counted if variable in inputs), None)
        return call is not None and self._expanded(call)

    def _expanded(self, call: Call) -> bool:
        self._taken(call)
        return self._push([call.expanded()])

    def _grew(self) -> bool:
        calls = self._calls()
        if growing := next((call for call in calls if call.declaration in GROWING), None):
            return self._expanded(growing)
        for call in calls:
            if call.declaration is _NAME:
                return not self._choose(self._namings(call.arguments[0]))
            if call.declaration is _NUMBER and any(self._is_same(call, unknown) for unknown, _ in self.unknowns):
                numbers = range(-self.bound - 1, self.bound + 2)
                return not self._choose(Eq(call.arguments[0], number) for number in sorted(numbers, key=abs))
        for only_holes in (True, False):
            for call in calls:
                if domains := self._bounded(call, only_holes, (*DOMAINS, None)):
                    return self._push(domains)
        return False

    def _is_same(self, call: Call, unknown: Term) -> bool:
        return self.bindings.walk(call.arguments[0]) is self.bindings.walk(unknown)

    def _namings(self, variable: Term) -> list[Goal]:
        """New names are taken in order, so answers that differ only in those come once."""
        spare = (
            name for suffix in count() for letter in "pqrstuvw" if (name := f"{letter}{suffix or ''}") not in self.names
        )
        *used, new = (next(spare) for _ in range(self.new_names + 1))
        first_use: tuple[Any, ...] = Eq(variable, new), _NewName()
        return [*(Eq(variable, name) for name in (*self.names, *used)), All(first_use)]

    def _forced(self) -> bool:
        call = next((call for call in self._calls() if call.declaration.body), None)
        if call is not None:
            self.forced += 1
        return call is not None and self._expanded(call)
