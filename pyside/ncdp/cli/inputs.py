"""What an INPUT argument stands for: a formula, a file, a folder of files, or standard input."""

import os
import re
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ncdp.errors import InputError, ParseError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import read, read_source, read_text
from ncdp.formats.source import Source
from ncdp.formats.unpacking import bounded

_LIKE_A_PATH = re.compile(r"[^&|=<>\\\n]*(/[^&|=<>\\\n]*|\w\.[A-Za-z][A-Za-z0-9]*)")
_DOCUMENTATION = re.compile(r"(readme|license|licence|copying)(\..*)?|.*\.md", re.IGNORECASE)


class Reading(NamedTuple):
    format: str | None = None
    lenient: bool = False


@dataclass(frozen=True)
class Given:
    """An input that has not been read yet."""

    name: str
    is_file: bool

    def load_each(self, reading: Reading) -> list[Problem]:
        """Like `load`, but a file or standard input may also hold one infix formula on each line."""
        if self.name != "-" and not Path(self.name if self.is_file else "").is_file():
            return [self.load(reading)]
        source = _standard_input() if self.name == "-" else Source.of_file(Path(self.name))
        try:
            return [read_source(source, *reading)]
        except ParseError as error:
            lines = [line for line in source.text.split("\n") if line.strip()[:1] not in ("", "#", "%")]
            try:
                return [read_text(line, reading.format or "infix") for line in lines or [""]]
            except ParseError:
                raise error from None

    def load(self, reading: Reading) -> Problem:
        if self.name == "-":
            return read_source(_standard_input(), *reading)
        if self.is_file and Path(self.name).is_dir():
            raise InputError(f"{self.name}: the folder holds no problem files")
        if self.is_file:
            return read(self.name, reading.format, lenient=reading.lenient)
        try:
            text = self.name.encode(errors="surrogateescape").decode(errors="surrogateescape")  # for an ASCII locale
            return read_text(text, *reading)
        except ParseError:
            if _LIKE_A_PATH.fullmatch(self.name):
                raise InputError(f"{self.name}: no such file") from None
            raise


def _standard_input() -> Source:
    return Source.of_bytes(bounded(sys.stdin.buffer, "-") if sys.stdin else b"", "-")


def expand(arguments: Iterable[str]) -> list[Given]:
    found: list[Given] = []
    for argument in arguments:
        # os.path takes a formula that is too long for a file name; pathlib raises on it.
        files = _files_in(Path(argument)) if os.path.isdir(argument) else []  # noqa: PTH112
        found += [Given(str(file), True) for file in files] or [Given(argument, os.path.exists(argument))]  # noqa: PTH110
    return found


def one(argument: str, reading: Reading) -> Problem:
    found = expand([argument])
    if len(found) > 1:
        raise InputError(f"{argument}: this command takes one problem, and the folder holds {len(found)}")
    return found[0].load(reading)


def _files_in(folder: Path) -> list[Path]:
    """Hidden files and documentation are left out."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not _DOCUMENTATION.fullmatch(path.name)
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
