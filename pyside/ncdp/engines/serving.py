"""What the caller asks of an engine's worker. The caller imports this to name them, so it is kept light."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ncdp.catalog.procedure import Procedure
    from ncdp.engines.running import RunningEngine
    from ncdp.tasks.messages import Greeting, PackedTask, ProofOutcome, Task, Timed
    from ncdp.tasks.provers import Settings

_engine: RunningEngine


def prepare(runs_rules: bool) -> None:
    """Import what every engine needs, and the likeliest engine, in a worker that does not know its own yet."""
    if runs_rules:
        import ncdp.engines.trvld
    else:
        import ncdp.engines.otten.prover
    import ncdp.engines.running  # noqa: F401


def start(procedure: Procedure, settings: Settings) -> Greeting:
    """Start the worker's engine."""
    from ncdp.engines.running import RunningEngine
    from ncdp.tasks.messages import Greeting
    from ncdp.workers.child import restore_environment

    global _engine
    if procedure.is_users:
        restore_environment()
    warnings: list[str] = []
    _engine = RunningEngine(procedure, settings, warnings.append)
    return Greeting(tuple(warnings), _engine.laid_over, _engine.marks)


def answer(task: Task | PackedTask) -> Timed:
    return _engine.answer(task)


def write_proof(task: Task, author: str, path: Path | None) -> ProofOutcome:
    return _engine.write_proof(task, author, path)
