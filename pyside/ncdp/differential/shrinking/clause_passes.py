"""The ways in which a set of clauses may become smaller. It stays a set of clauses."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ncdp.differential.shrinking.loop import Builders, Passes


class Cnf(NamedTuple):
    """`highest` is the highest variable that is declared, which no clause need use."""

    clauses: tuple[tuple[int, ...], ...]
    highest: int


def _used(clauses: Iterable[Iterable[int]]) -> list[int]:
    return sorted({abs(literal) for clause in clauses for literal in clause})


def _measure(cnf: Cnf) -> tuple[int, int]:
    return sum(map(len, cnf.clauses)) + len(cnf.clauses), cnf.highest


def _slices(length: int) -> Iterator[tuple[int, int]]:
    """Halves, then quarters, and so on."""
    size = max(length // 2, 1)
    while size:
        yield from ((start, start + size) for start in range(0, length, size))
        size //= 2


def _without_clauses(cnf: Cnf) -> Builders[Cnf]:
    def dropping(start: int, stop: int) -> Callable[[], Cnf]:
        return lambda: cnf._replace(clauses=cnf.clauses[:start] + cnf.clauses[stop:])

    return (dropping(*part) for part in _slices(len(cnf.clauses)))


def _with_values(cnf: Cnf) -> Builders[Cnf]:
    """A literal becomes true: its clauses go, and so does its complement. The most frequent goes first."""

    def assuming(true: int) -> Callable[[], Cnf]:
        return lambda: cnf._replace(
            clauses=tuple(tuple(x for x in each if x != -true) for each in cnf.clauses if true not in each)
        )

    counts = Counter(abs(literal) for clause in cnf.clauses for literal in clause)
    return (assuming(sign * variable) for variable, _ in counts.most_common() for sign in (1, -1))


def _without_literals(cnf: Cnf) -> Builders[Cnf]:
    def shortening(index: int, start: int, stop: int) -> Callable[[], Cnf]:
        clause, clauses = cnf.clauses[index], cnf.clauses
        return lambda: cnf._replace(clauses=(*clauses[:index], clause[:start] + clause[stop:], *clauses[index + 1 :]))

    return (shortening(index, *part) for index, clause in enumerate(cnf.clauses) for part in _slices(len(clause)))


def _renumbered(cnf: Cnf) -> Builders[Cnf]:
    """Unused variables go: all of them, all but one, or else those at the end."""
    used = _used(cnf.clauses)

    def numbered_from(first: int) -> Cnf:
        images = {old: new for new, old in enumerate(used, first)}
        clauses = tuple(tuple(images[x] if x > 0 else -images[-x] for x in clause) for clause in cnf.clauses)
        return Cnf(clauses, len(used) + first - 1)

    yield lambda: numbered_from(1)
    yield lambda: numbered_from(2)
    yield lambda: cnf._replace(highest=max(used, default=0))


CLAUSE_PASSES = Passes(_measure, (_renumbered, _without_clauses, _with_values, _without_literals, _renumbered))
"""The coarse ones come first, so that a short budget is well spent."""
