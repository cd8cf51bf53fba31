"""What the files of all logics share: statements that begin with a keyword, and definitions."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from ncdp.basics.errors import ParseError
from ncdp.formats import advice
from ncdp.formats.infix import parse_formula
from ncdp.formats.lexer import tokenize
from ncdp.formats.misreading.doubts import rule_readings
from ncdp.formats.signs import EQUALS, Head, read_head
from ncdp.formats.source import Source, Syntax, describe
from ncdp_translations.formula import Formula, atom, subformulas
from ncdp_translations.language import Language
from ncdp_translations.spelling import symbol_of

MAX_CHARACTERS, MAX_CONNECTIVES = 2_000_000, 100
KEYWORDS = ("matrix", "frames", "values", "designated", "table", "define")
_KEYWORD = re.compile(rf"^[^\S\n]*({'|'.join(KEYWORDS)})\b", re.IGNORECASE | re.MULTILINE)
_COMMENT = re.compile(r"[#%].*")
_WORD = re.compile(r"[^\s,;{}]+")
DEFINITION = "a definition has the form 'define A | B = (A -> B) -> B'"


class Statement(NamedTuple):
    """The `text` after a `keyword`, up to the next line that begins with one. Comments in it are blank."""

    keyword: str
    text: str
    offset: int
    start: int
    """The offset of the keyword."""

    def list_words(self) -> Iterator[tuple[str, int]]:
        """Its words with their offsets. They may be written as a set, and after a colon."""
        text = re.sub(r"^(\s*)[:=]", r"\1 ", self.text)
        return ((word[0], self.offset + word.start()) for word in _WORD.finditer(text))


def split_statements(source: Source) -> list[Statement]:
    """The statements of a file. There are none if other text comes before the first."""
    if len(source.text) > MAX_CHARACTERS:
        raise source.error(MAX_CHARACTERS, f"the file of a logic may have {MAX_CHARACTERS:,} characters")
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)
    keywords = list(_KEYWORD.finditer(text))
    if not keywords or text[: keywords[0].start()].strip():
        return []
    if len(declaring := [each for each in keywords if each[1].lower() in ("table", "define")]) > MAX_CONNECTIVES:
        raise source.error(declaring[MAX_CONNECTIVES].start(1), f"a logic may have {MAX_CONNECTIVES} connectives")
    ends = [*(keyword.start() for keyword in keywords[1:]), len(text)]
    return [
        Statement(keyword[1].lower(), text[keyword.end() : end], keyword.end(), keyword.start(1))
        for keyword, end in zip(keywords, ends, strict=True)
    ]


def require_keywords(source: Source, statements: list[Statement], allowed: Collection[str]) -> None:
    heading, *others = statements
    for statement in others:
        if statement.keyword not in allowed:
            cause = (
                f"'{statement.keyword}' cannot follow '{heading.keyword}': a line begins with {' or '.join(allowed)}"
            )
            raise source.error(statement.start, cause)


def read_defined_head(source: Source, statement: Statement) -> Head:
    if not (equals := EQUALS.search(statement.text)):
        raise source.error(statement.start, DEFINITION)
    return read_head(source, statement.text[: equals.start()], statement.offset)


def read_right_side(
    source: Source, statement: Statement, left: Formula, language: Language, known: Collection[str]
) -> Formula:
    """The right side of a definition. Of the language, it may use the connectives that are `known` so far."""
    equals = EQUALS.search(statement.text)
    assert equals
    start, source = statement.offset + equals.end(), replace(source, syntax=Syntax(language=language))
    try:
        alone = tokenize(replace(source, text=statement.text[equals.end() :].replace("\n", " ")))
    except ParseError as error:
        raise source.error(start + error.column - 1, advice.without_options(error.cause)) from None
    tokens = [(kind, text, start + offset) for kind, text, offset in alone]
    for kind, text, offset in tokens:
        if kind == "atom" and atom(text) not in left.args:
            raise source.error(offset, f"{describe(text)} is no connective, and no letter of the left side")
    right = parse_formula(source, tokens, {})
    if doubt := next((doubt for doubt in rule_readings(source, tokens, right) if doubt.other is not right), None):
        raise source.error(tokens[0][2], f"this has two readings. {doubt.remark}")
    if later := next((node.op for node in subformulas(right) if not node.name and node.op not in known), None):
        raise source.error(
            tokens[0][2], f"'{symbol_of(later)}' is not defined yet: a definition uses only earlier ones"
        )
    return right
