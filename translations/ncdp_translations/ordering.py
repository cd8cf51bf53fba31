"""An order of a formula's atoms that follows its structure, and not how it was written.

Colour refinement splits the literals into classes that play different roles. Then one literal of the first class is
singled out, and so on. Symmetric parts of a formula come out in matching orders, however its clauses were shuffled.
"""

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import groupby

from ncdp_translations.gates import AND, ATOM, IFF, Gates

_MAX_DEGREE = 2**30
_DOWN, _UP, _COMPLEMENT = 1, _MAX_DEGREE, _MAX_DEGREE**2
"""The weights of edges: to an operand, to a parent, and to the complement. They are the places of a number in base
`_MAX_DEGREE`, so one sum counts a vertex's edges of all three kinds, and sorts as the triple of those counts would."""
_Edges = dict[int, list[tuple[int, int]]]


class _Partition:
    """The classes are stretches of `order`. Hopcroft's rule keeps all refinement within O(edges log vertices)."""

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
    """A gate is one vertex, and an atom has one for each literal. An equivalence mentions both of them."""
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
