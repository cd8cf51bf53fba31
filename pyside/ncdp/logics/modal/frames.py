"""The conditions on a frame: which follow from which, testing them, and adding the steps that they call for.

A relation has for each world the numbers of the worlds that it sees.
"""

from collections.abc import Callable, Collection, Iterable, Sequence, Set
from graphlib import CycleError, TopologicalSorter

CONDITIONS = ("reflexive", "serial", "symmetric", "transitive", "euclidean", "well-founded")
Conditions = frozenset[str]
Relation = Sequence[Set[int]]
_CONSEQUENCES = (
    ({"reflexive"}, "serial"),
    ({"reflexive", "euclidean"}, "symmetric"),
    ({"symmetric", "euclidean"}, "transitive"),
    ({"symmetric", "transitive"}, "euclidean"),
    ({"serial", "symmetric", "transitive"}, "reflexive"),
)


def with_consequences(conditions: Iterable[str]) -> Conditions:
    """These conditions, and all that follow from them."""
    known = set(conditions)
    while further := {then for given, then in _CONSEQUENCES if given <= known} - known:
        known |= further
    return frozenset(known)


def describe_frames(conditions: Collection[str]) -> str:
    """The conditions in words, such as "reflexive and transitive"."""
    plain = {"serial"} if "reflexive" in conditions else set()
    *others, last = [each for each in CONDITIONS if each in conditions and each not in plain]
    return f"{', '.join(others)} and {last}" if others else last


def is_frame(sees: Relation, conditions: Conditions) -> bool:
    """Whether the relation meets the conditions. A finite one is well-founded if it has no cycle."""
    tests: dict[str, Callable[[], bool]] = {
        "reflexive": lambda: all(world in seen for world, seen in enumerate(sees)),
        "serial": lambda: all(sees),
        "symmetric": lambda: all(world in sees[other] for world, seen in enumerate(sees) for other in seen),
        "transitive": lambda: all(sees[other] <= seen for seen in sees for other in seen),
        "euclidean": lambda: all(seen <= sees[other] for seen in sees for other in seen),
        "well-founded": lambda: _has_no_cycle(sees),
    }
    return all(tests[condition]() for condition in conditions)


def _has_no_cycle(sees: Relation) -> bool:
    try:
        TopologicalSorter(dict(enumerate(sees))).prepare()
    except CycleError:
        return False
    return True


def close_relation(steps: Relation, conditions: Conditions) -> list[set[int]]:
    """The relation with the further steps that the conditions call for. In a serial one, a last world sees itself."""
    sees = [set(seen) for seen in steps]
    for world, seen in enumerate(sees):
        seen.update([world] if "reflexive" in conditions else [])
    size = -1
    while size < (size := sum(map(len, sees))):
        for world, seen in reversed(list(enumerate(sees))):
            for other in list(seen):
                if "symmetric" in conditions:
                    sees[other].add(world)
                if "transitive" in conditions:
                    seen |= sees[other]
                if "euclidean" in conditions:
                    sees[other] |= seen
    return [seen or ({world} if "serial" in conditions else seen) for world, seen in enumerate(sees)]
