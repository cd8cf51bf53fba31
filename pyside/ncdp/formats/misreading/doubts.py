"""Which other readings of a text could change an answer, and the one warning about them."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from ncdp.errors import ParseError
from ncdp.formats.infix import infix_formula
from ncdp.formats.infix_tokens import Token
from ncdp.formats.misreading import grouping, naming
from ncdp.formats.misreading.conventions import ALL_USES, Convention, read_by
from ncdp.formats.misreading.lookalikes import difference, lookalikes
from ncdp.formats.problem import Doubt, Problem, Use, changed, details, used_for
from ncdp.formats.python_expressions import PYTHON_SIGNS, PYTHON_WORDS, python_formula
from ncdp.formats.source import Source
from ncdp.formats.stand_ins import renamed
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    disjunction,
    is_literal,
    subformulas,
    substitute,
)
from ncdp_translations.matrix import rows_of
from ncdp_translations.notation import infix
from ncdp_translations.semantics import truth_table
from ncdp_translations.spelling import quoted

_NO_SIGNS = ("atom", "v", "true", "false", "open", "close", "stop", "end")
_CHEAP_ATOMS = 16
_CHEAP_NODES = 5_000
_SHOWN_CHARACTERS = 300


class Reading(NamedTuple):
    """`formula` is None if it is not known what else the text would be."""

    remarks: tuple[str, ...]
    formula: Formula | None
    uses: tuple[Use, ...] = ALL_USES


def infix_readings(source: Source, tokens: list[Token], formula: Formula) -> Iterator[Reading]:
    """By each convention that the text suggests, and by all together: `(X | X') & T` is valid only by both."""

    def reading(conventions: list[Convention], uses: tuple[Use, ...]) -> Reading:
        remarks = tuple(convention.remark for convention in conventions)
        try:
            return Reading(remarks, read_by(conventions, source, tokens), uses)
        except ParseError:
            return Reading(remarks, None, uses)

    atoms = dict.fromkeys(text for kind, text, _ in tokens if kind == "atom")
    conventions = [*naming.conventions(source, tokens, atoms), *grouping.conventions(source, tokens)]
    singles = [reading([convention], convention.uses) for convention in conventions]
    yield from singles
    yield from python_readings(tokens)
    changing = [c for c, single in zip(conventions, singles, strict=True) if single.formula is not formula]
    if len(general := [convention for convention in changing if convention.uses == ALL_USES]) > 1:
        yield reading(general, ALL_USES)


def python_readings(tokens: list[Token]) -> Iterator[Reading]:
    """For a text in Python's spellings alone, if it has `<=` or both words and signs. Otherwise the two agree."""
    signs = {text for kind, text, _ in tokens if kind not in _NO_SIGNS}
    is_mixed = signs & PYTHON_WORDS and signs & PYTHON_SIGNS
    if not ((is_mixed or "<=" in signs) and signs <= {*PYTHON_WORDS, *PYTHON_SIGNS, "~", ","}):
        return
    cause = "'A <= B' means 'A implies B'" if "<=" in signs else "not, and and or bind more loosely than the signs"
    remark = f"In Python, {cause}: give --notation python, or use brackets and arrows"
    with contextlib.suppress(RecursionError):
        if (formula := python_formula(" ".join(map(_in_python, tokens)))) is not None:
            yield Reading((remark,), formula)
        return
    yield Reading((remark,), None)


def _in_python(token: Token) -> str:
    kind, text, _ = token
    if kind in ("atom", "v"):
        return repr(text)
    return {"open": text[:-1] + "(", "close": ")", "true": "1", "false": "0", "comma": "and"}.get(
        kind, "" if kind == "stop" else text
    )


def matrix_readings(source: Source, problem: Problem) -> Iterator[Reading]:
    """For a text that was taken for one of Otten's matrices because of its brackets."""
    formula = problem.formula
    constants = {atom(name): TRUE if name.lower() == "true" else FALSE for name in _constant_names(formula)}
    remark = "It is taken for one of Otten's matrices, in which true and false are atoms: for a formula, use ( and )"
    if constants:
        yield Reading((remark,), substitute(formula, constants))
    with contextlib.suppress(ParseError):
        yield Reading((remark,), infix_formula(source))
    matrix = details(problem).matrix
    *clauses, whole = rows_of(matrix) if matrix else [()]
    literals = [[item for item in clause if isinstance(item, Formula) and is_literal(item)] for clause in clauses]
    if whole and list(map(len, literals)) == list(map(len, clauses)):
        remark = (
            "It is taken for one of Otten's matrices, a disjunction of conjunctions: for a set of clauses, "
            "write DIMACS or (a | b) & (~a); for a matrix, give --format matrix"
        )
        is_numeric = all(name.isdecimal() for name in formula.atoms)
        yield Reading((remark,), conjunction(map(disjunction, literals)), ALL_USES if is_numeric else ("sat",))


def _constant_names(formula: Formula) -> list[str]:
    return [name for name in formula.atoms if name.lower() in ("true", "false")]


def lookalike_readings(source: Source, formula: Formula) -> Iterator[Reading]:
    if not source.text.isascii() and (twins := lookalikes(formula.atoms)):
        name, other = next(iter(twins.items()))
        remark = f"{quoted(name)}, with {difference(name, other)}, and {quoted(other)} are two atoms that look alike"
        yield Reading((f"{remark}: if they are one, spell them the same",), renamed(formula, twins))


def _uses_that_differ(formula: Formula, other: Formula | None) -> set[Use]:
    """Those for which it is not cheap to see that the answer is the same."""
    if other is formula:
        return set()
    both = None if other is None else formula & other
    if both is None or len(both.atoms) > _CHEAP_ATOMS or len(subformulas(both)) > _CHEAP_NODES:
        return set(ALL_USES)
    all_rows = (1 << 2 ** len(both.atoms)) - 1
    ours, theirs = (truth_table(side, both.atoms) for side in both.args)
    differs: dict[Use, bool] = {
        "valid": (ours == all_rows) != (theirs == all_rows),
        "sat": (ours == 0) != (theirs == 0),
        "intuitionistic": all_rows in (ours, theirs),
        "meaning": ours != theirs,
    }
    return {use for use in ALL_USES if differs[use]}


def with_doubts(problem: Problem, source: Source, readings: list[Reading]) -> Problem:
    """The problem warns for its own question, and `used_for` gives the warning for any other use."""
    if not readings:
        return problem
    differing = [(reading, _uses_that_differ(problem.formula, reading.formula)) for reading in readings]
    doubts = []
    for use in ALL_USES:
        relevant = [reading.remarks for reading, uses in differing if use in uses and use in reading.uses]
        alone = [remarks for remarks in relevant if len(remarks) == 1]
        if remarks := dict.fromkeys(remark for remarks in alone or relevant for remark in remarks):
            taken = f"read as {infix(problem.formula, _SHOWN_CHARACTERS)}"
            doubts.append(Doubt(use, source.warning(f"{taken}  ({'. '.join(remarks)})")))
    return used_for(changed(problem, doubts=tuple(doubts)), problem.question)
