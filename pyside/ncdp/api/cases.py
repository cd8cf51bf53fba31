"""ncdp's cases, for a test suite of one's own."""

from collections.abc import Iterator, Sequence
from itertools import count as endlessly
from typing import TYPE_CHECKING

from ncdp.differential.cases.formulas import atoms as named
from ncdp.differential.cases.mutations import BINARY
from ncdp.differential.cases.profiles import Shape, case
from ncdp_translations.formula import FALSE, TRUE, Formula, Op, atom, make

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Span = int | str | range | tuple[int, int] | None
"""A number, or both ends of a range, as in "20..100"."""


def cases(
    count: int | None = None,
    *,
    seed: int = 0,
    profile: str = "formulas",
    atoms: Span = None,
    size: Span = None,
    connectives: str | Sequence[str] | None = None,
) -> Iterator[Formula]:
    """The formulas that `fuzz` generates; without a `count`, for ever. Clauses come as their conjunction."""
    shape = Shape.of(profile, atoms, size, connectives)
    return (case(seed, index, shape).problem.formula for index in (endlessly() if count is None else range(count)))


def formulas(
    atoms: int | Sequence[str] = 4,
    *,
    size: int = 20,
    connectives: str | Sequence[str] | None = None,
    constants: bool = True,
) -> "SearchStrategy[Formula]":
    """A Hypothesis strategy for formulas of up to `size` leaves, over so many atoms or over these."""
    try:
        from hypothesis import strategies
    except ImportError:
        raise ImportError("this needs Hypothesis: install ncdp with its extra 'hypothesis'") from None
    ops = Shape.of("small", connectives=connectives).connectives or ("not", *BINARY)
    leaves = named(atoms) if isinstance(atoms, int) else list(map(atom, atoms))
    leaves += [FALSE, TRUE] if constants else []

    def joined(op: Op, parts: list[Formula]) -> Formula:
        return make(op, tuple(parts[: {"not": 1, "and": None, "or": None}.get(op, 2)]))

    def compound(parts: "SearchStrategy[Formula]") -> "SearchStrategy[Formula]":
        return strategies.builds(joined, strategies.sampled_from(ops), strategies.lists(parts, min_size=2, max_size=3))

    return strategies.recursive(strategies.sampled_from(leaves), compound, max_leaves=size)
