"""A *target* is a function under test."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from ncdp.catalog.settings import checked_number
from ncdp.errors import InputError
from ncdp.trials import Contract

KINDS = ("valid", "sat", "equivalent", "equisatisfiable", "count", "property", "incremental")
_KINDS_FOR_CLAUSES = ("sat", "equisatisfiable", "count", "property", "incremental")
CONTRACT_MARK = "_target_contract"
Function = TypeVar("Function", bound=Callable[..., Any])


def target(
    kind: str, *, projected: bool = False, tolerance: float = 0.0, dimacs: bool = False
) -> Callable[[Function], Function]:
    """Say what a function from `Formula` must do, for `fuzz` and `shrink`. docs/testing.md describes the kinds.

    With `dimacs`, it gets clauses under the case's own numbers instead. A `projected` counter also gets what the count
    is over, and one with a `tolerance` may be off by the factor 1 + tolerance.
    """
    if kind not in KINDS:
        raise InputError(f'a target\'s kind is one of {", ".join(KINDS)}, as in @ncdp.target("equivalent")')
    if (projected or tolerance) and kind != "count":
        raise InputError('projected and tolerance are for the kind "count"')
    if dimacs and kind not in _KINDS_FOR_CLAUSES:
        raise InputError(f"dimacs is for the kinds {', '.join(_KINDS_FOR_CLAUSES)}")
    contract = Contract(kind, projected, checked_number("tolerance", tolerance), dimacs or kind == "incremental")

    def declare(function: Function) -> Function:
        can_be_marked = inspect.isfunction(function) and not hasattr(function, CONTRACT_MARK)
        marked: Any = function if can_be_marked else functools.partial(function)
        vars(marked)[CONTRACT_MARK] = contract
        result: Function = marked
        return result

    return declare
