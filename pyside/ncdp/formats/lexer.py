"""The lexer for infix text, formulas and rules alike.

It knows two vocabularies. The plain one is ncdp's own. The one for pasted text adds LaTeX, and the signs and calls of
other tools; `ncdp.formats.pasted` then gives those their meaning. The chosen logic may add signs to both.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from ncdp.formats import advice, latex_spellings
from ncdp.formats.connectives import FUNCTIONS
from ncdp.formats.source import MINUS_SIGNS, PLAIN_MINUS, QUOTED, Source
from ncdp_translations.names import combining_marks
from ncdp_translations.spelling import Connective

Token = tuple[str, str, int]
"""A token's kind, its text and its offset. An atom's text is its name."""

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
_PASTED_SPELLINGS = {
    "nand": "↑ ⊼ ~&",
    "nor": "↓ ⊽ ~|",
    "equals": "==",
    "differs": "!= ≢ ↮",
    "tight differs": "≠ ⇎",
    "at least": ">=",
    "shift right": ">>",
    "shift left": "<<",
    "caret": "^",
    "turnstile": "∴ :|-:",
    "forall": "∀",
    "colon": ":",
    "no premises": "∅",
}
KINDS = {spelling: kind for kind, spellings in SPELLINGS.items() for spelling in spellings.split()}
_PASTED_KINDS = {
    spelling: kind
    for table in (SPELLINGS, _PASTED_SPELLINGS, latex_spellings.SPELLINGS)
    for kind, spellings in table.items()
    for spelling in spellings.split()
}
_PASTED_KINDS |= {spelling: KINDS[bracket] for spelling, bracket in latex_spellings.BRACKETS.items()}
_OWN_KINDS = ("own constant", "own prefix", "own infix")
"""The kinds of a logic's own connectives, by their number of operands."""
STARTS_OPERAND = ("atom", "v", "true", "false", "not", "open", "own constant", "own prefix")
ENDS_OPERAND = ("atom", "true", "false", "close", "own constant")
_WORDS_BETWEEN_OPERANDS = {"nand": "nand", "nor": "nor", "xnor": "equals", "v": "or"}
"""In pasted text these words are connectives after an operand, and atoms anywhere else."""
_TEXTBOOK_WORDS = {"T": "true", "F": "false"}
_DEPTH_CHANGES = {"open": 1, "close": -1}


class _Vocabulary(NamedTuple):
    """The `pattern` finds the next token. `kinds` has each spelling's kind, and `signs` the text that stands for it."""

    pattern: re.Pattern[str]
    kinds: dict[str, str]
    signs: dict[str, str]


def depths(tokens: Iterable[Token]) -> list[int]:
    """How many brackets are open after each token."""
    return list(accumulate(_DEPTH_CHANGES.get(kind, 0) for kind, _, _ in tokens))


def _match_sign(sign: str) -> str:
    """The pattern for a sign. Any minus sign will do, and a command such as `\\to` is not the start of a longer one."""
    pattern = re.escape(sign).replace(r"\-", f"[{MINUS_SIGNS}]")
    return f"{pattern}(?![A-Za-z])" if sign[-1].isalpha() else pattern


def _match_pasted_words(word: str, is_textbook: bool) -> str:
    """The pattern for what pasted text has besides signs: LaTeX's layout and names, calls, and indexed words."""
    letter = latex_spellings.LETTER
    around_v = r"[A-Z][0-9]*(?=v(?![a-z]))|v(?=[A-Z])|" if is_textbook else ""  # `PvQ` is three words
    subscript = r"(?:(?<=_)|_)(?:\{[\w\s,+\\-]{1,40}\}|" + letter + r")"
    suffix = rf"(?:{subscript}|(?<!\w)_\w+|\[\s*\w+(?:\s*,\s*\w+)*\s*\]|['′’]|\^\\prime|\^\{{\\prime\}})*"
    return (
        rf"{latex_spellings.LAYOUT}|Symbol\((?P<symbol>{QUOTED})\)|(?P<call>(?i:{'|'.join(FUNCTIONS)})[(\[])"
        rf"|(?P<word>{around_v}(?:(?:{letter})(?:_\w+)?|{word}){suffix})"
        rf"|{latex_spellings.WRITTEN_NAME}|{latex_spellings.FONT}(?P<index>_\w|_\{{\w+\}})?"
    )


@lru_cache(maxsize=32)
def _build_vocabulary(marks: str, is_pasted: bool, is_textbook: bool, own: tuple[Connective, ...]) -> _Vocabulary:
    """Many scripts write vowels as combining `marks`, which `\\w` leaves out."""
    kinds, signs = dict(_PASTED_KINDS if is_pasted else KINDS), dict(latex_spellings.BRACKETS)
    for connective in own:
        for spelling in () if connective.sign[-1] == "(" else (connective.sign, *connective.spellings):
            kinds[spelling], signs[spelling] = _OWN_KINDS[connective.arity], connective.sign
    calls = "|".join(re.escape(connective.sign[:-1]) for connective in own if connective.sign[-1] == "(")
    word = rf"\w[\w{marks}]*"
    words = _match_pasted_words(word, is_textbook) if is_pasted else rf"(?P<word>{word}['′’]*)"
    words = rf"(?P<own_call>(?:{calls})[^\S\n]*\()|{words}" if calls else words
    longest_first = sorted((sign for sign in kinds if not sign[0].isalnum()), key=len, reverse=True)
    command = r"\\[A-Za-z]+" if is_pasted else r"[\\$][A-Za-z]+"
    pattern = re.compile(
        rf"[\s\u200b\ufeff]+|[%#].*|{words}|(?P<sign>{'|'.join(map(_match_sign, longest_first))})"
        rf"|(?P<quoted>{QUOTED})|(?P<other>{command}|.)"
    )
    return _Vocabulary(pattern, kinds, signs)


def tokenize(source: Source, is_pasted: bool = False) -> list[Token]:
    """The tokens of a text, closed by one of the kind "end".

    In plain text the word `v` has a kind of its own, and the parser decides whether it is an atom or means "or".
    """
    text, syntax = source.text, source.syntax
    is_textbook = is_pasted and syntax.notation == "textbook"
    pattern, kinds, signs = _build_vocabulary(combining_marks(text), is_pasted, is_textbook, syntax.language.own)
    doubled = latex_spellings.doubled_letters(text) if is_pasted else frozenset()
    tokens: list[Token] = []
    end = 0

    def add_word(word: str, offset: int) -> None:
        kind = kinds.get(word) or KINDS.get(word.lower(), "atom")
        if kind == "atom" and word[0].isdecimal():
            raise source.error(offset, advice.on_leading_digit(word))
        if kind == "atom" and is_pasted and _ends_with_operand(tokens):
            kind = _WORDS_BETWEEN_OPERANDS.get(word.lower(), kind)
        elif kind == "atom" and word in ("v", "V") and not is_pasted:
            kind = "v"
        tokens.append((_TEXTBOOK_WORDS.get(word, kind) if is_textbook else kind, signs.get(word, word), offset))

    for match in pattern.finditer(text):
        if (group := match.lastgroup) is None:
            continue
        token, offset, end = match[0], match.start(), match.end()
        if group in ("text", "index"):  # a name or a command inside one of LaTeX's fonts
            token = match["text"] + (match["index"] or "")
            group = "sign" if token in kinds and token[0] == "\\" else "word"
        if group == "word":
            add_word(token if token.isalnum() else latex_spellings.plain_name(token, doubled), offset)
        elif group in ("sign", "other"):
            sign = token if token in kinds else token.translate(PLAIN_MINUS)
            if sign not in kinds:
                raise source.error(offset, advice.on_sign(text, offset, token))
            tokens.append((kinds[sign], signs.get(sign, sign), offset))
        elif group in ("quoted", "symbol"):
            tokens.append(("atom", source.unquote(offset, match[group], numeric_escapes=True), offset))
        elif group == "written":
            tokens.append(("atom", latex_spellings.written_name(source, offset, token), offset))
        elif group == "own_call":
            tokens.append(("open", token[:-1].rstrip() + "(", offset))
        elif _ends_with_operand(tokens):  # what looks like a call is a connective here, as in `p and(q)`
            add_word(token[:-1], offset)
            tokens.append(("open", token[-1], end - 1))
        else:  # a call opens a bracket, whose text has the function's name
            tokens.append(("open", token, offset))
    return [*_mark_arguments(tokens, syntax.language.own), ("end", "", end)]


def _mark_arguments(tokens: list[Token], own: tuple[Connective, ...]) -> list[Token]:
    """The tokens, in which the commas in the call of a logic's own connective separate its arguments."""
    calls = {connective.sign for connective in own if connective.sign[-1] == "("}
    opened: list[str] = []
    for index, (kind, text, offset) in enumerate(tokens) if calls else ():
        if kind in _DEPTH_CHANGES:
            opened[len(opened) - (kind == "close") :] = [text] if kind == "open" else []
        elif kind == "comma" and opened and opened[-1] in calls:
            tokens[index] = "next argument", text, offset
    return tokens


def _ends_with_operand(tokens: list[Token]) -> bool:
    return bool(tokens) and tokens[-1][0] in ENDS_OPERAND


def kind_of_spelling(spelling: str) -> str | None:
    """What this sign or word usually is, in plain or in pasted text."""
    return _PASTED_KINDS.get(spelling) or KINDS.get(spelling.lower())
