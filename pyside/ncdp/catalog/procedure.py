"""The declaration of a prover and of its settings. Flags, help, checks and what is stored all follow from it."""

import contextlib
import math
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ncdp.basics.errors import InputError
from ncdp.logics import find_logic, find_name
from ncdp.logics.logic import Logic
from ncdp.tasks.options import Options, RulesValue
from ncdp.tasks.provers import Settings

_TRUTH_VALUES = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


def checked_number(name: str, given: Any) -> float:
    with contextlib.suppress(TypeError, ValueError):
        if 0 <= float(given) < math.inf:
            return float(given)
    raise InputError(f"{name} is a number that is not negative, not {given!r}")


@dataclass(frozen=True)
class Setting:
    """One setting of a procedure.

    A `file` is a path, or one of the `choices`. `names` is a list, of `choices` if there are any.

    `engines` is a list too, which `ncdp.catalog.naming` checks and turns into text.

    Unset, a setting is false: False, None or the empty list. `check` raises `InputError` for a bad value.
    `environment` names a variable that sets it where nothing else does. `in_memory` gives the value for what stands in
    for a file, and None for anything else. A setting with a syntax of its own has a function to `read` its value.
    """

    name: str
    kind: Literal["switch", "file", "names", "engines", "text", "number"]
    help: str
    metavar: str = ""
    choices: tuple[str, ...] = ()
    what: str = "choice"
    environment: str = ""
    check: Callable[[Any], object] | None = None
    in_memory: Callable[[Any], RulesValue] | None = None
    read: Callable[[Any], Any] | None = None

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    def value(self, given: Any) -> Any:
        """The checked value, from Python or from the text of an engine's name."""
        if self.kind == "switch":
            return self._switch(given)
        if self.kind in ("names", "engines"):
            return self._names(given)
        if given is None or given == "":
            return None
        if self.read:
            return self.read(given)
        if self.kind == "number":
            return checked_number(self.name, given)
        if self.in_memory and (value := self.in_memory(given)):
            return value
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"{self.name} takes {'a file' if self.kind == 'file' else 'text'}, not {given!r}")
        if self.kind == "file" and given not in self.choices:
            return str(Path(given).absolute())
        if self.kind == "text" and self.choices:
            self._require_choices([str(given)])
        if self.check:
            self.check(given)
        return os.fspath(given)

    def _switch(self, given: Any) -> bool:
        if isinstance(given, str) and given.lower() not in _TRUTH_VALUES:
            raise InputError(f"{self.name} is true or false, not {given!r}")
        return _TRUTH_VALUES[given.lower()] if isinstance(given, str) else bool(given)

    def _names(self, given: Any) -> tuple[str, ...]:
        if isinstance(given, str):
            given = [name.strip() for name in re.split("[,<]", given) if name.strip()]
        listed = tuple(given) if isinstance(given, Iterable) else (given,) if given else ()
        if not all(isinstance(name, str) for name in listed):
            raise InputError(f"{self.name} takes a list of names, not {given!r}")
        if self.choices:
            self._require_choices(listed)
        return listed

    def _require_choices(self, names: Iterable[str]) -> None:
        if unknown := [name for name in names if name not in self.choices]:
            raise InputError(f"{self.name}: there is no {self.what} '{unknown[0]}'; they are {', '.join(self.choices)}")


def _name_logic(given: str) -> str:
    return find_logic(given).name


LOGIC = Setting("logic", "text", "the logic that it decides.", "NAME|FILE", read=_name_logic)
SYNTAX = Setting("syntax", "file", "how a function, an --entry or a command writes formulas.", "FILE")
THEOREMS = "theorems"
EXPECT = Setting(
    "expect",
    "text",
    "what it gives. One of theorems only proves, and may run on where there is no proof.",
    choices=("verdict", THEOREMS, "count", "projected-count"),
    what="result",
)


@dataclass(frozen=True)
class Procedure:
    """A prover, as both the caller and its worker know it."""

    name: str
    summary: str
    settings: tuple[Setting, ...] = ()
    traced_settings: tuple[str, ...] = ()
    """The names of those settings that matter only to a trace."""
    packages: tuple[str, ...] = ()
    """The Python distributions that it needs."""
    needs_prolog: bool = False
    is_portfolio: bool = False
    """A portfolio has no worker. It races the engines that the user lists, or else those that the logic names."""
    entry_point: str | None = None
    """For a function that another package registers: `module:function`."""
    certifies: bool = False
    writes_long_proofs: bool = False
    """They have the lines that version 3 adds."""
    checks_steps: bool = False
    steps: str | None = None
    """What its steps work on, if it can show them all. Two searches can be compared where that is the same."""
    views: tuple[str, ...] = ()
    """The pictures of its own, besides the search tree of its trace."""
    is_complete: bool = True
    """It never gives up, unless something is wrong with it."""
    is_slow: bool = False
    """It may fairly reach a limit on a formula that is easy for the others."""
    advice: str = ""
    """What to tell the user when it reaches a limit."""
    is_users: bool = False
    """It runs the user's code, which may start programs, and may depend on the working directory."""
    find_own_logic: Callable[[Settings, Options], Logic] | None = None
    """Finds the logic that it decides itself, where that depends on its settings. Other logics reach it reduced."""
    takes_clauses: Callable[[Settings], bool] | None = None
    """Whether it is a solver, which is best tested on clauses."""
    takes_any_setting: bool = False
    head: Callable[[Settings], str | None] | None = None
    """How its engines' names begin, if not with `name`. Settings that begin with `_` are spelled only by this."""
    programs: Callable[[Settings], list[str]] | None = None
    """The files that it runs without loading them. Their hashes are recorded, but they are sent nowhere."""

    def decides_itself(self, settings: Settings, options: Options) -> bool:
        """Whether it gets a formula of the run's logic as it is, and not the questions of a reduction."""
        logic = options.logic
        if logic.is_boolean or logic.own_engine == self.name:
            return True
        return self.find_own_logic is not None and self.find_own_logic(settings, options) == logic


def states_logic(settings: Settings) -> bool:
    """Whether the user says which logic a prover decides. A function's setting `logic` may mean something else."""
    given = settings.get(LOGIC.name)
    return bool(find_name(given)) or (isinstance(given, str | os.PathLike) and Path(given).suffix == ".logic")


def find_stated_logic(settings: Settings) -> Logic:
    return find_logic(settings[LOGIC.name] if states_logic(settings) else None)


def find_logic_of_stranger(settings: Settings, options: Options) -> Logic:
    """The logic that is stated. A prover with a syntax file is otherwise taken to decide the run's."""
    return options.logic if settings.get(SYNTAX.name) and not states_logic(settings) else find_stated_logic(settings)
