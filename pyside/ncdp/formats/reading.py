"""Choosing the reader for a text."""

import contextlib
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ncdp.errors import InputError, ParseError
from ncdp.formats.aiger import looks_like_aiger, read_aiger
from ncdp.formats.bench import looks_like_bench, read_bench
from ncdp.formats.dimacs import looks_like_dimacs, read_dimacs
from ncdp.formats.infix import read_infix
from ncdp.formats.limboole import read_limboole
from ncdp.formats.matrix import looks_like_matrix, read_matrix
from ncdp.formats.problem import Problem
from ncdp.formats.smtlib import looks_like_smtlib, read_smtlib
from ncdp.formats.source import Source
from ncdp.formats.tptp import looks_like_tptp, read_tptp
from ncdp.formats.unpacking import COMPRESSED_SUFFIXES
from ncdp_translations.formula import Formula
from ncdp_translations.graph import building
from ncdp_translations.notation import infix

Input = str | Formula | Problem | os.PathLike[str]
"""What the API accepts. A `str` is always text to parse, and a `Path` is always a file."""
MAX_TOKENS = 20_000_000
_TOKEN = re.compile(r"-?\w+|\S")
_TEXT = "<formula>"
_LIMBOOLE_NAME = re.compile(r"[\w$@][\w$@]*(?:[-.]+[\w$@]+|\.*\[[\w.$@-]*\][\w$@]*)*")
_PLAIN_NAME = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True)
class _Format:
    read: Callable[[Source], Problem]
    recognizes: Callable[[str], bool] = lambda text: False
    extensions: tuple[str, ...] = ()


FORMATS = {
    "infix": _Format(read_infix),
    "matrix": _Format(read_matrix, looks_like_matrix),
    "tptp": _Format(read_tptp, looks_like_tptp, (".p", ".ax", ".tptp")),
    "dimacs": _Format(read_dimacs, looks_like_dimacs, (".cnf", ".dimacs")),
    "smtlib": _Format(read_smtlib, looks_like_smtlib, (".smt2", ".smt")),
    "limboole": _Format(read_limboole, extensions=(".boole", ".limboole")),
    "bench": _Format(read_bench, looks_like_bench, (".bench",)),
    "aiger": _Format(read_aiger, looks_like_aiger, (".aag",)),
}


@building()
def read_source(source: Source, format: str | None = None, lenient: bool = False) -> Problem:
    if len(source.text) > MAX_TOKENS and (past := next(islice(_TOKEN.finditer(source.text), MAX_TOKENS, None), None)):
        raise source.error(past.start(), f"the input has more names and signs than the limit of {MAX_TOKENS:,}")
    source = replace(source, is_lenient=lenient)
    format = format or next((name for name, entry in FORMATS.items() if entry.recognizes(source.text)), None)
    return _read_as(source, format) if format else _unrecognized(source)


def _read_as(source: Source, format: str) -> Problem:
    if format not in FORMATS:
        raise InputError(f"there is no format '{format}'; the formats are {', '.join(FORMATS)}")
    return replace(FORMATS[format].read(source), name=source.name, format=format)


def _unrecognized(source: Source) -> Problem:
    """Infix, unless that fails or limboole's extension says otherwise. Only then does the extension count."""
    suffixes = [
        s.lower() for s in (source.path.suffixes if source.path else ()) if s.lower() not in COMPRESSED_SUFFIXES
    ]
    suffix = "".join(suffixes[-1:])
    hinted = next((name for name, entry in FORMATS.items() if suffix in entry.extensions), None)
    try:
        problem = _read_as(source, "infix")
    except ParseError:
        if hinted != "limboole" and source.name != _TEXT and (guessed := _with_limboole_names(source)):
            return guessed
        if hinted is None:
            raise
        return _read_as(source, hinted)
    if hinted == "limboole" or suffix == ".in":
        with contextlib.suppress(ParseError):
            other = _read_as(source, "limboole")
            if hinted:
                return other
            if names := [name for name in other.atoms if name not in problem.atoms]:
                advice = f"{source.name}: read as infix; if '{names[0]}' is an atom, give --format limboole"
                return replace(problem, warnings=(advice,))
    return problem


def _with_limboole_names(source: Source) -> Problem | None:
    """A text that is no infix formula is taken for limboole only if it has one of that format's names or its `/`."""
    with contextlib.suppress(ParseError):
        problem = _read_as(source, "limboole")
        odd = [name for name in problem.atoms if not _PLAIN_NAME.fullmatch(name)]
        if all(map(_LIMBOOLE_NAME.fullmatch, odd)) and (odd or re.search(r"^[^%\n]*/", source.text, re.MULTILINE)):
            what = f"'{odd[0]}' is one atom" if odd else "'/' means or"
            return replace(problem, warnings=(f"{source.name}: read as limboole, where {what}",))
    return None


def read_text(text: str, format: str | None = None, lenient: bool = False) -> Problem:
    return replace(read_source(Source.of_text(text, _TEXT), format, lenient), name=text)


def parse(text: str, format: str | None = None) -> Formula:
    """The formula that a text spells. Raises `ParseError`."""
    return read_text(text, format).formula


def read(path: str | os.PathLike[str], format: str | None = None, *, lenient: bool = False) -> Problem:
    """The problem in a file. Raises `InputError`. With `lenient`, DIMACS may have fewer clauses than it declares."""
    return read_source(Source.of_file(Path(path)), format, lenient)


def as_problem(given: Input) -> Problem:
    if isinstance(given, Problem):
        return given
    if isinstance(given, Formula):
        return Problem(given, name=infix(given, limit=200))
    if isinstance(given, str):
        return read_text(given)
    if isinstance(given, os.PathLike):
        return read(given)
    advice = ": convert it with ncdp.from_sympy" * type(given).__module__.startswith("sympy")
    raise TypeError(f"expected text, a Path, a Formula or a Problem, not {type(given).__name__}{advice}")
