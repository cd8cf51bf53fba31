"""The engine `cdcl`: CaDiCaL, on the Tseitin clauses of the negated formula."""

from pysat.solvers import Solver

from ncdp.engines.interface import MAX_TRACE_STEPS, Answer, Decide, Task, Trace, Warn, shown
from ncdp.engines.options import Options
from ncdp.oracle import SOLVER
from ncdp_translations.clauses import Clauses
from ncdp_translations.definitional import tseitin
from ncdp_translations.formula import complement, disjunction


def start(options: Options, warn: Warn) -> Decide:
    return _decide


def _decide(task: Task, trace: Trace) -> Answer:
    clauses = tseitin(complement(task.formula))
    if trace:
        trace.add("clauses", shown(clauses.formula()))
    with Solver(name=SOLVER, with_proof=bool(trace)) as solver:
        for clause in clauses.clauses:
            solver.add_clause(clause)
        satisfiable = solver.solve()
        counts = solver.accum_stats()
        if trace:
            _trace_lemmas(solver.get_proof() or [], clauses, trace)
        literals = solver.get_model() or []
    stats = {"steps": counts["decisions"], "clauses": len(clauses.clauses), **counts}
    model = {clauses.names[abs(literal) - 1]: literal > 0 for literal in literals}
    return Answer(not satisfiable, model if satisfiable else None, stats)


def _trace_lemmas(proof: list[str], clauses: Clauses, trace: Trace) -> None:
    """CaDiCaL shows the clauses that it learns and forgets, but not its decisions."""
    for line in proof[:MAX_TRACE_STEPS]:
        literals = [clauses.literal(int(word)) for word in line.removeprefix("d").split()[:-1]]
        trace.add("forget" if line.startswith("d") else "learn", shown(disjunction(literals)))
