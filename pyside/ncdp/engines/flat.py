"""The engine `flat`: it runs the search of a logic with worlds, and traces the clauses that this learns."""

from functools import partial

from ncdp.engines import cdcl as cdcl
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, cdcl.start({"solver": None, "order": ()}, warn))


def _decide(by_solver: Decide, task: Task, trace: Trace) -> Answer:
    """Search for a countermodel. A Boolean question needs no second world, so a solver answers that."""
    if task.logic.is_boolean:
        return by_solver(task, trace)
    truth, stats = task.logic.search(task.formula, trace.add_formula if trace else None)
    if truth.kripke:
        trace.add("countermodel", f"{len(truth.kripke)} worlds", role="open")
    else:
        trace.add("entailed", "the flat clauses entail the formula", role="closed")
    return Answer(bool(truth.valid), stats=stats, kripke=truth.kripke)
