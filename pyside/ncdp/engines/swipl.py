"""SWI-Prolog through pyswip. Only a worker may use this: a query cannot be interrupted."""

import contextlib
import json
import shutil
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from ncdp.engines.interface import ProverError, UnavailableError, scratch_folder
from ncdp_prolog import FOLDER

HOW_TO_INSTALL = (
    "SWI-Prolog 9 or later is needed: 'apt-get install swi-prolog-nox', 'brew install swi-prolog' "
    "or 'micromamba install -c conda-forge swi-prolog'. Engines such as trvld run without it"
)
_REPORT = """(ncdp_report(Goal, Report) :-
    findall(Report, catch(once(Goal), error(Formal, Context),
        (   Formal = resource_error(_) -> Report = memory
        ;   Formal = io_error(write, _), Context = context(_, Why) -> atom_concat('unwritten ', Why, Report)
        ;   throw(error(Formal, Context))
        )), [Report]))"""


def installed_version() -> str | None:
    if not (program := shutil.which("swipl")):
        return None
    words = subprocess.run([program, "--version"], capture_output=True, text=True, check=False).stdout.split()
    return words[2] if len(words) > 2 else None


@cache
def _prolog() -> Any:
    try:
        from pyswip import Prolog
    except Exception as error:  # pyswip's own error is no ImportError
        raise UnavailableError(HOW_TO_INSTALL) from error
    Prolog.assertz(_REPORT, catcherrors=True)
    return Prolog


def codes(text: str) -> str:
    """Text as a list of numbers, which no quote or backslash can break out of."""
    return str([ord(char) for char in text])


def query(goal: str) -> str:
    """Run a goal once, and give the text that it binds to `Report`. Each further variable costs time in pyswip."""
    answers = list(_prolog().query(f"ncdp_report(({goal}), Report)", maxresult=1, catcherrors=True))
    if not answers:
        raise ProverError(f"Prolog failed on {goal[:60]}")
    report = answers[0]["Report"]
    text = report.decode(errors="replace") if isinstance(report, bytes) else str(report)
    if text.partition("\n")[0] == "memory":
        raise MemoryError
    if text.startswith("unwritten "):
        raise OSError(text.removeprefix("unwritten "))
    return text


def use_program(name: str) -> None:
    """Load one of ncdp's own Prolog modules."""
    query(f"forall(atom_codes(File, {codes(str(FOLDER / name))}), use_module(File, [])), Report = done")


@contextlib.contextmanager
def scratch_file() -> Iterator[Path]:
    """In the worker's own folder, which the parent removes even if the worker is killed."""
    path = scratch_folder() / "log"
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)


def events(log: Path) -> Iterator[tuple[str, list[Any]]]:
    """What a program wrote to its log, one JSON pair a line."""
    with log.open() as lines:
        yield from map(json.loads, lines)


def writing(path: Path | None, goal: str) -> str:
    """The goal, with the variable `Log` bound to a stream into the file if there is one."""
    if path is None:
        return goal
    opening = f"atom_codes(File, {codes(str(path))}), open(File, write, Log)"
    return f"setup_call_cleanup(({opening}), once(({goal})), close(Log))"


def memory_goal(megabytes: float) -> str:
    """Without this, Prolog stops at its own limit of 1 GB."""
    return f"set_prolog_flag(stack_limit, {int(min(max(megabytes, 8), 2**24) * 2**20)})"
