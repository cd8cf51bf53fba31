"""The engine `cdcl`: a solver of python-sat, and its proofs."""

import contextlib
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from pysat.solvers import Solver

from ncdp.catalog.bundled import SOLVERS
from ncdp.engines.dpll import ClauseLog, number_order
from ncdp.engines.learning import LearningSearch
from ncdp.formats.writers import dimacs_numbers, write_dimacs
from ncdp.proofs.cadical import code_of, codes_in, prove_formula, refutation_of
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.clausal.verbatim import PackedClauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.graph import TooLargeError

_QUICK_SOLVER, _LARGE, _BRIEFLY = "minisat22", 300_000, 2
"""For more than so many literals, it gets so many propagations for each."""


def write_drup(formula: Formula, proof: Path, problem: Path) -> None:
    """A refutation of clauses for the negation of a valid formula, and those clauses."""
    clauses = tseitin(complement(formula))
    numbers, refutation = dimacs_numbers(clauses), refutation_of(clauses.clauses)
    spelled = {code_of(sign * own): str(sign * n) for own, n in enumerate(numbers.values(), 1) for sign in (1, -1)}
    with proof.open("w") as stream:
        for step in refutation.steps[:-1] if refutation else ():
            print(*map(spelled.__getitem__, codes_in(step.literals)), 0, file=stream)
        print(0, file=stream)
    lines = write_dimacs(clauses, numbers).split("\n")  # some checkers take no comments
    problem.write_text("".join(f"{line}\n" for line in lines if not line.startswith("c")))


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, settings["solver"] or SOLVERS[0], settings["order"])


def refute(settings: Settings, clauses: PackedClauses) -> Answer:
    """Solve packed clauses.

    CaDiCaL 3 spends seconds on preprocessing a large file, so MiniSat first has a brief try.
    """
    names = clauses.names()
    if not settings["solver"] and len(clauses.literals) > _LARGE:
        with contextlib.suppress(TooLargeError):
            return _solve(_QUICK_SOLVER, clauses, names, propagations=len(clauses.literals) * _BRIEFLY)
    return _solve(settings["solver"] or SOLVERS[0], clauses, names)


def _decide(solver: str, order: Sequence[str], task: Task, trace: Trace) -> Answer:
    """Solve the task's clauses. Proofs always come from CaDiCaL 3, and traces from the textbook's procedure."""
    if task.proof:
        return Answer(prove_formula(task.proof, task.formula))
    clauses = tseitin(complement(task.formula))
    if trace and (answer := LearningSearch(ClauseLog(clauses, trace), number_order(clauses, task, order)).run()):
        return answer
    return _solve(solver, clauses.clauses, clauses.names)


def _solve(name: str, clauses: Iterable[Sequence[int]], names: Sequence[str], propagations: int = 0) -> Answer:
    with Solver(name=name) as solver:
        add, count = solver.solver.add_clause, 0
        for clause in clauses:
            add(clause)
            count += 1
        if propagations:
            solver.prop_budget(propagations)
        if (is_satisfiable := solver.solve_limited() if propagations else solver.solve()) is None:
            raise TooLargeError("it is not that easy")
        stats = {"clauses": count}
        with contextlib.suppress(NotImplementedError):  # Kissat counts nothing
            counts = solver.accum_stats()
            stats = {"steps": counts["decisions"], **stats, **counts}
        model = {names[abs(literal) - 1]: literal > 0 for literal in solver.get_model() or ()}
    return Answer(not is_satisfiable, model if is_satisfiable else None, stats)
