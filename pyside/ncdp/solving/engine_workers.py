"""The worker that serves an engine, and the user's files that it loads, which go along to other machines."""

import atexit
import os
import threading
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.basics.errors import InputError, NoAnswerError
from ncdp.catalog.bundled import MEMBERS
from ncdp.catalog.engine import Engine, given_settings, identity_of, procedure_of, values_of, with_settings
from ncdp.catalog.listings import Layered
from ncdp.catalog.naming import check_setting, loads_users_files, members_of
from ncdp.engines import serving
from ncdp.storage.dependencies import Hashes, are_current
from ncdp.storage.scratch import ScratchFolder
from ncdp.tasks.options import Options
from ncdp.workers.pool import WorkerKind, surroundings, worker_for
from ncdp.workers.process import Leash, Worker


def worker_of(engine: Engine, options: Options, leash: Leash | None = None) -> AbstractContextManager[Worker]:
    """The worker that serves an engine.

    Its `greeting` is a `Greeting`. Raises `InputError` for a faulty file.
    """
    key = identity_of(engine), surroundings() if loads_users_files(engine) else None
    kind = WorkerKind(key, serving.start, (procedure_of(engine), values_of(engine)), procedure_of(engine).is_users)
    return worker_for(kind, options.limits, leash)


def files_loaded_by(engine: Engine, options: Options) -> Hashes:
    """The user's files that it loads, and those that these load. An engine that cannot start has none."""
    if not loads_users_files(engine):
        return {}
    if members := members_of(engine, options.logic):
        return {path: known for member in members for path, known in files_loaded_by(member, options).items()}
    try:
        with worker_of(engine, options) as worker:
            return worker.files
    except NoAnswerError:
        return {}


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


def unpack_parcel(parcel: Parcel) -> Engine:
    """The engine of a parcel.

    Where a file is absent or has changed, copies of all stand in, laid out as the originals are.
    """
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
    return _point_to_copies(parcel.engine, {path: str(_within(_copies[key], path)) for path in parcel.contents})


def _point_to_copies(engine: Engine, copies: dict[str, str]) -> Engine:
    if given_settings(engine).get(MEMBERS.name) and procedure_of(engine).is_portfolio:
        return with_settings(
            engine, members=check_setting(MEMBERS, [_point_to_copies(member, copies) for member in members_of(engine)])
        )

    def point(value: Any) -> Any:
        if isinstance(value, Layered):
            return Layered(tuple(map(point, value.layers)))
        return copies.get(value, value) if isinstance(value, str) else value

    return with_settings(engine, **{name: point(value) for name, value in given_settings(engine).items()})


def _within(folder: ScratchFolder, path: str) -> Path:
    return folder.path / os.path.normpath(path).lstrip("/")
