"""Sequences of calls for an incremental solver."""

from collections.abc import Sequence
from random import Random
from typing import TypeVar

from ncdp.basics.trials import Call
from ncdp_translations.clausal.verbatim import Numbered

T = TypeVar("T")


def list_additions(clauses: Numbered) -> tuple[Call, ...]:
    return tuple(("add_clause", tuple(clause)) for clause in clauses)


def some_of(rng: Random, items: Sequence[T]) -> list[T]:
    """A random choice of the items, in their order. It has at least one, if there are any."""
    count = rng.randint(1, len(items)) if items else 0
    return [items[place] for place in sorted(rng.sample(range(len(items)), count))]


def around(rng: Random, clauses: Numbered) -> tuple[Call, ...]:
    """The clauses in order, with calls of `solve` among and after them.

    Assumptions may repeat or contradict each other, be those of the call before, or name a variable that no clause has.
    Some clauses may get a selector, so that only an assumption switches them on.
    """
    variables = sorted({abs(literal) for clause in clauses for literal in clause}) or [1]
    unused = [variables[-1] + step for step in range(1, 4)]
    selectors = unused if rng.random() < 0.25 else []
    places = [*(rng.randint(0, len(clauses)) for _ in range(rng.randint(0, 6))), *[len(clauses)] * rng.randint(1, 3)]
    calls: list[Call] = []
    assumed: list[int] = []
    for place in range(len(clauses) + 1):
        for _ in range(places.count(place)):
            assumed = _assumptions(rng, variables + unused[: rng.choice((0, 0, 3))], selectors, assumed)
            calls.append(("solve", tuple(assumed)))
        if place < len(clauses):
            guard = [-rng.choice(selectors)] if selectors and rng.random() < 0.5 else []
            calls.append(("add_clause", (*clauses[place], *guard)))
    return tuple(calls)


def _assumptions(rng: Random, variables: list[int], selectors: list[int], earlier: list[int]) -> list[int]:
    kept = earlier[: rng.randint(0, len(earlier))] if rng.random() < 0.3 else []
    count = min(rng.choice((0, 0, 1, 2, 3, 5, 9)), len(variables))
    new = [variable * rng.choice((1, -1)) for variable in rng.sample(variables, count)] + some_of(rng, selectors)
    for sign, chance in ((1, 0.25), (-1, 0.15)):
        if new and rng.random() < chance:
            new.insert(rng.randint(0, len(new)), sign * rng.choice(new))
    return kept + new
