"""Orders of a formula's atoms: one that follows its structure, and those in which to eliminate them.

Colour refinement splits the literals into classes that play different roles. Then one literal of the first class is
singled out, and so on. Symmetric parts of a formula come out in matching orders, however its clauses were shuffled.

Two atoms are *neighbours* if they occur in one conjunct. Eliminating an atom makes its neighbours each other's.
"""

import heapq
from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from itertools import groupby

from ncdp_translations.gates import AND, ATOM, IFF, Gates

_MAX_DEGREE = 2**30
_DOWN, _UP, _COMPLEMENT = 1, _MAX_DEGREE, _MAX_DEGREE**2
"""The weights of edges: to an operand, to a parent, and to the complement. They are the places of a number in base
`_MAX_DEGREE`, so one sum counts a vertex's edges of all three kinds, and sorts as the triple of those counts would."""
_Edges = dict[int, list[tuple[int, int]]]
Neighbours = dict[int, set[int]]
"""By the numbers of the atoms' gates. Each atom is its own neighbour."""
_MAX_WORK = 5_000_000
"""In gates visited and pairs of neighbours. A graph that needs more is too dense for any order to help."""


class _Partition:
    """Classes of vertices, as stretches of `order`.

    Hopcroft's rule keeps all refinement within O(edges log vertices).
    """

    def __init__(self, classes: Sequence[Sequence[int]], edges: _Edges) -> None:
        self.edges = edges
        self.order = [vertex for members in classes for vertex in members]
        self.place = {vertex: index for index, vertex in enumerate(self.order)}
        self.bounds = [[self.place[members[0]], self.place[members[-1]] + 1] for members in classes if members]
        self.cell = {v: cell for cell, (start, end) in enumerate(self.bounds) for v in self.order[start:end]}
        self.queue = deque(range(len(self.bounds)))
        self.queued = set(self.queue)

    def refine(self) -> None:
        while self.queue:
            self.queued.remove(splitter := self.queue.popleft())
            counts: dict[int, int] = defaultdict(int)
            for vertex in self.order[slice(*self.bounds[splitter])]:
                for neighbour, weight in self.edges[vertex]:
                    counts[neighbour] += weight
            touched = defaultdict(list)
            for vertex in counts:
                start, end = self.bounds[cell := self.cell[vertex]]
                if end - start > 1:
                    touched[cell].append(vertex)
            for cell in sorted(touched, key=self.bounds.__getitem__):
                vertices = sorted(touched[cell], key=counts.__getitem__)
                self.split(cell, [list(group) for _, group in groupby(vertices, counts.__getitem__)])

    def split(self, cell: int, groups: list[list[int]]) -> None:
        """Each group becomes a class of its own, in front of what remains."""
        order, place, bounds = self.order, self.place, self.bounds[cell]
        cells = [cell]
        for group in groups:
            start = bounds[0]
            if start + len(group) == bounds[1]:
                break
            for target, vertex in enumerate(group, start):
                other, source = order[target], place[vertex]
                order[target], order[source], place[other], place[vertex] = vertex, other, source, target
                self.cell[vertex] = len(self.bounds)
            bounds[0] += len(group)
            cells.append(len(self.bounds))
            self.bounds.append([start, bounds[0]])
        cells.remove(cell if cell in self.queued else max(cells, key=lambda c: self.bounds[c][1] - self.bounds[c][0]))
        self.queue += cells
        self.queued.update(cells)


def _vertices(gates: Gates, operand: int, parent_kind: str) -> tuple[int, ...]:
    """The vertices for an operand.

    A gate is one, and an atom has one for each literal. An equivalence mentions both.
    """
    if gates.gates[abs(operand)].kind != ATOM:
        return (abs(operand),)
    return (operand, -operand) if parent_kind == IFF else (operand,)


def atom_order(gates: Gates, root: int) -> list[int]:
    """The numbers of the atoms below the root."""
    classes: dict[str, list[int]] = {ATOM: [], AND: [], IFF: []}
    edges: _Edges = defaultdict(list)
    for number in gates.below(root):
        kind, operands, _ = gates.gates[number]
        classes[kind].append(number)
        if kind == ATOM:
            classes[kind].append(-number)
            edges[number].append((-number, _COMPLEMENT))
            edges[-number].append((number, _COMPLEMENT))
        for operand in operands:
            for vertex in _vertices(gates, operand, kind):
                edges[number].append((vertex, _DOWN))
                edges[vertex].append((number, _UP))
    partition = _Partition(list(classes.values()), edges)
    for index in range(len(classes[ATOM])):
        partition.refine()
        partition.split(partition.cell[partition.order[index]], [[partition.order[index]]])
    return list(dict.fromkeys(map(abs, partition.order[: len(classes[ATOM])])))


def conjuncts(gates: Gates, literal: int) -> tuple[int, ...]:
    """The conjuncts of a simplified literal."""
    return gates.gates[literal].operands if gates.is_conjunction(literal) else (literal,)


def neighbours(gates: Gates, parts: Iterable[int]) -> Neighbours | None:
    """The neighbours of each atom, or None if that graph is too dense."""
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
    """An order in which the next atom always has the fewest neighbours. This suits graphs that branch like trees."""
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
    """Some orders for the atoms below the root.

    First occurrence suits circuits, whose parts share most of their atoms.
    """
    by_occurrence = [number for number in gates.below(root) if gates.gates[number].kind == ATOM]
    graph = neighbours(gates, parts)
    orders = [sweep(graph), least_degree(graph), by_occurrence] if graph else [by_occurrence]
    return list(dict.fromkeys(map(tuple, orders)))
