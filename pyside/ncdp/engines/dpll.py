"""The engine `dpll`: the lecture's procedure, on the Tseitin clauses of the negated formula."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.clausal.clauses import Clause, without_redundancy
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import complement


class _Valuation:
    """The set M of literals, with counters that say what it makes of each clause in N."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        self.clauses = [clause for clause in map(without_redundancy, clauses) if clause is not None]
        self.holding: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(self.clauses):
            for literal in clause:
                self.holding[literal].append(index)
        self.variables = sorted(set(map(abs, self.holding)))
        self.literals: dict[int, None] = {}
        self.true_in = [0] * len(self.clauses)
        self.not_false_in = [len(clause) for clause in self.clauses]
        self.unresolved = len(self.clauses)
        self.conflicts = self.not_false_in.count(0)
        self.occurrences = {literal: len(self.holding[literal]) for v in self.variables for literal in (v, -v)}
        self._maybe_unit = [index for index, clause in enumerate(self.clauses) if len(clause) == 1][::-1]
        self._maybe_pure = list(self.occurrences)[::-1]

    def is_undefined(self, literal: int) -> bool:
        return literal not in self.literals and -literal not in self.literals

    def add(self, literal: int) -> None:
        self.literals[literal] = None
        for index in self.holding[literal]:
            self.true_in[index] += 1
            if self.true_in[index] == 1:
                self.unresolved -= 1
                for other in self.clauses[index]:
                    self.occurrences[other] -= 1
                    if not self.occurrences[other]:
                        self._maybe_pure.append(-other)
        for index in reversed(self.holding[-literal]):
            self.not_false_in[index] -= 1
            if self.not_false_in[index] == 1:
                self._maybe_unit.append(index)
            self.conflicts += not self.not_false_in[index]

    def shrink_to(self, size: int) -> None:
        """Go back to a split. There was no unit or pure literal then."""
        while len(self.literals) > size:
            literal, _ = self.literals.popitem()
            for index in self.holding[literal]:
                self.true_in[index] -= 1
                if not self.true_in[index]:
                    self.unresolved += 1
                    for other in self.clauses[index]:
                        self.occurrences[other] += 1
            for index in self.holding[-literal]:
                self.not_false_in[index] += 1
        self.conflicts, self._maybe_unit, self._maybe_pure = 0, [], []

    def unit_literal(self) -> int:
        """An undefined one, or 0."""
        while self._maybe_unit:
            index = self._maybe_unit.pop()
            if not self.true_in[index]:
                return next(filter(self.is_undefined, self.clauses[index]))
        return 0

    def pure_literal(self) -> int:
        while self._maybe_pure:
            literal = self._maybe_pure.pop()
            if self.occurrences[literal] and not self.occurrences[-literal] and self.is_undefined(literal):
                return literal
        return 0

    def busiest_variable(self) -> int:
        """The lecture leaves the choice open. This is the one in most unresolved clauses."""
        return max(filter(self.is_undefined, self.variables), key=lambda v: self.occurrences[v] + self.occurrences[-v])


def _search(m: _Valuation, took: Callable[[str, int, int], None]) -> bool:
    """Whether there is a model. `took` hears each rule, its literal and the number of open splits."""
    untried: list[tuple[int, int]] = []
    while m.unresolved:
        if m.conflicts:
            took("conflict", 0, len(untried))
            if not untried:
                return False
            size, literal = untried.pop()
            m.shrink_to(size)
            took("other case", literal, len(untried))
        elif literal := m.unit_literal():
            took("unit", literal, len(untried))
        elif literal := m.pure_literal():
            took("pure", literal, len(untried))
        else:
            literal = -m.busiest_variable()
            took("split", literal, len(untried))
            untried.append((len(m.literals), -literal))
        m.add(literal)
    took("model", 0, len(untried))
    return True


def start(settings: Settings, warn: Warn) -> Decide:
    return _decide


def _decide(task: Task, trace: Trace) -> Answer:
    clauses = tseitin(complement(task.formula))
    if trace:
        trace.add("clauses", after=clauses.formula(), role="setup")
    counts: dict[str, int] = defaultdict(int)
    endings = {"conflict": "some clause is false", "model": "all clauses are true"}

    def took(rule: str, literal: int, depth: int) -> None:
        counts[rule] += 1
        if rule in endings:
            trace.add(rule, endings[rule], depth, role="closed" if rule == "conflict" else "open")
        elif trace:
            assignment = clauses.assignment([literal])
            trace.add(rule, str(clauses.literal(literal)), depth, assignment=assignment)

    valuation = _Valuation(clauses.clauses)
    satisfiable = _search(valuation, took)
    steps = 1 + sum(count for rule, count in counts.items() if rule not in endings)
    stats = {"steps": steps} | {f"{rule}s": counts[rule] for rule in ("unit", "pure", "split", "conflict")}
    model = clauses.assignment(valuation.literals)
    return Answer(not satisfiable, model if satisfiable else None, stats)
