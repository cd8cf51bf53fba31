"""Boolean algebra, as in `A'B + C`: an atom is one letter, with digits if any, and neighbours are multiplied."""

import re
import unicodedata

from ncdp.formats import advice, latex_spellings
from ncdp.formats.lexer import ENDS_OPERAND, KINDS, STARTS_OPERAND, Token
from ncdp.formats.source import Source

_KINDS = KINDS | {"+": "or", "^": "xor", "=": "iff", "==": "iff", r"\overline": "not", r"\bar": "not"}
_KINDS |= dict.fromkeys(("*", "·", "⋅", "∙", "×", ".", r"\cdot", r"\times"), "and")
_SIGNS = "|".join(re.escape(sign) for sign in sorted(_KINDS, key=len, reverse=True) if not sign[0].isalpha())
_TOKEN = re.compile(
    rf"\s+|[%#].*|{latex_spellings.LAYOUT}|(?P<word>\b(?i:not|and|or|xor)\b)|(?P<prime>['′’\u0304\u0305])"
    rf"|(?P<atom>[^\W\d_](?:_?[0-9₀-₉]+|_\{{[0-9]+\}})?)|(?P<sign>{_SIGNS})|(?P<other>.)"
)
_MACRON = "\u0304"


def tokens_of(source: Source) -> list[Token]:
    """A prime or an overbar negates the operand that ends there, so a `not` goes to where that began."""
    tokens: list[Token] = []
    negations: dict[int, int] = {}  # by the place of an operand's first token
    opened: list[int] = []
    operand = 0
    for match in _TOKEN.finditer(source.text):
        group, text, offset = match.lastgroup, match[0], match.start()
        follows_operand = bool(tokens) and tokens[-1][0] in ENDS_OPERAND
        if group == "prime" and follows_operand:
            negations[operand] = negations.get(operand, 0) + 1
        elif group in ("prime", "other"):
            raise source.error(offset, advice.on_sign(source.text, offset, text))
        elif group:
            kind = "atom" if group == "atom" else _KINDS[text.lower() if group == "word" else text]
            if follows_operand and kind in STARTS_OPERAND:
                tokens.append(("and", "·", offset))
            operand = opened.pop() if kind == "close" and opened else len(tokens)
            opened += [operand] if kind == "open" else []
            if kind == "atom":
                letters = unicodedata.normalize("NFD", text)
                negations[operand] = letters.count(_MACRON)
                text = unicodedata.normalize("NFC", re.sub(f"[{{}}{_MACRON}]", "", letters))
            tokens.append((kind, text, offset))
    found = [new for at, old in enumerate(tokens) for new in (*[("not", "~", old[2])] * negations.get(at, 0), old)]
    return [*found, ("end", "", len(source.text.rstrip()))]
