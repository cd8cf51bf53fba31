"""The tokens of a rule's parts, in each of the spellings that books and people use."""

import re
from collections.abc import Callable
from itertools import pairwise

from ncdp.basics.errors import ParseError
from ncdp.formats import advice
from ncdp.formats.lexer import Token, depths, tokenize
from ncdp.formats.misreading.naming import with_falsum
from ncdp.formats.source import Source
from ncdp.rules.language.statements import Span, without_comments
from ncdp_translations import latex

Tokens = list[Token]
"""The last one is of the kind "end", and stands where the part ends."""
MAX_TOKENS, MAX_SIGNED_TOKENS = 400, 100_000
"""A tableau with sets as signs may have a branch for each entry of a table."""
_SET_SIGN = re.compile(r"(?:^|(?<=[,;]))\s*(\\?\{[^{}]*\})")
_CONTEXT_LETTERS = {name: latex.GREEK_LETTERS[name] for name in ("Gamma", "Delta", "Sigma", "Pi", "Theta", "Lambda")}
_INDEX = r"(?:_\w+|[0-9₀-₉]+)?'*"
_CONTEXT_SPELLINGS = _CONTEXT_LETTERS | {"gamma": "Γ", "delta": "Δ", "γ": "Γ", "δ": "Δ"}
_SPELLED_OUT = re.compile(rf"({'|'.join(_CONTEXT_SPELLINGS)})({_INDEX})")
_LOOKALIKES = str.maketrans({"\n": " ", "\N{INCREMENT}": "Δ", "\N{N-ARY SUMMATION}": "Σ", "\N{N-ARY PRODUCT}": "Π"})
_CLOSED = ("×", "✗", "⊗", r"\times", r"\otimes")
CONTEXT = re.compile(rf"[{''.join(_CONTEXT_LETTERS.values())}]{_INDEX}")


def tokenize_part(source: Source, span: Span, has_set_signs: bool = False) -> Tokens:
    """The tokens of one part of a rule, which may use the signs of every notation that ncdp reads.

    If it `has_set_signs`, a set such as `{0,h}` at the start of a formula is one token, of the kind "set".
    """
    start, end = span
    text = without_comments(Source(source.text[start:end], "")).translate(_LOOKALIKES)
    if text.strip().removesuffix(".") in _CLOSED:
        return [("atom", "closed", start), ("end", "", end)]
    sets = [("set", sign[1], sign.start(1)) for sign in _SET_SIGN.finditer(text)] if has_set_signs else []
    text = _SET_SIGN.sub(lambda sign: " " * len(sign[0]), text) if sets else text
    try:
        tokens = with_falsum(tokenize(Source(text, source.name, syntax=source.syntax), is_pasted=True))
    except ParseError as error:
        raise source.error(start + error.column - 1, advice.without_options(error.cause)) from None
    tokens = (
        [*sorted([*sets, *tokens[:-1]], key=lambda token: token[2]), ("end", "", len(text.rstrip()))]
        if sets
        else tokens
    )
    if len(tokens) > (most := MAX_SIGNED_TOKENS if sets else MAX_TOKENS):
        raise source.error(start, f"a part of a rule may have {most:,} signs and names")
    if len(tokens) > 1 and tokens[-2][0] == "stop":
        del tokens[-2]
    return [(kind, text, start + offset) for kind, text, offset in tokens]


def spell_contexts_in_greek(tokens: Tokens) -> Tokens:
    """The tokens, in which a name such as `Gamma_1` has become `Γ_1`."""

    def spell(name: str) -> str:
        spelled_out = _SPELLED_OUT.fullmatch(name)
        return _CONTEXT_SPELLINGS[spelled_out[1]] + spelled_out[2] if spelled_out else name

    return [(kind, spell(text) if kind == "atom" else text, offset) for kind, text, offset in tokens]


def split_tokens(tokens: Tokens, is_separator: Callable[[Token], bool]) -> list[Tokens]:
    """Split the tokens at the separators that are outside all brackets."""
    places = [place for place, depth in enumerate(depths(tokens)[:-1]) if not depth and is_separator(tokens[place])]
    ends = pairwise([-1, *places, len(tokens) - 1])
    return [[*tokens[before + 1 : after], ("end", *tokens[after][1:])] for before, after in ends]


def split_at_commas(tokens: Tokens) -> list[Tokens]:
    is_empty = [kind for kind, _, _ in tokens] in (["end"], ["no premises", "end"])
    return [] if is_empty else split_tokens(tokens, lambda token: token[0] == "comma")
