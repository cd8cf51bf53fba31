"""The options that engines take, declared once for the API and the command line."""

import math
import os
import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from ncdp.engines.commands import require_runnable
from ncdp.errors import InputError
from ncdp.rules import BUNDLED

DEFAULT_TIMEOUT = 60.0
DEFAULT_MEMORY = 2048
TECHNIQUES = ("sharing", "unit", "pure", "beta", "components", "heuristic", "cache", "renaming", "ordering")
LOGICS = ("classical", "intuitionistic")


@dataclass(frozen=True)
class Options:
    """See docs/python.md. An engine ignores the options of other engines."""

    timeout: float = DEFAULT_TIMEOUT
    memory: float = DEFAULT_MEMORY
    stats: bool = False
    trace: bool = False
    listing: str | None = None
    faithful: bool = False
    interpreted: bool = False
    order: tuple[str, ...] = ()
    rules: str | None = None
    external: tuple[str, ...] = ()
    check_steps: bool = False
    logic: str = "classical"
    without: tuple[str, ...] = ()
    proof: str | None = None
    certify: bool = False

    @classmethod
    def of(cls, **given: Any) -> "Options":
        names = [field.name for field in fields(cls)]
        if unknown := sorted(set(given) - set(names)):
            raise TypeError(f"there is no option '{unknown[0]}'; the options are {', '.join(names)}")
        given = {name: value for name, value in given.items() if value is not None}
        for name in ("timeout", "memory"):
            value = given.get(name, 1)
            if not isinstance(value, int | float) or math.isnan(value) or value <= 0:
                raise InputError(f"{name} must be a positive number, not {value!r}")
        if given.get("logic", LOGICS[0]) not in LOGICS:
            raise InputError(f"the logic is {' or '.join(LOGICS)}, not {given['logic']!r}")
        for name in ("order", "without"):
            listed = given.get(name, ())
            given[name] = tuple(map(str.strip, re.split("[,<]", listed)) if isinstance(listed, str) else listed)
        if unknown := [name for name in given["without"] if name not in TECHNIQUES]:
            raise InputError(f"tuned has no technique '{unknown[0]}'; they are {', '.join(TECHNIQUES)}")
        if "proof" in given:
            given["proof"] = str(Path(given["proof"]).absolute())
        if (given.get("proof") or given.get("certify")) and given.get("logic", LOGICS[0]) != LOGICS[0]:
            raise InputError("proofs are classical: certify the output of 'translate --to classical' instead")
        commands = given.get("external", ())
        given["external"] = (commands,) if isinstance(commands, str) else tuple(commands)
        for command in given["external"]:
            require_runnable(command)
        if given.get("rules", "trvld") not in BUNDLED:
            given["rules"] = str(Path(given["rules"]).absolute())
        listing = given.pop("listing", None) or os.environ.get("NCDP_LISTING")
        return cls(**given, listing=str(Path(listing).absolute()) if listing else None)
