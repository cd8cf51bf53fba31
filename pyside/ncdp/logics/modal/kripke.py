"""Truth in a Kripke model. Every modal countermodel is checked here, so this uses nothing of the search."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ncdp_translations.formula import Formula
from ncdp_translations.language import BOX, DIAMOND
from ncdp_translations.semantics import World, extend_rows


def is_well_formed(model: Sequence[World]) -> bool:
    """Whether the model has a world, and each world says which others it sees."""
    return bool(model) and all(
        world.sees is not None and all(other in range(len(model)) for other in world.sees) for world in model
    )


def list_successors(model: Sequence[World]) -> list[frozenset[int]]:
    return [frozenset(world.sees or ()) for world in model]


def _as_bits(flags: Iterable[bool]) -> int:
    return int("".join(map("01".__getitem__, flags))[::-1], 2)


def find_worlds_where_true(order: Sequence[Formula], model: Sequence[World]) -> dict[Formula, int]:
    """The worlds at which each of a formula's `subformulas` is true, as a number in which world i is bit i."""
    everywhere, sees = (1 << len(model)) - 1, list_successors(model)
    holding = defaultdict[str, int](int)
    for number, world in enumerate(model):
        for name in world.true:
            holding[name] |= 1 << number

    def seeing_none_of(worlds: int) -> int:
        numbers = {number for number, digit in enumerate(reversed(f"{worlds:b}")) if digit == "1"}
        return _as_bits(map(numbers.isdisjoint, sees))

    true: dict[Formula, int] = {}
    for node in order:
        if node.op == BOX:
            true[node] = seeing_none_of(everywhere ^ true[node.args[0]])
        elif node.op == DIAMOND:
            true[node] = everywhere ^ seeing_none_of(true[node.args[0]])
        else:
            extend_rows(true, (node,), holding, everywhere)
    return true
