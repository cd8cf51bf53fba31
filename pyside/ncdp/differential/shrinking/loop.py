"""Making something smaller for as long as it keeps a property."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

T = TypeVar("T", bound=Hashable)
Builders = Iterator[Callable[[], T]]
"""What a pass gives: each candidate, not yet built, since most are skipped when the pass is taken up again."""
_REMEMBERED_SIZE = 1_000


@dataclass(frozen=True)
class Passes(Generic[T]):
    """Only what is smaller by the `measure` is tried. The `last_resorts` are for when no usual pass helps."""

    measure: Callable[[T], tuple[int, ...]]
    usual: Sequence[Callable[[T], Builders[T]]]
    last_resorts: Sequence[Callable[[T], Builders[T]]] = ()


def reductions(start: T, passes: Passes[T], keeps: Callable[[T], bool]) -> Iterator[T]:
    """Each improvement, until no pass finds one. After a success a pass goes on from the place that it had reached."""
    best, tried = start, set[T]()

    def first_improvement(builders: Builders[T], place: int) -> tuple[int, T] | None:
        size = passes.measure(best)
        for index, build in islice(enumerate(builders), place, None):
            if (candidate := build()) not in tried and passes.measure(candidate) < size:
                if max(size) < _REMEMBERED_SIZE:
                    tried.add(candidate)
                if keeps(candidate):
                    return index, candidate
        return None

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
