"""Armin Biere's limboole. Its connectives bind as in infix notation, but any word is an atom."""

import re

from ncdp.formats.advice import QUANTIFIER
from ncdp.formats.infix import parse_formula
from ncdp.formats.lexer import Token
from ncdp.formats.problem import Problem
from ncdp.formats.source import PLAIN_MINUS, Source, describe

_KINDS = {"<->": "iff", "->": "implies", "<-": "implied", "&": "and", "|": "or", "/": "or", "(": "open", ")": "close"}
_KINDS |= dict.fromkeys("!~-", "not")
_TOKEN = re.compile(r"\s+|%.*|(?P<name>[\w.\[\]$@](?:[\w.\[\]$@]|-(?!>))*)|(?P<sign><->|->|<-|.)")


def read_limboole(source: Source) -> Problem:
    tokens: list[Token] = []
    for match in _TOKEN.finditer(source.text.translate(PLAIN_MINUS)):
        text, offset = match[0], match.start()
        if match["name"] and text.endswith("-"):
            raise source.error(match.end() - 1, "a name cannot end in '-'")
        if match["sign"] and text not in _KINDS:
            quantifier = text in "#?" and QUANTIFIER
            raise source.error(offset, quantifier or f"{describe(text)} is not part of a limboole formula")
        if match.lastgroup:
            tokens.append((_KINDS.get(text, "atom"), text, offset))
    if not tokens:
        raise source.error(0, "there is no formula")
    return Problem(parse_formula(source, [*tokens, ("end", "", tokens[-1][2] + len(tokens[-1][1]))], {}))
