"""The engine `flat`: it runs the search for a countermodel by flat clauses, and traces or proves what it learns."""

from functools import partial

from ncdp.engines import cdcl as cdcl
from ncdp.logics.intuitionistic import kripke
from ncdp.logics.intuitionistic.flat_clauses import UnsignedGates
from ncdp.logics.intuitionistic.search import LearnedClause, WorldSearch, derivation, proof_lines, unfold_to_tree
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.formula import conjunction, implies


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, cdcl.start({"solver": None, "order": ()}, warn))


def _decide(classically: Decide, task: Task, trace: Trace) -> Answer:
    """Search for a countermodel. In a Boolean question no implication needs a witness, so a solver answers that."""
    if task.logic.is_boolean:
        return classically(task, trace)
    names = UnsignedGates(task.formula)
    search = WorldSearch(names, partial(_trace_lemma, names, trace))
    world = search.countermodel()
    stats = {
        "steps": search.questions,
        "rounds": search.questions,
        "lemmas": len(search.lemmas),
        "worlds": search.worlds,
    }
    if world is not None:
        model = kripke.minimize_model(unfold_to_tree(world, names), task.formula)
        trace.add("countermodel", f"{len(model)} worlds", role="open")
        return Answer(False, stats=stats, kripke=model)
    trace.add("entailed", "the flat clauses entail the formula", role="closed")
    if task.proof:
        task.proof.copy(proof_lines(names, derivation(names, search.lemmas)))
    return Answer(True, stats=stats)


def _trace_lemma(names: UnsignedGates, trace: Trace, lemma: LearnedClause) -> None:
    if trace:
        implication = names.gates[lemma.implication].formula
        assumptions = [names.gates[gate].formula for gate in lemma.assumptions]
        trace.add("learn", after=implies(conjunction(assumptions), implication) if assumptions else implication)
