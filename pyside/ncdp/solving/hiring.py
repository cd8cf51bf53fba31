"""Which worker serves an engine."""

import threading
from contextlib import AbstractContextManager

from ncdp.engines.interface import Options
from ncdp.engines.registry import procedure_named
from ncdp.errors import NoAnswerError
from ncdp.solving import serving
from ncdp.solving.engine import Engine
from ncdp.storage.dependencies import Hashes
from ncdp.workers.pool import Kind, surroundings, worker_for
from ncdp.workers.process import Limits, Worker


def limits_of(options: Options) -> Limits:
    return Limits(options.timeout, options.memory)


def hired(engine: Engine, options: Options, stop: threading.Event | None = None) -> AbstractContextManager[Worker]:
    """Its `greeting` has the engine's warnings. Raises `InputError` for a faulty file."""
    key = engine._identity, surroundings() if engine._loads_users_files else None
    kind = Kind(key, serving.start, (engine._procedure, engine._values), engine._procedure.is_users)
    return worker_for(kind, limits_of(options), stop)


def members_of(engine: Engine) -> list[Engine]:
    """A portfolio's, each with those of its settings that it declares."""
    procedures = map(procedure_named, engine._procedure.members)
    return [
        Engine(p.name, p, {s.name: engine._given[s.name] for s in p.settings if s.name in engine._given})
        for p in procedures
    ]


def files_of(engine: Engine, options: Options) -> Hashes:
    """The user's files that it loads, and those that these load. An engine that cannot start has none."""
    if not engine._loads_users_files:
        return {}
    try:
        with hired(engine, options) as worker:
            return worker.files
    except NoAnswerError:
        return {}
