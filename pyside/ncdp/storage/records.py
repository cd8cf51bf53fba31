"""Stored JSON. The dataclass that a user gets is also the record that is stored, and msgspec checks it when it is read.

Each file names its format and version. A field whose name starts with an underscore is never stored.
"""

import contextlib
import dataclasses
import json
import platform
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Generic, TypeVar

import msgspec
from msgspec import Meta

from ncdp import __version__
from ncdp.basics.errors import InputError
from ncdp_translations.formula import Formula
from ncdp_translations.notation import with_sharing

Count = Annotated[int, Meta(ge=0, le=2**62)]
Positive = Annotated[float, Meta(gt=0)]
Seconds = Annotated[float, Meta(ge=0, le=1e12)]
Text = Annotated[str, Meta(pattern="^[^\\x00]*$")]
Name = Annotated[str, Meta(pattern="^[^\\x00]+$")]
Record = TypeVar("Record")


def json_of(value: Any) -> Any:
    """The value as plain lists and dicts. A formula becomes its text, and a record with `to_json` speaks for itself."""
    if isinstance(value, Formula):
        return with_sharing(value)
    if isinstance(value, list | tuple):
        return list(map(json_of, value))
    if hasattr(value, "to_json"):
        return value.to_json()
    return list_fields(value) if dataclasses.is_dataclass(value) else msgspec.to_builtins(value)


def list_fields(record: Any) -> dict[str, Any]:
    """The public fields of a dataclass, as JSON."""
    names = (field.name for field in dataclasses.fields(record))
    return {name: json_of(getattr(record, name)) for name in names if not name.startswith("_")}


def list_set_fields(record: Any, always: Collection[str] = ()) -> dict[str, Any]:
    """The public fields that differ from their defaults, and those that are `always` wanted, as JSON."""
    unset = {field.name for field in dataclasses.fields(record) if getattr(record, field.name) == field.default}
    return {name: value for name, value in list_fields(record).items() if name in always or name not in unset}


class HasJson:
    """A dataclass whose fields are its JSON."""

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return list_fields(self)


class HasSparseJson:
    """A dataclass whose JSON has the fields that are not None."""

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {name: value for name, value in list_fields(self).items() if value is not None}


@dataclass(frozen=True)
class Format(Generic[Record]):
    """A kind of stored file. ncdp writes `version`, and reads that and every earlier one.

    `migrate` brings the JSON of any version into today's `shape`. `read_formula` gets a formula's text, and that JSON.
    """

    name: str
    version: int
    shape: type[Record]
    migrate: Callable[[dict[str, Any], int], None] = lambda content, version: None
    read_formula: Callable[[str, Any], Formula] | None = None

    def header(self) -> dict[str, Any]:
        return {"format": self.name, "version": self.version}

    def text(self, content: dict[str, Any]) -> str:
        """The text of a file with this content."""
        return json.dumps(self.header() | content, indent=1) + "\n"

    def read(self, path: Path) -> Record | None:
        """The record in a file, or None if there is no such file."""
        try:
            data = path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        content, version = self.check_header(data, path)
        with contextlib.suppress(LookupError, TypeError, AttributeError, ValueError):  # damage is named below
            self.migrate(content, version)
        return self.convert(content, path)

    def check_header(self, data: bytes, path: Path) -> tuple[dict[str, Any], int]:
        """The content of a file without its header, and the version that this names."""
        try:
            content = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is no {self.name} file: {error}") from None
        if not isinstance(content, dict) or content.pop("format", None) != self.name:
            raise InputError(f"{path}: this is no {self.name} file: its field format does not say so")
        version = content.pop("version", None)
        if type(version) is not int or not 1 <= version <= self.version:
            raise InputError(
                f"{path}: this is version {version} of the format, and this ncdp reads up to {self.version}"
            )
        return content, version

    def convert(self, content: Any, place: object) -> Record:
        """The record with this content. An error names the `place` and the field that is damaged."""
        try:
            record = msgspec.convert(content, self.shape, dec_hook=partial(self._decode, content))
        except msgspec.ValidationError as error:
            cause, _, field = str(error).rpartition(" - at ") if " - at " in str(error) else (str(error), "", "")
            raise report_damage(place, field.replace("`", "").replace("$.", ""), cause[0].lower() + cause[1:]) from None
        except (UnicodeError, OverflowError) as error:
            raise report_damage(place, "", str(error)) from None
        _require_known_fields(content, record, place, "")
        return record

    def _decode(self, content: Any, kind: type, value: Any) -> Formula:
        if kind is not Formula or self.read_formula is None or not isinstance(value, str):
            raise TypeError("Expected the text of a formula")
        return self.read_formula(value, content)


def report_damage(place: object, field: str, cause: str) -> InputError:
    return InputError(f"{place}: the {f'field {field}' if field else 'file'} is damaged: {cause}")


def basic_versions() -> dict[str, str]:
    return {"ncdp": __version__, "Python": platform.python_version()}


def _require_known_fields(content: Any, record: Any, place: object, field: str) -> None:
    """Refuse a field that its dataclass lacks. msgspec would skip it, and writing the file again would lose it."""
    if isinstance(content, list) and isinstance(record, list | tuple):
        for index, pair in enumerate(zip(content, record, strict=True)):
            _require_known_fields(*pair, place, f"{field}[{index}]")
    elif dataclasses.is_dataclass(record):
        for name, value in content.items():
            if name.startswith("_") or not hasattr(record, name):
                raise report_damage(place, field, f"it has the unknown field `{name}`")
            if name in vars(record):  # and is no property, which follows from the fields
                _require_known_fields(value, getattr(record, name), place, f"{field}.{name}".lstrip("."))
