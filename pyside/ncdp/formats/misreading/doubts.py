"""The other readings of a text: by another convention, or with names that look alike taken for the same."""

import contextlib
import unicodedata
from collections.abc import Collection, Iterable, Iterator

from ncdp.basics.errors import ParseError
from ncdp.formats.infix import infix_formula
from ncdp.formats.lexer import Token
from ncdp.formats.misreading import grouping, naming
from ncdp.formats.misreading.conventions import Convention, read_by
from ncdp.formats.problem import ALL_USES, Doubt, Problem, Use, details
from ncdp.formats.python_expressions import PYTHON_SIGNS, PYTHON_WORDS, python_formula
from ncdp.formats.source import Source
from ncdp.formats.stand_ins import rename_atoms
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    disjunction,
    is_literal,
    substitute,
)
from ncdp_translations.matrix import rows_of
from ncdp_translations.names import compose_text
from ncdp_translations.spelling import quote_name

_GREEK = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True))
_CYRILLIC = dict(zip("АВЕКМНОРСТХУІЈЅаеорсухіјѕԛԝһԁ", "ABEKMHOPCTXYIJSaeopcyxijsqwhd", strict=True))
_AS_LATIN = str.maketrans(_GREEK | _CYRILLIC)
_LONGEST_NAME = 200
_NO_SIGNS = ("atom", "v", "true", "false", "open", "close", "stop", "end")


def _appearance(name: str) -> str:
    """How a name looks. Styled and subscript letters count as plain ones, and invisible characters as absent."""
    visible = "".join(char for char in name if unicodedata.category(char) != "Cf" and not "\ufe00" <= char <= "\ufe0f")
    return compose_text(unicodedata.normalize("NFKD", visible).translate(_AS_LATIN))


def lookalikes(atoms: Iterable[str]) -> dict[str, str]:
    """The names that look like another, each with the first of those others."""
    first: dict[str, str] = {}
    twins = {}
    for name in sorted(atoms, key=lambda name: not name.isascii()):
        looks = name if name.isascii() or len(name) > _LONGEST_NAME else _appearance(name)
        if first.setdefault(looks, name) != name:
            twins[name] = first[looks]
    return twins


def difference(name: str, other: str) -> str:
    """The first character by which a name differs from its twin."""
    char = next((char for char in name if char not in other), name[-1])
    return f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip()


def infix_readings(source: Source, tokens: list[Token], formula: Formula) -> Iterator[Doubt]:
    atoms = dict.fromkeys(text for kind, text, _ in tokens if kind == "atom")
    conventions = [*naming.conventions(source, tokens, atoms), *grouping.conventions(source, tokens)]
    yield from _readings_by(conventions, source, tokens, formula)
    yield from python_readings(tokens)


def statement_readings(
    source: Source, tokens: list[Token], formula: Formula, bound: Collection[str]
) -> Iterator[Doubt]:
    """The other readings of a statement of Lean or Coq.

    Those say how connectives bind, and a `bound` name is an atom.
    """
    atoms = dict.fromkeys(text for kind, text, _ in tokens if kind == "atom" and text not in bound)
    yield from _readings_by(list(naming.conventions(source, tokens, atoms)), source, tokens, formula)
    if bound:
        yield Doubt("Its binders are dropped, which keeps only whether it is valid: use prove", None, ("sat",))


def rule_readings(source: Source, tokens: list[Token], formula: Formula) -> Iterator[Doubt]:
    """The other readings of one formula in a rule."""
    names = {text for kind, text, _ in tokens if kind == "atom"}
    conventions = [*naming.conventions_in_rules(source, names), *grouping.conventions(source, tokens)]
    yield from _readings_by(conventions, source, tokens, formula)


def _readings_by(conventions: list[Convention], source: Source, tokens: list[Token], ours: Formula) -> Iterator[Doubt]:
    """The reading by each convention, and then that by all together: `(X | X') & T` is valid only by both."""

    def reading(chosen: list[Convention], uses: tuple[Use, ...]) -> Doubt:
        remark = ". ".join(convention.remark for convention in chosen)
        try:
            return Doubt(remark, read_by(chosen, source, tokens), uses)
        except ParseError:
            return Doubt(remark, None, uses)

    singles = [reading([convention], convention.uses) for convention in conventions]
    yield from singles
    changing = [convention for convention, single in zip(conventions, singles, strict=True) if single.other is not ours]
    if len(general := [convention for convention in changing if convention.uses == ALL_USES]) > 1:
        yield reading(general, ALL_USES)


def python_readings(tokens: list[Token]) -> Iterator[Doubt]:
    """Python's reading of a text in its spellings alone. That differs only if it has `<=`, or both words and signs."""
    signs = {text for kind, text, _ in tokens if kind not in _NO_SIGNS}
    is_mixed = signs & PYTHON_WORDS and signs & PYTHON_SIGNS
    if not ((is_mixed or "<=" in signs) and signs <= {*PYTHON_WORDS, *PYTHON_SIGNS, "~", ","}):
        return
    cause = "'A <= B' means 'A implies B'" if "<=" in signs else "not, and and or bind more loosely than the signs"
    remark = f"In Python, {cause}: give --notation python, or use brackets and arrows"
    with contextlib.suppress(RecursionError):
        if (formula := python_formula(" ".join(map(_in_python, tokens)))) is not None:
            yield Doubt(remark, formula)
        return
    yield Doubt(remark, None)


def _in_python(token: Token) -> str:
    kind, text, _ = token
    if kind in ("atom", "v"):
        return repr(text)
    return {"open": text[:-1] + "(", "close": ")", "true": "1", "false": "0", "comma": "and"}.get(
        kind, "" if kind == "stop" else text
    )


def matrix_readings(source: Source, problem: Problem) -> Iterator[Doubt]:
    """The other readings of a text that was taken for one of Otten's matrices because of its brackets."""
    formula = problem.formula
    constants = {atom(name): TRUE if name.lower() == "true" else FALSE for name in _constant_names(formula)}
    remark = "It is taken for one of Otten's matrices, in which true and false are atoms: for a formula, use ( and )"
    if constants:
        yield Doubt(remark, substitute(formula, constants))
    with contextlib.suppress(ParseError):
        yield Doubt(remark, infix_formula(source))
    matrix = details(problem).matrix
    *clauses, whole = rows_of(matrix) if matrix else [()]
    literals = [[item for item in clause if isinstance(item, Formula) and is_literal(item)] for clause in clauses]
    if whole and list(map(len, literals)) == list(map(len, clauses)):
        remark = (
            "It is taken for one of Otten's matrices, a disjunction of conjunctions: for a set of clauses, "
            "write DIMACS or (a | b) & (~a); for a matrix, give --format matrix"
        )
        is_numeric = bool(formula.atoms) and all(name.isdecimal() for name in formula.atoms)
        yield Doubt(remark, conjunction(map(disjunction, literals)), ALL_USES if is_numeric else ("sat",))


def _constant_names(formula: Formula) -> list[str]:
    return [name for name in formula.atoms if name.lower() in ("true", "false")]


def lookalike_readings(source: Source, formula: Formula) -> Iterator[Doubt]:
    if not source.text.isascii() and (twins := lookalikes(formula.atoms)):
        name, other = next(iter(twins.items()))
        remark = (
            f"{quote_name(name)}, with {difference(name, other)}, and {quote_name(other)} are two atoms that look alike"
        )
        yield Doubt(f"{remark}: if they are one, spell them the same", rename_atoms(formula, twins))
