"""Running the search: its trace, its proof, and its countermodel as a tree."""

from functools import partial

from ncdp.catalog.procedure import Settings
from ncdp.engines import cdcl as cdcl
from ncdp.engines.flat.proof import derivation, proof_lines
from ncdp.engines.flat.search import Lemma, Search, World
from ncdp.engines.interface import Decide, Trace, Warn
from ncdp.messages import Answer, Task
from ncdp_translations.formula import conjunction, implies
from ncdp_translations.graph import TooLargeError
from ncdp_translations.intuitionistic import kripke
from ncdp_translations.intuitionistic.gates import UnsignedGates

_MAX_WORLDS = 1_000_000


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, cdcl.start({"solver": None}, warn))


def _decide(classically: Decide, task: Task, trace: Trace) -> Answer:
    """Classically, no implication needs a witness, and what remains is one question to a solver."""
    if task.logic == "classical":
        return classically(task, trace)
    names = UnsignedGates(task.formula)
    search = Search(names, partial(_trace_lemma, names, trace))
    world = search.countermodel()
    stats = {
        "steps": search.questions,
        "rounds": search.questions,
        "lemmas": len(search.lemmas),
        "worlds": search.worlds,
    }
    if world is not None:
        model = kripke.minimized(_tree(world, names), task.formula)
        trace.add("countermodel", f"{len(model)} worlds", role="open")
        return Answer(False, stats=stats, kripke=model)
    trace.add("entailed", "the flat clauses entail the formula", role="closed")
    if task.proof:
        task.proof.copy(proof_lines(names, derivation(names, search.lemmas)))
    return Answer(True, stats=stats)


def _trace_lemma(names: UnsignedGates, trace: Trace, lemma: Lemma) -> None:
    if trace:
        implication = names.gates[lemma.implication].formula
        assumptions = [names.gates[gate].formula for gate in lemma.assumptions]
        trace.add("learn", after=implies(conjunction(assumptions), implication) if assumptions else implication)


def _tree(root: World, names: UnsignedGates) -> kripke.Kripke:
    """A world that the search has used twice stands twice."""
    atoms = {gate: formula.name for gate, (kind, _, formula) in names.gates.items() if kind == "atom"}
    places: list[tuple[int | None, World]] = [(None, root)]
    for number, (_, world) in enumerate(places):
        places += [(number, later) for later in world.later]
        if len(places) > _MAX_WORLDS:
            raise TooLargeError(f"as a tree, the countermodel has more than {_MAX_WORLDS:,} worlds")
    return tuple(
        kripke.World(parent, tuple(name for gate, name in atoms.items() if gate in world.forced))
        for parent, world in places
    )
