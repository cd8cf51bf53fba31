"""Conflict-driven clause learning as a textbook has it, for traces and pictures. A real solver hides its decisions.

It learns the clause at the first unique implication point, and has no restarts and forgets nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ncdp.engines.dpll import ClauseLog
from ncdp.tasks.messages import Answer
from ncdp_translations.clausal.clauses import Clause, without_redundancy


class _Entry(NamedTuple):
    """Why a literal is true: it was set at this `level`, and forced by the `reason` unless it is a decision."""

    level: int
    reason: Clause | None


class LearningSearch:
    """One search. It decides the variables of `order` first, and then the one in most clauses, each as false."""

    def __init__(self, log: ClauseLog, order: Sequence[int]) -> None:
        self.log, self.order = log, order
        self.clauses: list[Clause] = []
        self.holding: dict[int, list[Clause]] = defaultdict(list)
        self.occurrences = Counter[int]()
        self.trail: dict[int, _Entry] = {}
        self.depths = [0]  # for each level, the depth in the trace of the steps below its last node
        for clause in map(without_redundancy, log.clauses.clauses):
            if clause is not None:
                self.add_clause(clause)

    @property
    def level(self) -> int:
        return len(self.depths) - 1

    def add_clause(self, clause: Clause) -> None:
        self.clauses.append(clause)
        self.occurrences.update(map(abs, clause))
        for literal in clause:
            self.holding[literal].append(clause)

    def run(self) -> Answer | None:
        """The answer, or None if the trace is full before there is one."""
        waiting = list(self.clauses)
        while self.log.trace:
            if (conflict := self.propagate(waiting)) is not None:
                self.log.conflict(conflict, self.depths[-1])
                if not self.level:
                    return self.answer(is_satisfiable=False)
                waiting = [self.learn(conflict)]
            elif variable := self.choose_variable():
                self.log.assign("decide", -variable, self.depths[-1])
                self.depths.append(self.depths[-1] + 1)
                self.trail[-variable] = _Entry(self.level, None)
                waiting = list(self.holding[variable])
            else:
                self.log.model(self.depths[-1])
                return self.answer(is_satisfiable=True)
        return None

    def propagate(self, waiting: list[Clause]) -> Clause | None:
        """Set every unit literal, looking first at the waiting clauses. Gives a clause that has become false."""
        for clause in waiting:
            left = [literal for literal in clause if -literal not in self.trail]
            if not left:
                return clause
            if len(left) == 1 and left[0] not in self.trail:
                self.log.assign("unit", left[0], self.depths[-1], "implied", clause)
                self.trail[left[0]] = _Entry(self.level, clause)
                waiting += self.holding[-left[0]]
        return None

    def choose_variable(self) -> int:
        """A variable of a clause that is not yet true, or 0 if there is none."""

        def is_open(variable: int) -> bool:
            clauses = (*self.holding[variable], *self.holding[-variable])
            is_set = variable in self.trail or -variable in self.trail
            return not is_set and any(self.trail.keys().isdisjoint(clause) for clause in clauses)

        busiest = (variable for variable, _ in self.occurrences.most_common())
        return next(filter(is_open, (*self.order, *busiest)), 0)

    def learn(self, conflict: Clause) -> Clause:
        """Resolve the conflict with reasons until one literal of this level is left. Jump to where that is a unit."""
        clause = dict.fromkeys(conflict)
        for literal, (_, reason) in reversed(self.trail.items()):
            if self.list_levels(clause).count(self.level) == 1:
                break
            if -literal in clause and reason is not None:
                clause = dict.fromkeys(other for other in (*clause, *reason) if abs(other) != abs(literal))
        learned = tuple(clause)
        level = max((level for level in self.list_levels(learned) if level < self.level), default=0)
        self.add_clause(learned)
        self.log.trace.add("learn", depth=self.depths[-1] + 1, after=self.log.formula_of(learned))
        self.log.trace.add("backjump", f"to level {level}", self.depths[level], role="jump")
        self.depths[level:] = [self.depths[level] + 1]
        self.trail = {literal: entry for literal, entry in self.trail.items() if entry.level <= level}
        return learned

    def list_levels(self, false_literals: Iterable[int]) -> list[int]:
        return [self.trail[-literal].level for literal in false_literals]

    def answer(self, is_satisfiable: bool) -> Answer:
        counts, clauses = self.log.counts, self.log.clauses
        stats = {"steps": counts["decide"], "clauses": len(clauses.clauses), "restarts": 0}
        stats |= {"conflicts": counts["conflict"], "decisions": counts["decide"], "propagations": counts["unit"]}
        return Answer(not is_satisfiable, clauses.assignment(self.trail) if is_satisfiable else None, stats)
