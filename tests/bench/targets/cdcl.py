"""A small CDCL solver to plant faults in. Usage: cdcl.py FILE [FAULT]. It imports nothing, so it starts quickly."""

import sys

FAULTS = {
    "tautology": "Parsing: a tautology loses its opposite literals, and stays",
    "duplicate": "Parsing: a repeated literal is taken out altogether",
    "sparse": "Parsing: the model has only as many variables as occur",
    "learning": "Learning: a clause of more than six literals loses its last",
    "minimizing": "Learning: a literal is dropped if any of its reason's is in the clause",
    "restart": "Restarts: the first decision stays as a fact",
    "deletion": "Deletion: given clauses go along with the learned ones",
    "long-clause": "Sizes: a clause keeps its first 32 literals",
    "marks": "Sizes: conflict analysis marks variables modulo 64",
}
FAULT = sys.argv[2] if len(sys.argv) > 2 else None
RESTART_EVERY, MAX_LEARNED = 20, 40


def read(path):
    with open(path) as stream:  # noqa: PTH123
        lines = [line.split() for line in stream if not line.startswith("c")]
    clauses, clause = [], []
    for literal in (int(word) for line in lines[1:] for word in line):
        if literal:
            clause.append(literal)
            continue
        if FAULT == "duplicate":
            clause = [x for x in clause if clause.count(x) == 1]
        if FAULT == "tautology":
            clause = [x for x in clause if -x not in clause]
        if not any(-x in clause for x in clause):
            clauses.append(list(dict.fromkeys(clause))[: 32 if FAULT == "long-clause" else None])
        clause = []
    return int(lines[0][2]), clauses


class Solver:
    def __init__(self, clauses):
        self.given, self.learned = clauses, []
        self.activity = dict.fromkeys((abs(x) for clause in clauses for x in clause), 0.0)
        self.bump, self.phase = 1.0, {}
        self.start([])

    def start(self, facts):
        self.level, self.reason, self.trail, self.decisions, self.head = {}, {}, [], [], 0
        self.watches = {}
        self.is_empty = False
        for clause in [*self.given, *self.learned, *([x] for x in facts)]:
            if len(clause) > 1:
                self.watch(clause)
            elif not clause or -clause[0] in self.level:
                self.is_empty = True
            elif clause[0] not in self.level:
                self.assign(clause[0], None)

    def watch(self, clause):
        for literal in clause[:2]:
            self.watches.setdefault(literal, []).append(clause)

    def assign(self, literal, reason):
        self.level[literal], self.reason[literal], self.phase[abs(literal)] = len(self.decisions), reason, literal
        self.trail.append(literal)

    def conflict(self):
        true = self.level
        while self.head < len(self.trail):
            false, self.head = -self.trail[self.head], self.head + 1
            watching, self.watches[false] = self.watches.get(false, []), []
            for index, clause in enumerate(watching):
                if clause[0] == false:
                    clause[0], clause[1] = clause[1], false
                free = (
                    None
                    if clause[0] in true
                    else next((i for i in range(2, len(clause)) if -clause[i] not in true), None)
                )
                if free:
                    clause[1], clause[free] = clause[free], false
                self.watches.setdefault(clause[1], []).append(clause)
                if not free and -clause[0] in true:
                    self.watches[false] += watching[index + 1 :]
                    return clause
                if not free and clause[0] not in true:
                    self.assign(clause[0], clause)
        return None

    def analyzed(self, clause):
        """The clause of the first unique implication point, with its asserting literal first."""
        marked, current, earlier = set(), set(), []
        for last in [*reversed(self.trail), None]:
            for literal in clause:
                mark = abs(literal) % 64 if FAULT == "marks" else abs(literal)
                if self.level.get(-literal) == len(self.decisions) and (mark not in marked or not current):
                    current.add(-literal)
                elif self.level.get(-literal) and mark not in marked:
                    earlier.append(literal)
                marked.add(mark)
                self.activity[abs(literal)] += self.bump
            clause = ()
            if last in current:
                current.remove(last)
                if not current:
                    return [-last, *sorted(self.minimized(earlier), key=lambda x: -self.level[-x])]
                clause = [x for x in self.reason[last] if x != last]
        raise AssertionError("no literal of this level")

    def minimized(self, literals):
        enough = any if FAULT == "minimizing" else all
        reasons = {x: self.reason[-x] for x in literals}
        kept = [x for x in literals if not reasons[x] or not enough(y in reasons for y in reasons[x] if y != -x)]
        return kept[:-1] if FAULT == "learning" and len(kept) > 5 else kept

    def backjump(self, level):
        for literal in self.trail[self.decisions[level] :]:
            del self.level[literal]
        del self.trail[self.decisions[level] :], self.decisions[level:]
        self.head = len(self.trail)

    def restart(self):
        first = self.decisions[0] if self.decisions else len(self.trail)
        facts = self.trail[: first + 1 if FAULT == "restart" else first]
        if len(self.learned) > MAX_LEARNED + self.conflicts // 4:
            self.learned = sorted(self.learned, key=len)[: len(self.learned) // 2]
            self.given = self.given[: -max(len(self.given) // 20, 1)] if FAULT == "deletion" else self.given
        self.start(facts)

    def solve(self):
        self.conflicts, next_restart = 0, RESTART_EVERY
        while not self.is_empty:
            if clause := self.conflict():
                if not self.decisions:
                    return False
                learned, self.conflicts, self.bump = self.analyzed(clause), self.conflicts + 1, self.bump * 1.02
                self.backjump(self.level[-learned[1]] if len(learned) > 1 else 0)
                if len(learned) > 1:
                    self.learned.append(learned)
                    self.watch(learned)
                self.assign(learned[0], learned)
            elif self.conflicts >= next_restart:
                next_restart = self.conflicts * 1.2 + RESTART_EVERY
                self.restart()
            elif free := [v for v in self.activity if v not in self.level and -v not in self.level]:
                variable = max(free, key=self.activity.get)
                self.decisions.append(len(self.trail))
                self.assign(self.phase.get(variable, -variable), None)
            else:
                return True
        return False


if __name__ == "__main__":
    declared, given = read(sys.argv[1])
    solver = Solver(given)
    if solver.solve():
        last = len(solver.activity) if FAULT == "sparse" else declared
        print("s SATISFIABLE\nv", *(v if v in solver.level else -v for v in range(1, last + 1)), 0)
    else:
        print("s UNSATISFIABLE")
