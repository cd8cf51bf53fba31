"""Kripke models, and forcing. Every intuitionistic countermodel is checked here, so this uses no translation."""

from collections.abc import Sequence

from ncdp_translations.formula import Formula, UnknownConnectiveError, subformulas
from ncdp_translations.semantics import Kripke, World


def is_well_formed(model: Sequence[World]) -> bool:
    """Whether the model is a tree with root 0, in which what is true stays true."""
    return (
        bool(model)
        and all(world.sees is None for world in model)
        and model[0].parent is None
        and all(
            world.parent is not None and 0 <= world.parent < number and set(model[world.parent].true) <= set(world.true)
            for number, world in enumerate(model[1:], 1)
        )
    )


def find_forcing_worlds(order: Sequence[Formula], model: Sequence[World]) -> dict[Formula, int]:
    """The worlds that force each of a formula's `subformulas`, as a number in which world i is bit i.

    `~A` is `A => false`, `A <=> B` is `(A => B) & (B => A)`, and `A xor B` is `~(A <=> B)`.
    """
    everywhere = (1 << len(model)) - 1
    at_or_below: list[int] = []
    holding: dict[str, int] = {}
    for number, world in enumerate(model):
        at_or_below.append(1 << number | (0 if world.parent is None else at_or_below[world.parent]))
        for name in world.true:
            holding[name] = holding.get(name, 0) | 1 << number

    def never_from_here_on(failing: int) -> int:
        seeing = 0
        while failing := failing & ~seeing:
            seeing |= at_or_below[failing.bit_length() - 1]
        return everywhere ^ seeing

    forced: dict[Formula, int] = {}
    for node in order:
        parts = [forced[operand] for operand in node.args]
        worlds = everywhere if node.op in ("and", "true") else holding.get(node.name, 0)
        if node.op in ("and", "or"):
            for part in parts:
                worlds = worlds & part if node.op == "and" else worlds | part
        elif node.op == "not":
            worlds = never_from_here_on(parts[0])
        elif node.op == "implies":
            worlds = never_from_here_on(parts[0] & ~parts[1])
        elif node.op == "iff":
            worlds = never_from_here_on(parts[0] ^ parts[1])
        elif node.op == "xor":
            worlds = never_from_here_on(never_from_here_on(parts[0] ^ parts[1]))
        elif node.op not in ("atom", "true", "false"):
            raise UnknownConnectiveError(node.op)
        forced[node] = worlds
    return forced


def forces(worlds: Sequence[World], formula: Formula) -> bool:
    """Whether world 0 forces the formula."""
    if not is_well_formed(worlds):
        raise ValueError("a Kripke model is a tree with root 0, in which atoms stay true")
    return bool(find_forcing_worlds(subformulas(formula), worlds)[formula] & 1)


def restrict_model(model: Sequence[World], kept: Sequence[int]) -> Kripke:
    """The given worlds, in the same order relation. The first must lie below the others."""
    number = {old: new for new, old in enumerate(kept)}
    worlds = [World(None, model[kept[0]].true)]
    for old in kept[1:]:
        parent = model[old].parent
        while parent is not None and parent not in number:
            parent = model[parent].parent
        worlds.append(World(number[parent or 0], model[old].true))
    return tuple(worlds)


def minimize_model(model: Kripke, formula: Formula) -> Kripke:
    """A countermodel from which no world, and no world with all above it, can be taken."""
    order = subformulas(formula)

    def above(world: int) -> list[int]:
        found = {world: None}
        for other in range(world + 1, len(model)):
            if model[other].parent in found:
                found[other] = None
        return list(found)

    while True:
        refuting = ~find_forcing_worlds(order, model)[formula] & ((1 << len(model)) - 1)
        size, model = len(model), restrict_model(model, above(refuting.bit_length() - 1))
        for with_subtree in (True, False):
            world = 1
            while world < len(model):
                gone = set(above(world)) if with_subtree else {world}
                smaller = restrict_model(model, [other for other in range(len(model)) if other not in gone])
                if find_forcing_worlds(order, smaller)[formula] & 1:
                    world += 1
                else:
                    model = smaller
        if len(model) == size:
            return model
