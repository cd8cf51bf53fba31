"""Reading a text, a file, or one formula a line; and telling a file's name from a formula."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ncdp.basics.errors import InputError, ParseError, issue_warnings, move_to_line
from ncdp.formats import advice
from ncdp.formats.choosing import TEXT, label_problem, read_source
from ncdp.formats.gate import pass_gate
from ncdp.formats.infix import infix_formula
from ncdp.formats.matrix import looks_like_matrix
from ncdp.formats.problem import Problem, Use, change_problem
from ncdp.formats.source import PLAIN, Source, Syntax
from ncdp_translations.formula import Formula
from ncdp_translations.language import USUAL, Language
from ncdp_translations.notation import infix

Input = str | Formula | Problem | os.PathLike[str]
"""What the API accepts. A `str` is always text to parse, and a `Path` is always a file."""
_LIKE_A_PATH = re.compile(r"(?=[^&|=<>\\\n]*+$)(.*/.*|.*\w\.[A-Za-z][A-Za-z0-9]*)")
_LONGEST_PATH = 4096


def formula_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither empty nor comments, with their numbers."""
    lines = enumerate(text.split("\n"), 1)
    return ((number, line) for number, line in lines if line.strip()[:1] not in ("", "#", "%"))


def read_line(line: str, file: str, number: int, syntax: Syntax) -> Problem:
    """Read one line of a file. It is infix or a matrix, unless a format is given."""
    format = syntax.format or (None if looks_like_matrix(line) else "infix")
    try:
        return read_source(Source(line, f"{file}:{number}"), syntax._replace(format=format))
    except ParseError as error:
        raise move_to_line(error, file, number) from None


def read_lines(source: Source, syntax: Syntax) -> list[Problem]:
    """One problem, or else one infix formula on each line."""
    try:
        return [read_source(source, syntax)]
    except ParseError as error:
        if error.cause != advice.SECOND_FORMULA:
            raise
    syntax = syntax._replace(format=syntax.format or "infix")
    found = ((line, read_line(line, source.name, number, syntax)) for number, line in formula_lines(source.text))
    return [change_problem(label_problem(problem, source, problem.format), name=line) for line, problem in found]


def read_text(text: str, syntax: Syntax = PLAIN) -> Problem:
    return replace(read_source(Source.of_text(text, TEXT), syntax), name=text)


def written_formula(text: str, language: Language = USUAL) -> Formula:
    """The formula of an infix text that ncdp wrote itself, which can mean nothing else."""
    return infix_formula(replace(Source.of_text(text, TEXT).composed(), syntax=Syntax(language=language)))


def as_problem(given: Input, syntax: Syntax = PLAIN) -> Problem:
    if isinstance(given, Problem):
        return change_problem(given, is_lenient=True) if syntax.is_lenient else given
    if isinstance(given, Formula):
        return Problem(given, name=infix(given, limit=200))
    if isinstance(given, str):
        return read_text(given, syntax)
    if isinstance(given, os.PathLike):
        return read_source(Source.of_file(Path(given)), syntax)
    remedy = ": convert it with ncdp.from_sympy" if type(given).__module__.startswith("sympy") else ""
    raise TypeError(f"expected text, a Path, a Formula or a Problem, not {type(given).__name__}{remedy}")


def problem_for(use: Use | None, given: Input, syntax: Syntax = PLAIN, *, by_output: bool = False) -> Problem:
    """An input that has passed the gate for this use, or else for its own question. Its warnings are issued."""
    problem = as_problem(given, syntax)
    problem = pass_gate(problem, use or problem.question, by_output=by_output)
    issue_warnings(problem.warnings)
    return problem


def is_like_a_path(text: str) -> bool:
    return len(text) <= _LONGEST_PATH and bool(_LIKE_A_PATH.fullmatch(text))


def _formula_in(text: str, syntax: Syntax) -> Formula | None:
    try:
        return read_text(text, syntax).formula if len(text) <= _LONGEST_PATH else None
    except InputError:
        return None


def is_lone_word(text: str, syntax: Syntax) -> bool:
    """One atom with several letters, such as `problem1`."""
    if not text.isidentifier() or sum(map(str.isalpha, text)) < 2:
        return False
    formula = _formula_in(text, syntax)
    return formula is not None and formula.op == "atom"


def is_also_a_formula(file_name: str, syntax: Syntax) -> bool:
    is_plain_name = not is_like_a_path(file_name) and syntax.format in (None, "infix") and not syntax.is_lenient
    return is_plain_name and not is_lone_word(file_name, PLAIN) and _formula_in(file_name, PLAIN) is not None
