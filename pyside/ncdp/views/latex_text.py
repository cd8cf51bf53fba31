"""A user's text in LaTeX: it stays text, and pdflatex compiles it with no package, whatever its characters are."""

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
