"""A user's text in LaTeX: it stays text, and pdflatex compiles it with no package, whatever its characters are."""

import re
import unicodedata

from ncdp.formats import greek

_SIGNS = {
    **{"\\": r"\backslash", "~": r"\sim", "^": r"\hat{\ }", "{": r"\{", "}": r"\}"},
    **{"¬": r"\neg", "∧": r"\land", "∨": r"\lor", "⊕": r"\oplus", "⊤": r"\top", "⊥": r"\bot", "≡": r"\equiv"},
    **{"→": r"\to", "←": r"\gets", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow"},
    **{"⊃": r"\supset", "⊢": r"\vdash", "⊨": r"\models"},
    **{letter: f"\\{command}" for letter, command in greek.WRITTEN.items()},
}
_SPELLINGS = {
    **{char: rf"\ensuremath{{{{{command}}}}}" for char, command in _SIGNS.items()},
    **{char: "\\" + char for char in "&%$#_"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    **{"-": "{-}", '"': r"\texttt{\char34}", "`": r"\texttt{\char18}"},
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0308": '"', "\u0327": "c"}


_READINGS = {spelling: char for char, spelling in _SPELLINGS.items()}
_MARKS = {accent: mark for mark, accent in _ACCENTS.items()}
ESCAPE = "|".join(
    [*map(re.escape, _READINGS), r"\\[`'^~=\"c]\{[A-Za-z]\}", r"\{\[U\+(?:0?[0-9A-F]|10)?[0-9A-F]{4}\]\}"]
)
"""A pattern for what `escaped` writes in a character's place."""


def unescaped(text: str) -> str:
    """The inverse of `escaped`."""

    def character(escape: re.Match[str]) -> str:
        spelling = escape[0]
        if spelling.startswith("{[U+"):
            return chr(int(spelling[4:-2], 16))
        return _READINGS.get(spelling) or unicodedata.normalize("NFC", spelling[3] + _MARKS[spelling[1]])

    return re.sub(ESCAPE, character, text)


def escaped(text: str) -> str:
    """A character that LaTeX's default fonts lack is named by its code point."""
    return "".join(map(_character, text))


def _character(char: str) -> str:
    if char in _SPELLINGS or (char.isascii() and char.isprintable()):
        return _SPELLINGS.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[U+{ord(char):04X}]}}"
