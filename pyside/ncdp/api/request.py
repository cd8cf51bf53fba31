"""The options of a call or a command: the keywords that mypy knows, and the `Request` that is made of them."""

import inspect
import json
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict, TypeVar

from ncdp.catalog import external
from ncdp.catalog.engine import Engine
from ncdp.catalog.naming import check_setting
from ncdp.catalog.procedure import Setting
from ncdp.catalog.registry import SHARED_SETTINGS
from ncdp.formats.source import Syntax
from ncdp.logics.logic import Logic
from ncdp.tasks.options import RUN_OPTIONS, InMemory, Options, checked_options

Function = TypeVar("Function", bound=Callable[..., Any])
File = str | os.PathLike[str]


@dataclass(frozen=True)
class Request:
    """What a call or a command asks for.

    `settings` has the values of each shared setting, and several values ask for an engine each.

    `given` names the options that the call itself has. Others come from the environment, or from a stored campaign.
    `ncdp.api.engine_choice` adds the `engines` that run, and those that were `named` for that.
    """

    options: Options
    syntax: Syntax
    settings: Mapping[str, tuple[Any, ...]]
    external: tuple[str, ...]
    given: frozenset[str]
    from_environment: Mapping[str, tuple[Any, ...]]
    engines: tuple[Engine, ...] = ()
    named: tuple[Engine, ...] = ()

    @classmethod
    def of(cls, keywords: Mapping[str, Any], environment: Mapping[str, str] = os.environ) -> "Request":
        """Check the keywords of a call. None stands for an option that is not given."""
        known = [*RUN_OPTIONS, *SHARED_SETTINGS, "external", "notation", "lenient"]
        if unknown := sorted(set(keywords) - set(known)):
            raise TypeError(f"there is no option '{unknown[0]}'; the options are {', '.join(known)}")
        given = frozenset(name for name, value in keywords.items() if value not in (None, False, (), [], ""))
        preset = _read_settings({name: environment.get(each.environment) for name, each in SHARED_SETTINGS.items()})
        settings = preset | _read_settings(keywords)
        settings = {name: settings[name] for name in SHARED_SETTINGS if name in settings}
        commands = keywords.get("external") or ()
        commands = (commands,) if isinstance(commands, str) else tuple(commands)
        for command in commands:
            external.require_runnable(command)
        options = checked_options(**{name: keywords.get(name) for name in RUN_OPTIONS})
        syntax = Syntax(notation=keywords.get("notation"), is_lenient=bool(keywords.get("lenient")))
        return cls(options, syntax, settings, commands, given, preset).in_logic(options.logic)

    def in_logic(self, logic: Logic) -> "Request":
        """The same request in this logic, whose own signs the reader then takes."""
        syntax = self.syntax._replace(language=logic.language)
        return replace(self, options=replace(self.options, logic=logic), syntax=syntax)

    @property
    def engine(self) -> Engine:
        (only,) = self.engines
        return only

    def from_now(self) -> "Request":
        """The time limit starts now, and is for all the work on one input."""
        return replace(self, options=self.options.from_now())

    def settings_as_given(self) -> dict[str, Any]:
        """The settings and the external commands, as plain values that `of` takes again."""
        settings = {name: values[0] if len(values) == 1 else list(values) for name, values in self.settings.items()}
        plain: dict[str, Any] = json.loads(json.dumps(settings, default=str))
        return plain | ({"external": list(self.external)} if self.external else {})


def _read_settings(given: Mapping[str, Any]) -> dict[str, tuple[Any, ...]]:
    """The values of those shared settings that have any."""
    return {name: values for name, each in SHARED_SETTINGS.items() if (values := _values(each, given.get(name)))}


def _values(setting: Setting, given: Any) -> tuple[Any, ...]:
    is_several = setting.kind in ("file", "text", "number") and isinstance(given, list | tuple)
    if setting.in_memory and (value := setting.in_memory(given)):
        return (value,)
    return tuple(filter(None, (check_setting(setting, value) for value in (given if is_several else [given]))))


class QuestionKeywords(TypedDict, total=False):
    """The options of a question that takes no engine. `timeout` is in seconds, and `memory` in megabytes."""

    timeout: float | None
    memory: float | None
    strict: bool | None
    lenient: bool | None
    notation: str | None


class Keywords(QuestionKeywords, total=False):
    """The options of a run, named like the commands' options in docs/commands.md. None leaves the default."""

    logic: File | None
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
    expect: Literal["verdict", "theorems", "count", "projected-count"] | None
    tolerance: float | None
    syntax: File | None
    by_line: bool | None
    listing: File | InMemory | Sequence[File | InMemory] | None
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
