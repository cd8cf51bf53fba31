"""The engines `external:PROGRAM`: any prover that reads a file and prints a verdict."""

import re
import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

from ncdp.catalog.placeholders import command_words, require_known
from ncdp.catalog.procedure import Procedure
from ncdp.catalog.settings import LOGIC, Setting, Settings
from ncdp.errors import InputError
from ncdp.options import Options
from ncdp.trials import Contract

PREFIX = "external:"
_SCRIPT_ENDINGS = (".py", ".sh", ".pl", ".jar")


def require_runnable(command: str) -> None:
    require_known(command)
    program = command_words(command)[0]
    if not shutil.which(program):
        raise InputError(f"the external program '{program}' is not found, or is not executable")


def labelled(commands: Sequence[str]) -> dict[str, str]:
    """Each command under its label, such as `external:minisat`."""
    named: dict[str, str] = {}
    for index, command in enumerate(commands, 1):
        name = PREFIX + Path(command_words(command)[0]).name
        named[f"{name}-{index}" if name in named else name] = command
    return named


def _programs(settings: Settings) -> list[str]:
    """The program, and a script that it is given."""
    program, *arguments = command_words(settings["command"])
    scripts = [word for word in arguments if word.endswith(_SCRIPT_ENDINGS) and Path(word).is_file()]
    return [str(Path(name).absolute()) for name in (shutil.which(program) or program, *scripts)]


def _takes_clauses(settings: Settings) -> bool:
    return "{dimacs}" in settings["command"]


def _takes_logic(settings: Settings, options: Options) -> bool:
    """Unless the user says, one that reads TPTP does so when it is under test. Any other serves as a classical one."""
    if settings[LOGIC.name]:
        return bool(settings[LOGIC.name] == "intuitionistic")
    return options.is_judged and "{tptp}" in settings["command"]


def contract_in(settings: Settings) -> Contract | None:
    """None for a prover that gives one verdict."""
    command, expected, tolerance = settings["command"], settings["expect"], settings["tolerance"]
    if expected in (None, "verdict"):
        if tolerance:
            raise InputError("a tolerance is for a counter: give --expect count")
        return Contract("incremental", dimacs=True) if "{icnf}" in command else None
    if "{dimacs}" not in command:
        raise InputError(f"the external command {command!r} is a counter, so it needs {{dimacs}}")
    return Contract("count", expected == "projected-count", tolerance or 0.0, dimacs=True)


def anchored(command: str) -> str:
    """With absolute paths, so that it runs from any folder."""
    program, *arguments = command_words(command)
    words = [str(Path(word).absolute()) if Path(word).is_file() else word for word in arguments]
    return shlex.join([str(Path(program).absolute()) if "/" in program else program, *words])


def require_pattern(text: str) -> None:
    try:
        re.compile(text)
    except (re.error, RecursionError, OverflowError) as error:
        raise InputError(f"{text!r} is no regular expression: {error}") from None


COMMAND = Setting("command", "text", "the prover's command line.", "COMMAND", check=require_runnable)
OUTPUT_SETTINGS = (
    Setting("sat_pattern", "text", "output that means satisfiable, or no theorem.", "REGEX", check=require_pattern),
    Setting("unsat_pattern", "text", "output that means unsatisfiable, or a theorem.", "REGEX", check=require_pattern),
    Setting(
        "expect", "text", "what it prints, for fuzz and shrink.", "", ("verdict", "count", "projected-count"), "result"
    ),
    Setting("tolerance", "number", "its count may be off by the factor 1 + E.", "E"),
)
EXTERNAL = Procedure(
    "external",
    "A prover's command line",
    (COMMAND, *OUTPUT_SETTINGS, LOGIC),
    is_complete=False,
    is_users=True,
    takes_logic=_takes_logic,
    takes_clauses=_takes_clauses,
    programs=_programs,
)
