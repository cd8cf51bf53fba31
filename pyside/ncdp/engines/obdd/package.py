"""Diagrams of the package OxiDD, which builds them about thirty times as fast as the plain version."""

from collections.abc import Sequence

from oxidd.bdd import BDDFunction, BDDManager

from ncdp_translations.gates import AND, ATOM, Gates
from ncdp_translations.graph import postorder

BYTES_FOR_A_NODE = 48
"""With its share of the tables."""
_NODES_FOR_A_CACHE_ENTRY = 4


class Diagrams:
    """The diagrams of gates, in one order of their atoms. Beyond its `capacity` of nodes it raises `DDMemoryError`."""

    def __init__(self, gates: Gates, order: Sequence[int], capacity: int) -> None:
        self.gates, self.order = gates, order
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
        """From the bottom up, a new operand leaves the nodes below it alone."""
        result = self.manager.true()
        for part in sorted(parts, key=self.level, reverse=True):
            result &= part
        self.operations += len(parts)
        return result

    def level(self, diagram: BDDFunction) -> int:
        """The place of its top atom in the order. The leaves are below all atoms."""
        level = diagram.node_var()
        return len(self.order) if level is None else level
