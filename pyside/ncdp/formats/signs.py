"""How a file declares connectives: by writing each with letters for its operands, as in `A ⊗ B`."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ncdp.formats.lexer import kind_of_spelling
from ncdp.formats.source import Source
from ncdp_translations.formula import ARITIES, Formula, apply_sign, atom
from ncdp_translations.language import Language
from ncdp_translations.latex import OWN_SIGNS
from ncdp_translations.spelling import SYMBOLS, TURNSTILE, Connective

MAX_ARITY = 6
EQUALS = re.compile(r":=|(?<![<=|!>])=(?![=>])")
"""What separates the two sides of a definition."""

_LETTER = r"[^\W\d_][0-9]*"
_WORD = r"[^\W_]\w*"
_SIGN = r"""\[\]|\\[A-Za-z]+|[^\w\s()\[\]{},:'"#%]+(?:_\w+|[₀-₉]+)?"""
_FORMS = [
    re.compile(form)
    for form in (
        rf"(?P<sign>{_WORD})\s*\((?P<operands>\s*{_LETTER}(?:\s*,\s*{_LETTER})*\s*)\)",
        rf"(?P<first>{_LETTER})\s*(?P<sign>{_SIGN}|(?<=\s){_WORD}(?=\s))\s*(?P<last>{_LETTER})",
        rf"(?P<sign>{_SIGN}|{_WORD}(?=\s))\s*(?P<last>{_LETTER})",
        rf"(?P<sign>{_SIGN}|{_WORD})",
    )
]
_EXPECTED = "expected a connective with a letter for each operand, such as ~A, A ⊗ B, ite(A, B, C) or false"
_PUNCTUATION = ("turnstile", "comma", "stop", "define", "colon")
_RESERVED = (";", "~>", "=", "atom", "where", "closed")
_NEVER_USUAL = ("0", "1", "!", "⊕", r"\oplus")
"""Logics use these for other things than false, true, not and xor."""
_COMMANDS = OWN_SIGNS | {command: sign for sign, command in OWN_SIGNS.items()}


class Head(NamedTuple):
    """A connective as a file declares it. The `sign` of one that is written as a call ends in its bracket."""

    sign: str
    operands: tuple[Formula, ...]
    offset: int


def read_head(source: Source, text: str, offset: int) -> Head:
    """Read the declaration of one connective, whose `text` stands at this offset."""
    offset += len(text) - len(text.lstrip())
    match = next(filter(None, (form.fullmatch(text.strip()) for form in _FORMS)), None)
    if not match:
        raise source.error(offset, _EXPECTED)
    parts, sign = match.groupdict(), match["sign"]
    letters = re.findall(_LETTER, " ".join(parts.get(part) or "" for part in ("operands", "first", "last")))
    if len(letters) > MAX_ARITY:
        raise source.error(offset, f"a connective may have {MAX_ARITY} operands, and this has {len(letters):,}")
    if len(set(letters)) < len(letters):
        raise source.error(offset, "each operand needs a letter of its own")
    if sign in _RESERVED or kind_of_spelling(sign) in _PUNCTUATION or sign[0] == TURNSTILE:
        raise source.error(offset + match.start("sign"), f"'{sign}' has another use, so it cannot be a connective")
    is_call = "operands" in parts and ARITIES.get(sign.lower()) != len(letters)
    return Head(sign + "(" * is_call, tuple(map(atom, letters)), offset)


def declare_language(source: Source, heads: Sequence[Head], base: Language) -> tuple[Language, list[Formula]]:
    """The base with these connectives, and each of them as a formula on its letters.

    A spelling of a usual connective declares that one. But where a file has two, such as `->` and `⊃`, each is a
    connective of its own.
    """
    spelled = Counter(_find_usual_op(head.sign) for head in heads)
    language, formulas = base, []
    for place, head in enumerate(heads):
        usual, sign, arity = _find_usual_op(head.sign), head.sign, len(head.operands)
        if earlier := next((each for each in heads[:place] if sign in (each.sign, _COMMANDS.get(each.sign))), None):
            raise source.error(head.offset, f"'{sign}' is declared already, in line {source.line_of(earlier.offset)}")
        if usual and spelled[usual] == 1 and ARITIES.get(usual) == arity and usual not in base.usual:
            language, sign = language._replace(usual=language.usual | {usual}), usual
        elif sign in ARITIES or usual in base.usual or _is_spelling_in(base, sign):
            raise source.error(head.offset, f"'{sign}' has a meaning already: give this connective another sign")
        else:
            further = (_COMMANDS[sign],) if sign in _COMMANDS else ()
            language = language._replace(own=(*language.own, Connective(sign, arity, further)))
        formulas.append(apply_sign(sign, head.operands))
    for head in heads:
        if head.sign in (SYMBOLS[op].strip() for op in language.usual) and _is_spelling_in(language, head.sign):
            raise source.error(head.offset, f"'{head.sign}' is how another connective is printed: take another sign")
    return language, formulas


def find_declared_op(language: Language, head: Head) -> str | None:
    """The connective of the language that a head spells, if there is one."""
    own = (each.sign for each in language.own if head.sign in (each.sign, *each.spellings))
    op = next(own, None) or kind_of_spelling(head.sign)
    return op if op and language.arities.get(op) == len(head.operands) else None


def _find_usual_op(sign: str) -> str | None:
    kind = kind_of_spelling(sign)
    return kind if kind in ARITIES and sign not in _NEVER_USUAL else None


def _is_spelling_in(language: Language, sign: str) -> bool:
    return any(sign in (connective.sign, *connective.spellings) for connective in language.own)
