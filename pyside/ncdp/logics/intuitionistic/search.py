"""The search for a world that forces some gates and not another, and the proof that its lemmas give.

A model of the flat clauses proposes such a world. It may call an implication false whose premise is false too. That
needs a *witness*: a later world with the premise and without the conclusion. Where there is none, the solver's core
says which assumptions make the implication true, and that is learned as one more flat clause.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pysat.solvers import Solver

from ncdp.logics.intuitionistic import Goal
from ncdp.logics.intuitionistic.flat_clauses import TRUE, UnsignedGates, flat_clauses
from ncdp.logics.intuitionistic.kripke import minimize_model
from ncdp.logics.logic import Truth
from ncdp.proofs.propagation import Clause, LemmaDeriver
from ncdp_translations.formula import Formula, conjunction, implies
from ncdp_translations.graph import Nested, TooLargeError, run_nested
from ncdp_translations.semantics import Kripke, World

_MAX_WORLDS = 1_000_000
_SOLVER = "glucose42"
"""Many small questions under assumptions cost it far less than they cost CaDiCaL."""
INTRO = "intro"


class FoundWorld(NamedTuple):
    """A finished Kripke model: the gates that its first world forces, and the worlds just above that one."""

    forced: frozenset[int]
    later: tuple["FoundWorld", ...]


class LearnedClause(NamedTuple):
    """The `assumptions` and the premise of the `implication` entail its conclusion, so they entail it."""

    assumptions: list[int]
    implication: int


_Core = list[int]
"""Assumptions that suffice for the goal."""


class WorldSearch:
    """One search for a countermodel. It keeps the clauses that it learns, from which a proof can be made."""

    def __init__(self, names: UnsignedGates, on_lemma: Callable[[LearnedClause], None] = lambda lemma: None) -> None:
        self.names, self._on_lemma = names, on_lemma
        self.lemmas: list[LearnedClause] = []
        self.questions = 0
        self.worlds = 0
        self._denied = {gate: [-operand for operand in operands] for gate, (_, operands, _) in names.gates.items()}
        self._refuting: dict[int, list[FoundWorld]] = defaultdict(list)  # by the goal for which they were found

    def countermodel(self) -> FoundWorld | None:
        with Solver(_SOLVER, [clause.literals for clause in flat_clauses(self.names)]) as solver:
            answer = run_nested(self._refute(solver, list(self.names.axioms), self.names.root))
        return answer if isinstance(answer, FoundWorld) else None

    def _refute(self, solver: Solver, assumed: list[int], goal: int) -> Nested[FoundWorld | _Core]:
        """A world that forces the assumed gates and not the goal, or else the assumptions that entail the goal."""
        for world in reversed(self._refuting[goal]):
            if world.forced.issuperset(assumed):
                return world
        while True:
            self.questions += 1
            if not solver.solve([-goal, *assumed]):
                return [literal for literal in solver.get_core() or () if literal > 0]
            true, unrefuted = self._demands(set(solver.get_model()), assumed, goal)
            later: list[FoundWorld] = []
            for implication in unrefuted:
                if any(implication not in world.forced for world in later):
                    continue
                premise, conclusion = self.names.gates[implication].operands
                answer = yield self._refute(solver, [premise, *true], conclusion)
                if not isinstance(answer, FoundWorld):
                    lemma = LearnedClause([gate for gate in answer if gate != premise], implication)
                    solver.add_clause([implication, *(-gate for gate in lemma.assumptions)])
                    self.lemmas.append(lemma)
                    self._on_lemma(lemma)
                    break
                later.append(answer)
            else:
                self.worlds += 1
                self._refuting[goal].append(FoundWorld(self._find_forced_gates(true, later), tuple(later)))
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

    def _find_forced_gates(self, true: Iterable[int], later: Sequence[FoundWorld]) -> frozenset[int]:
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


def unfold_to_tree(root: FoundWorld, names: UnsignedGates) -> Kripke:
    """The Kripke model that the search has found. A world that the search used twice stands in it twice."""
    atoms = {gate: formula.name for gate, (kind, _, formula) in names.gates.items() if kind == "atom"}
    places: list[tuple[int | None, FoundWorld]] = [(None, root)]
    for number, (_, world) in enumerate(places):
        places += [(number, later) for later in world.later]
        if len(places) > _MAX_WORLDS:
            raise TooLargeError(f"as a tree, the countermodel has more than {_MAX_WORLDS:,} worlds")
    return tuple(
        World(parent, tuple(name for gate, name in atoms.items() if gate in world.forced)) for parent, world in places
    )


class Searches:
    """The searches for one formula, with their counts. A relative of the logic may need several."""

    def __init__(self, note: Callable[[str, Formula], None] | None) -> None:
        self._note = note
        self.stats = Counter[str]()
        self.last: WorldSearch

    def decide(self, goal: Goal) -> Truth:
        """A countermodel from which no world can be taken, unless the goal is valid."""
        names = UnsignedGates(goal.formula, goal.axioms)
        search = self.last = WorldSearch(names, self._note_lemma)
        world = search.countermodel()
        self.stats.update(steps=search.questions, rounds=search.questions)
        self.stats.update(lemmas=len(search.lemmas), worlds=search.worlds)
        return Truth(world is None, kripke=minimize_model(unfold_to_tree(world, names), goal.whole) if world else None)

    def _note_lemma(self, lemma: LearnedClause) -> None:
        if self._note:
            gates = self.last.names.gates
            assumptions, learned = [gates[gate].formula for gate in lemma.assumptions], gates[lemma.implication].formula
            self._note("learn", implies(conjunction(assumptions), learned) if assumptions else learned)


def derivation(names: UnsignedGates, lemmas: Sequence[LearnedClause]) -> list[Clause]:
    """The derived sequents that the root rests on, given the axioms. An `INTRO` has its implication as its hint."""
    deriver = LemmaDeriver(list(flat_clauses(names)))
    for assumptions, implication in lemmas:
        premise, conclusion = names.gates[implication].operands
        inner = deriver.derive([*(-gate for gate in assumptions), -premise, conclusion])
        literals = [*(literal for literal in inner.literals if literal not in (-premise, conclusion)), implication]
        deriver.add(Clause(literals, implication, [inner], rule=INTRO))
    return deriver.conclude([names.root, *(-axiom for axiom in names.axioms)])


def proof_lines(names: UnsignedGates, derived: Sequence[Clause]) -> Iterator[list[Any]]:
    """The lines of the proof after its header, which stands where gate 1 would."""
    for gate, (kind, operands, formula) in names.gates.items():
        if kind == "atom":
            yield [kind, formula.name]
        elif kind == "implies":
            yield [kind, *operands]
        elif gate != TRUE:
            yield [kind, list(operands)]
    lines = {clause: line for line, clause in enumerate(derived, len(names.gates) + 1)}
    for clause in derived:
        hints = [lines.get(premise, premise.hint) for premise in clause.premises]
        yield [INTRO, clause.hint, *hints] if clause.rule == INTRO else ["lemma", clause.literals, hints]
    yield ["qed", lines[derived[-1]]]
