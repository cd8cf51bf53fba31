"""The engine `otten`: build the matrix, apply the pure rule once (his footnote 5), and call dp/1."""

import time
from pathlib import Path

from ncdp.engines.call_audit import first_unsound
from ncdp.engines.calls import calls_of, trace_calls
from ncdp.engines.interface import (
    MAX_TRACE_STEPS,
    MAX_TRACE_TEXT,
    Answer,
    Decide,
    ProverError,
    Task,
    Trace,
    Warn,
)
from ncdp.engines.matrix_prover import Goal, MatrixProver, Run
from ncdp.engines.options import Options
from ncdp.engines.self_reduction import mended_countermodel
from ncdp_prolog import FOLDER
from ncdp_translations.matrix import build_matrix, matrix_text, prolog_atom
from ncdp_translations.nnf import pure_literals

_NODES_PER_MEGABYTE = 10_000
"""A list cell takes 24 bytes, and a split holds the matrix and its reduced copies."""


def start(options: Options, warn: Warn) -> Decide:
    prover = MatrixProver(Path(options.listing) if options.listing else FOLDER / "otten.pl", warn)
    if not options.listing:
        prover.prepare_watching()

    def decide(task: Task, trace: Trace) -> Answer:
        began, memory = time.process_time(), task.options.memory
        limit = int(min(memory, 2**24) * _NODES_PER_MEGABYTE)
        pure = pure_literals(task.formula)
        matrix = task.matrix if task.matrix and not pure else build_matrix(task.formula, pure, limit)
        if task.proof:
            from ncdp.engines.search_proofs import certify_otten

            return certify_otten(prover, Goal(matrix), pure, task, task.proof)
        timing = {"translation_seconds": round(time.process_time() - began, 6)} if task.options.stats else {}
        if trace and pure:
            values = ", ".join(f"{prolog_atom(name)} := {str(value).lower()}" for name, value in pure.items())
            trace.add("pure", values)
        if trace:
            trace.add("matrix", matrix_text(matrix, MAX_TRACE_TEXT))
        run = _run(prover, Goal(matrix), task.options, trace)
        run.stats |= timing
        if run.valid:
            return Answer(True, stats=run.stats)
        model = mended_countermodel(
            task.formula,
            run.values | pure,
            lambda values: prover.plain(Goal(build_matrix(task.formula, pure | values, limit)), memory).valid,
        )
        return Answer(False, model | pure, run.stats)

    return decide


def _run(prover: MatrixProver, goal: Goal, options: Options, trace: Trace) -> Run:
    """A listing's verdict always comes from its plain copy. It is watched as well when more is wanted."""
    plain = prover.plain(goal, options.memory) if options.listing or options.stats else None
    if plain and plain.valid and not (options.stats or trace or options.check_steps):
        return plain
    watched = prover.watched(goal, options.memory, MAX_TRACE_STEPS if trace or options.check_steps else 0)
    calls = calls_of(watched.events)
    if trace:
        trace_calls(calls, goal.names, trace)
    if options.check_steps and (blame := first_unsound(calls, goal.names)):
        trace.blame(blame)
    if plain:
        if plain.valid != watched.valid:
            raise ProverError("dp/1 gave two different answers for the same matrix")
        watched.stats |= plain.stats
    return watched
