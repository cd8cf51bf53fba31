"""Stored JSON: each file names its format and version, and is checked against its schema when it is read."""

import json
import platform
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp import __version__
from ncdp.errors import InputError


@dataclass(frozen=True)
class Format:
    """ncdp writes `version`, and reads that and every earlier one."""

    name: str
    version: int

    def header(self) -> dict[str, Any]:
        return {"format": self.name, "version": self.version}

    def text(self, content: dict[str, Any]) -> str:
        return json.dumps(self.header() | content, indent=1) + "\n"

    def read(self, path: Path, schema: type) -> dict[str, Any] | None:
        """The content without its header, or None if there is no such file."""
        try:
            data = path.read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        record = self.content(data, path)
        require_schema(record, schema, path)
        return record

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


def require_schema(content: Any, schema: Any, place: object) -> None:
    import msgspec

    try:
        msgspec.convert(content, schema)
    except msgspec.ValidationError as error:
        cause, _, field = str(error).partition(" - at ")
        raise damaged(place, field.replace("`", "").replace("$.", ""), cause[0].lower() + cause[1:]) from None
    except (UnicodeError, OverflowError) as error:
        raise damaged(place, "", str(error)) from None


def damaged(place: object, field: str, cause: str) -> InputError:
    return InputError(f"{place}: the {f'field {field}' if field else 'file'} is damaged: {cause}")


def as_stored(content: Any) -> Any:
    """The value as it would be read back."""
    return json.loads(json.dumps(content))


def basic_versions() -> dict[str, str]:
    return {"ncdp": __version__, "Python": platform.python_version()}
