"""An engine with the user's files that it loads, so that another process or machine runs the same code."""

import atexit
import os
import threading
from dataclasses import dataclass
from pathlib import Path

from ncdp.errors import InputError
from ncdp.solving.engine import Engine
from ncdp.storage.dependencies import Hashes, are_current
from ncdp.storage.scratch import ScratchFolder


@dataclass(frozen=True)
class Parcel:
    engine: Engine
    hashes: Hashes
    contents: dict[str, bytes]


def parcel_of(engine: Engine, hashes: Hashes) -> Parcel:
    contents = {path: Path(path).read_bytes() for path, known in hashes.items() if known}
    if not are_current(hashes):
        raise InputError(f"a file of {engine.label} is being changed: try again")
    return Parcel(engine, hashes, contents)


_copies: dict[object, ScratchFolder] = {}
_copying = threading.Lock()


def unpacked(parcel: Parcel) -> Engine:
    """Where a file is absent or has changed, copies of all stand in, laid out as the originals are."""
    if are_current(parcel.hashes):
        return parcel.engine
    key = tuple(parcel.hashes.items())
    with _copying:
        if key not in _copies:
            folder = ScratchFolder()
            atexit.register(folder.remove)
            for path, content in parcel.contents.items():
                _within(folder, path).parent.mkdir(parents=True, exist_ok=True)
                _within(folder, path).write_bytes(content)
            _copies[key] = folder
    given = parcel.engine._given.items()
    moved = {
        name: str(_within(_copies[key], path))
        for name, path in given
        if isinstance(path, str) and path in parcel.contents
    }
    return parcel.engine._with(**moved)


def _within(folder: ScratchFolder, path: str) -> Path:
    return folder.path / os.path.normpath(path).lstrip("/")
