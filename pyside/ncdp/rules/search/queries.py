"""Between kanren and the search: a goal takes kanren's state, and gives a state for each answer, the smallest first."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from unification import reify, unify

from ncdp.rules.kernel.nodes import AND, LITERAL, OR, Node, Store
from ncdp.rules.kernel.primitive import SET_NAMES
from ncdp.rules.kernel.tree import All, Call, Eq, Goal, Local, Relation, Sort, State, Term, fresh, parts_of
from ncdp.rules.search.bindings import Bindings
from ncdp.rules.search.sizes import items_of
from ncdp.rules.search.solver import Solver
from ncdp.rules.search.terms import NOT, Codec, NotATermError

_KEYWORDS = (AND, OR, NOT, LITERAL, "true", "false", *SET_NAMES)


class _Constrained(dict[Any, Any]):
    """A state with constraints that nothing has decided yet, such as `differo(x, 1)`. kanren's `eq` obeys them."""

    constraints: tuple[Goal, ...] = ()


def _constrained(state: State, constraints: tuple[Goal, ...]) -> State:
    made = _Constrained(state)
    made.constraints = constraints
    return made if constraints else dict(state)


def _unify_constrained(left: Term, right: Term, state: _Constrained) -> State | bool:
    extended = unify(left, right, dict(state))
    return extended is not False and next(answers(All(state.constraints), extended), False)


unify.add((object, object, _Constrained), _unify_constrained)


def answers(goal: Goal, state: State, most: float = math.inf, is_fast: bool = True) -> Iterator[State]:
    """The unknowns of an answer have `most` leaves in all."""
    if isinstance(state, _Constrained):
        goal, state = All((goal, *state.constraints)), dict(state)
    bindings = Bindings(state)
    terms = [bindings.value(term) for term in _terms_of(goal)]
    bindings.holes = {id(variable): variable for variable in bindings.unknowns(tuple(terms))}
    solver = Solver(bindings, state, _names(bindings, goal), is_fast)
    seen: set[str] = set()
    bound: float = 0
    while bound <= most and bound < math.inf:
        for _ in solver.sizes(goal, int(bound)):
            shown = [*bindings.holes.values(), *(v for v in bindings.trail if type(v) is not Local)]
            found = {v: bindings.value(v) for v in shown if id(v) in bindings.values}
            if solver.unknowns or solver.forced:
                key = _likeness(bindings.value(tuple(bindings.holes.values())))
                if key in seen:
                    continue
                seen.add(key)
            elif bound:
                continue
            calls = (entry.goal for entry in solver.waiting if isinstance(entry.goal, Call))
            yield _constrained(state | found, tuple(Call(c.declaration, bindings.value(c.arguments)) for c in calls))
        bound = solver.next_bound


def _likeness(answer: Term) -> str:
    """Equal for answers that differ only in the names of their variables."""
    numbers: dict[str, int] = {}
    return re.sub(r"~_v\d+", lambda match: f"~{numbers.setdefault(match[0], len(numbers))}", repr(answer))


def _terms_of(goal: Goal, with_labels: bool = True) -> Iterator[Term]:
    for part in parts_of(goal):
        if isinstance(part, Eq):
            yield from (part.left, part.right)
        elif isinstance(part, Call):
            labels = [index for index, sort in enumerate(part.declaration.sorts) if sort is Sort.LABEL]
            yield from (term for index, term in enumerate(part.arguments) if with_labels or index not in labels)


def _names(bindings: Bindings, goal: Goal) -> list[str]:
    """The atoms that the query mentions."""
    names, terms, seen = set(), list(_terms_of(goal, with_labels=False)), set()
    for term in map(bindings.walk, terms):
        if type(term) is str and term not in _KEYWORDS:
            names.add(term)
        elif id(term) not in seen:
            seen.add(id(term))
            terms += items_of(bindings, term)[0]
    return sorted(names)


def answers_on_nodes(relation: Relation, sorts: Sequence[Sort], store: Store, inputs: Sequence[Any]) -> Iterator[Any]:
    """Run a relation on the terms of these nodes. Where no sorts are declared, a number among the inputs is a set."""
    codec, (output,) = Codec(store, simplifying=True), fresh(1)
    sorts = sorts or [*(Sort.SET if isinstance(value, int) else Sort.ANY for value in inputs), Sort.FORMULA]
    goal = relation(*map(codec.term, inputs, sorts), output)
    for state in answers(goal, {}):
        term = reify(output, state)
        try:
            value: Node | Term = codec.value(term, sorts[-1])
        except (NotATermError, KeyError):
            value = term  # a number, or else something that the rule's check reports
        yield value
