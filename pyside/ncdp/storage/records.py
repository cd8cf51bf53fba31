"""Stored JSON: each file names its format and version, and is read as a struct, which checks it."""

import json
import platform
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import msgspec

from ncdp import __version__
from ncdp.errors import InputError

Record = TypeVar("Record", bound=msgspec.Struct)


def json_of(record: object) -> dict[str, Any]:
    fields: dict[str, Any] = msgspec.to_builtins(record)
    return fields


class HasJson:
    """For a dataclass whose fields are its JSON."""

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return json_of(self)


class HasSparseJson:
    """The same, without the fields that are None."""

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {name: value for name, value in json_of(self).items() if value is not None}


@dataclass(frozen=True)
class Format(Generic[Record]):
    """ncdp writes `version`, and reads that and every earlier one."""

    name: str
    version: int
    shape: type[Record]

    def header(self) -> dict[str, Any]:
        return {"format": self.name, "version": self.version}

    def text(self, record: Record) -> str:
        return json.dumps(self.header() | json_of(record), indent=1) + "\n"

    def read(self, path: Path) -> Record | None:
        """None if there is no such file."""
        try:
            data = path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        return converted(self.content(data, path), self.shape, path)

    def content(self, data: bytes, path: Path) -> dict[str, Any]:
        try:
            record = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: this is no {self.name} file: {error}") from None
        if not isinstance(record, dict) or record.pop("format", None) != self.name:
            raise InputError(f"{path}: this is no {self.name} file: its field format does not say so")
        version = record.pop("version", None)
        if type(version) is not int or not 1 <= version <= self.version:
            raise InputError(
                f"{path}: this is version {version} of the format, and this ncdp reads up to {self.version}"
            )
        return record


def converted(content: Any, shape: type[Record], place: object) -> Record:
    try:
        return msgspec.convert(content, shape)
    except msgspec.ValidationError as error:
        cause, _, field = str(error).partition(" - at ")
        raise damaged(place, field.replace("`", "").replace("$.", ""), cause[0].lower() + cause[1:]) from None
    except (UnicodeError, OverflowError) as error:
        raise damaged(place, "", str(error)) from None


def damaged(place: object, field: str, cause: str) -> InputError:
    return InputError(f"{place}: the {f'field {field}' if field else 'file'} is damaged: {cause}")


def basic_versions() -> dict[str, str]:
    return {"ncdp": __version__, "Python": platform.python_version()}
