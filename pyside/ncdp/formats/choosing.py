"""Choosing the reader for a text."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

from ncdp.errors import InputError, ParseError, require_choice
from ncdp.formats import pasted
from ncdp.formats.advice import QUANTIFIER
from ncdp.formats.aiger import looks_like_aiger, read_aiger
from ncdp.formats.bench import looks_like_bench, read_bench
from ncdp.formats.blif import looks_like_blif, read_blif
from ncdp.formats.dimacs import looks_like_dimacs, plain_problem, read_dimacs
from ncdp.formats.dimacs_sat import looks_like_dimacs_sat, read_dimacs_sat
from ncdp.formats.icnf import has_calls, read_icnf
from ncdp.formats.infix import is_list, premise_count, whole_formula
from ncdp.formats.infix_tokens import Token, tokenize
from ncdp.formats.limboole import read_limboole
from ncdp.formats.matrix import looks_like_matrix, read_matrix
from ncdp.formats.misreading import doubts
from ncdp.formats.pasted.statements import unwrapped
from ncdp.formats.problem import Doubt, Problem, changed, details, packed_clauses, with_doubts, with_nothing_to_ask
from ncdp.formats.python_expressions import read_python
from ncdp.formats.smtlib import looks_like_smtlib, read_smtlib
from ncdp.formats.source import NOTATIONS, Source, Syntax
from ncdp.formats.tptp import looks_like_tptp, read_tptp
from ncdp.formats.unpacking import COMPRESSED_SUFFIXES
from ncdp.formats.unread import refusal_by_name
from ncdp_translations.graph import building
from ncdp_translations.names import composed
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
    return _of_tokens(source, tokenize(source))


def _of_tokens(source: Source, tokens: list[Token], bound: frozenset[str] | None = None) -> Problem:
    """A statement of Lean or Coq comes with the names that it has `bound`."""
    if source.syntax.is_list and is_list(tokens):
        return _of_list(source, tokens)
    formula, count = whole_formula(source, tokens), premise_count(tokens)
    problem = changed(Problem(formula), premises=None if count is None else tuple(range(1, count + 1)))
    if bound is None:
        readings = doubts.infix_readings(source, tokens, formula)
    else:
        readings = doubts.statement_readings(source, tokens, formula, bound)
    return with_doubts(problem, [*readings, *doubts.lookalike_readings(source, formula)])


def _of_list(source: Source, tokens: list[Token]) -> Problem:
    """`A, B` has no model exactly if the sequent `A, B |-` is valid, and is as doubtful as that."""
    end = -2 if tokens[-2][0] == "stop" else -1
    sequent = _of_tokens(source, [*tokens[:end], ("turnstile", "⊢", tokens[end][2]), tokens[-1]])
    doubts = [doubt for doubt in details(sequent).doubts if "valid" in doubt.uses]
    of_premises = [doubt.about(lambda other: other.args[0] if other.op == "implies" else ~other) for doubt in doubts]
    return changed(replace(sequent, formula=sequent.formula.args[0], question="sat"), doubts=tuple(of_premises))


def _read_python(source: Source) -> Problem:
    source = source.composed()
    formula = read_python(source)
    return labelled(with_doubts(Problem(formula), doubts.lookalike_readings(source, formula)), source, "infix")


def _read_pasted(source: Source) -> Problem:
    """Raises `ParseError` like any reader, but is no format of its own."""
    source = source.composed()
    if inner := unwrapped(source):
        return _read_as(inner, "matrix" if looks_like_matrix(inner.text) else "infix")
    return labelled(_of_tokens(*pasted.pasted_tokens(source)), source, "infix")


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
    """Counting them is slow. There are no more than characters, and in DIMACS no more than spaces."""
    text = source.text
    if len(text) <= MAX_TOKENS or (looks_like_dimacs(text) and sum(map(text.count, " \t\n")) < MAX_TOKENS):
        return
    if past := next(islice(_TOKEN.finditer(text), MAX_TOKENS, None), None):
        raise source.error(past.start(), f"the input has more names and signs than the limit of {MAX_TOKENS:,}")


@building()
def read_source(source: Source, syntax: Syntax) -> Problem:
    """A `notation` is a dialect of infix, so it implies that format unless another is given."""
    format, notation = syntax.format, syntax.notation
    if notation is not None:
        require_choice("notation", notation, NOTATIONS)
    _require_few_tokens(source)
    source = replace(source, syntax=syntax)
    if syntax.takes_calls and has_calls(source):
        return read_icnf(source)
    if notation and format in (None, "infix"):
        return _read_python(source) if notation == "python" else _read_pasted(source)
    text = "" if format else composed(source.text)
    known = format or next((name for name, entry in FORMATS.items() if entry.recognizes(text)), None)
    if known == "dimacs" and looks_like_dimacs_sat(source.text):
        known = "dimacs-sat"
    try:
        return _read_as(source, known, is_guess=not format) if known else _unrecognized(source)
    except ParseError as refusal:
        if known in (None, "infix"):
            return _pasted_instead(source, refusal, "infix" if known else _expected_format(source))
        if known == "blif":  # its state machines look like a PLA, and its reader knows better
            raise
        raise refusal_by_name(source) or refusal from None


def _pasted_instead(source: Source, refusal: ParseError, refusing: str) -> Problem:
    """Pasted text includes plain infix, so where infix was expected, its refusal is the one that counts."""
    try:
        if refusing == "infix":
            return _read_pasted(source)
        if refusal.cause != QUANTIFIER:
            with contextlib.suppress(ParseError):
                return _standing_in(_read_pasted(source), source, refusing, refusal)
    except ParseError as other:
        refusal = other
    raise refusal_by_name(source) or refusal from None


def _read_as(source: Source, format: str, is_guess: bool = False) -> Problem:
    if format not in FORMATS:
        raise InputError(f"there is no format '{format}'; the formats are {', '.join(FORMATS)}")
    source = source.composed() if FORMATS[format].merges_normal_forms else source.composed_without_merging()
    problem = FORMATS[format].read(source)
    if details(problem).outputs == ():
        warning = source.warning("the circuit has no output, so it is read as false")
        problem = with_nothing_to_ask(changed(problem, warnings=(*problem.warnings, warning)), "It has no output")
    if format != "infix" and not packed_clauses(problem):
        readings = list(doubts.lookalike_readings(source, problem.formula))
        if format == "matrix" and is_guess:
            readings += doubts.matrix_readings(source, problem)
        problem = with_doubts(problem, readings)
    return labelled(problem, source, format)


def labelled(problem: Problem, source: Source, format: str) -> Problem:
    files = (source.path.absolute(), *details(problem).files) if source.path else details(problem).files
    is_lenient = source.syntax.is_lenient
    return changed(problem, name=source.name, format=format, files=files, place=source.name, is_lenient=is_lenient)


def _suffix(source: Source) -> str:
    suffixes = [suffix.lower() for suffix in source.path.suffixes] if source.path else []
    return next((suffix for suffix in reversed(suffixes) if suffix not in COMPRESSED_SUFFIXES), "")


def _expected_format(source: Source) -> str:
    return next((name for name, entry in FORMATS.items() if _suffix(source) in entry.extensions), "infix")


def _unrecognized(source: Source) -> Problem:
    """The extension names the reader, and else it is infix. Another one stands in only with a warning that says why."""
    expected = _expected_format(source)
    try:
        problem = _read_as(source, expected)
    except ParseError as refusal:
        if refusal.cause == QUANTIFIER or (other := _by_another_reader(source, expected)) is None:
            raise
        return _standing_in(other, source, expected, refusal)
    if _suffix(source) == ".in":  # limboole's own tests have this extension
        with contextlib.suppress(ParseError):
            remark = "The file is read as infix, but may be limboole's: give --format infix or --format limboole"
            return with_doubts(problem, [Doubt(remark, _read_as(source, "limboole").formula)])
    return problem


def _standing_in(problem: Problem, source: Source, refusing: str, refusal: ParseError) -> Problem:
    """A lone word or number is more likely what is left of a file in the expected format."""
    if not problem.formula.args and problem.format == "infix":
        raise refusal
    if problem.format == "limboole":
        with contextlib.suppress(ParseError):
            remark = "The file is read as limboole's, but may be infix: give --format limboole or --format infix"
            problem = with_doubts(problem, [Doubt(remark, _read_pasted(source).formula)])
    reason = f"{refusing} refuses line {refusal.line}, column {refusal.column}: {refusal.cause}"
    warning = source.warning(f"read as {problem.format}{_limboole_difference(problem)}, since {reason}")
    return replace(problem, warnings=(warning, *problem.warnings))


def _by_another_reader(source: Source, refusing: str) -> Problem | None:
    """A file is taken for limboole only if it has one of that format's names or its `/`."""
    if refusing != "infix":
        with contextlib.suppress(ParseError):
            return _read_as(source, "infix")
    if refusing != "limboole" and source.name != TEXT:
        with contextlib.suppress(ParseError):
            problem = _read_as(source, "limboole")
            odd = [name for name in problem.atoms if not _PLAIN_NAME.fullmatch(name)]
            if all(map(_LIMBOOLE_NAME.fullmatch, odd)) and (odd or re.search(r"^[^%\n]*/", source.text, re.MULTILINE)):
                return problem
    return None


def _limboole_difference(problem: Problem) -> str:
    if problem.format != "limboole":
        return ""
    odd = [name for name in problem.atoms if name.lower() in RESERVED_WORDS]
    odd += [name for name in problem.atoms if not _PLAIN_NAME.fullmatch(name)]
    return f", where '{odd[0]}' is one atom" if odd else ", where '/' means or"


def read_plain_clauses(source: Source) -> Problem | None:
    """None unless it is DIMACS with nothing to remark on. Either way, this takes little time for its size."""
    problem = plain_problem(source)
    return problem and labelled(problem, source, "dimacs")
