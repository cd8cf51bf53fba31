"""An engine inside its worker: importing its prover, answering tasks, and writing proofs."""

import resource
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ncdp.basics.errors import Cause
from ncdp.basics.steps import spell_subject
from ncdp.catalog.procedure import THEOREMS, Procedure
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Question, Truth
from ncdp.proofs import checker
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp.tasks.messages import Answer, Marks, PackedTask, ProofOutcome, Task, Timed
from ncdp.tasks.provers import Decide, Settings, Trace, Warn, give_up
from ncdp.workers.child import send_event, send_milestone
from ncdp_translations.clausal.verbatim import PackedClauses
from ncdp_translations.formula import require_usual_connectives

Refute = Callable[[PackedClauses], Answer]
"""A shortcut for a file of clauses: the answer for their negation."""


def start_prover(procedure: Procedure, settings: Settings, warn: Warn) -> tuple[Decide, Refute | None]:
    """Import a procedure's prover, and start it. A worker imports only the one that it runs."""
    shortcut = None
    match "function" if procedure.entry_point else procedure.name:
        case "otten":
            from ncdp.engines.otten.prover import start
        case "trvld":
            from ncdp.engines.trvld import start
        case "calculus":
            from ncdp.calculi.prover import start
        case "tuned":
            from ncdp.engines.tuned.prover import start
        case "dp-normal":
            from ncdp.engines.clausal import start_normal as start
        case "dp-defini":
            from ncdp.engines.clausal import start_definitional as start
        case "valuation":
            from ncdp.engines.valuation import start
        case "dpll":
            from ncdp.engines.dpll import start
        case "obdd":
            from ncdp.engines.obdd.prover import start
        case "table":
            from ncdp.engines.table import start
        case "flat":
            from ncdp.engines.flat import start
        case "external":
            from ncdp.engines.external import start
        case "target":
            from ncdp.engines.function.testing import start
        case "cdcl":
            from ncdp.engines.cdcl import refute, start

            shortcut = partial(refute, settings)
        case "function":
            from ncdp.engines.function.calling import start

            settings = {**settings, "_target": procedure.entry_point}
        case _:
            raise AssertionError(f"{procedure.name} has no prover of its own")
    return start(settings, warn), shortcut


def _read_cpu_clock() -> float:
    """The seconds for which the processor has worked for this process, and for the programs that it has run."""
    programs = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + programs.ru_utime + programs.ru_stime


class RunningEngine:
    def __init__(self, procedure: Procedure, settings: Settings, warn: Warn) -> None:
        self._procedure, self._settings = procedure, settings
        if settings.get("syntax"):
            from ncdp.engines.own_terms import load_syntax_file

            load_syntax_file(settings["syntax"])
        self._decide, self._refute = start_prover(procedure, settings, warn)
        self.laid_over: tuple[str, ...] = getattr(self._decide, "laid_over", ())  # only the prover of `otten` has it
        self.marks: Marks = getattr(self._decide, "marks", Marks())  # and only functions have these

    def answer(self, task: Task | PackedTask) -> Timed:
        """The answer, and the time of the search. If more work follows, the answer is first sent as a milestone."""
        trace = Trace(send_event, task.options.trace, task.options.is_streaming)
        if isinstance(task, PackedTask) and self._refute and task.negated and not trace:
            search = partial(self._refute, task.clauses)
        else:
            task = task.unpack() if isinstance(task, PackedTask) else task
            search = partial(self._decider(task), task, trace)
        began, cpu_began = time.perf_counter(), _read_cpu_clock()
        found = search()
        cpu_seconds, seconds = _read_cpu_clock() - cpu_began, time.perf_counter() - began
        has_failed = not found.valid and found.countermodel is None and found.kripke is None
        if has_failed and self._settings.get("expect") == THEOREMS and not task.options.is_judged:
            raise give_up("it has found no proof, and it is said to do no more than prove")
        if found.follow_up and not trace.is_endless:
            send_milestone(Timed(replace(found, follow_up=None), seconds, cpu_seconds))
            found = found.follow_up()
        return Timed(replace(found, follow_up=None), seconds, cpu_seconds)

    def _decider(self, task: Task) -> Decide:
        if task.logic.is_boolean:
            require_usual_connectives(task.formula)
            return self._decide
        return self._decide if self._procedure.decides_itself(self._settings, task.options) else self._decide_reduced

    def _decide_reduced(self, task: Task, trace: Trace) -> Answer:
        """Answer each question of the logic's reduction, and add up the work."""
        options = replace(task.options, logic=DEFAULT_LOGIC, is_racing=True)
        stats, unsound = Counter[str](), dict[str, None]()

        def ask(question: Question) -> Truth:
            require_usual_connectives(question.formula)
            if trace:
                size = f"{question.worlds} worlds: " if question.worlds else ""
                trace.add(question.name, size + spell_subject(question.formula), after=question.formula)
            answer = self._in_full(Task(question.formula, options), trace)
            unsound.update(dict.fromkeys(answer.unsound_rules))
            stats.update(steps=answer.stats.get("steps", 0), rounds=1)
            if question.worlds:
                stats["worlds"] = question.worlds
            return Truth(answer.valid, answer.countermodel)

        truth = task.logic.reduce(task.formula, ask)
        if truth.valid is None:
            raise give_up(f"the reduction of the logic {task.logic} gives no verdict")
        return Answer(truth.valid, truth.assignment, dict(stats), tuple(unsound), truth.kripke)

    def _in_full(self, task: Task, trace: Trace) -> Answer:
        found = self._decide(task, trace)
        return found.follow_up() if found.follow_up else found

    def write_proof(self, task: Task, author: str, path: Path | None) -> ProofOutcome:
        """The engine runs again, this time writing. Without a path, the proof is only checked."""
        try:
            with (
                path.open("w+", encoding="ascii") if path else tempfile.TemporaryFile("w+", encoding="ascii") as stream
            ):
                logic, is_long = task.logic, self._procedure.writes_long_proofs
                writer = Writer(stream, "unsat" if task.negated else "valid", author, str(logic), is_long)
                if not self._write_steps(replace(task, proof=writer), writer):
                    return ProofOutcome(
                        Cause.BAD_PROOF, f"{author} gave another answer when it was asked for the proof"
                    )
                solver_steps = writer.solver_steps
                del writer  # its memory is now the checker's
                if task.options.certify:
                    stream.seek(0)
                    checker.check(map(str.encode, stream), task.given, logic.start_checking())
        except UncertifiedError as error:
            return ProofOutcome(Cause.BAD_PROOF if error.is_unsound else Cause.UNCERTIFIED, str(error))
        except checker.WrongProofError as error:
            return ProofOutcome(Cause.BAD_PROOF, f"line {error.line} of its proof is wrong: {error}")
        except OSError as error:
            return ProofOutcome(Cause.OUTPUT, error.strerror or str(error))
        return ProofOutcome(solver_steps=solver_steps)

    def _write_steps(self, task: Task, writer: Writer) -> bool:
        """Write the lines after the header, and say whether the formula is valid."""
        if task.logic.is_boolean:
            return self._decide(task, Trace()).valid
        return task.logic.write_proof(task.formula, writer)
