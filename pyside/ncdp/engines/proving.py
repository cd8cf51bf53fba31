"""The worker's side of a proof: the engine runs again, this time writing."""

from dataclasses import dataclass, replace
from pathlib import Path

from ncdp.engines.interface import Decide, Task, Trace
from ncdp.proofs import checker
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp_translations.formula import complement


@dataclass(frozen=True)
class Outcome:
    """`cause` is None for success, or else "bad_proof", "uncertified" or "output"."""

    cause: str | None = None
    reason: str = ""
    solver_steps: int = 0


def write_proof(decide: Decide, task: Task, path: Path) -> Outcome:
    try:
        with path.open("w", encoding="ascii") as stream:
            writer = Writer(stream, "unsat" if task.negated else "valid", task.engine)
            if not decide(replace(task, proof=writer), Trace(lambda step: None, False)).valid:
                return Outcome("bad_proof", "the engine gave another answer when it ran again")
        if task.options.certify:
            with path.open("rb") as lines:
                checker.check(lines, complement(task.formula) if task.negated else task.formula)
    except UncertifiedError as error:
        return Outcome("bad_proof" if error.is_unsound else "uncertified", str(error))
    except checker.WrongProofError as error:
        return Outcome("bad_proof", f"line {error.line} of its proof is wrong: {error}")
    except OSError as error:
        return Outcome("output", error.strerror or str(error))
    return Outcome(solver_steps=writer.solver_steps)
