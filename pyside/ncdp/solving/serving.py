"""In a worker: start one engine, then answer tasks and write proofs."""

import tempfile
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ncdp.engines.interface import Answer, Decide, PackedTask, Procedure, Settings, Task, Trace
from ncdp.workers.child import send_event, send_milestone
from ncdp_translations.formula import complement

_decide: Decide
_procedure: Procedure
_settings: Settings


def start(procedure: Procedure, settings: Settings) -> tuple[str, ...]:
    """Gives the engine's warnings."""
    global _decide, _procedure, _settings
    warnings: list[str] = []
    assert procedure.start is not None, "a portfolio has no worker of its own"
    _decide = procedure.start(settings, warnings.append)
    _procedure, _settings = procedure, settings
    return tuple(warnings)


def answer(task: Task | PackedTask) -> tuple[Answer, float]:
    """With the seconds of the search. If work follows that, the pair is first sent as a milestone."""
    trace = Trace(send_event, task.options.trace)
    if isinstance(task, PackedTask) and _procedure.refute and task.negated and not trace:
        search = partial(_procedure.refute, _settings, task.clauses)
    else:
        task = task.unpacked() if isinstance(task, PackedTask) else task
        search = partial(_decider(task), task, trace)
    began = time.perf_counter()
    found = search()
    seconds = time.perf_counter() - began
    if found.follow_up:
        send_milestone((replace(found, follow_up=None), seconds))
        found = found.follow_up()
    return found, seconds


def _decider(task: Task) -> Decide:
    if task.logic == "classical" or (_procedure.takes_logic and _procedure.takes_logic(_settings, task.options)):
        return _decide
    from ncdp.solving.intuitionistic import decide_intuitionistically

    return partial(decide_intuitionistically, _in_full)


def _in_full(task: Task, trace: Trace) -> Answer:
    found = _decide(task, trace)
    return found.follow_up() if found.follow_up else found


@dataclass(frozen=True)
class Outcome:
    """`cause` is None for success, or else "bad_proof", "uncertified" or "output"."""

    cause: str | None = None
    reason: str = ""
    solver_steps: int = 0


def write_proof(task: Task, author: str, path: Path | None) -> Outcome:
    """The engine runs again, this time writing. Without a path, the proof is only checked."""
    from ncdp.proofs import checker
    from ncdp.proofs.writer import UncertifiedError, Writer

    try:
        with path.open("w+", encoding="ascii") if path else tempfile.TemporaryFile("w+", encoding="ascii") as stream:
            writer = Writer(stream, "unsat" if task.negated else "valid", author, task.logic)
            if not _decide(replace(task, proof=writer), Trace()).valid:
                return Outcome("bad_proof", f"{author} gave another answer when it was asked for the proof")
            if task.options.certify:
                stream.seek(0)
                formula = complement(task.formula) if task.negated else task.formula
                checker.check(map(str.encode, stream), formula, task.logic)
    except UncertifiedError as error:
        return Outcome("bad_proof" if error.is_unsound else "uncertified", str(error))
    except checker.WrongProofError as error:
        return Outcome("bad_proof", f"line {error.line} of its proof is wrong: {error}")
    except OSError as error:
        return Outcome("output", error.strerror or str(error))
    return Outcome(solver_steps=writer.solver_steps)
