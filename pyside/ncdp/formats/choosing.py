"""Choosing the reader for a text.

Most formats are known by their content. Infix, limboole's format and pasted text have no header, so nothing but an
attempt to read them tells them apart. `_read_unmarked` makes those attempts, and is the only place that does.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from ncdp.basics.errors import InputError, ParseError, require_choice
from ncdp.formats import pasted
from ncdp.formats.advice import QUANTIFIER
from ncdp.formats.aiger import looks_like_aiger, read_aiger
from ncdp.formats.bench import looks_like_bench, read_bench
from ncdp.formats.blif import looks_like_blif, read_blif
from ncdp.formats.dimacs import looks_like_dimacs, plain_problem, read_dimacs
from ncdp.formats.dimacs_sat import looks_like_dimacs_sat, read_dimacs_sat
from ncdp.formats.icnf import has_calls, read_icnf
from ncdp.formats.infix import count_sides, is_list, parse_input
from ncdp.formats.lexer import Token, tokenize
from ncdp.formats.limboole import read_limboole
from ncdp.formats.matrix import looks_like_matrix, read_matrix
from ncdp.formats.misreading import doubts
from ncdp.formats.pasted.statements import unwrap_call
from ncdp.formats.problem import (
    Doubt,
    Problem,
    change_problem,
    details,
    packed_clauses,
    with_doubts,
    with_nothing_to_ask,
)
from ncdp.formats.python_expressions import read_python
from ncdp.formats.smtlib import looks_like_smtlib, read_smtlib
from ncdp.formats.source import NOTATIONS, Source, Syntax
from ncdp.formats.tptp import looks_like_tptp, read_tptp
from ncdp.formats.unpacking import COMPRESSED_SUFFIXES
from ncdp.formats.unread import refusal_by_name
from ncdp_translations.graph import pause_collector
from ncdp_translations.names import compose_text
from ncdp_translations.spelling import RESERVED_WORDS

MAX_TOKENS = 20_000_000
_TOKEN = re.compile(r"-?\w+|\S")
TEXT = "<formula>"
"""The name of an input that is no file."""
_LIMBOOLE_NAME = re.compile(r"[\w$@][\w$@]*(?:[-.]+[\w$@]+|\.*\[[\w.$@-]*\][\w$@]*)*")
_PLAIN_NAME = re.compile(r"[^\W\d]\w*")


@dataclass(frozen=True)
class _Format:
    read: Callable[[Source], Problem]
    recognizes: Callable[[str], bool] = lambda text: False
    extensions: tuple[str, ...] = ()
    merges_normal_forms: bool = False  # only ncdp's own notations may: the others compare names by code points


def _read_infix(source: Source) -> Problem:
    return _parse_tokens(source, tokenize(source))


def _parse_tokens(source: Source, tokens: list[Token], bound: frozenset[str] | None = None) -> Problem:
    """The problem that these tokens spell. A statement of Lean or Coq comes with the names that it has `bound`."""
    if source.syntax.is_list and is_list(tokens) and not source.syntax.language.has_sequents:
        return _parse_list(source, tokens)
    problem = Problem(formula := parse_input(source, tokens))
    if counts := count_sides(tokens):
        problem = change_problem(problem, premises=tuple(range(1, counts[0] + 1)), conclusions=counts[1])
    if bound is None:
        readings = doubts.infix_readings(source, tokens, formula)
    else:
        readings = doubts.statement_readings(source, tokens, formula, bound)
    return with_doubts(problem, [*readings, *doubts.lookalike_readings(source, formula)])


def _parse_list(source: Source, tokens: list[Token]) -> Problem:
    """The problem of a list `A, B`.

    It has no model exactly if the sequent `A, B |-` is valid, so it has that one's doubts.
    """
    end = -2 if tokens[-2][0] == "stop" else -1
    sequent = _parse_tokens(source, [*tokens[:end], ("turnstile", "⊢", tokens[end][2]), tokens[-1]])
    doubts = [doubt for doubt in details(sequent).doubts if "valid" in doubt.uses]
    of_premises = [doubt.about(lambda other: other.args[0] if other.op == "implies" else ~other) for doubt in doubts]
    return change_problem(replace(sequent, formula=sequent.formula.args[0], question="sat"), doubts=tuple(of_premises))


def _read_python(source: Source) -> Problem:
    source = source.composed()
    formula = read_python(source)
    return label_problem(with_doubts(Problem(formula), doubts.lookalike_readings(source, formula)), source, "infix")


def _read_pasted(source: Source) -> Problem:
    """Read infix as other tools write it. That is no format of its own."""
    source = source.composed()
    if inner := unwrap_call(source):
        return _read_as(inner, "matrix" if looks_like_matrix(inner.text) else "infix")
    return label_problem(_parse_tokens(*pasted.pasted_tokens(source)), source, "infix")


FORMATS = {
    "infix": _Format(_read_infix, merges_normal_forms=True),
    "matrix": _Format(read_matrix, looks_like_matrix, merges_normal_forms=True),
    "tptp": _Format(read_tptp, looks_like_tptp, (".p", ".ax", ".tptp")),
    "dimacs": _Format(read_dimacs, looks_like_dimacs, (".cnf", ".dimacs")),
    "smtlib": _Format(read_smtlib, looks_like_smtlib, (".smt2", ".smt")),
    "limboole": _Format(read_limboole, extensions=(".boole", ".limboole")),
    "bench": _Format(read_bench, looks_like_bench, (".bench",)),
    "aiger": _Format(read_aiger, looks_like_aiger, (".aag", ".aig")),
    "blif": _Format(read_blif, looks_like_blif, (".blif",)),
    "dimacs-sat": _Format(read_dimacs_sat, looks_like_dimacs_sat, (".sat",)),
}


def _require_few_tokens(source: Source) -> None:
    """Refuse a text with too many tokens. Counting is slow, so characters are counted first, or in DIMACS spaces."""
    text = source.text
    if len(text) <= MAX_TOKENS or (looks_like_dimacs(text) and sum(map(text.count, " \t\n")) < MAX_TOKENS):
        return
    if past := next(islice(_TOKEN.finditer(text), MAX_TOKENS, None), None):
        raise source.error(past.start(), f"the input has more names and signs than the limit of {MAX_TOKENS:,}")


def _has_box(source: Source) -> bool:
    """Whether `[]` is a connective in the text, and not an empty list: its logic says so, or an operand follows."""
    is_modal = any("[]" in connective.spellings for connective in source.syntax.language.own)
    return "[]" in source.text and (is_modal or bool(re.match(r"\s*(?:\[\]\s*)+[\w(~]", source.text)))


def _name_format(source: Source) -> str | None:
    """The format that the user gave, or else the one that the content shows."""
    name = source.syntax.format
    if name is None:
        text = compose_text(source.text)
        name = next((name for name, entry in FORMATS.items() if entry.recognizes(text)), None)
        name = None if name == "matrix" and _has_box(source) else name
    return "dimacs-sat" if name == "dimacs" and looks_like_dimacs_sat(source.text) else name


@pause_collector()
def read_source(source: Source, syntax: Syntax) -> Problem:
    """The problem in a text. A `notation` is a dialect of infix, so it implies that format unless another is given."""
    if syntax.notation is not None:
        require_choice("notation", syntax.notation, NOTATIONS)
    _require_few_tokens(source)
    source = replace(source, syntax=syntax)
    if syntax.takes_calls and has_calls(source):
        return read_icnf(source)
    if syntax.notation and syntax.format in (None, "infix"):
        return _read_python(source) if syntax.notation == "python" else _read_pasted(source)
    format = _name_format(source)
    try:
        if format in (None, "infix"):
            return _read_unmarked(source, format or _expected_format(source))
        return _read_as(source, format, is_guess=not syntax.format)
    except ParseError as refusal:
        if format == "blif":  # its state machines look like a PLA, and its reader knows better
            raise
        raise refusal_by_name(source) or refusal from None


def _read_as(source: Source, format: str, is_guess: bool = False) -> Problem:
    if format not in FORMATS:
        raise InputError(f"there is no format '{format}'; the formats are {', '.join(FORMATS)}")
    source = source.composed() if FORMATS[format].merges_normal_forms else source.composed_without_merging()
    problem = FORMATS[format].read(source)
    if details(problem).outputs == ():
        warning = source.warning("the circuit has no output, so it is read as false")
        problem = with_nothing_to_ask(
            change_problem(problem, warnings=(*problem.warnings, warning)), "It has no output"
        )
    if format != "infix" and not packed_clauses(problem):
        readings = list(doubts.lookalike_readings(source, problem.formula))
        if format == "matrix" and is_guess:
            readings += doubts.matrix_readings(source, problem)
        problem = with_doubts(problem, readings)
    return label_problem(problem, source, format)


def label_problem(problem: Problem, source: Source, format: str) -> Problem:
    """The problem with its name, its format and the files that it was read from."""
    files = (source.path.absolute(), *details(problem).files) if source.path else details(problem).files
    is_lenient = source.syntax.is_lenient
    return change_problem(
        problem, name=source.name, format=format, files=files, place=source.name, is_lenient=is_lenient
    )


def _suffix(source: Source) -> str:
    suffixes = [suffix.lower() for suffix in source.path.suffixes] if source.path else []
    return next((suffix for suffix in reversed(suffixes) if suffix not in COMPRESSED_SUFFIXES), "")


def _expected_format(source: Source) -> str:
    return next((name for name, entry in FORMATS.items() if _suffix(source) in entry.extensions), "infix")


def _try_reading(source: Source, format: str) -> Problem | None:
    """The problem as this format or "pasted" has it, or None if that reader refuses the text."""
    try:
        return _read_pasted(source) if format == "pasted" else _read_as(source, format)
    except ParseError:
        return None


def _read_unmarked(source: Source, expected: str) -> Problem:
    """Read a text as its extension suggests. Failing that, another reader may stand in, with a warning.

    Pasted text is a superset of infix and needs no warning there. It comes last all the same, since a few plain
    formulas, such as `not(p) <= q`, mean something else in it.
    """
    try:
        problem = _read_as(source, expected)
    except ParseError as refusal:
        may_guess = not source.syntax.format and refusal.cause != QUANTIFIER
        for format in _list_stand_ins(source, expected) if may_guess else ():
            other = _try_reading(source, format)
            if other and other.format == "infix" and not other.formula.args:
                break  # a lone word or number is more likely the rest of a damaged file
            if other and (format != "limboole" or _shows_limboole(other, source)):
                return _warn_of_stand_in(other, source, expected, refusal)
        if expected != "infix":
            raise
        return _read_pasted(source)
    if _suffix(source) == ".in" and not source.syntax.format:  # limboole's own tests have this extension
        return _add_other_reading(problem, _try_reading(source, "limboole"), "infix, but may be limboole's")
    return problem


def _list_stand_ins(source: Source, expected: str) -> list[str]:
    limboole = ["limboole"] if expected != "limboole" and source.name != TEXT else []
    return limboole if expected == "infix" else ["infix", *limboole, "pasted"]


def _shows_limboole(problem: Problem, source: Source) -> bool:
    """Whether a text that limboole's reader takes has one of that format's own names, or its `/`."""
    odd = [name for name in problem.atoms if not _PLAIN_NAME.fullmatch(name)]
    return all(map(_LIMBOOLE_NAME.fullmatch, odd)) and bool(odd or re.search(r"^[^%\n]*/", source.text, re.MULTILINE))


def _add_other_reading(problem: Problem, other: Problem | None, readings: str) -> Problem:
    if other is None:
        return problem
    remark = f"The file is read as {readings}: give --format {problem.format} or --format {other.format}"
    return with_doubts(problem, [Doubt(remark, other.formula)])


def _warn_of_stand_in(problem: Problem, source: Source, refusing: str, refusal: ParseError) -> Problem:
    if problem.format == "limboole":
        problem = _add_other_reading(problem, _try_reading(source, "pasted"), "limboole's, but may be infix")
    reason = f"{refusing} refuses line {refusal.line}, column {refusal.column}: {refusal.cause}"
    warning = source.warning(f"read as {problem.format}{_limboole_difference(problem)}, since {reason}")
    return replace(problem, warnings=(warning, *problem.warnings))


def _limboole_difference(problem: Problem) -> str:
    if problem.format != "limboole":
        return ""
    odd = [name for name in problem.atoms if name.lower() in RESERVED_WORDS]
    odd += [name for name in problem.atoms if not _PLAIN_NAME.fullmatch(name)]
    return f", where '{odd[0]}' is one atom" if odd else ", where '/' means or"


def read_plain_clauses(source: Source) -> Problem | None:
    """The problem of a DIMACS file with nothing to remark on, or else None. Either way this is quick for its size."""
    problem = plain_problem(source)
    return problem and label_problem(problem, source, "dimacs")
