"""The engine `dpll`: the lecture's procedure, on the Tseitin clauses of the negated formula."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial

from ncdp.basics.steps import Role, spell_subject
from ncdp.catalog.bundled import variable_order
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.clausal.clauses import Clause, Clauses, without_redundancy
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import Formula, complement, disjunction


class _Valuation:
    """The set M of literals, with counters that say what it makes of each clause in N."""

    def __init__(self, clauses: Iterable[Clause], order: Sequence[int]) -> None:
        self.order = order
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

    def find_unit(self) -> tuple[int, Clause] | None:
        """An undefined unit literal, and the clause that makes it one."""
        while self._maybe_unit:
            index = self._maybe_unit.pop()
            if not self.true_in[index]:
                return next(filter(self.is_undefined, self.clauses[index])), self.clauses[index]
        return None

    def find_false_clause(self) -> Clause:
        """One that the last literal has made false, or else an empty one."""
        last = next(reversed(self.literals), 0)
        return next((self.clauses[index] for index in self.holding[-last] if not self.not_false_in[index]), ())

    def pure_literal(self) -> int:
        while self._maybe_pure:
            literal = self._maybe_pure.pop()
            if self.occurrences[literal] and not self.occurrences[-literal] and self.is_undefined(literal):
                return literal
        return 0

    def choose_variable(self) -> int:
        """The lecture leaves this open. It is the first of the user's order, or the one in most unresolved clauses."""

        def count(variable: int) -> int:
            return self.occurrences.get(variable, 0) + self.occurrences.get(-variable, 0)

        wanted = (variable for variable in self.order if self.is_undefined(variable) and count(variable))
        return next(wanted, 0) or max(filter(self.is_undefined, self.variables), key=count)


class ClauseLog:
    """The steps of a search on numbered clauses. Each is counted by its rule, and traced while the trace has room."""

    def __init__(self, clauses: Clauses, trace: Trace) -> None:
        self.clauses, self.trace, self.counts = clauses, trace, Counter[str]()
        if trace:
            trace.add("clauses", after=clauses.formula(), role="setup")

    def formula_of(self, clause: Iterable[int]) -> Formula:
        return disjunction(map(self.clauses.literal, clause))

    def assign(self, rule: str, literal: int, depth: int, role: Role = "step", reason: Clause | None = None) -> None:
        self.counts[rule] += 1
        if self.trace:
            clause = None if reason is None else self.formula_of(reason)
            note = str(self.clauses.literal(literal)) + ("" if clause is None else f", by {spell_subject(clause)}")
            self.trace.add(rule, note, depth, before=clause, assignment=self.clauses.assignment([literal]), role=role)

    def conflict(self, clause: Clause, depth: int) -> None:
        self.counts["conflict"] += 1
        if self.trace:
            false = self.formula_of(clause)
            note = f"{spell_subject(false)} is false" if clause else "a clause is empty"
            self.trace.add("conflict", note, depth, before=false, role="closed")

    def model(self, depth: int) -> None:
        self.trace.add("model", "all clauses are true", depth, role="open")


def _search(m: _Valuation, log: ClauseLog) -> bool:
    """Whether there is a model. The depth of a step is the number of choices above it."""
    untried: list[tuple[int, int, int]] = []
    depth = 0
    while m.unresolved:
        if m.conflicts:
            log.conflict(m.find_false_clause(), depth)
            if not untried:
                return False
            size, literal, depth = untried.pop()
            m.shrink_to(size)
            log.assign("other case", literal, depth)
            depth += 1
        elif unit := m.find_unit():
            literal, reason = unit
            log.assign("unit", literal, depth, "implied", reason)
        elif literal := m.pure_literal():
            log.assign("pure", literal, depth, "implied")
        else:
            literal = -m.choose_variable()
            log.assign("split", literal, depth)
            untried.append((len(m.literals), -literal, depth))
            depth += 1
        m.add(literal)
    log.model(depth)
    return True


def number_order(clauses: Clauses, task: Task, order: Sequence[str]) -> list[int]:
    """The variables that the user's order names. It may name the translation's helper atoms too."""
    numbers = {name: number for number, name in enumerate(clauses.names, 1)}
    variable_order((*numbers, *task.declared), order)  # which refuses a name that is no atom
    return [numbers[name] for name in order if name in numbers]


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, settings["order"])


def _decide(order: Sequence[str], task: Task, trace: Trace) -> Answer:
    clauses = tseitin(complement(task.formula))
    log, valuation = ClauseLog(clauses, trace), _Valuation(clauses.clauses, number_order(clauses, task, order))
    satisfiable = _search(valuation, log)
    stats = {"steps": 1 + log.counts.total() - log.counts["conflict"]}
    stats |= {f"{rule}s": log.counts[rule] for rule in ("unit", "pure", "split", "conflict")}
    model = clauses.assignment(valuation.literals)
    return Answer(not satisfiable, model if satisfiable else None, stats)
