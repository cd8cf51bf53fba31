"""The parent's side of a proof: the files, the limits, and what the result then says."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.catalog.engine import Engine, writes_proofs
from ncdp.catalog.naming import engine as engine_named
from ncdp.catalog.naming import files_named_by
from ncdp.engines.serving import write_proof
from ncdp.formats.problem import Problem, details, goal_of
from ncdp.logics.logic import Logic
from ncdp.solving.engine_workers import worker_of
from ncdp.solving.portfolio import Race
from ncdp.solving.result import Result, is_to_be_proved, provenance
from ncdp.storage import files
from ncdp.storage.scratch import Janitor
from ncdp.tasks.messages import ProofOutcome, Task
from ncdp.tasks.options import Options
from ncdp.workers.pool import call_in_worker
from ncdp.workers.process import Leash

_HEAD_START = 1.0
_OWN_PROOF = rb'(?s).{0,200}"ncdp-proof"'
_DRUP = rb"[-0-9d\s]*\Z"
_CLAUSES = ".cnf"


class _NotWrittenError(Exception):
    def __init__(self, outcome: ProofOutcome) -> None:
        self.outcome = outcome


def _list_authors(claimant: Engine, logic: Logic, rivals: Sequence[Engine]) -> list[Engine]:
    """The engines that may write the proof. If the claimant writes none, its rivals in the race have had their time."""
    able = [rival for rival in rivals if writes_proofs(rival, logic) and rival != claimant]
    if writes_proofs(claimant, logic):
        return [claimant, *able]
    return [engine_named(logic.proof_engine)] if logic.proof_engine and not able else []


def certify_result(result: Result, claimant: Engine, rivals: Sequence[Engine], task: Task) -> Result:
    """The result of a task that was found valid, once its proof is written or checked, or has failed.

    If the claimant's proof is slow to come, its rivals try too. They cannot share a pipe.
    """
    options = task.options
    if not (authors := _list_authors(claimant, task.logic, rivals)):
        reason = f"there is no proof, since {claimant.label} writes none of this, and no engine that does has answered"
        return replace(result, cause=Cause.UNCERTIFIED, reason=reason, certified=False)
    if len(authors) == 1 or (options.proof and files.is_special(Path(options.proof))):
        return _certify_with(authors[0], None, result, claimant, task)

    def settles(author: Engine, outcome: Result) -> bool:
        return outcome.cause in (None, Cause.BAD_PROOF, Cause.OUTPUT)

    race = Race(
        authors, options, partial(_certify_with, result=result, claimant=claimant, task=task), settles, _HEAD_START
    )
    found = race.result(result.engine)
    return replace(found, answered_by=result.answered_by, seconds=result.seconds, cpu_seconds=result.cpu_seconds)


def _certify_with(engine: Engine, leash: Leash | None, result: Result, claimant: Engine, task: Task) -> Result:
    options = task.options
    paths = [Path(options.proof)] if options.proof else []
    files.require_apart(paths, provenance(result).files)
    try:
        outcome = _write_proof_file(engine, task, paths, leash)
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
    author = {"proved_by": engine.label} if result.answered_by and engine != claimant else {}
    stats = result.stats | ({"solver_steps": outcome.solver_steps} if outcome.solver_steps else {})
    return replace(result, proof=options.proof, certified=options.certify or None, stats=stats | author)


def require_replaceable_proofs(problem: Problem, engine: Engine, options: Options) -> None:
    """Refuse, before the search, to write a proof over anything but a proof.

    `--proof *.txt` names a problem by a slip.
    """
    drup_files = [options.drup, options.drup + _CLAUSES] if options.drup else []
    if outputs := [*filter(None, [options.proof]), *drup_files]:
        files.require_distinct(outputs)
        files.require_apart(outputs, [*details(problem).files, *files_named_by(engine)])
    for path, start in ((options.proof, _OWN_PROOF), (options.drup, _DRUP)):
        if path:
            files.require_kind(Path(path), start, "a proof")


def with_drup(result: Result, problem: Problem, options: Options) -> Result:
    """The result, once a proof for other checkers is written, with its clauses beside it."""
    if not (options.drup and is_to_be_proved(result)):
        return result
    from ncdp.engines.cdcl import write_drup  # seldom needed

    paths = [Path(options.drup), Path(options.drup + _CLAUSES)]
    files.require_apart(paths, provenance(result).files)
    try:
        with files.stage_files(paths) as partials, Janitor(partials):
            call_in_worker(options.limits, write_drup, goal_of(problem), *partials)
            files.require_same({paths[1]: partials[1].read_bytes()})
    except NoAnswerError as error:
        return replace(result, cause=error.cause, reason=f"there is no DRUP proof, since {error}", certified=False)
    return result


def _write_proof_file(engine: Engine, task: Task, paths: list[Path], leash: Leash | None) -> ProofOutcome:
    with files.stage_files(paths) as partials, Janitor(partials) if paths else contextlib.nullcontext():
        with worker_of(engine, task.options, leash) as worker:
            path = partials[0] if partials else None
            outcome: ProofOutcome = worker.call(task.options.limits, write_proof, task, engine.label, path)
        if outcome.cause:
            raise _NotWrittenError(outcome)
    return outcome
