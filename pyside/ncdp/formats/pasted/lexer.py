"""The tokens of pasted text: those of infix, and more. The other modules of this folder resolve the further kinds."""

import re
from functools import lru_cache

from ncdp.formats import advice
from ncdp.formats.connectives import FUNCTIONS
from ncdp.formats.infix_tokens import ENDS_OPERAND, KINDS, Token
from ncdp.formats.pasted import latex
from ncdp.formats.source import MINUS_SIGNS, PLAIN_MINUS, QUOTED, Source
from ncdp_translations.names import combining_marks

_SPELLINGS = {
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
_KINDS = KINDS | {
    spelling: kind
    for table in (_SPELLINGS, latex.SPELLINGS)
    for kind, spellings in table.items()
    for spelling in spellings.split()
}
_KINDS |= {spelling: KINDS[bracket] for spelling, bracket in latex.BRACKETS.items()}
_BETWEEN_OPERANDS = {"nand": "nand", "nor": "nor", "xnor": "equals", "v": "or"}
"""Elsewhere these words are atoms."""
_TEXTBOOK_WORDS = {"T": "true", "F": "false"}
_TEXTBOOK_SPLIT = r"[A-Z][0-9]*(?=v(?![a-z]))|v(?=[A-Z])|"
"""`PvQ` is three words."""


def _sign_pattern(sign: str) -> str:
    """Any minus sign will do, and a command such as `\\to` is not the start of a longer one."""
    pattern = re.escape(sign).replace(r"\-", f"[{MINUS_SIGNS}]")
    return f"{pattern}(?![A-Za-z])" if sign[-1].isalpha() else pattern


@lru_cache(maxsize=32)
def _pattern(marks: str, is_textbook: bool) -> re.Pattern[str]:
    ordered = sorted(_KINDS.keys() - {word for word in _KINDS if word[0].isalnum()}, key=len, reverse=True)
    signs = "|".join(map(_sign_pattern, ordered))
    split = _TEXTBOOK_SPLIT if is_textbook else ""
    subscript = r"(?:(?<=_)|_)(?:\{[\w\s,+\\-]{1,40}\}|" + latex.LETTER + r")"
    suffix = rf"(?:{subscript}|(?<!\w)_\w+|\[\s*\w+(?:\s*,\s*\w+)*\s*\]|['′’]|\^\\prime|\^\{{\\prime\}})*"
    return re.compile(
        rf"[\s\u200b\ufeff]+|[%#].*|{latex.LAYOUT}"
        rf"|Symbol\((?P<symbol>{QUOTED})\)|(?P<call>(?i:{'|'.join(FUNCTIONS)})[(\[])"
        rf"|(?P<word>{split}(?:(?:{latex.LETTER})(?:_\w+)?|\w[\w{marks}]*){suffix})"
        rf"|{latex.WRITTEN_NAME}|{latex.FONT}(?P<index>_\w|_\{{\w+\}})?|(?P<sign>{signs})|(?P<quoted>{QUOTED})|(?P<other>\\[A-Za-z]+|.)"
    )


def tokens_of(source: Source) -> list[Token]:
    """Whether a word is an atom or a connective may depend on whether an operand has just ended."""
    text, is_textbook = source.text, source.syntax.notation == "textbook"
    pattern, doubled = _pattern(combining_marks(text), is_textbook), latex.doubled_letters(text)
    tokens: list[Token] = []
    end = 0
    for match in pattern.finditer(text):
        group, token, offset = match.lastgroup, match[0], match.start()
        if group is None:
            continue
        follows_operand, end = bool(tokens) and tokens[-1][0] in ENDS_OPERAND, match.end()
        if group == "written":
            tokens.append(("atom", latex.written_name(source, offset, token), offset))
            continue
        if group in ("text", "index"):
            token = match["text"] + (match["index"] or "")
            group = "sign" if token in _KINDS and token[0] == "\\" else "word"
        if group == "call" and follows_operand:
            tokens += [_word(source, token[:-1], offset, True), ("open", token[-1], end - 1)]
        elif group == "call":
            tokens.append(("open", token, offset))
        elif group == "word":
            tokens.append(_word(source, latex.plain_name(token, doubled), offset, follows_operand))
        elif group in ("quoted", "symbol"):
            tokens.append(("atom", source.unquote(offset, match[group], numeric_escapes=True), offset))
        elif (sign := token.translate(PLAIN_MINUS)) in _KINDS:
            tokens.append((_KINDS[sign], latex.BRACKETS.get(sign, sign), offset))
        else:
            raise source.error(offset, advice.on_sign(text, offset, token))
    return [*tokens, ("end", "", end)]


def _word(source: Source, word: str, offset: int, follows_operand: bool) -> Token:
    kind = KINDS.get(word.lower(), "atom")
    if follows_operand and kind == "atom":
        kind = _BETWEEN_OPERANDS.get(word.lower(), kind)
    if source.syntax.notation == "textbook":
        kind = _TEXTBOOK_WORDS.get(word, kind)
    if kind == "atom" and word[0].isdecimal():
        raise source.error(offset, advice.on_leading_digit(word))
    return kind, word, offset
