"""Which worker serves an engine."""

import threading
from contextlib import AbstractContextManager

from ncdp.engines.interface import Options
from ncdp.errors import NoAnswerError
from ncdp.solving import serving
from ncdp.solving.engine import Engine
from ncdp.storage.dependencies import Hashes
from ncdp.workers.pool import Kind, surroundings, worker_for
from ncdp.workers.process import Worker


def hired(engine: Engine, options: Options, stop: threading.Event | None = None) -> AbstractContextManager[Worker]:
    """Its `greeting` has the engine's warnings. Raises `InputError` for a faulty file."""
    key = engine._identity, surroundings() if engine._loads_users_files else None
    kind = Kind(key, serving.start, (engine._procedure, engine._values), engine._procedure.is_users)
    return worker_for(kind, options.limits, stop)


def files_of(engine: Engine, options: Options) -> Hashes:
    """The user's files that it loads, and those that these load. An engine that cannot start has none."""
    if not engine._loads_users_files:
        return {}
    if members := engine._members(options.logic):
        return {path: known for member in members for path, known in files_of(member, options).items()}
    try:
        with hired(engine, options) as worker:
            return worker.files
    except NoAnswerError:
        return {}
