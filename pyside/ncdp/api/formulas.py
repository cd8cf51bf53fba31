"""Formulas for users: evaluating and translating them, and generating them for a test suite."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count as endlessly
from typing import TYPE_CHECKING

from ncdp.api.inputs import with_all_inputs
from ncdp.basics.errors import InputError
from ncdp.questions import translating
from ncdp.samples.larger import atoms as named
from ncdp.samples.mutations import BINARY
from ncdp.testing.cases.profiles import Shape, make_case
from ncdp_translations import semantics
from ncdp_translations.formula import FALSE, TRUE, Op, make
from ncdp_translations.formula import Formula as Formula
from ncdp_translations.formula import atom as atom
from ncdp_translations.graph import TooLargeError as TooLargeError
from ncdp_translations.semantics import World as World
from ncdp_translations.spelling import quote_name

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

Span = int | str | range | tuple[int, int] | None
"""A number, or both ends of a range, as in "20..100"."""


def evaluate(formula: Formula, model: Mapping[str, bool]) -> bool:
    """The formula's truth value. Raises `InputError` unless the model has a value for each of its atoms."""
    try:
        return semantics.evaluate(formula, model)
    except KeyError as error:
        raise InputError(f"the model has no value for the atom {quote_name(error.args[0])}") from None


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
    return (make_case(seed, index, shape).problem.formula for index in (endlessly() if count is None else range(count)))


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


form_sizes = with_all_inputs(translating.form_sizes)
translate = with_all_inputs(translating.translate)
