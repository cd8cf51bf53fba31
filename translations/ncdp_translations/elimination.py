"""Orders in which to eliminate the atoms of a conjunction, so that few of them are related at any one time.

Two atoms are *neighbours* if they occur in one conjunct. Eliminating an atom makes its neighbours each other's.
"""

import heapq
from collections.abc import Iterable

from ncdp_translations.gates import ATOM, Gates

Neighbours = dict[int, set[int]]
"""By the numbers of the atoms' gates. Each atom is its own neighbour."""
_MAX_WORK = 5_000_000
"""In gates visited and pairs of neighbours. A graph that needs more is too dense for any order to help."""


def conjuncts(gates: Gates, literal: int) -> tuple[int, ...]:
    """Of a simplified literal."""
    return gates.gates[literal].operands if gates.is_conjunction(literal) else (literal,)


def neighbours(gates: Gates, parts: Iterable[int]) -> Neighbours | None:
    """None if the graph is too dense."""
    graph: Neighbours = {}
    work = 0
    for part in parts:
        below = gates.below(part)
        atoms = [number for number in below if gates.gates[number].kind == ATOM]
        work += len(below) + len(atoms) ** 2
        if work > _MAX_WORK:
            return None
        for number in atoms:
            graph.setdefault(number, set()).update(atoms)
    return graph


def sweep(graph: Neighbours, first: Iterable[int] = ()) -> list[int]:
    """One front moves through the graph. Its next atom is the one that adds the fewest to it, and then the oldest."""
    unseen = {atom: len(around) for atom, around in graph.items()}
    seen_at: dict[int, int] = {}
    order: dict[int, None] = {}
    for start in (*first, *sorted(graph, key=unseen.__getitem__)):
        front = [(0, 0, start)]
        while front:
            atom = heapq.heappop(front)[-1]
            if atom in order:
                continue
            order[atom] = None
            touched = set()
            for new in (other for other in graph[atom] if other not in seen_at):
                seen_at[new] = len(order)
                touched |= graph[new]
                for other in graph[new]:
                    unseen[other] -= 1
            for other in touched:
                if other in seen_at and other not in order:
                    heapq.heappush(front, (unseen[other], seen_at[other], other))
    return list(order)


def widest_front(graph: Neighbours, order: Iterable[int]) -> int:
    """The most atoms that are ever neighbours of eliminated ones, and not eliminated themselves."""
    seen, widest = set[int](), 0
    for done, atom in enumerate(order, 1):
        seen |= graph[atom]
        widest = max(widest, len(seen) - done)
    return widest


def least_degree(graph: Neighbours) -> list[int]:
    """The next atom is the one with the fewest neighbours, wherever it is. This suits graphs that branch like trees."""
    left = {atom: set(around) for atom, around in graph.items()}
    waiting = sorted((len(around), atom) for atom, around in left.items())
    order, work = [], 0
    while waiting and work < _MAX_WORK:
        degree, atom = heapq.heappop(waiting)
        if degree == len(left.get(atom, ())):
            order.append(atom)
            around = left.pop(atom) - {atom}
            work += len(around) ** 2
            for other in around:
                left[other] |= around
                left[other].remove(atom)
                heapq.heappush(waiting, (len(left[other]), other))
    return order + sorted(left, key=lambda atom: len(left[atom]))


def promising_orders(gates: Gates, root: int, parts: Iterable[int]) -> list[tuple[int, ...]]:
    """For the atoms below the root. First occurrence suits circuits, whose parts share most of their atoms."""
    by_occurrence = [number for number in gates.below(root) if gates.gates[number].kind == ATOM]
    graph = neighbours(gates, parts)
    orders = [sweep(graph), least_degree(graph), by_occurrence] if graph else [by_occurrence]
    return list(dict.fromkeys(map(tuple, orders)))
