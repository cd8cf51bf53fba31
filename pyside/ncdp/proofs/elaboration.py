"""From the clauses that CaDiCaL learns to lemmas with hints, so that the checker need not look for them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ncdp.oracle import SOLVER
from ncdp.proofs.writer import Hint, UncertifiedError, Writer
from ncdp_translations.gates import AND, IFF, TRUE


@dataclass(eq=False, slots=True)
class _Clause:
    """A gate's clause has its `hint`. A derived one has `premises` until it is written."""

    literals: list[int]
    hint: Hint = 0
    premises: Sequence["_Clause"] = field(default=(), repr=False)
    is_deleted: bool = False


def _definitions(writer: Writer, goal: Sequence[int]) -> Iterator[_Clause]:
    yield _Clause([TRUE], TRUE)
    for number in sorted({number for literal in goal for number in writer.below(literal)} - {TRUE}):
        kind, operands, _ = writer.gates[number]
        if kind == AND:
            yield from (_Clause([-number, operand], [number, operand]) for operand in operands)
            yield _Clause([number, *(-operand for operand in operands)], number)
        elif kind == IFF:
            for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                yield _Clause(list(dict.fromkeys((a * b * number, a * operands[0], b * operands[1]))), number)


def learned(lines: Iterable[str]) -> Iterator[tuple[bool, list[int]]]:
    """DRUP text as pairs: whether the clause is deleted, and its literals."""
    return ((line.startswith("d"), list(map(int, line.removeprefix("d").split()[:-1]))) for line in lines)


def derive_by_solver(writer: Writer, goal: Sequence[int]) -> int | None:
    """A lemma for the clause, or None if it is not valid."""
    from pysat.solvers import Solver

    clauses = [*(clause.literals for clause in _definitions(writer, goal)), *([-literal] for literal in goal)]
    gates = [0, *dict.fromkeys(abs(literal) for clause in clauses for literal in clause)]
    variable = {sign * gate: sign * index for index, gate in enumerate(gates) for sign in (1, -1)}
    with Solver(name=SOLVER, with_proof=True) as solver:
        for clause in clauses:
            solver.add_clause([variable[literal] for literal in clause])
        if solver.solve():
            return None
        steps = list(learned(solver.get_proof()))
    writer.solver_steps += 1
    gates += [-gate for gate in gates[:0:-1]]
    return Elaboration(writer, goal).lemma((gone, [gates[n] for n in clause]) for gone, clause in steps)


class Elaboration:
    """Unit propagation with two watched literals, under the assumption that the goal clause is false."""

    def __init__(self, writer: Writer, goal: Sequence[int]) -> None:
        self.writer, self.goal = writer, goal
        self.watches: dict[int, list[_Clause]] = defaultdict(list)
        self.reasons: dict[int, _Clause | None] = {-literal: None for literal in goal}  # of the true literals
        self.units: dict[int, _Clause | None] = dict(self.reasons)  # those that need no further assumption
        self.derived: list[_Clause] = []
        self.empty = _Clause([]) if any(-literal in goal for literal in goal) else None
        for clause in _definitions(writer, goal):
            self._add(clause)

    def lemma(self, steps: Iterable[tuple[bool, list[int]]], given: Iterable[list[int]] = ()) -> int:
        """Each step must follow by propagation, perhaps through the `given` clauses, which must do so as well."""
        live: dict[frozenset[int], list[_Clause]] = defaultdict(list)
        unused = iter(given)
        for is_deletion, literals in (*steps, (False, [])):
            if self.empty:
                break
            if not is_deletion:
                clause = self._learn(literals)
                for other in unused if clause is None else ():
                    self._learn(other)
                if not (clause := clause or self._learn(literals)):
                    raise UncertifiedError("a clause that CaDiCaL learned does not follow by unit propagation")
                live[frozenset(literals)].append(clause)
            elif copies := live.get(frozenset(literals)):
                copies.pop().is_deleted = True
        return self._written()

    def _learn(self, literals: list[int]) -> _Clause | None:
        literals, reasons = list(dict.fromkeys(literals)), self.reasons
        if self.empty or any(literal in reasons or -literal in literals for literal in literals):
            return _Clause(literals)
        trail = [-literal for literal in literals if -literal not in reasons]
        reasons.update(dict.fromkeys(trail))
        conflict = self._propagate(trail)
        clause = conflict and self._derived(literals, conflict, trail)
        for literal in trail:
            del reasons[literal]
        if clause:
            self._add(clause)
        return clause

    def _derived(self, literals: Iterable[int], last: _Clause, trail: Sequence[int] = ()) -> _Clause:
        """The clause whose negation makes `last` false, with the premises that this takes."""
        own = set(literals)
        needed, chain = set(last.literals) - own, [last]
        for literal in reversed(trail):
            if -literal in needed and (reason := self.reasons[literal]):
                needed.update(reason.literals)
                chain.append(reason)
        units = [unit for literal in needed - own if (unit := self.units.get(-literal))]
        self.derived.append(_Clause(list(literals), 0, units + chain[::-1]))
        return self.derived[-1]

    def _add(self, clause: _Clause) -> None:
        literals, reasons = clause.literals, self.reasons
        if self.empty or any(literal in reasons for literal in literals):
            return
        literals.sort(key=lambda literal: -literal in reasons)
        if len(literals) > 1 and -literals[1] not in reasons:
            self.watches[literals[0]].append(clause)
            self.watches[literals[1]].append(clause)
            return
        conflict: _Clause | None = clause
        if literals and -literals[0] not in reasons:
            trail, reasons[literals[0]] = literals[:1], clause
            conflict = self._propagate(trail)
            for literal in trail:
                self.units[literal] = self._derived([literal], reasons[literal] or clause)
        self.empty = conflict and self._derived([], conflict)

    def _propagate(self, trail: list[int]) -> _Clause | None:
        reasons, watches = self.reasons, self.watches
        for true in trail:
            watching = watches[-true]
            kept: list[_Clause] = []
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

    def _written(self) -> int:
        """Only the clauses that the empty one rests on are written. Each gets the goal's literals."""
        needed = {self.empty}
        for clause in reversed(self.derived):
            if clause in needed:
                needed.update(clause.premises)
        line = 0
        for clause in self.derived:
            if clause in needed:
                hints = [premise.hint for premise in clause.premises]
                line = clause.hint = self.writer.lemma([*clause.literals, *self.goal], hints)
        return line or self.writer.lemma(self.goal, [])
