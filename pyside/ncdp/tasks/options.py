"""The options of a run, which apply to every engine in it."""

import math
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.basics.limits import Deadline, Limits
from ncdp.logics import DEFAULT_LOGIC, find_logic
from ncdp.logics.logic import Logic

DEFAULT_TIMEOUT = 60.0
DEFAULT_MEMORY = 2048
RULE_SETS = {
    "trvld": "trvld.py",
    "printed": "printed.py",
    "lecture": "lecture.rules",
    "least-footprint": "least_footprint.py",
    "least-width": "least_width.py",
}
"""The bundled rule sets, and their files in `rules/sets`."""
_MAX_MEGABYTES = 2**24
"""Stands for no limit, where a whole number is needed."""


@dataclass(frozen=True)
class Options:
    """What is asked of every engine in a run; docs/commands.md describes them.

    A run that `is_judged` tests each verdict by other means, so the engine need not check itself. One that
    `is_racing` is for the verdict alone, so the engine need not count anything. One that `is_streaming` is for the
    steps alone, which are all sent as they come.
    """

    timeout: float = DEFAULT_TIMEOUT
    memory: float = DEFAULT_MEMORY
    stats: bool = False
    trace: bool = False
    check_steps: bool = False
    logic: Logic = DEFAULT_LOGIC
    proof: str | None = None
    drup: str | None = None
    certify: bool = False
    strict: bool = False
    is_judged: bool = False
    is_racing: bool = False
    same_search: bool = False
    is_streaming: bool = False
    deadline: Deadline | None = field(default=None, compare=False)

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory, self.deadline)

    def as_keywords(self) -> dict[str, Any]:
        """The fields as plain values, in which the logic is its name."""
        return vars(self) | {"logic": self.logic.name}

    def from_now(self) -> "Options":
        """The options with the time limit starting now, for a question whose stages share it."""
        return replace(self, deadline=Deadline(self.timeout))

    @property
    def memory_bytes(self) -> int:
        return int(min(self.memory, _MAX_MEGABYTES) * 2**20)


RUN_OPTIONS = tuple(field.name for field in fields(Options) if not field.name.startswith(("is_", "deadline")))


def checked_options(**given: Any) -> Options:
    given = {name: value for name, value in given.items() if value is not None}
    for name in ("timeout", "memory"):
        value = given.get(name, 1)
        if not isinstance(value, int | float) or math.isnan(value) or value <= 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    given["logic"] = find_logic(given.get("logic"))
    given |= {name: str(Path(given[name]).absolute()) for name in ("proof", "drup") if name in given}
    return Options(**given)


def changed_options(options: Options) -> dict[str, Any]:
    """The options that differ from their defaults, as keywords."""
    given, usual = options.as_keywords(), Options().as_keywords()
    return {name: given[name] for name in RUN_OPTIONS if given[name] != usual[name]}


def flags_for(options: Options) -> list[str]:
    """The words that give these options on the command line."""
    words = []
    for name, value in changed_options(options).items():
        words.append("--" + name.replace("_", "-"))
        if value is not True:
            words.append(value if isinstance(value, str) else f"{value:.15g}")
    return words


@dataclass(frozen=True)
class InMemory:
    """Rules, an engine or Prolog text that is in no file.

    The `name` tells it from any other, and is what results store. `data` is its pickle, or its text.
    """

    name: str
    data: bytes = field(repr=False, compare=False)

    def __str__(self) -> str:
        return self.name


RulesValue = str | InMemory | None
"""A bundled name, a file's path, the text of a file, or declared relations. None stands for the default."""
