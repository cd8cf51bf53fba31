"""One started engine: it answers tasks in either logic, and writes proofs."""

import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

from ncdp.catalog.procedure import Procedure
from ncdp.catalog.settings import Settings
from ncdp.engines.interface import Decide, Trace, Warn
from ncdp.engines.intuitionistic import decide_intuitionistically
from ncdp.engines.starting import started
from ncdp.errors import Cause
from ncdp.messages import Answer, PackedTask, ProofOutcome, Task
from ncdp.proofs import checker
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp.workers.child import send_event, send_milestone
from ncdp_translations.formula import complement


class RunningEngine:
    def __init__(self, procedure: Procedure, settings: Settings, warn: Warn) -> None:
        self._procedure, self._settings = procedure, settings
        self._decide, self._refute = started(procedure, settings, warn)

    def answer(self, task: Task | PackedTask) -> tuple[Answer, float]:
        """With the seconds of the search. If work follows that, the pair is first sent as a milestone."""
        trace = Trace(send_event, task.options.trace, task.options.is_streaming)
        if isinstance(task, PackedTask) and self._refute and task.negated and not trace:
            search = partial(self._refute, task.clauses)
        else:
            task = task.unpacked() if isinstance(task, PackedTask) else task
            search = partial(self._decider(task), task, trace)
        began = time.perf_counter()
        found = search()
        seconds = time.perf_counter() - began
        if found.follow_up and not trace.is_endless:
            send_milestone((replace(found, follow_up=None), seconds))
            found = found.follow_up()
        return replace(found, follow_up=None), seconds

    def _decider(self, task: Task) -> Decide:
        takes_logic = self._procedure.takes_logic
        if task.logic == "classical" or (takes_logic and takes_logic(self._settings, task.options)):
            return self._decide
        return partial(decide_intuitionistically, self._in_full)

    def _in_full(self, task: Task, trace: Trace) -> Answer:
        found = self._decide(task, trace)
        return found.follow_up() if found.follow_up else found

    def write_proof(self, task: Task, author: str, path: Path | None) -> ProofOutcome:
        """The engine runs again, this time writing. Without a path, the proof is only checked."""
        try:
            with (
                path.open("w+", encoding="ascii") if path else tempfile.TemporaryFile("w+", encoding="ascii") as stream
            ):
                is_long = self._procedure.writes_long_proofs
                writer = Writer(stream, "unsat" if task.negated else "valid", author, task.logic, is_long)
                if not self._decide(replace(task, proof=writer), Trace()).valid:
                    return ProofOutcome(
                        Cause.BAD_PROOF, f"{author} gave another answer when it was asked for the proof"
                    )
                solver_steps = writer.solver_steps
                del writer  # its memory is now the checker's
                if task.options.certify:
                    stream.seek(0)
                    formula = complement(task.formula) if task.negated else task.formula
                    checker.check(map(str.encode, stream), formula, task.logic)
        except UncertifiedError as error:
            return ProofOutcome(Cause.BAD_PROOF if error.is_unsound else Cause.UNCERTIFIED, str(error))
        except checker.WrongProofError as error:
            return ProofOutcome(Cause.BAD_PROOF, f"line {error.line} of its proof is wrong: {error}")
        except OSError as error:
            return ProofOutcome(Cause.OUTPUT, error.strerror or str(error))
        return ProofOutcome(solver_steps=solver_steps)
