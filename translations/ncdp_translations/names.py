"""Atoms' names as text: Unicode normal forms, escapes, and names for helpers."""

import re
import unicodedata
from collections.abc import Iterable

_MAX_MARKS = 30
"""Unicode's own bound on a run of combining marks in real text. Normalizing a longer run takes quadratic time."""
_ESCAPE = re.compile(r"\\u([0-9A-Fa-f]{4})|\\U(000[0-9A-Fa-f]{5}|0010[0-9A-Fa-f]{4})|\\([\\\"'])")
_INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
_DIRECTION_CONTROLS = frozenset("\u061c\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")
_NOT_IN_XML = "\ufffe\uffff"


def combining_marks(text: str) -> str:
    """The distinct ones in the text, for a character class."""
    if text.isascii():
        return ""
    return "".join(sorted(char for char in set(text) if unicodedata.category(char).startswith("M")))


def compose_text(text: str) -> str:
    """Unicode's normal form C. An absurdly long run of marks stays as it is."""
    marks = combining_marks(text)
    pieces = re.split(f"([{marks}]{{{_MAX_MARKS + 1},}})", text) if marks else [text]
    pieces[::2] = [unicodedata.normalize("NFC", piece) for piece in pieces[::2]]
    return "".join(pieces)


def is_control(char: str) -> bool:
    """Whether a terminal may act on the character, or reorder the line for it, or XML cannot hold it."""
    return unicodedata.category(char) in _INVISIBLE or char in _DIRECTION_CONTROLS or char in _NOT_IN_XML


def _escape(char: str) -> str:
    return f"\\u{ord(char):04x}" if ord(char) <= 0xFFFF else f"\\U{ord(char):08x}"


def harmless(text: str, keep: str = "") -> str:
    """The text with its control characters escaped, except those to `keep`."""
    if text.isprintable():
        return text
    return text.translate({ord(char): _escape(char) for char in set(text) if is_control(char) and char not in keep})


def needs_escapes(name: str) -> bool:
    """Written as it is, the name could act on a terminal, or would read back as its normal form."""
    return harmless(name) != name or (not name.isascii() and compose_text(name) != name)


def in_quotes(name: str, quote: str) -> str:
    """A name in quotes, with the escapes that Python and Prolog share."""
    text = name.replace("\\", "\\\\").replace(quote, "\\" + quote)
    if needs_escapes(name):
        text = "".join(char if char.isascii() and char.isprintable() else _escape(char) for char in text)
    return quote + text + quote


def unescape_name(text: str) -> str | None:
    """The name that `in_quotes` wrote with numeric escapes, or None if the text between the quotes is no such."""
    if "\\u" not in text.lower():
        return None
    name = _ESCAPE.sub(lambda match: match[3] or chr(int(match[1] or match[2], 16)), text)
    return name if needs_escapes(name) and "\n" not in name and "\r" not in name else None


def helper_prefix(wanted: str, taken: Iterable[str]) -> str:
    """A prefix that, with a number after it, is none of the taken names."""
    stems = {name.rstrip("0123456789") for name in taken if name[-1].isdigit()}
    while wanted in stems:
        wanted += "_"
    return wanted
