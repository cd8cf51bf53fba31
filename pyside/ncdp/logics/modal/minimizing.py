"""Making a modal countermodel small."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product

from ncdp.logics.modal.frames import Conditions, Relation, close_relation, is_frame
from ncdp.logics.modal.kripke import find_worlds_where_true, list_successors
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.semantics import Kripke, World

_EFFORT = 300_000
"""How many values of a subformula at a world may be worked out in all. That takes a small part of a second."""


def make_model(true: Sequence[tuple[str, ...]], sees: Relation, root: int = 0) -> Kripke:
    """The model of the worlds that can be reached from the root, which are numbered from there."""
    numbers = {root: 0}
    for world in (reached := [root]):
        for other in sorted(sees[world]):
            if other not in numbers:
                numbers[other] = len(reached)
                reached.append(other)
    return tuple(World(true=true[old], sees=tuple(sorted(map(numbers.__getitem__, sees[old])))) for old in reached)


def minimize_model(model: Kripke, formula: Formula, conditions: Conditions) -> Kripke:
    """A countermodel from which no world, step or true atom can be taken, unless it is too large to try them all."""
    order, effort, is_changed = subformulas(formula), _EFFORT, True
    while is_changed:
        is_changed = False
        for list_changes in (_move_root, _drop_worlds, _merge_worlds, _drop_steps, _drop_atoms):
            place = 0
            while (effort := effort - len(order) * len(model)) > 0:
                if (smaller := next(list_changes(model, conditions, place), None)) is None:
                    break
                is_smaller = _measure(smaller) < _measure(model) and is_frame(list_successors(smaller), conditions)
                if is_smaller and not find_worlds_where_true(order, smaller)[formula] & 1:
                    model, is_changed = smaller, True
                else:
                    place += 1
    return model


def _measure(model: Kripke) -> tuple[int, int]:
    return len(model), sum(len(world.sees or ()) + len(world.true) for world in model)


def _rebuild_without(gone: int, model: Kripke, sees: Relation, conditions: Conditions) -> Kripke:
    others = [set() if world == gone else seen - {gone} for world, seen in enumerate(sees)]
    return make_model([world.true for world in model], close_relation(others, conditions))


def _move_root(model: Kripke, conditions: Conditions, start: int) -> Iterator[Kripke]:
    """Each of these functions gives some changed models, and leaves out those before the `start`."""
    for root in range(1 + start, len(model)):
        yield make_model([world.true for world in model], list_successors(model), root)


def _drop_worlds(model: Kripke, conditions: Conditions, start: int) -> Iterator[Kripke]:
    for gone in range(1 + start, len(model)):
        yield _rebuild_without(gone, model, list_successors(model), conditions)


def _merge_worlds(model: Kripke, conditions: Conditions, start: int) -> Iterator[Kripke]:
    """Whoever saw one world sees another instead."""
    for gone, kept in islice(product(range(1, len(model)), range(len(model))), start, None):
        sees = [seen | {kept} if gone in seen else seen for seen in list_successors(model)]
        yield _rebuild_without(gone, model, sees, conditions)


def _drop_steps(model: Kripke, conditions: Conditions, start: int) -> Iterator[Kripke]:
    sees = list_successors(model)
    for step in [(world, other) for world, seen in enumerate(sees) for other in sorted(seen)][start:]:
        gone = {step, step[::-1]} if "symmetric" in conditions else {step}
        kept = [{other for other in seen if (world, other) not in gone} for world, seen in enumerate(sees)]
        yield make_model([world.true for world in model], kept)


def _drop_atoms(model: Kripke, conditions: Conditions, start: int) -> Iterator[Kripke]:
    for number, name in [(number, name) for number, world in enumerate(model) for name in world.true][start:]:
        world = replace(model[number], true=tuple(other for other in model[number].true if other != name))
        yield (*model[:number], world, *model[number + 1 :])
