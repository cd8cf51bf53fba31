"""Writing files whole or not at all, and reading versioned ones."""

import contextlib
import fcntl
import json
import os
import platform
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ncdp import __version__
from ncdp.errors import InputError


def is_special(path: Path) -> bool:
    """Such as /dev/stdout, which can be written to but not replaced."""
    return path.exists() and (not path.is_file() or path.absolute().parent in (Path("/dev"), Path("/dev/fd")))


@contextlib.contextmanager
def staged(path: Path) -> Iterator[Path]:
    """Another file to write, which takes this one's place only once all of it is on the disk."""
    target = path.resolve()
    folder = Path(tempfile.gettempdir()) if is_special(path) else target.parent
    partial = folder / f".ncdp-{os.urandom(8).hex()}.partial"
    try:
        partial.touch(exist_ok=False)
        yield partial
        with partial.open("rb") as written:
            if is_special(path):
                with path.open("ab") as stream:
                    shutil.copyfileobj(written, stream)
            else:
                os.fsync(written.fileno())
                partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "backslashreplace"))


def write_bytes(path: Path, data: bytes) -> None:
    with staged(path) as partial:
        partial.write_bytes(data)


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
