"""A *target* is a function under test."""

import functools
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from ncdp.errors import InputError

KINDS = ("valid", "sat", "equivalent", "equisatisfiable", "count", "property")
KIND_MARK = "_target_kind"
Function = TypeVar("Function", bound=Callable[..., Any])


def target(kind: str) -> Callable[[Function], Function]:
    """Say what a function from `Formula` must do, for `fuzz` and `shrink`. docs/testing.md describes the kinds."""
    if kind not in KINDS:
        raise InputError(f'a target\'s kind is one of {", ".join(KINDS)}, as in @ncdp.target("equivalent")')

    def declare(function: Function) -> Function:
        can_be_marked = inspect.isfunction(function) and not hasattr(function, KIND_MARK)
        marked: Any = function if can_be_marked else functools.partial(function)
        vars(marked)[KIND_MARK] = kind
        result: Function = marked
        return result

    return declare
