"""Between kanren and the scheduler: a goal takes kanren's state, and gives a state for each answer, smallest first."""

import math
from collections.abc import Iterator

from ncdp.rules.backward.bindings import Bindings, extend_state, taken_apart
from ncdp.rules.backward.scheduler import Scheduler
from ncdp.rules.backward.sizes import items_of
from ncdp.rules.meaning.recording import parts_of
from ncdp.rules.meaning.tree import All, Call, Definitions, Eq, Goal, State
from ncdp.rules.terms.plain import FALSE, KEYWORDS, NOT, TRUE, VARIABLE_TYPES, Local, NotATermError, Sort, Term, is_name


def answers(definitions: Definitions, goal: Goal, state: State, most: float = math.inf) -> Iterator[State]:
    """The answers of a goal, as kanren's states. The unknowns of an answer have at most `most` leaves in all."""
    state, undecided = taken_apart(state)
    goal, bindings = All((goal, undecided)), Bindings(state)
    arguments = list(_arguments(goal))
    terms = tuple(term for _, term in arguments)
    bindings.see_through(terms)
    bindings.holes = {id(variable): variable for variable in bindings.unknowns(bindings.value(terms))}
    _require_terms(bindings, arguments)
    names = _names(bindings, [term for sort, term in arguments if sort is not Sort.LABEL])
    scheduler = Scheduler(bindings, state, definitions, names, answers)
    seen: set[str] = set()
    bound: float = 0
    while bound <= most and bound < math.inf:
        for _ in scheduler.solutions(goal, int(bound)):
            if scheduler.unknowns or scheduler.forced:
                if (key := bindings.pattern(tuple(bindings.holes.values()))) in seen:
                    continue
                seen.add(key)
            elif bound:
                continue
            is_all_shown = scheduler.state is not state  # a foreign goal may have constrained any variable
            shown = (v for v in bindings.trail if is_all_shown or type(v) is not Local or id(v) in bindings.holes)
            calls = [Call(call.declaration, bindings.value(call.arguments)) for call in scheduler.calls()]
            if (answer := extend_state(scheduler.state, {v: bindings.value(v) for v in shown}, calls)) is not False:
                yield answer
        bound = scheduler.next_bound


def _arguments(goal: Goal) -> Iterator[tuple[Sort, Term]]:
    for part in parts_of(goal):
        if isinstance(part, Eq):
            yield from ((Sort.ANY, part.left), (Sort.ANY, part.right))
        elif isinstance(part, Call):
            sorts = part.declaration.sorts
            yield from zip(sorts + (Sort.ANY,) * len(part.arguments), part.arguments, strict=False)


def _require_terms(bindings: Bindings, arguments: list[tuple[Sort, Term]]) -> None:
    """What is malformed would otherwise fail in silence."""
    stack, seen = list(arguments), set()
    for sort, term in ((sort, bindings.walk(term)) for sort, term in stack):
        if type(term) in VARIABLE_TYPES or (sort, id(term)) in seen:
            continue
        seen.add((sort, id(term)))
        items, tail = items_of(bindings, term)
        if sort in (Sort.FORMULAS, Sort.SET, Sort.VARIABLE, Sort.NAME):
            stack += [(Sort.FORMULA, item) for item in ([term] if type(term) is str else items)]
        elif sort is Sort.FORMULA and not is_name(term) and term not in (TRUE, FALSE):
            head, *operands = map(bindings.walk, items or [None])
            is_negation = head == NOT and (tail != () or [type(name) is not tuple for name in operands] == [True])
            is_junction = head in ("and", "or") and (bool(operands) or tail != ())
            if not (is_negation or is_junction or type(head) in VARIABLE_TYPES):
                raise NotATermError(bindings.value(term))
            stack += [(sort, operand) for operand in operands]


def _names(bindings: Bindings, terms: list[Term]) -> tuple[str, ...]:
    """The atoms that the query mentions."""
    names, seen = set(), set()
    for term in map(bindings.walk, terms):
        if is_name(term) and term not in KEYWORDS:
            names.add(term)
        elif id(term) not in seen:
            seen.add(id(term))
            terms += items_of(bindings, term)[0]
    return tuple(sorted(names))
