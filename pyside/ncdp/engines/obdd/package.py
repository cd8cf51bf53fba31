"""Diagrams of the package OxiDD, which builds them about thirty times as fast as the plain version."""

import os
import resource
from collections.abc import Iterator, Sequence

from oxidd.bdd import BDDFunction, BDDManager

from ncdp_translations.gates import AND, ATOM, Gates
from ncdp_translations.graph import postorder

_BYTES_FOR_A_NODE = 48
"""With its share of the tables."""
_NODES_FOR_A_CACHE_ENTRY = 4
_FIRST_CAPACITY, _MAX_CAPACITY = 2**17, 2**28
GROWTH = 8
_MEMORY_SHARE = 1 / 2
_LEAST_STACK_BYTES, _STACK_BYTES_FOR_AN_ATOM = 2**23, 2**11


def most_nodes(memory_bytes: int) -> int:
    """A manager reserves its room at once, so that must also fit into what `ulimit -v` allows."""
    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    if allowed != resource.RLIM_INFINITY:
        memory_bytes = min(memory_bytes, int(allowed * _MEMORY_SHARE))
    return min(int(memory_bytes * _MEMORY_SHARE) // _BYTES_FOR_A_NODE, _MAX_CAPACITY)


def size_stack(atoms: int) -> None:
    """Call this before making a manager, which would otherwise reserve 1 GiB. It recurses once for each atom."""
    os.environ["OXIDD_STACK_SIZE"] = str(_LEAST_STACK_BYTES + _STACK_BYTES_FOR_AN_ATOM * atoms)


def capacities(memory_bytes: int) -> Iterator[int]:
    """Ever more room for nodes, so that a bad order is given up early."""
    capacity = _FIRST_CAPACITY
    while capacity < most_nodes(memory_bytes):
        yield capacity
        capacity *= GROWTH
    yield most_nodes(memory_bytes)


class Diagrams:
    """The diagrams of gates, in one order of their atoms. Beyond its `capacity` of nodes it raises `DDMemoryError`."""

    def __init__(self, gates: Gates, order: Sequence[int], capacity: int) -> None:
        self.gates, self.order = gates, order
        size_stack(len(order))
        self.manager = BDDManager(capacity, capacity // _NODES_FOR_A_CACHE_ENTRY, 1)
        self.manager.add_vars(len(order))
        self.operations = 0
        self._levels = {number: level for level, number in enumerate(order)}
        self._built: dict[int, BDDFunction] = {}

    def of(self, literal: int) -> BDDFunction:
        gates, built = self.gates.gates, self._built

        def missing(number: int) -> list[int]:
            return [abs(operand) for operand in gates[number].operands if abs(operand) not in built]

        for number in () if abs(literal) in built else postorder(abs(literal), missing):
            kind, operands, _ = gates[number]
            parts = [built[operand] if operand > 0 else ~built[-operand] for operand in operands]
            if kind == ATOM:
                built[number] = self.manager.var(self._levels[number])
            else:
                built[number] = self.conjunction(parts) if kind == AND else parts[0].equiv(parts[1])
                self.operations += kind != AND
        return built[literal] if literal > 0 else ~built[-literal]

    def conjunction(self, parts: Sequence[BDDFunction]) -> BDDFunction:
        """The conjunction of diagrams.

        It is built from the bottom up, so that a new operand leaves the nodes below it alone.
        """
        result = self.manager.true()
        for part in sorted(parts, key=self.level, reverse=True):
            result &= part
        self.operations += len(parts)
        return result

    def level(self, diagram: BDDFunction) -> int:
        """The place of its top atom in the order. The leaves are below all atoms."""
        level = diagram.node_var()
        return len(self.order) if level is None else level
