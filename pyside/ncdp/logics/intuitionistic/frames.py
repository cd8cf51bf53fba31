"""The shapes that the logics above intuitionistic logic ask of a Kripke model: one last world, or a chain."""

from dataclasses import replace
from itertools import pairwise

from ncdp.logics.intuitionistic.kripke import find_forcing_worlds, forces, minimize_model
from ncdp_translations.formula import Formula, iff, make, subformulas
from ncdp_translations.semantics import Kripke, World


def list_last_worlds(model: Kripke) -> list[int]:
    parents = {world.parent for world in model}
    return [number for number in range(len(model)) if number not in parents]


def join_last_worlds(model: Kripke) -> Kripke:
    """The model, in which the last worlds are marked as copies of one. They must force the same atoms."""
    first, *copies = list_last_worlds(model)
    return tuple(replace(world, same_as=first) if number in copies else world for number, world in enumerate(model))


def _list_theories(model: Kripke, formula: Formula) -> list[dict[Formula, None]]:
    """The different sets of subformulas that worlds force, the smallest first. `A xor B` has the part `A <=> B`."""
    equivalences = [iff(*node.args) for node in subformulas(formula) if node.op == "xor"]
    order = subformulas(make("and", (formula, formula, *equivalences)))[:-1]
    forced = find_forcing_worlds(order, model)
    theories = {tuple(node for node in order if forced[node] >> world & 1): None for world in range(len(model))}
    return list(map(dict.fromkeys, sorted(theories, key=len)))


def find_forks(model: Kripke, formula: Formula) -> list[tuple[Formula, Formula]]:
    """Pairs of subformulas of which each is forced somewhere without the other. A chain has none."""
    forks = []
    for one, other in pairwise(_list_theories(model, formula)):
        if not one.keys() <= other.keys():
            forks.append((next(a for a in one if a not in other), next(b for b in other if b not in one)))
    return list(dict.fromkeys(forks))


def straighten(model: Kripke, formula: Formula) -> Kripke:
    """A chain that refutes the formula if the model does. The model must have no forks."""
    chain = tuple(
        World(number - 1 if number else None, tuple(node.name for node in theory if node.name))
        for number, theory in enumerate(_list_theories(model, formula))
    )
    return chain if forces(chain, formula) else minimize_model(chain, formula)
