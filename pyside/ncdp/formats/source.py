"""From bytes to text with a name: the one place that knows how people save files."""

import json
import os
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ncdp.basics.errors import InputError, ParseError
from ncdp.formats.unpacking import decompress, read_bytes
from ncdp_translations.language import USUAL, Language
from ncdp_translations.names import compose_text, harmless, unescape_name

_EXCERPT_MARGIN = 60
_UNDECODED = re.compile("[\udc80-\udcff]")
NOTATIONS = ("algebra", "textbook", "python")
MINUS_SIGNS = "-−–‐‑"
PLAIN_MINUS = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-"))
QUOTED = r""""(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.|'')*+'|“[^”\n]*+”|‘[^’\n]*+’"""
UNCLOSED = r"""/\*(?s:.*)|["'“‘].*"""
"""A comment or quote that never ends. It takes the rest as one token, or each later one would scan that again."""
_WORD = re.compile(r"(?:\w|[^\x00-\x7f])+")


class Syntax(NamedTuple):
    """How a text is to be read. In a text that `is_list`, commas outside all brackets separate formulas.

    A sequence of calls asks no one question, so it is read only where the subject `takes_calls`.
    The `language` is that of the chosen logic. Only a calculus `takes_conclusions`, as in `A |- B, C`.
    """

    format: str | None = None
    notation: str | None = None
    is_lenient: bool = False
    is_list: bool = False
    takes_calls: bool = False
    language: Language = USUAL
    takes_conclusions: bool = False

    def flags(self) -> list[str]:
        """The words that ask for it on the command line."""
        named = {"--format": self.format, "--notation": self.notation}
        words = [word for flag, value in named.items() if value for word in (flag, value)]
        return [*words, "--lenient"] if self.is_lenient else words


PLAIN = Syntax()


@dataclass(frozen=True)
class Source:
    """A text to read. `path` is its file, if it has one."""

    text: str
    name: str
    path: Path | None = None
    syntax: Syntax = PLAIN

    @classmethod
    def of_text(cls, text: str, name: str, path: Path | None = None) -> "Source":
        if "\0" in text:
            raise InputError(f"{name}: this is binary data, not text: give a plain text file, or its gzip, bzip2 or xz")
        text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
        return cls(text, name, path)

    @classmethod
    def of_bytes(cls, data: bytes, name: str, path: Path | None = None) -> "Source":
        """The source with these bytes.

        Those that are not UTF-8 are kept, so that they do harm only outside comments.
        """
        data = decompress(data, name)
        try:
            text = data.decode(json.detect_encoding(data), "surrogateescape")  # UTF-8, UTF-16 or UTF-32
        except UnicodeDecodeError as error:
            raise InputError(f"{name}: byte {error.start} is not valid {error.encoding}") from None
        return cls.of_text(text, name, path)

    @classmethod
    def of_file(cls, path: Path) -> "Source":
        return cls.of_bytes(read_bytes(path), str(path), path)

    def composed(self) -> "Source":
        """The source in Unicode's normal form, for a format in which two spellings of `é` are one name."""
        return replace(self, text=compose_text(self.text))

    def composed_without_merging(self) -> "Source":
        """The source in normal form, except for a word that has two spellings in it. Some formats tell those apart."""
        if compose_text(self.text) == self.text:
            return self
        normal = {word: compose_text(word) for word in set(_WORD.findall(self.text))}
        spellings = Counter(normal.values())
        changed = {word: new for word, new in normal.items() if spellings[new] == 1 and not new.isascii()}
        return replace(self, text=_WORD.sub(lambda word: changed.get(word[0], word[0]), self.text))

    def find(self, file: str, *other_folders: Path) -> Path | None:
        """A file that this one names: beside it, or else in the other folders."""
        paths = (folder / file for folder in (self.path.parent if self.path else Path(), *other_folders))
        return next(filter(os.path.isfile, paths), None)  # pathlib would raise on a name that is too long

    def warning(self, text: str) -> str:
        return f"{harmless(self.name)}: {text}"

    def line_of(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, offset: int, cause: str) -> ParseError:
        """An error that shows the line around `offset`, with a caret."""
        start = self.text.rfind("\n", 0, offset) + 1
        left = max(start, offset - _EXCERPT_MARGIN)
        before = ("..." if left > start else "") + _visible(self.text[left:offset])
        after = _visible(self.text[offset : offset + _EXCERPT_MARGIN].partition("\n")[0])
        excerpt = f"  {before}{after}\n  {' ' * display_width(before)}^"
        return ParseError(cause, self.name, self.line_of(offset), offset - start + 1, excerpt)

    def unquote(self, offset: int, token: str, numeric_escapes: bool = False) -> str:
        """The name inside a token that matches `QUOTED`."""
        name = token[1:-1]
        if numeric_escapes and (escaped := unescape_name(name)):
            return escaped
        if token[0] in "\"'":
            escape = r"\\([\\\"'])|'(')" if token[0] == "'" else r"\\([\\\"'])()"
            name = re.sub(escape, lambda match: match[1] or match[2], name)
        if not name:
            raise self.error(offset, "an atom's name cannot be empty")
        self.require_decoded(offset, name)
        return name

    def require_decoded(self, offset: int, name: str) -> None:
        if _UNDECODED.search(name):
            raise self.error(offset, "this name is not UTF-8: save the file as UTF-8")


def describe(token: str) -> str:
    """A token as an error message names it."""
    if not token:
        return "the end of the input"
    if _UNDECODED.search(token):
        return "a byte that is not UTF-8 (save the file as UTF-8)"
    if not token.isprintable():
        return ascii(token[:30])
    return f"'{token[:30]}'"


def _visible(text: str) -> str:
    return "".join(char if char.isprintable() else " " if char.isspace() else "?" for char in text)


def display_width(text: str) -> int:
    return len(text) if text.isascii() else sum(map(_width, text))


def _width(char: str) -> int:
    if unicodedata.category(char) == "Mn":
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1


def blank_out(text: str, start: int, end: int) -> str:
    """The text with spaces in this stretch. Every other character keeps its place, for the sake of errors."""
    return text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]
