"""The parent's side of a proof: the files, the limits, and what the result then says."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ncdp.catalog.engine import Engine, procedure_of, writes_proofs
from ncdp.catalog.naming import engine as engine_named
from ncdp.engines.serving import write_proof
from ncdp.errors import Cause, NoAnswerError
from ncdp.messages import ProofOutcome, Task
from ncdp.solving.engine_workers import worker_of
from ncdp.solving.result import Result, provenance
from ncdp.storage import files
from ncdp.storage.scratch import Janitor

_INTUITIONISTIC_AUTHOR = "flat"


class _NotWrittenError(Exception):
    def __init__(self, outcome: ProofOutcome) -> None:
        self.outcome = outcome


def _author(claimant: Engine, logic: str, rivals: Sequence[Engine]) -> Engine | None:
    """Who writes the proof. If one of the claimant's `rivals` in a race could have, that has had its time."""
    if writes_proofs(claimant, logic):
        return claimant
    if logic == "classical" or any(writes_proofs(rival, logic) for rival in rivals):
        return None
    return engine_named(_INTUITIONISTIC_AUTHOR)


def certified(result: Result, claimant: Engine, rivals: Sequence[Engine], task: Task) -> Result:
    """The result of a task that was found valid, once its proof is written or checked, or has failed."""
    options = task.options
    engine = _author(claimant, task.logic, rivals)
    if engine is None:
        reason = f"there is no proof, since {claimant.label} writes none of this, and no engine that does has answered"
        return replace(result, cause=Cause.UNCERTIFIED, reason=reason, certified=False)
    paths = proof_files(options.proof, engine)
    files.require_apart(paths, provenance(result).files)
    try:
        outcome = _written(engine, task, paths)
    except _NotWrittenError as error:
        outcome = error.outcome
    except NoAnswerError as error:
        outcome = ProofOutcome(error.cause, str(error))
    except OSError as error:
        outcome = ProofOutcome(Cause.OUTPUT, error.strerror or str(error))
    if outcome.cause == Cause.BAD_PROOF:
        reason = f"{claimant.label} says {result.verdict}, but {outcome.reason}"
        return replace(result, verdict="error", cause=outcome.cause, reason=reason, certified=False)
    if outcome.cause:
        place = f"{options.proof or 'its file'}: " if outcome.cause == Cause.OUTPUT else ""
        reason = f"there is no proof, since {place}{outcome.reason}"
        return replace(result, cause=outcome.cause, reason=reason, certified=False)
    stats = result.stats | ({"solver_steps": outcome.solver_steps} if outcome.solver_steps else {})
    return replace(result, proof=options.proof, certified=options.certify or None, stats=stats)


def proof_files(proof: str | None, engine: Engine) -> list[Path]:
    """The proof, and what the engine writes beside it."""
    if proof is None:
        return []
    companions = () if files.is_special(Path(proof)) else procedure_of(engine).proof_companions
    return [Path(proof + ending) for ending in ("", *companions)]


def _written(engine: Engine, task: Task, paths: list[Path]) -> ProofOutcome:
    with files.staged(paths) as partials, Janitor(partials) if paths else contextlib.nullcontext():
        with worker_of(engine, task.options) as worker:
            task, path = replace(task, companions=tuple(partials[1:])), partials[0] if partials else None
            outcome: ProofOutcome = worker.call(task.options.limits, write_proof, task, engine.label, path)
        if outcome.cause:
            raise _NotWrittenError(outcome)
    return outcome
