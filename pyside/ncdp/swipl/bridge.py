"""SWI-Prolog through pyswip. Only a worker may ask a query, because a query cannot be interrupted."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp_prolog import FOLDER

HOW_TO_INSTALL = (
    "SWI-Prolog 9 or later is needed: 'apt-get install swi-prolog-nox', 'brew install swi-prolog' "
    "or 'micromamba install -c conda-forge swi-prolog'. Engines such as trvld run without it"
)
_DEFAULT_STACK_BYTES = 2**30
_SMALLEST_STACK_BYTES = 8 * 2**20
_PERSONAL_FOLDERS = ("HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_HOME", "XDG_DATA_DIRS")
_FORGET_PERSONAL_FOLDERS = (
    "forall(('$member'(Alias, [user_app_config, common_app_config, user_app_data, common_app_data])), "
    "retractall(user:file_search_path(Alias, _)))"
)
_UTF8_LOCALE = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
_replies: list[bytes] = []
"""Prolog puts its reply here. pyswip would take as long to decode a query's variable as a small proof takes."""


def installed_version() -> str | None:
    if not (program := shutil.which("swipl")):
        return None
    words = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout.split()
    return words[2] if len(words) > 2 else None


class Event(NamedTuple):
    name: str
    items: list[Any]


class RaisedError(Exception):
    """The goal raised this error."""


@cache
def _prolog() -> Any:
    """Start Prolog, without the user's own start-up files.

    pyswip starts it on import and takes no flags, so Prolog is shown no personal folder meanwhile.
    That keeps out init.pl, packs and private libraries. Its locale is the one in which it reads files and their names.
    """
    changes = dict.fromkeys(_PERSONAL_FOLDERS, os.devnull) | ({"LC_ALL": _UTF8_LOCALE} if _has_utf8_names() else {})
    environment = dict(os.environ)
    os.environ.update(changes)
    try:
        from pyswip import Prolog, registerForeign
    except Exception as error:  # pyswip's own error is no ImportError
        raise NoAnswerError(Cause.UNAVAILABLE, HOW_TO_INSTALL) from error
    finally:
        os.environ.clear()
        os.environ.update(environment)
    registerForeign(_replies.append, "ncdp_replied", arity=1)
    for goal in (_FORGET_PERSONAL_FOLDERS, _using("events.pl")):
        list(Prolog.query(goal, maxresult=1, catcherrors=True))
    return Prolog


def _has_utf8_names() -> bool:
    return sys.getfilesystemencoding() in ("utf-8", "ascii")


def codes(text: str) -> str:
    """Text as a list of numbers, which no quote or backslash can break out of."""
    return str([ord(char) for char in text])


def text_of(codes: list[int]) -> str:
    return "".join(map(chr, codes))


def path_codes(path: Path) -> str:
    try:
        return codes(os.fsencode(path).decode() if _has_utf8_names() else str(path))
    except UnicodeDecodeError:
        raise InputError(f"{path}: Prolog cannot open a file whose name is not UTF-8") from None


def path_of(codes: list[int]) -> Path:
    return Path(os.fsdecode(text_of(codes).encode()) if _has_utf8_names() else text_of(codes))


def _using(name: str) -> str:
    return f"forall(atom_codes(File, {path_codes(FOLDER / name)}), use_module(File, []))"


def use_program(name: str) -> None:
    """Load one of ncdp's own Prolog modules."""
    list(_prolog().query(_using(name), maxresult=1, catcherrors=True))


class Log:
    """A file for more events than a reply should hold. It has no name, so it cannot be left behind."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.name = f"'/dev/fd/{file.fileno()}'"

    def __iter__(self) -> Iterator[Event]:
        self._file.seek(0)
        return (Event(*json.loads(line)) for line in self._file)


@contextlib.contextmanager
def new_log() -> Iterator[Log]:
    with tempfile.TemporaryFile() as file:
        yield Log(file)


def ask(goal: str, stack_bytes: int = _DEFAULT_STACK_BYTES, log: Log | None = None) -> list[Event]:
    """Call the goal with two more arguments, the streams of the log and of the reply, and give the reply."""
    stack_bytes = max(stack_bytes, _SMALLEST_STACK_BYTES)
    query = f"ncdp_events:reply({goal}, {stack_bytes}, {log.name if log else 'none'}, user:ncdp_replied)"
    list(_prolog().query(query, maxresult=1, catcherrors=True))
    lines = _replies.pop().splitlines()
    match json.loads(lines[-1]) if lines else None:
        case ["memory", _]:
            raise MemoryError
        case ["unwritten", [reason]]:
            raise OSError(text_of(reason))
        case ["raised", [error]]:
            raise RaisedError(text_of(error))
    return [Event(*event) for event in json.loads(b"[" + b",".join(lines) + b"]")]
