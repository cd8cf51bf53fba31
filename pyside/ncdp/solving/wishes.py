"""The options of a call or a command, checked and sorted into those of the run and those of single procedures."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from pathlib import Path
from typing import Any

from ncdp.engines import external, registry
from ncdp.engines.interface import LOGICS, Options
from ncdp.engines.settings import Setting
from ncdp.errors import InputError
from ncdp.solving.engine import checked

RUN_OPTIONS = tuple(field.name for field in fields(Options) if field.name not in ("is_judged", "is_racing", "deadline"))


@cache
def shared_settings() -> dict[str, Setting]:
    """The bundled procedures' settings. Each is also an option, which applies to every engine that declares it."""
    settings = (setting for procedure in registry.bundled() for setting in procedure.settings)
    return {setting.name: setting for setting in (*settings, *external.PATTERNS)}


def readers_of(name: str) -> list[str]:
    return [p.name for p in (*registry.bundled(), external.EXTERNAL) if any(s.name == name for s in p.settings)]


@dataclass(frozen=True)
class Wishes:
    """`settings` has the values given for each shared setting: several files or texts ask for an engine each."""

    options: Options
    settings: Mapping[str, tuple[Any, ...]]
    external: tuple[str, ...] = ()
    from_environment: frozenset[str] = frozenset()
    notation: str | None = None

    @classmethod
    def of(cls, given: Mapping[str, Any], environment: Mapping[str, str] = os.environ) -> "Wishes":
        """None stands for an option that is not given."""
        known = [*RUN_OPTIONS, *shared_settings(), "external", "notation"]
        if unknown := sorted(set(given) - set(known)):
            raise TypeError(f"there is no option '{unknown[0]}'; the options are {', '.join(known)}")
        settings, from_environment = {}, set()
        for name, setting in shared_settings().items():
            values = _values(setting, given.get(name))
            if not values and (values := _values(setting, environment.get(setting.environment))):
                from_environment.add(name)
            if values:
                settings[name] = values
        commands = given.get("external") or ()
        commands = (commands,) if isinstance(commands, str) else tuple(commands)
        for command in commands:
            external.require_runnable(command)
        run = {name: given[name] for name in RUN_OPTIONS if given.get(name) is not None}
        return cls(checked_options(**run), settings, commands, frozenset(from_environment), given.get("notation"))

    @classmethod
    def for_one_input(cls, given: Mapping[str, Any]) -> "Wishes":
        """The time limit starts now, and is for all the work on it."""
        wishes = cls.of(given)
        return replace(wishes, options=wishes.options.from_now())

    def as_given(self) -> dict[str, Any]:
        """The settings and commands, as plain values that `of` takes again."""
        settings = {name: values[0] if len(values) == 1 else list(values) for name, values in self.settings.items()}
        return settings | ({"external": list(self.external)} if self.external else {})


def _values(setting: Setting, given: Any) -> tuple[Any, ...]:
    is_several = setting.kind in ("file", "text") and isinstance(given, list | tuple)
    if setting.in_memory and (value := setting.in_memory(given)):
        return (value,)
    return tuple(filter(None, (checked(setting, value) for value in (given if is_several else [given]))))


def checked_options(**given: Any) -> Options:
    given = {name: value for name, value in given.items() if value is not None}
    for name in ("timeout", "memory"):
        value = given.get(name, 1)
        if not isinstance(value, int | float) or math.isnan(value) or value <= 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    if given.get("logic", LOGICS[0]) not in LOGICS:
        raise InputError(f"the logic is {' or '.join(LOGICS)}, not {given['logic']!r}")
    if "proof" in given:
        given["proof"] = str(Path(given["proof"]).absolute())
    return Options(**given)


def changed_options(options: Options) -> dict[str, Any]:
    """Those that differ from their defaults."""
    return {name: value for name in RUN_OPTIONS if (value := getattr(options, name)) != getattr(Options(), name)}


def flags_for(options: Options) -> list[str]:
    """The words that give these options on the command line."""
    words = []
    for name, value in changed_options(options).items():
        words.append("--" + name.replace("_", "-"))
        if value is not True:
            words.append(value if isinstance(value, str) else f"{value:.15g}")
    return words
