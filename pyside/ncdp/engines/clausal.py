"""The engines `dp-normal` and `dp-defini`: Otten's clausal procedure, clausal.pl, on two translations."""

import time
from collections.abc import Callable
from functools import partial

from ncdp.engines.prolog.calls import events_of
from ncdp.engines.prolog.loading import ProgramFile
from ncdp.engines.prolog.program import CallOutcome, Program, run_program
from ncdp.swipl.terms import Goal
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_prolog import FOLDER
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.definitional import plaisted_greenbaum
from ncdp_translations.clausal.distribution import cnf
from ncdp_translations.formula import Formula, complement
from ncdp_translations.matrix import flat_matrix


def start_normal(settings: Settings, warn: Warn) -> Decide:
    what = "the disjunctive normal form"
    return _start(partial(cnf, what=what, keep_tautologies=settings["keep_contradictions"]), warn)


def start_definitional(settings: Settings, warn: Warn) -> Decide:
    return _start(partial(plaisted_greenbaum, keep_tautologies=settings["keep_contradictions"]), warn)


def _start(translation: Callable[[Formula], Clauses], warn: Warn) -> Decide:
    program = Program(ProgramFile(FOLDER / "clausal.pl"), warn)
    program.prepare_watching()

    def decide(task: Task, trace: Trace) -> Answer:
        """Otten's clauses are conjunctions: they are the negated clauses of the negated formula."""
        began = time.process_time()
        clauses = translation(complement(task.formula))
        matrix = flat_matrix([clauses.literal(-number) for number in clause] for clause in clauses.clauses)
        timing = {"translation_seconds": round(time.process_time() - began, 6)} if task.options.stats else {}
        trace.add("clause form", after=matrix, role="setup")

        def conclude(run: CallOutcome) -> Answer:
            if trace:
                trace.extend(events_of(run.calls))
            return Answer(run.succeeded, None if run.succeeded else run.values)

        sizes = {"clauses": len(clauses.clauses), "atoms": len(clauses.names)}
        return run_program(program, Goal.of_matrix(matrix), task, trace, conclude, sizes | timing)

    return decide
