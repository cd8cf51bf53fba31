"""The spellings of infix notation."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate

from ncdp.formats import advice
from ncdp.formats.source import MINUS_SIGNS, PLAIN_MINUS, QUOTED, Source
from ncdp_translations.names import combining_marks

Token = tuple[str, str, int]
"""Kind, text (for an atom, its name) and offset."""

SPELLINGS = {
    "not": r"~ ! - ¬ ∼ not \neg \lnot",
    "and": r"& && ∧ /\ and \land \wedge",
    "xor": r"<~> ⊕ ⊻ xor \oplus",
    "or": r"| || ∨ \/ or \lor \vee ;",
    "implies": r"=> -> ==> --> → ⇒ ⟶ ⟹ ⊃ implies \to \rightarrow \Rightarrow \implies \supset",
    "implied": r"<= <- <== ← ⇐ \leftarrow \Leftarrow",
    "iff": r"<=> <-> <==> <--> ↔ ⇔ ⟷ ⟺ ≡ iff \leftrightarrow \Leftrightarrow \iff \equiv",
    "true": r"true ⊤ $true 1 \top",
    "false": r"false ⊥ $false 0 \bot",
    "turnstile": r"|- |= ⊢ ⊨ \vdash \models",
    "comma": ",",
    "open": "( [ {",
    "close": ") ] }",
    "stop": ".",
    "define": ":=",
}
KINDS = {spelling: kind for kind, spellings in SPELLINGS.items() for spelling in spellings.split()}
STARTS_OPERAND = ("atom", "v", "true", "false", "not", "open")
ENDS_OPERAND = ("atom", "true", "false", "close")
_DEPTH_CHANGES = {"open": 1, "close": -1}
_SIGNS = sorted((sign for sign in KINDS if not sign[-1].isalnum()), key=len, reverse=True)


def depths(tokens: Iterable[Token]) -> list[int]:
    """How many brackets are open after each token."""
    return list(accumulate(_DEPTH_CHANGES.get(kind, 0) for kind, _, _ in tokens))


@lru_cache(maxsize=32)
def _pattern(marks: str) -> re.Pattern[str]:
    """Many scripts write vowels as combining marks, which `\\w` leaves out."""
    signs = "|".join(re.escape(sign).replace(r"\-", f"[{MINUS_SIGNS}]") for sign in _SIGNS)
    return re.compile(
        rf"[\s\u200b\ufeff]+|[%#].*|(?P<word>\w[\w{marks}]*['′’]*)|(?P<sign>{signs})"
        rf"|(?P<command>[\\$][A-Za-z]+)|(?P<quoted>{QUOTED})|(?P<other>.)"
    )


def tokenize(source: Source) -> list[Token]:
    """The tokens, closed by one of kind "end". The word `v` has a kind of its own: it may be either."""
    text = source.text
    tokens: list[Token] = []
    end = 0
    for match in _pattern(combining_marks(text)).finditer(text):
        group = match.lastgroup
        if group is None:
            continue
        token, offset, end = match[0], match.start(), match.end()
        if group == "word":
            kind = KINDS.get(token.lower()) or ("v" if token in ("v", "V") else "atom")
            if kind == "atom" and token[0].isdecimal():
                raise source.error(offset, advice.on_leading_digit(token))
            if token[-1] in "′’":
                token = token.replace("′", "'").replace("’", "'")
        elif group == "quoted":
            kind, token = "atom", source.unquote(offset, token, numeric_escapes=True)
        else:
            if token not in KINDS:
                token = token.translate(PLAIN_MINUS)
            if token not in KINDS:
                raise source.error(offset, advice.on_sign(text, offset, token))
            kind = KINDS[token]
        tokens.append((kind, token, offset))
    tokens.append(("end", "", end))
    return tokens
