"""The value of the setting `listing`: a Prolog program, and the parts that are laid over it."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.formats.source import Source
from ncdp.tasks.options import InMemory

BUNDLED = "bundled"
"""The name of ncdp's own program, wherever a listing can be named."""
Layer = str | InMemory
"""The absolute path of a file, `BUNDLED`, or Prolog text that is in memory."""


@dataclass(frozen=True)
class Layered:
    """Several layers. Each replaces some predicates of those before it."""

    layers: tuple[Layer, ...]

    def __str__(self) -> str:
        return "+".join(map(str, self.layers))


ListingValue = Layer | Layered | None


def prolog(clauses: str) -> InMemory:
    """Prolog text, to give as a `listing` in the place of a file. It may be a whole program or a part."""
    if not isinstance(clauses, str):
        raise TypeError(f"Prolog is given as text, not as {type(clauses).__name__}")
    data = clauses.encode(errors="replace")
    return InMemory(f"<Prolog text {hashlib.sha256(data).hexdigest()[:16]}>", data)


def layers_of(value: ListingValue) -> tuple[Layer, ...]:
    return value.layers if isinstance(value, Layered) else (value,) if value else ()


def join_layers(layers: Sequence[Layer]) -> ListingValue:
    return Layered(tuple(layers)) if len(layers) > 1 else next(iter(layers), None)


def files_of(value: ListingValue) -> list[str]:
    """The user's files among the layers."""
    return [layer for layer in layers_of(value) if isinstance(layer, str) and layer != BUNDLED]


def is_users_listing(value: ListingValue) -> bool:
    return any(layer != BUNDLED for layer in layers_of(value))


def is_in_memory(value: Any) -> bool:
    """Whether a setting's value has a piece that no text can name."""
    return any(isinstance(piece, InMemory) for piece in (value.layers if isinstance(value, Layered) else [value]))


def read_listing_value(given: Any) -> ListingValue:
    """The value for a path, for text such as `paper.pl+mine.pl`, for what `prolog` gave, or for a list of these."""
    if isinstance(given, InMemory | Layered):
        return given
    if isinstance(given, list | tuple):
        return join_layers([layer for item in given for layer in layers_of(read_listing_value(item))])
    if isinstance(given, os.PathLike):
        return str(Path(given).absolute())
    if not isinstance(given, str):
        raise InputError(f"listing takes a file, not {given!r}")
    if ":-" in given and not _is_file(given):
        raise InputError("listing takes a file; give Prolog text as ncdp.prolog(TEXT)")
    return join_layers([name if name == BUNDLED else str(Path(name).absolute()) for name in _split_names(given)])


def _is_file(name: str) -> bool:
    return os.path.isfile(name)  # noqa: PTH113 - pathlib raises on text that is too long for a file name


def _split_names(text: str) -> list[str]:
    """The names that plus signs join. A path may hold such a sign too, so only one that follows a file joins."""
    for sign in () if _is_file(text) else re.finditer(r"\+(?=.)", text):
        first = text[: sign.start()]
        if first == BUNDLED or _is_file(first):
            return [first, *_split_names(text[sign.end() :])]
    return [text]


def is_part(value: ListingValue, entry: str | None) -> bool:
    """Whether this cannot run alone, since no clause in it defines dp/1 or the entry."""
    head = re.compile(rf"(?:^|\.\s+)'?(?:dp|{entry or 'dp'})'?\(", re.MULTILINE)
    for layer in layers_of(value):
        if isinstance(layer, str) and (layer == BUNDLED or not _is_file(layer)):
            return False
        if head.search(layer.data.decode() if isinstance(layer, InMemory) else Source.of_file(Path(layer)).text):
            return False
    return bool(value)


def lay_over(part: ListingValue, program: ListingValue) -> ListingValue:
    return join_layers([*layers_of(program), *layers_of(part)])
