"""Running CaDiCaL, and tracing what it learns."""

from pysat.solvers import Solver

from ncdp.engines.interface import Answer, Decide, Settings, Task, Trace, Warn
from ncdp.oracle import SOLVER
from ncdp.steps import MAX_STEPS
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import complement, disjunction


def start(settings: Settings, warn: Warn) -> Decide:
    return _decide


def _decide(task: Task, trace: Trace) -> Answer:
    clauses = tseitin(complement(task.formula))
    wants_proof = bool(trace or task.proof)
    if trace:
        trace.add("clauses", after=clauses.formula(), role="setup")
    with Solver(name=SOLVER, with_proof=wants_proof) as solver:
        for clause in clauses.clauses:
            solver.add_clause(clause)
        satisfiable = solver.solve()
        counts = solver.accum_stats()
        lines = (solver.get_proof() or []) if wants_proof else []
        literals = solver.get_model() or []
    _trace_lemmas(lines if trace else [], clauses, trace)
    if task.proof and not satisfiable:
        from ncdp.engines.cdcl.proof import certify_cdcl

        certify_cdcl(lines, clauses, task, task.proof)
    stats = {"steps": counts["decisions"], "clauses": len(clauses.clauses), **counts}
    model = {clauses.names[abs(literal) - 1]: literal > 0 for literal in literals}
    return Answer(not satisfiable, model if satisfiable else None, stats)


def _trace_lemmas(proof: list[str], clauses: Clauses, trace: Trace) -> None:
    """CaDiCaL shows the clauses that it learns and forgets, but not its decisions."""
    for line in proof[:MAX_STEPS]:
        literals = [clauses.literal(int(word)) for word in line.removeprefix("d").split()[:-1]]
        trace.add("forget" if line.startswith("d") else "learn", after=disjunction(literals))
