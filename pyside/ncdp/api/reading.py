"""Reading under the limits of time and memory, which it has to itself."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from ncdp.basics.errors import NoAnswerError
from ncdp.basics.limits import Limits
from ncdp.formats.choosing import read_plain_clauses, read_source
from ncdp.formats.problem import Problem
from ncdp.formats.reading import read_lines, read_text
from ncdp.formats.source import Source, Syntax
from ncdp.formats.unpacking import is_compressed
from ncdp.tasks.options import checked_options
from ncdp.workers.pool import call_in_worker
from ncdp_translations.graph import pause_collector

T = TypeVar("T")
_SMALL_BYTES = 200_000
"""Reading so much takes a few tenths of a second at most, which is not worth a worker."""
_SMALL_CLAUSES_BYTES = 10_000_000
"""Likewise, for clauses that stay packed."""
_MAY_GROW = re.compile(rb"include|define-fun|\.subckt|\.search|^aig |\x00")
"""What makes a small text stand for a large one; a zero byte could hide it, in UTF-16."""


def given_limits(timeout: float | None, memory: float | None) -> Limits:
    """The limits of a job that runs no engine. It has none unless it is given some."""
    options = checked_options(
        timeout=math.inf if timeout is None else timeout, memory=math.inf if memory is None else memory
    )
    return options.from_now().limits


def limits_for(data: bytes, limits: Limits) -> Limits:
    is_small = len(data) <= _SMALL_BYTES and not _MAY_GROW.search(data) and not is_compressed(data)
    return Limits() if is_small else limits


def call_within(limits: Limits, what: str, function: Callable[..., T], *arguments: Any) -> T:
    """Call the function in a worker, unless there are no limits."""
    if limits.seconds == limits.megabytes == math.inf:
        return function(*arguments)
    try:
        with pause_collector():
            return call_in_worker(limits, function, *arguments)
    except NoAnswerError as error:
        raise NoAnswerError(error.cause, f"{error} while {what}") from None


def _problems(
    data: bytes, name: str, path: Path | None, syntax: Syntax, by_lines: bool, for_engines: bool
) -> list[Problem]:
    source = Source.of_bytes(data, name, path)
    problems = read_lines(source, syntax) if by_lines else [read_source(source, syntax)]
    return problems if for_engines else [replace(problem, formula=problem.formula) for problem in problems]


def read_bytes_limited(
    data: bytes, name: str, path: Path | None, syntax: Syntax, limits: Limits, by_lines: bool, for_engines: bool
) -> list[Problem]:
    """Read a file's problems within the limits. If they are `for_engines` alone, clauses stay packed."""
    may_be_packed = for_engines and syntax.format in (None, "dimacs") and not syntax.notation
    is_quick = may_be_packed and len(data) <= _SMALL_CLAUSES_BYTES and data.startswith((b"c", b"p"))
    if is_quick and (problem := read_plain_clauses(replace(Source.of_bytes(data, name, path), syntax=syntax))):
        return [problem]
    arguments = data, name, path, syntax, by_lines, for_engines
    return call_within(limits_for(data, limits), "reading the input", _problems, *arguments)


def read_text_limited(text: str, syntax: Syntax, limits: Limits) -> Problem:
    return call_within(limits_for(text.encode(errors="replace"), limits), "reading the input", read_text, text, syntax)
