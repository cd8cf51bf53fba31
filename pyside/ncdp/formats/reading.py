"""Choosing the reader for a text."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ncdp.errors import InputError, ParseError
from ncdp.formats.dimacs import looks_like_dimacs, read_dimacs
from ncdp.formats.infix import read_infix
from ncdp.formats.matrix import looks_like_matrix, read_matrix
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source
from ncdp.formats.tptp import looks_like_tptp, read_tptp
from ncdp_translations.formula import Formula
from ncdp_translations.graph import building
from ncdp_translations.notation import infix

Input = str | Formula | Problem | os.PathLike[str]
"""What the API accepts. A `str` is always text to parse, and a `Path` is always a file."""


@dataclass(frozen=True)
class _Format:
    read: Callable[[Source], Problem]
    recognizes: Callable[[str], bool]
    extensions: tuple[str, ...] = ()


FORMATS = {
    "infix": _Format(read_infix, lambda text: False),
    "matrix": _Format(read_matrix, looks_like_matrix),
    "tptp": _Format(read_tptp, looks_like_tptp, (".p", ".ax", ".tptp")),
    "dimacs": _Format(read_dimacs, looks_like_dimacs, (".cnf", ".dimacs")),
}


@building()
def read_source(source: Source, format: str | None = None) -> Problem:
    """The content decides the format. The extension counts only where the text is no infix formula."""
    if format is None:
        format = next((name for name, entry in FORMATS.items() if entry.recognizes(source.text)), None)
    if format is None:
        try:
            return read_source(source, "infix")
        except ParseError:
            suffix = source.path.suffix.lower() if source.path else ""
            format = next((name for name, entry in FORMATS.items() if suffix in entry.extensions), None)
            if format is None:
                raise
    if format not in FORMATS:
        raise InputError(f"there is no format '{format}'; the formats are {', '.join(FORMATS)}")
    return replace(FORMATS[format].read(source), name=source.name, format=format)


def read_text(text: str, format: str | None = None) -> Problem:
    return replace(read_source(Source.of_text(text, "<formula>"), format), name=text)


def parse(text: str, format: str | None = None) -> Formula:
    """The formula that a text spells. Raises `ParseError`."""
    return read_text(text, format).formula


def read(path: str | os.PathLike[str], format: str | None = None) -> Problem:
    """The problem in a file. Raises `InputError`."""
    return read_source(Source.of_file(Path(path)), format)


def as_problem(given: Input) -> Problem:
    if isinstance(given, Problem):
        return given
    if isinstance(given, Formula):
        return Problem(given, name=infix(given, limit=200))
    if isinstance(given, str):
        return read_text(given)
    if isinstance(given, os.PathLike):
        return read(given)
    raise TypeError(f"expected text, a Path, a Formula or a Problem, not {type(given).__name__}")
