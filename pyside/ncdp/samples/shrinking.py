"""Making something smaller for as long as it keeps a property."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from random import Random
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)
Builders = Iterator[Callable[[], T]]
"""What a pass gives: each candidate, not yet built, since most are skipped when the pass is taken up again."""
FirstKept = Callable[[Iterable[T]], T | None]
"""The first of the candidates that keeps the property. It may look further ahead."""
_REMEMBERED_SIZE = 1_000
MOST_AT_ONCE = 32
"""`FirstKept` looks no further ahead."""


@dataclass(frozen=True)
class Passes(Generic[T]):
    """The ways to shrink one kind of thing.

    Only what is smaller by the `measure` is tried. The `last_resorts` are for when no usual pass helps.

    `fresh` makes another of the same kind, of up to about a given size, and `mutated` one that is much the same.
    `tightened` makes a smaller one that is about as hard.
    """

    measure: Callable[[T], tuple[int, ...]]
    usual: Sequence[Callable[[T], Builders[T]]]
    fresh: Callable[[T, int, Random], T]
    mutated: Callable[[T, Random], T]
    last_resorts: Sequence[Callable[[T], Builders[T]]] = ()
    tightened: Callable[[T, Random], T] | None = None


def reductions(start: T, passes: Passes[T], keeps: Callable[[T], bool]) -> Iterator[T]:
    """Each improvement, until no pass finds one."""
    return reductions_by(start, passes, lambda candidates: next(filter(keeps, candidates), None))


def reductions_by(start: T, passes: Passes[T], first_kept: FirstKept[T]) -> Iterator[T]:
    """Each improvement that `first_kept` accepts.

    After a success, a pass goes on from the place that it had reached.
    """
    best, tried = start, set[T]()

    def first_improvement(builders: Builders[T], place: int) -> tuple[int, T] | None:
        size, places = passes.measure(best), dict[T, int]()

        def candidates() -> Iterator[T]:
            for index, build in islice(enumerate(builders), place, None):
                if (candidate := build()) not in tried and candidate not in places and passes.measure(candidate) < size:
                    while max(size) >= _REMEMBERED_SIZE and len(places) > MOST_AT_ONCE:
                        del places[next(iter(places))]
                    places[candidate] = index
                    yield candidate

        kept = first_kept(candidates())
        if max(size) < _REMEMBERED_SIZE:
            tried.update(takewhile(lambda candidate: candidate != kept, places))
        return None if kept is None else (places[kept], kept)

    while True:
        before = best
        for candidates in passes.usual:
            place = 0
            while found := first_improvement(candidates(best), place):
                place, best = found
                yield best
        if best is before:
            attempts = (first_improvement(candidates(best), 0) for candidates in passes.last_resorts)
            if not (found := next(filter(None, attempts), None)):
                return
            best = found[1]
            yield best
