"""Reading a formula or a problem, for users. The signs are those of the `logic`."""

import os
from pathlib import Path

from ncdp.basics.errors import issue_warnings
from ncdp.formats.choosing import read_source
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Problem
from ncdp.formats.reading import read_text
from ncdp.formats.source import Source, Syntax
from ncdp.logics import find_logic
from ncdp_translations.formula import Formula


def parse(
    text: str,
    format: str | None = None,
    *,
    strict: bool = False,
    lenient: bool = False,
    notation: str | None = None,
    logic: str | os.PathLike[str] | None = None,
) -> Formula:
    """The formula that a text spells. Raises `ParseError`, or `InputError` if the text may mean something else."""
    syntax = Syntax(format, notation, lenient, language=find_logic(logic).language)
    problem = pass_gate(read_text(text, syntax), "meaning", strict)
    issue_warnings(problem.warnings)
    return problem.formula


def read(
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    lenient: bool = False,
    strict: bool = False,
    notation: str | None = None,
    logic: str | os.PathLike[str] | None = None,
) -> Problem:
    """The problem in a file. Raises `InputError`.

    With `lenient`, it takes ncdp's reading where there are two, and DIMACS may have fewer clauses than it declares.
    With `strict`, each warning is an error.
    """
    chosen = find_logic(logic)
    problem = read_source(Source.of_file(Path(path)), Syntax(format, notation, lenient, language=chosen.language))
    return pass_gate(problem, problem.question, strict, decide=chosen.decide_quickly, deny=chosen.deny)
