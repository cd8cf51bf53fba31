"""One world of the modal search, and the store of those that were found."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ncdp.logics.modal.gates import ModalGates
from ncdp_translations.gates import AND, ATOM, IFF


class Reasons:
    """Which literals can make a literal true. Nested conjunctions and disjunctions are looked through."""

    def __init__(self, gates: ModalGates) -> None:
        self.gates = gates
        self.atoms = {number: name for number, (kind, _, name) in gates.gates.items() if kind == ATOM}
        self.costs: dict[int, int] = {}
        """For each literal, roughly how many boxes and diamonds it takes. One without any needs no reason."""
        self._parts: dict[int, list[int]] = {}
        for number, (_, operands, _) in gates.gates.items():
            cost = sum(self.costs[operand] for operand in operands) + (number in gates.operands)
            self.costs[number] = self.costs[-number] = min(cost, 10**9)

    def list_parts(self, literal: int) -> list[int]:
        """The modal parts of a conjunction; or all parts of a disjunction, the cheapest first."""
        if literal not in self._parts:
            members, costs = self.gates.members(abs(literal))[0], self.costs
            parts = (
                filter(costs.get, members)
                if literal > 0
                else sorted((-each for each in members), key=costs.__getitem__)
            )
            self._parts[literal] = list(parts)
        return self._parts[literal]


class OpenWorld:
    """A world for which a solver has proposed a `model`. Only the `demanded` literals of that matter.

    Those include some `boxes` that must be true, and some `diamonds`, which are boxes that must be false.
    Each successor must also have the `pinned` literals, each because of one here, or because of the frame if that is 0.
    """

    def __init__(self, reasons: Reasons, model: set[int], assumed: Sequence[int]) -> None:
        self._reasons, self.model, self.assumed = reasons, model, assumed
        self.is_in_cluster = reasons.gates.seen in assumed
        self.demanded: set[int] = set()
        self.boxes: list[int] = []
        self.diamonds: list[int] = []
        self.pinned: dict[int, int] = {}
        self.successors: list[OpenWorld] = []
        self.true = tuple(name for number, name in reasons.atoms.items() if number in model)
        self.demand(assumed)

    def demand(self, literals: Iterable[int]) -> None:
        """Demand these true literals, and their reasons. Choices are made last, when the most is demanded already."""
        reasons, model, demanded = self._reasons, self.model, self.demanded
        gates, costs, conditions = reasons.gates.gates, reasons.costs, reasons.gates.conditions
        sees_itself = self.is_in_cluster or "reflexive" in conditions
        is_own_witness = sees_itself and "euclidean" not in conditions
        waiting, choices, list_parts = list(literals), list[int](), reasons.list_parts
        while waiting or choices:
            if waiting:
                literal = waiting.pop()
            elif demanded.isdisjoint(parts := list_parts(choices.pop())):
                literal = next(filter(model.__contains__, parts))
            else:
                continue
            if literal in demanded:
                continue
            demanded.add(literal)
            if not costs[literal]:
                continue
            kind, operands, _ = gates[abs(literal)]
            if kind == AND and literal > 0:
                waiting += list_parts(literal)
            elif kind == AND:
                choices.append(literal)
            elif kind == IFF:
                waiting += [operand if operand in model else -operand for operand in operands]
            elif literal > 0:
                self.boxes.append(literal)
                waiting += operands if sees_itself else ()
            elif is_own_witness and -operands[0] in model:
                waiting.append(-operands[0])
            else:
                self.diamonds.append(-literal)

    def demand_value_of(self, literal: int) -> int:
        """Demand the literal or its complement, whichever is true, and give that."""
        true = literal if literal in self.model else -literal
        self.demand([true])
        return true


class WorldStore:
    """Worlds, which are found by the literals that they demand. World i is bit i of each number here.

    If it `is_exact`, a world is found only by the very literals for which it was made.
    """

    def __init__(self, is_exact: bool) -> None:
        self._by_assumptions: dict[frozenset[int], int] | None = {} if is_exact else None
        self.worlds: list[OpenWorld] = []
        self._demanding = defaultdict[int, int](int)
        self._kept = 0

    def add(self, world: OpenWorld) -> int:
        bit, demanding = 1 << len(self.worlds), self._demanding
        if self._by_assumptions is not None:
            self._by_assumptions[frozenset(world.assumed)] = len(self.worlds)
        for literal in world.demanded if self._by_assumptions is None else ():
            demanding[literal] |= bit
        self._kept |= bit
        self.worlds.append(world)
        return len(self.worlds) - 1

    def remove(self, number: int) -> None:
        self._kept &= ~(1 << number)

    def find(self, literals: Sequence[int]) -> int | None:
        """The number of the first world that demands all of these."""
        if self._by_assumptions is not None:
            return self._by_assumptions.get(frozenset(literals))
        found, demanding = self._kept, self._demanding
        for literal in literals:
            if not (found := found & demanding[literal]):
                return None
            if not found & (found - 1):  # one is left, and a set is quicker to ask
                only = found.bit_length() - 1
                return only if self.worlds[only].demanded.issuperset(literals) else None
        return (found & -found).bit_length() - 1 if found else None
