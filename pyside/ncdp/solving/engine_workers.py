"""Which worker serves an engine."""

from contextlib import AbstractContextManager

from ncdp.catalog.engine import Engine, identity_of, procedure_of, values_of
from ncdp.catalog.naming import loads_users_files, members_of
from ncdp.engines import serving
from ncdp.errors import NoAnswerError
from ncdp.options import Options
from ncdp.storage.dependencies import Hashes
from ncdp.workers.pool import Kind, surroundings, worker_for
from ncdp.workers.process import Leash, Worker


def worker_of(engine: Engine, options: Options, leash: Leash | None = None) -> AbstractContextManager[Worker]:
    """Its `greeting` has the engine's warnings. Raises `InputError` for a faulty file."""
    key = identity_of(engine), surroundings() if loads_users_files(engine) else None
    kind = Kind(key, serving.start, (procedure_of(engine), values_of(engine)), procedure_of(engine).is_users)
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
