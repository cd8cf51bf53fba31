"""The engines `dp-normal` and `dp-defini`: Otten's clausal procedure, on two translations into clause form."""

import time
from collections.abc import Callable

from ncdp.engines.calls import calls_of, trace_calls
from ncdp.engines.interface import MAX_TRACE_STEPS, MAX_TRACE_TEXT, Answer, Decide, Task, Trace, Warn
from ncdp.engines.matrix_prover import Goal, MatrixProver
from ncdp.engines.options import Options
from ncdp_prolog import FOLDER
from ncdp_translations.clauses import Clauses
from ncdp_translations.definitional import plaisted_greenbaum
from ncdp_translations.distribution import cnf
from ncdp_translations.formula import Formula, complement
from ncdp_translations.matrix import Matrix, matrix_text


def start_normal(options: Options, warn: Warn) -> Decide:
    return _start(lambda negation: cnf(negation, "the disjunctive normal form"), warn)


def start_definitional(options: Options, warn: Warn) -> Decide:
    return _start(plaisted_greenbaum, warn)


def _start(translation: Callable[[Formula], Clauses], warn: Warn) -> Decide:
    prover = MatrixProver(FOLDER / "clausal.pl", warn)
    prover.prepare_watching()

    def decide(task: Task, trace: Trace) -> Answer:
        """Otten's clauses are conjunctions: they are the negated clauses of the negated formula."""
        began = time.process_time()
        clauses = translation(complement(task.formula))
        rows = [tuple(clauses.literal(-number) for number in clause) for clause in clauses.clauses]
        matrix = Matrix((*rows, tuple(range(len(rows)))))
        seconds = round(time.process_time() - began, 6)
        if trace:
            trace.add("clause form", matrix_text(matrix, MAX_TRACE_TEXT))
        goal = Goal(matrix)
        run = prover.watched(goal, task.options.memory, MAX_TRACE_STEPS if trace else 0)
        trace_calls(calls_of(run.events), goal.names, trace)
        stats = run.stats | {"clauses": len(rows), "atoms": len(clauses.names)}
        if task.options.stats:
            stats |= prover.plain(goal, task.options.memory).stats | {"translation_seconds": seconds}
        return Answer(run.valid, None if run.valid else run.values, stats)

    return decide
