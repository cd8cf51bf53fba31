"""What is known of an unknown formula."""

from dataclasses import dataclass
from typing import Any

from ncdp_translations.formula import FALSE, Formula

Term = Any


@dataclass(frozen=True)
class Demand:
    """Its meaning: what it must do wherever each of these is true. And its shape: the `leaves` that it must have.

    If a step made `result` of it, that step deleted one or more leaves and kept the others in place. One that `moves`
    may have moved some, and deleted none. One that `splits` may have changed nothing, or removed an atom that occurs
    at least so many times and copied some leaves once.
    """

    true: Formula = FALSE
    false: Formula = FALSE
    somehow_false: Formula = FALSE  # be false for some values of the atoms that this one lacks
    once_false: Formula | None = None  # be false in at least one of those rows
    leaves: tuple[Term, ...] = ()
    result: Term = None
    moves: bool = False
    splits: int = 0
