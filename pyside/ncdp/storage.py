"""Writing files whole or not at all, and reading versioned ones."""

import contextlib
import fcntl
import json
import os
import platform
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from ncdp import __version__
from ncdp.errors import InputError


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A stream whose text takes the file's place only once all of it is on the disk."""
    if path.exists() and not path.is_file():  # such as /dev/stdout
        with path.open("w", encoding="utf-8", errors="backslashreplace") as stream:
            yield stream
        return
    target = path.resolve()
    partial = target.with_name(f".{target.name}.{os.getpid()}.partial")
    try:
        with partial.open("w", encoding="utf-8", errors="backslashreplace") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as stream:
        stream.write(text)


def as_stored(content: Any) -> Any:
    """The value as it would be read back."""
    return json.loads(json.dumps(content))


def write_record(path: Path, format: str, version: int, content: dict[str, Any]) -> None:
    write_text(path, json.dumps({"format": format, "version": version, **content}, indent=1) + "\n")


def read_record(path: Path, format: str, version: int) -> dict[str, Any] | None:
    """What `write_record` wrote, or None if there is no such file."""
    try:
        record = json.loads(path.read_bytes())
    except FileNotFoundError:
        return None
    except ValueError as error:
        raise InputError(f"{path}: this is no {format} file: {error}") from None
    if not isinstance(record, dict) or record.pop("format", None) != format:
        raise InputError(f"{path}: this is no {format} file")
    if (found := record.pop("version", None)) != version:
        raise InputError(f"{path}: this is version {found} of the format, and this ncdp reads version {version}")
    return record


@contextlib.contextmanager
def exclusive(folder: Path) -> Iterator[None]:
    """Make the folder, and keep other runs out of it. The lock ends with the process, however that ends."""
    folder.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another run is using this folder") from None
        yield
    finally:
        os.close(descriptor)


def basic_versions() -> dict[str, str]:
    return {"ncdp": __version__, "Python": platform.python_version()}
