"""The options of the public functions, as keywords that mypy checks and `help()` shows."""

import inspect
import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, TypedDict, TypeVar

from ncdp.catalog.engine import Engine

Function = TypeVar("Function", bound=Callable[..., Any])
File = str | os.PathLike[str]


class QuestionKeywords(TypedDict, total=False):
    """The options of a question that takes no engine. `timeout` is in seconds, and `memory` in megabytes."""

    timeout: float | None
    memory: float | None
    strict: bool | None
    lenient: bool | None
    notation: str | None


class Keywords(QuestionKeywords, total=False):
    """They are named like the commands' options, which docs/commands.md describes. None leaves the default."""

    logic: Literal["classical", "intuitionistic"] | None
    stats: bool | None
    trace: bool | None
    check_steps: bool | None
    same_search: bool | None
    proof: File | None
    drup: File | None
    certify: bool | None
    external: str | Sequence[str] | None
    sat_pattern: str | None
    unsat_pattern: str | None
    expect: Literal["verdict", "count", "projected-count"] | None
    tolerance: float | None
    listing: File | Sequence[File] | None
    entry: str | None
    takes: Literal["formula", "matrix", "clauses"] | None
    builder: Literal["python", "prolog"] | None
    rules: File | Callable[..., Any] | Sequence[File | Callable[..., Any]] | None
    faithful: bool | None
    interpreted: bool | None
    without: str | Sequence[str] | None
    keep_contradictions: bool | None
    solver: str | Sequence[str] | None
    members: str | Sequence[str | Engine | Callable[..., Any]] | None
    order: str | Sequence[str] | None


_KEYWORDS = [
    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
    for name, annotation in Keywords.__annotations__.items()
]
_HELP = """

    `timeout` is in seconds and `memory` in megabytes, for each engine and input. An option that is one procedure's
    setting, such as `listing`, applies to every engine that has it; `ncdp.engine` gives it to one alone.
    """


def with_options(function: Function) -> Function:
    """Spell out `**options` in the function's signature."""
    signature = inspect.signature(function)
    own = [parameter for parameter in signature.parameters.values() if parameter.kind != parameter.VAR_KEYWORD]
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *_KEYWORDS])
    function.__doc__ = (function.__doc__ or "").rstrip() + _HELP
    return function
