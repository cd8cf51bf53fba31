"""The parent's side of a proof: the files, the limits, and what the result then says."""

import contextlib
import tempfile
from dataclasses import replace
from pathlib import Path

from ncdp import storage
from ncdp.engines.interface import Task
from ncdp.engines.pool import worker_for
from ncdp.engines.proving import Outcome
from ncdp.engines.result import Result
from ncdp.errors import NoAnswerError


class _NotWrittenError(Exception):
    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome


def certified(result: Result, task: Task) -> Result:
    """The result of a task that was found valid, once its proof is written or checked, or has failed."""
    options = task.options
    try:
        outcome = _written(task)
    except _NotWrittenError as error:
        outcome = error.outcome
    except NoAnswerError as error:
        outcome = Outcome(error.cause, str(error))
    except OSError as error:
        outcome = Outcome("output", error.strerror or str(error))
    if outcome.cause == "bad_proof":
        reason = f"{task.engine} says {result.verdict}, but {outcome.reason}"
        return replace(result, verdict="error", cause=outcome.cause, reason=reason, certified=False)
    if outcome.cause:
        place = f"{options.proof or 'its file'}: " if outcome.cause == "output" else ""
        reason = f"there is no proof, since {place}{outcome.reason}"
        return replace(result, cause=outcome.cause, reason=reason, certified=False)
    stats = result.stats | ({"solver_steps": outcome.solver_steps} if outcome.solver_steps else {})
    return replace(result, proof=options.proof, certified=options.certify or None, stats=stats)


def _written(task: Task) -> Outcome:
    options = task.options
    with contextlib.ExitStack() as stack:
        if options.proof:
            has_drup = task.engine == "cdcl" and not storage.is_special(Path(options.proof))
            ends = ("", ".drup", ".drup.cnf") if has_drup else ("",)
            path, *drup = [stack.enter_context(storage.staged(Path(options.proof + end))) for end in ends]
        else:
            path, drup = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "proof", []
        with worker_for(task.engine, options) as worker:
            message = ("proof", (replace(task, drup=tuple(drup)), path))
            outcome: Outcome = worker.ask(message, options.timeout, options.memory)
        if outcome.cause:
            raise _NotWrittenError(outcome)
    return outcome
