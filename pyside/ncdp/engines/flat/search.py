"""The search for a world that forces some gates and not another.

A model of the flat clauses proposes such a world. It may call an implication false whose premise is false too. That
needs a *witness*: a later world with the premise and without the conclusion. Where there is none, the solver's core
says which assumptions make the implication true, and that is learned as one more flat clause.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pysat.solvers import Solver

from ncdp.engines.flat.clauses import flat_clauses
from ncdp_translations.graph import Nested, unnested
from ncdp_translations.intuitionistic.gates import UnsignedGates

_SOLVER = "glucose42"
"""Many small questions under assumptions cost it far less than they cost CaDiCaL."""


class World(NamedTuple):
    """A finished Kripke model: the gates that its first world forces, and the worlds just above that one."""

    forced: frozenset[int]
    later: tuple["World", ...]


class Lemma(NamedTuple):
    """The `assumptions` and the premise of the `implication` entail its conclusion, so they entail it."""

    assumptions: list[int]
    implication: int


_Core = list[int]
"""Assumptions that suffice for the goal."""


class Search:
    def __init__(self, names: UnsignedGates, on_lemma: Callable[[Lemma], None] = lambda lemma: None) -> None:
        self.names, self._on_lemma = names, on_lemma
        self.lemmas: list[Lemma] = []
        self.questions = 0
        self.worlds = 0
        self._denied = {gate: [-operand for operand in operands] for gate, (_, operands, _) in names.gates.items()}
        self._refuting: dict[int, list[World]] = defaultdict(list)  # by the goal for which they were found

    def countermodel(self) -> World | None:
        with Solver(_SOLVER, [clause.literals for clause in flat_clauses(self.names)]) as solver:
            answer = unnested(self._refuted(solver, [], self.names.root))
        return answer if isinstance(answer, World) else None

    def _refuted(self, solver: Solver, assumed: list[int], goal: int) -> Nested[World | _Core]:
        for world in reversed(self._refuting[goal]):
            if world.forced.issuperset(assumed):
                return world
        while True:
            self.questions += 1
            if not solver.solve([-goal, *assumed]):
                return [literal for literal in solver.get_core() or () if literal > 0]
            true, unrefuted = self._demands(set(solver.get_model()), assumed, goal)
            later: list[World] = []
            for implication in unrefuted:
                if any(implication not in world.forced for world in later):
                    continue
                premise, conclusion = self.names.gates[implication].operands
                answer = yield self._refuted(solver, [premise, *true], conclusion)
                if not isinstance(answer, World):
                    lemma = Lemma([gate for gate in answer if gate != premise], implication)
                    solver.add_clause([implication, *(-gate for gate in lemma.assumptions)])
                    self.lemmas.append(lemma)
                    self._on_lemma(lemma)
                    break
                later.append(answer)
            else:
                self.worlds += 1
                self._refuting[goal].append(World(self._forced(true, later), tuple(later)))
                return self._refuting[goal][-1]

    def _demands(self, model: set[int], assumed: Sequence[int], goal: int) -> tuple[list[int], list[int]]:
        """The part of the model that matters: the gates to force, and the implications that need a witness.

        Operands come before their gates, so that a core names the least that it can, and its lemma serves more often.
        """
        unrefuted = []
        waiting = list(dict.fromkeys([-goal, *assumed]))
        demanded = set(waiting)
        for literal in waiting:
            kind, operands, _ = self.names.gates[abs(literal)]
            parts: Sequence[int] = operands if literal > 0 else self._denied[-literal]
            if kind == ("or" if literal > 0 else "and"):  # one operand is enough
                parts = [min(model.intersection(parts), key=abs)] if demanded.isdisjoint(parts) else ()
            elif kind == "implies" and literal > 0:
                parts = [operands[1] if operands[1] in model else -operands[0]]
            elif kind == "implies" and operands[0] in model:
                parts = [operands[0], -operands[1]]
            elif kind == "implies":
                parts = ()
                unrefuted.append(-literal)
            for part in parts:
                if part not in demanded:
                    demanded.add(part)
                    waiting.append(part)
        return sorted(literal for literal in waiting if literal > 0), unrefuted

    def _forced(self, true: Iterable[int], later: Sequence[World]) -> frozenset[int]:
        """All gates that the world forces, by the definition of forcing."""
        demanded, forced = set(true), set[int]()
        for gate, (kind, operands, _) in self.names.gates.items():
            if kind == "implies":
                holds = operands[1] in forced or operands[0] not in forced
                holds = holds and all(gate in world.forced for world in later)
            elif kind == "atom":
                holds = gate in demanded
            else:
                holds = forced.issuperset(operands) if kind == "and" else not forced.isdisjoint(operands)
            if holds:
                forced.add(gate)
        return frozenset(forced)
