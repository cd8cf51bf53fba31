"""Reading a text, a file, or one formula a line."""

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import get_args

from ncdp.errors import InputWarning, ParseError
from ncdp.formats import advice
from ncdp.formats.choosing import TEXT, labelled, read_source
from ncdp.formats.infix import infix_formula
from ncdp.formats.matrix import looks_like_matrix
from ncdp.formats.problem import Problem, Question, used_for
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula
from ncdp_translations.notation import infix

Input = str | Formula | Problem | os.PathLike[str]
"""What the API accepts. A `str` is always text to parse, and a `Path` is always a file."""


def formula_lines(text: str) -> Iterator[tuple[int, str]]:
    """With their numbers, those that are neither empty nor comments."""
    lines = enumerate(text.split("\n"), 1)
    return ((number, line) for number, line in lines if line.strip()[:1] not in ("", "#", "%"))


def read_line(line: str, file: str, number: int, format: str | None = None, notation: str | None = None) -> Problem:
    """It is infix or a matrix, unless a `format` is given."""
    format = format or (None if looks_like_matrix(line) else "infix")
    try:
        return read_source(Source(line, f"{file}:{number}"), format, notation=notation)
    except ParseError as error:
        raise ParseError(error.cause, file, number, error.column, error._excerpt) from None


def read_lines(
    source: Source, format: str | None = None, lenient: bool = False, notation: str | None = None
) -> list[Problem]:
    """One problem, or else one infix formula on each line."""
    try:
        return [read_source(source, format, lenient, notation)]
    except ParseError as error:
        if error.cause != advice.SECOND_FORMULA:
            raise
    lines = formula_lines(source.text)
    found = ((line, read_line(line, source.name, number, format or "infix", notation)) for number, line in lines)
    return [labelled(problem, source, problem.format)._with(name=line) for line, problem in found]


def read_text(text: str, format: str | None = None, lenient: bool = False, notation: str | None = None) -> Problem:
    return replace(read_source(Source.of_text(text, TEXT), format, lenient, notation), name=text)


def parse(text: str, format: str | None = None, *, strict: bool = False, notation: str | None = None) -> Formula:
    """The formula that a text spells. Raises `ParseError`.

    If the text may mean something else, this issues an `InputWarning`, or with `strict` raises `InputError`.
    """
    problem = read_text(text, format, notation=notation)
    is_ambiguous = any(doubt.use == "meaning" for doubt in problem._doubts)
    uses = get_args(Question) if is_ambiguous else (problem.question,)
    doubtful = [warning for use in uses for warning in used_for(problem, use, strict).warnings]
    for warning in dict.fromkeys(doubtful):
        warnings.warn(warning, InputWarning, stacklevel=2)
    return problem.formula


def written_formula(text: str) -> Formula:
    """The formula of an infix text that ncdp wrote itself, which can mean nothing else."""
    return infix_formula(Source.of_text(text, TEXT).composed())


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    lenient: bool = False,
    strict: bool = False,
    notation: str | None = None,
) -> Problem:
    """The problem in a file. Raises `InputError`.

    With `lenient`, DIMACS may have fewer clauses than it declares. With `strict`, each warning is an error.
    """
    problem = read_source(Source.of_file(Path(path)), format, lenient, notation)
    return used_for(problem, problem.question, strict)


def as_problem(given: Input) -> Problem:
    if isinstance(given, Problem):
        return given
    if isinstance(given, Formula):
        return Problem(given, name=infix(given, limit=200))
    if isinstance(given, str):
        return read_text(given)
    if isinstance(given, os.PathLike):
        return read(given)
    remedy = ": convert it with ncdp.from_sympy" if type(given).__module__.startswith("sympy") else ""
    raise TypeError(f"expected text, a Path, a Formula or a Problem, not {type(given).__name__}{remedy}")
