"""Formulas for users: evaluating and translating them, and generating them for a test suite."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count as endlessly
from typing import TYPE_CHECKING, Any, overload

from ncdp.api.inputs import with_all_inputs
from ncdp.api.request import File
from ncdp.basics.errors import InputError
from ncdp.logics import find_logic
from ncdp.questions import form_sizes as sizes
from ncdp.questions import translating
from ncdp.samples.larger import atoms as named
from ncdp.samples.mutations import BINARY
from ncdp.testing.cases.profiles import Shape, make_case
from ncdp_translations import semantics
from ncdp_translations.formula import FALSE, TRUE, apply_sign
from ncdp_translations.formula import Formula as Formula
from ncdp_translations.formula import atom as atom
from ncdp_translations.graph import TooLargeError as TooLargeError
from ncdp_translations.semantics import World as World
from ncdp_translations.spelling import quote_name

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_NOWHERE = atom("\0")
"""An atom that is true nowhere, so that each model refutes it."""
Span = int | str | range | tuple[int, int] | None
"""A number, or both ends of a range, as in "20..100"."""


@overload
def evaluate(formula: Formula, model: Mapping[str, bool]) -> bool: ...


@overload
def evaluate(formula: Formula, model: Mapping[str, str] | Sequence[World], *, logic: File) -> bool | str: ...


def evaluate(formula: Formula, model: Any, *, logic: File | None = None) -> bool | str:
    """The formula's truth value. Raises `InputError` unless the model has a value for each of its atoms.

    In a many-valued `logic`, values are given by their names. In a Kripke model, it is the truth at world 0.
    """
    chosen = find_logic(logic)
    chosen.require_formula(formula, "the formula")
    if chosen.has_worlds:
        if isinstance(model, Mapping) or not chosen.refutes(tuple(model), _NOWHERE):
            raise InputError(f"this is no Kripke model of the logic {chosen}")
        return chosen.evaluate(formula, tuple(model))
    for name in formula.atoms if chosen.values else ():
        if model.get(name) not in chosen.values:
            raise InputError(f"the model must give {quote_name(name)} one of the values {', '.join(chosen.values)}")
    try:
        return chosen.evaluate(formula, dict(model)) if chosen.values else semantics.evaluate(formula, model)
    except KeyError as error:
        raise InputError(f"the model has no value for the atom {quote_name(error.args[0])}") from None


def cases(
    count: int | None = None,
    *,
    seed: int = 0,
    profile: str | None = None,
    atoms: Span = None,
    size: Span = None,
    connectives: str | Sequence[str] | None = None,
    logic: File | None = None,
) -> Iterator[Formula]:
    """The formulas that `fuzz` generates; without a `count`, for ever. Clauses come as their conjunction."""
    chosen = find_logic(logic)
    shape = Shape.of(profile or ("formulas" if chosen.is_boolean else chosen.profile), atoms, size, connectives, chosen)
    numbers = endlessly() if count is None else range(count)
    return (make_case(seed, index, shape, logic=chosen).problem.formula for index in numbers)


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
    named_constants = [each for each in (FALSE, TRUE) if each.op in ops]
    ops = tuple(op for op in ops if op not in ("true", "false"))
    leaves = named(atoms) if isinstance(atoms, int) else list(map(atom, atoms))
    leaves += named_constants or ([FALSE, TRUE] if constants else [])

    def joined(op: str, parts: list[Formula]) -> Formula:
        return apply_sign(op, tuple(parts[: {"not": 1, "and": None, "or": None}.get(op, 2)]))

    def compound(parts: "SearchStrategy[Formula]") -> "SearchStrategy[Formula]":
        return strategies.builds(joined, strategies.sampled_from(ops), strategies.lists(parts, min_size=2, max_size=3))

    return strategies.recursive(strategies.sampled_from(leaves), compound, max_leaves=size)


form_sizes = with_all_inputs(sizes.form_sizes)
translate = with_all_inputs(translating.translate)
