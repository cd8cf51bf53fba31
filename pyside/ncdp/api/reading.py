"""Reading under the limits of time and memory, which it has to itself."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ncdp.engines.interface import Options
from ncdp.errors import NoAnswerError
from ncdp.formats.choosing import read_plain_clauses, read_source
from ncdp.formats.problem import Problem
from ncdp.formats.reading import read_lines, read_text
from ncdp.formats.source import Source
from ncdp.formats.unpacking import is_compressed
from ncdp.solving.wishes import checked_options
from ncdp.workers.pool import isolated
from ncdp.workers.process import Limits
from ncdp_translations.graph import building

T = TypeVar("T")
_SMALL_BYTES = 200_000
"""Reading so much takes a few tenths of a second at most, which is not worth a worker."""
_SMALL_CLAUSES_BYTES = 10_000_000
"""Likewise, for clauses that stay packed."""
_MAY_GROW = re.compile(rb"include|define-fun|\.subckt|^aig |\x00")
"""What makes a small text stand for a large one; a zero byte could hide it, in UTF-16."""


class Reading(NamedTuple):
    """If it is `for_engines` alone, clauses stay packed: one that needs the formula builds it under its limits."""

    format: str | None = None
    lenient: bool = False
    limits: Limits = Limits()
    notation: str | None = None
    lines: bool = False
    for_engines: bool = False

    def flags(self) -> list[str]:
        """The words that ask for it on the command line, limits aside."""
        named = [
            word for name in ("format", "notation") if (value := getattr(self, name)) for word in (f"--{name}", value)
        ]
        return named + [f"--{name}" for name in ("lenient", "lines") if getattr(self, name)]

    @classmethod
    def under(cls, options: Options) -> "Reading":
        return cls(limits=Limits(options.timeout, options.memory))


def given_limits(timeout: float | None, memory: float | None) -> Limits:
    """For a job that runs no engine, and so has no limits unless it is given some."""
    options = checked_options(
        timeout=math.inf if timeout is None else timeout, memory=math.inf if memory is None else memory
    )
    return Limits(options.timeout, options.memory)


def limits_for(data: bytes, reading: Reading) -> Limits:
    is_small = len(data) <= _SMALL_BYTES and not _MAY_GROW.search(data) and not is_compressed(data)
    return Limits() if is_small else reading.limits


def limited(limits: Limits, what: str, function: Callable[..., T], *arguments: Any) -> T:
    """Call the function in a worker, unless there are no limits."""
    if limits == Limits():
        return function(*arguments)
    try:
        with building():
            return isolated(limits, function, *arguments)
    except NoAnswerError as error:
        raise NoAnswerError(error.cause, f"{error} while {what}") from None


def _problems(data: bytes, name: str, path: Path | None, reading: Reading, by_lines: bool) -> list[Problem]:
    source = Source.of_bytes(data, name, path)
    arguments = source, reading.format, reading.lenient, reading.notation
    problems = read_lines(*arguments) if by_lines else [read_source(*arguments)]
    return problems if reading.for_engines else [replace(problem, formula=problem.formula) for problem in problems]


def read_bytes_limited(data: bytes, name: str, path: Path | None, reading: Reading, by_lines: bool) -> list[Problem]:
    may_be_packed = reading.for_engines and reading.format in (None, "dimacs") and not reading.notation
    is_quick = may_be_packed and len(data) <= _SMALL_CLAUSES_BYTES and data.startswith((b"c", b"p"))
    if is_quick and (problem := read_plain_clauses(Source.of_bytes(data, name, path))):
        return [problem]
    limits = limits_for(data, reading)
    return limited(limits, "reading the input", _problems, data, name, path, reading, by_lines)


def read_text_limited(text: str, reading: Reading) -> Problem:
    limits = limits_for(text.encode(errors="replace"), reading)
    return limited(limits, "reading the input", read_text, text, reading.format, reading.lenient, reading.notation)
