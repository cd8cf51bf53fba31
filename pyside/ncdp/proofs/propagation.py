"""Unit propagation that remembers its reasons, for the lemmas of a search and for checking DRAT."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from ncdp.basics.oracle import solver_with
from ncdp.proofs.writer import Hint, UncertifiedError

Step = tuple[bool, list[int]]
"""A line of DRUP: whether its clause is deleted, and the literals."""


@dataclass(eq=False, slots=True)
class Clause:
    """A clause with its reason.

    A gate's has its `hint`, and a derived one its `premises`, in the order in which they propagate.
    """

    literals: list[int]
    hint: Hint = 0
    premises: Sequence["Clause"] = field(default=(), repr=False)
    is_deleted: bool = False
    rule: str = ""


def refutation(clauses: Sequence[Sequence[int]]) -> list[Step] | None:
    """CaDiCaL's refutation, or None if the clauses have a model. Their numbers need not be dense."""
    numbers = [0, *dict.fromkeys(abs(literal) for clause in clauses for literal in clause)]
    variable = {sign * number: sign * index for index, number in enumerate(numbers) for sign in (1, -1)}
    with solver_with(([variable[literal] for literal in clause] for clause in clauses), with_proof=True) as solver:
        if solver.solve():
            return None
        steps = [(line[0] == "d", map(int, line.removeprefix("d").split()[:-1])) for line in solver.get_proof()]
    literal_of = {index: literal for literal, index in variable.items()}
    return [(is_deleted, [literal_of[index] for index in clause]) for is_deleted, clause in steps]


class UnitPropagation:
    """Unit propagation with two watched literals."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self.watches: dict[int, list[Clause]] = defaultdict(list)
        self.reasons: dict[int, Clause | None] = {}  # of the true literals
        self.units: dict[int, Clause] = {}  # those that need no assumption
        self.derived: list[Clause] = []
        self.empty: Clause | None = None
        for clause in clauses:
            self.add(clause)

    def follow(self, steps: Iterable[Step]) -> None:
        """Add these steps, each of which must follow by propagation."""
        live: dict[frozenset[int], list[Clause]] = defaultdict(list)
        for is_deletion, literals in steps:
            if self.empty:
                break
            if not is_deletion:
                if not (clause := self.learn(literals)):
                    raise UncertifiedError("a clause that CaDiCaL learned does not follow by unit propagation")
                live[frozenset(literals)].append(clause)
            elif copies := live.get(frozenset(literals)):
                copies.pop().is_deleted = True

    def needed_for(self, last: Clause | None) -> list[Clause]:
        """The derived clauses that it rests on, and itself, each after its premises."""
        needed = {last}
        for clause in reversed(self.derived):
            if clause in needed:
                needed.update(clause.premises)
        return [clause for clause in self.derived if clause in needed]

    def implies(self, literals: Sequence[int]) -> bool:
        """Whether propagation refutes the negation of this clause."""
        own = dict.fromkeys(literals)
        if self._holds_already(own):
            return True
        conflict, trail = self._deny(own)
        self._undo(trail)
        return conflict is not None

    def learn(self, literals: list[int]) -> Clause | None:
        """Derive a clause by propagation, or give None. One that is true already comes back without premises."""
        own = dict.fromkeys(literals)
        if self._holds_already(own):
            return Clause(list(own))
        conflict, trail = self._deny(own)
        clause = conflict and self._derive(list(own), conflict, trail)
        self._undo(trail)
        if clause:
            self.add(clause)
        return clause

    def _holds_already(self, literals: Collection[int]) -> bool:
        return bool(self.empty) or any(literal in self.reasons or -literal in literals for literal in literals)

    def _deny(self, literals: Iterable[int]) -> tuple[Clause | None, list[int]]:
        """Make them false. It gives the clause that is then false, if any, and all that it has assigned."""
        trail = [-literal for literal in literals if -literal not in self.reasons]
        self.reasons.update(dict.fromkeys(trail))
        return self._propagate(trail), trail

    def _undo(self, trail: Iterable[int]) -> None:
        for literal in trail:
            del self.reasons[literal]

    def _derive(self, literals: Iterable[int], last: Clause, trail: Sequence[int] = ()) -> Clause:
        """The clause whose negation makes `last` false, with the premises that this takes."""
        own = set(literals)
        needed, chain = set(last.literals) - own, [last]
        for literal in reversed(trail):
            if -literal in needed and (reason := self.reasons[literal]):
                needed.update(reason.literals)
                chain.append(reason)
        units = [unit for literal in needed - own if (unit := self.units.get(-literal))]
        self.derived.append(Clause(list(literals), 0, units + chain[::-1]))
        return self.derived[-1]

    def add(self, clause: Clause) -> None:
        literals, reasons = clause.literals, self.reasons
        if self.empty or any(literal in reasons for literal in literals):
            return
        literals.sort(key=lambda literal: -literal in reasons)
        if len(literals) > 1 and -literals[1] not in reasons:
            self.watches[literals[0]].append(clause)
            self.watches[literals[1]].append(clause)
            return
        conflict: Clause | None = clause
        if literals and -literals[0] not in reasons:
            trail, reasons[literals[0]] = literals[:1], clause
            conflict = self._propagate(trail)
            for literal in trail:
                self.units[literal] = self._derive([literal], reasons[literal] or clause)
        self.empty = conflict and self._derive([], conflict)

    def _propagate(self, trail: list[int]) -> Clause | None:
        reasons, watches = self.reasons, self.watches
        for true in trail:
            watching = watches[-true]
            kept: list[Clause] = []
            for index, clause in enumerate(watching):
                if clause.is_deleted:
                    continue
                literals = clause.literals
                other = literals[0] + literals[1] + true
                if other not in reasons:
                    for place in range(2, len(literals)):
                        if -(free := literals[place]) not in reasons:
                            literals[0], literals[1], literals[place] = other, free, -true
                            watches[free].append(clause)
                            break
                    else:
                        if -other in reasons:
                            watches[-true] = kept + watching[index:]
                            return clause
                        reasons[other] = clause
                        trail.append(other)
                        kept.append(clause)
                else:
                    kept.append(clause)
            watches[-true] = kept
        return None


class LemmaDeriver:
    """Derives the lemmas of a search that learned clauses, from the clauses of its gates and the earlier lemmas."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._known = [list(clause.literals) for clause in clauses]
        self._propagation = UnitPropagation(clauses)

    def add(self, clause: Clause) -> None:
        """Add a clause that a rule of the logic gives."""
        self._known.append(list(clause.literals))
        self._propagation.derived.append(clause)
        self._propagation.add(clause)

    def derive(self, literals: list[int]) -> Clause:
        """A derived clause of some of these literals. Where propagation is not enough, CaDiCaL finds the steps."""
        propagation = self._propagation
        if any(-literal in literals for literal in literals):
            propagation.derived.append(Clause([literal for literal in set(literals) if -literal in literals]))
            return propagation.derived[-1]
        clause = propagation.learn(literals)
        if clause is None:
            steps = refutation([*self._known, *([-literal] for literal in literals)])
            if steps is None:
                raise UncertifiedError("a learned clause does not follow from the earlier ones", is_unsound=True)
            propagation.follow((is_deleted, [*step, *literals]) for is_deleted, step in steps if step)
            clause = propagation.learn(literals)
        unit = next((propagation.units[literal] for literal in literals if literal in propagation.units), None)
        if not (found := clause if clause and clause.premises else unit):
            raise UncertifiedError("a learned clause does not follow by unit propagation")
        return found

    def conclude(self, literals: list[int]) -> list[Clause]:
        """Derive the last clause. It gives those that this rests on, and then itself."""
        return self._propagation.needed_for(self.derive(literals))
