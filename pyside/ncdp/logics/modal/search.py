"""The search for a modal countermodel, after Goré and Kikkert, "CEGAR-Tableaux".

A solver proposes a world. Each diamond that the world needs calls for a successor with the operands of its boxes. If
there is none, the solver's core says which boxes rule that diamond out, and that is learned as a clause. Each such
clause is one use of the logic's rule, and holds at every world. So one solver serves them all.

The frame's conditions add to what is carried to a successor:

    transitive      each box itself. A world may then see an ancestor
    well-founded    the diamond's own box, by Löb's axiom
    symmetric       ~[]A, once a successor has wanted []A although A is false here
    euclidean       each diamond. All successors then see each other, so their boxes and diamonds become this world's
"""

from collections.abc import Callable
from typing import NamedTuple

from ncdp.logics.logic import Truth
from ncdp.logics.modal.frames import close_relation
from ncdp.logics.modal.gates import ModalGates
from ncdp.logics.modal.minimizing import make_model, minimize_model
from ncdp.logics.modal.solvers import WorldSolver
from ncdp.logics.modal.worlds import OpenWorld, Reasons, WorldStore
from ncdp_translations.formula import Formula, conjunction, disjunction, implies
from ncdp_translations.graph import Nested, postorder, run_nested
from ncdp_translations.semantics import Kripke

_Core = list[int]
"""Assumptions that no world makes true."""


class ModalLemma(NamedTuple):
    """The `clause` holds at each world, since otherwise a successor would make all of the `core` true."""

    clause: list[int]
    core: _Core


class ModalSearch:
    """One search. It keeps the `lemmas` that it learns, from which a proof can be made."""

    def __init__(self, gates: ModalGates, solver: WorldSolver) -> None:
        self.gates, self.lemmas = gates, list[ModalLemma]()
        self.stats = {"steps": 0, "lemmas": 0, "worlds": 0}
        self._solver, self._reasons, self._conditions = solver, Reasons(gates), gates.conditions
        self._note: Callable[[str, Formula], None] | None = None
        is_exact = "symmetric" in self._conditions  # there, a successor's further boxes would make demands on its world
        self._store, self._leaves = WorldStore(is_exact), WorldStore(is_exact)
        self._unsettled: dict[int, int] = {}
        """The worlds that are unfinished, or rest on one that is. Each has the first world that it rests on."""
        self._may_see_ancestors = "transitive" in self._conditions and "euclidean" not in self._conditions
        self._lowest = 0
        self._failures: dict[int, int] = {}
        for box, (at_all, at_none) in gates.settlers.items():
            self._learn(ModalLemma([box, at_none], [box, -box]))
            self._learn(ModalLemma([at_all, at_none], [-box, -at_none]))

    def decide(self, note: Callable[[str, Formula], None] | None = None) -> Truth:
        self._note = note
        if (root := self.find_world()) is None:
            return Truth(True)
        return Truth(False, kripke=minimize_model(self._read_model(root), self.gates.formula, self._conditions))

    def find_world(self) -> OpenWorld | None:
        """A world at which the formula is false, with all that it sees."""
        answer = run_nested(self._satisfy([-self.gates.root], is_leaf=False))
        return answer if isinstance(answer, OpenWorld) else None

    def _read_model(self, root: OpenWorld) -> Kripke:
        worlds = postorder(root, lambda world: world.successors)[::-1]
        numbers = {world: number for number, world in enumerate(worlds)}
        steps = [{numbers[successor] for successor in world.successors} for world in worlds]
        return make_model([world.true for world in worlds], close_relation(steps, self._conditions))

    def _satisfy(self, assumed: list[int], is_leaf: bool) -> Nested[OpenWorld | _Core]:
        """A world with these literals. One that `is_leaf` leaves its boxes and diamonds to the world that sees it."""
        store = self._leaves if is_leaf else self._store
        if (number := store.find(assumed)) is not None:
            self._lowest = min(self._lowest, self._unsettled.get(number, self._lowest))
            return store.worlds[number]
        while True:
            self.stats["steps"] += 1
            if not isinstance(model := self._solver.solve(assumed), set):
                return model
            world = OpenWorld(self._reasons, model, assumed)
            if self._may_see_ancestors:
                lemma = yield self._complete_with_loops(world)
            elif not (lemma := None if is_leaf else (yield self._find_successors(world))):
                store.add(world)
            world.model = set()  # it is large, and needed no more
            if not lemma:
                self.stats["worlds"] += 1
                return world
            self._learn(lemma)

    def _complete_with_loops(self, world: OpenWorld) -> Nested[ModalLemma | None]:
        """Find the successors of a world that they may see in turn. If it fails, those that rest on it go too."""
        number, outer = self._store.add(world), self._lowest
        self._unsettled[number] = self._lowest = number
        lemma: ModalLemma | None = yield self._find_successors(world)
        if lemma or self._lowest >= number:
            while number in self._unsettled:
                later, _ = self._unsettled.popitem()
                if lemma:
                    self._store.remove(later)
            self._lowest = outer
        else:
            self._unsettled[number], self._lowest = self._lowest, min(outer, self._lowest)
        return lemma

    def _find_successors(self, world: OpenWorld) -> Nested[ModalLemma | None]:
        """Give the world a successor for each diamond, or else say why it cannot be. Its demands may grow meanwhile."""
        conditions, size = self._conditions, -1
        has_leaves = "euclidean" in conditions and (world.is_in_cluster or not self.gates.seen)
        while size < (size := len(world.demanded) + len(world.pinned)):
            carried, world.successors = self._carry(world, has_leaves), []
            for diamond in self._list_diamonds(world):
                own = [-self.gates.operands[diamond]] if diamond else []
                own += [diamond] if "well-founded" in conditions else []
                answer = yield self._satisfy([*own, *carried], has_leaves)
                if not isinstance(answer, OpenWorld):
                    return self._explain_failure(
                        world, diamond, answer, [carried[each] for each in answer if each not in own]
                    )
                world.successors.append(answer)
                self._agree_with(world, answer, has_leaves)
        return None

    def _list_diamonds(self, world: OpenWorld) -> list[int]:
        """The diamonds, those first that have failed last. In a serial frame, 0 stands for just any successor."""
        if world.diamonds:
            return sorted(world.diamonds, key=lambda diamond: -self._failures.get(diamond, 0))
        sees_itself = world.is_in_cluster or "reflexive" in self._conditions
        return [0] if world.boxes and "serial" in self._conditions and not sees_itself else []

    def _carry(self, world: OpenWorld, has_leaves: bool) -> dict[int, int]:
        """What each successor must have, each with the literal here that calls for it, or else with 0."""
        carried = {self.gates.operands[box]: box for box in world.boxes} | world.pinned
        if world.is_in_cluster or "transitive" in self._conditions:
            carried |= {box: box for box in world.boxes}
        if has_leaves:
            carried |= {-diamond: -diamond for diamond in world.diamonds}
        return carried | {self.gates.seen: 0} if self.gates.seen else carried

    def _agree_with(self, world: OpenWorld, successor: OpenWorld, is_leaf: bool) -> None:
        """Where the frame ties a world to its successor's boxes, demand what keeps them or rules them out."""
        if "symmetric" in self._conditions:
            for box in successor.boxes:
                if (true := world.demand_value_of(self.gates.operands[box])) != self.gates.operands[box]:
                    world.pinned[-box] = true
        for box in (*successor.boxes, *successor.diamonds) if "euclidean" in self._conditions else ():
            if is_leaf:
                world.demand_value_of(box)
            else:
                world.demand([next(filter(world.model.__contains__, self.gates.settlers[box]))])

    def _explain_failure(self, world: OpenWorld, diamond: int, core: _Core, causes: list[int]) -> ModalLemma:
        self._failures[diamond] = len(self.lemmas) + 1
        causes = [*causes, -diamond, self.gates.seen if world.is_in_cluster else 0]
        return ModalLemma([-cause for cause in dict.fromkeys(causes) if cause], core)

    def _learn(self, lemma: ModalLemma) -> None:
        self._solver.add_clause(lemma.clause)
        self.lemmas.append(lemma)
        self.stats["lemmas"] += 1
        if self._note:
            left, right = self.gates.as_sequent(lemma.clause)
            self._note("learn", implies(conjunction(left), disjunction(right)) if left else disjunction(right))
