"""The command lines of external provers."""

import shlex
import shutil
from collections.abc import Sequence
from pathlib import Path

from ncdp.errors import InputError

PLACEHOLDERS = {"{dimacs}": ".cnf", "{tptp}": ".p", "{smtlib}": ".smt2"}
PREFIX = "external:"


def command_words(command: str) -> list[str]:
    """Quotes group words as in a shell, but nothing is expanded."""
    try:
        words = shlex.split(command)
    except ValueError as error:
        raise InputError(f"the external command {command!r}: {str(error).lower()}") from None
    if sum(any(name in word for word in words[1:]) for name in PLACEHOLDERS) != 1:
        raise InputError(f"the external command {command!r} needs exactly one of {', '.join(PLACEHOLDERS)}")
    return words


def require_runnable(command: str) -> None:
    program = command_words(command)[0]
    if not shutil.which(program):
        raise InputError(f"the external program '{program}' is not found, or is not executable")


def external_engines(commands: Sequence[str]) -> dict[str, str]:
    """Each command under its engine name, such as `external:minisat`."""
    named: dict[str, str] = {}
    for index, command in enumerate(commands, 1):
        name = PREFIX + Path(command_words(command)[0]).name
        named[f"{name}-{index}" if name in named else name] = command
    return named
