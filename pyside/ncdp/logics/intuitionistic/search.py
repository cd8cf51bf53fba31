"""The search for a world that forces some gates and not another, and the proof that its lemmas give.

A model of the flat clauses proposes such a world. It may call an implication false whose premise is false too. That
needs a *witness*: a later world with the premise and without the conclusion. Where there is none, the solver's core
says which assumptions make the implication true, and that is learned as one more flat clause.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from pysat.solvers import Solver

from ncdp.logics.intuitionistic.flat_clauses import TRUE, UnsignedGates, flat_clauses
from ncdp.logics.intuitionistic.kripke import minimize_model
from ncdp.proofs.propagation import Clause, UnitPropagation, refutation
from ncdp.proofs.writer import UncertifiedError
from ncdp_translations.formula import Formula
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
            answer = run_nested(self._refute(solver, [], self.names.root))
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


def has_countermodel(formula: Formula) -> bool:
    return WorldSearch(UnsignedGates(formula)).countermodel() is not None


def find_kripke_countermodel(formula: Formula) -> Kripke | None:
    """A countermodel from which no world can be taken, or None for a theorem."""
    names = UnsignedGates(formula)
    world = WorldSearch(names).countermodel()
    return None if world is None else minimize_model(unfold_to_tree(world, names), formula)


def derivation(names: UnsignedGates, lemmas: Sequence[LearnedClause]) -> list[Clause]:
    """The derived sequents that the root rests on. An `INTRO` has its implication as its hint."""
    clauses = list(flat_clauses(names))
    known = [list(clause.literals) for clause in clauses]
    propagation = UnitPropagation(clauses)
    for assumptions, implication in lemmas:
        premise, conclusion = names.gates[implication].operands
        inner = _derive_clause(propagation, known, [*(-gate for gate in assumptions), -premise, conclusion])
        literals = [*(literal for literal in inner.literals if literal not in (-premise, conclusion)), implication]
        known.append(list(literals))
        propagation.derived.append(Clause(literals, implication, [inner], rule=INTRO))
        propagation.add(propagation.derived[-1])
    return propagation.needed_for(_derive_clause(propagation, known, [names.root]))


def _derive_clause(propagation: UnitPropagation, known: list[list[int]], literals: list[int]) -> Clause:
    """A derived clause of some of these literals. Where propagation is not enough, CaDiCaL finds the steps between."""
    if any(-literal in literals for literal in literals):
        propagation.derived.append(Clause([literal for literal in set(literals) if -literal in literals]))
        return propagation.derived[-1]
    clause = propagation.learn(literals)
    if clause is None:
        steps = refutation([*known, *([-literal] for literal in literals)])
        if steps is None:
            raise UncertifiedError("a learned clause does not follow from the earlier ones", is_unsound=True)
        propagation.follow((is_deleted, [*step, *literals]) for is_deleted, step in steps if step)
        clause = propagation.learn(literals)
    unit = next((propagation.units[literal] for literal in literals if literal in propagation.units), None)
    if not (found := clause if clause and clause.premises else unit):
        raise UncertifiedError("a learned clause does not follow by unit propagation")
    return found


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
