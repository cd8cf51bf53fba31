"""The engine `valuation`: Lidia Stępień, "Valuation Graphs for Propositional Logic", with Stålmarck's merge."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.clausal.triplets import F, T, Triplet, Triplets, triplets
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.semantics import Model, evaluate_rows
from ncdp_translations.spelling import quote_name

Equations = Sequence[tuple[int, int]]
_MAX_SHOWN = 200
_FIRST_NAME = 2
"""The variable that has the first of the names."""


class Substitutions:
    """Stępień's equations between signed variables, as a union-find that can be undone.

    `value[x]` is the term that stands for x, and `value[-x]` its opposite.

    Variable `T` is the constant true, and always stands for its class.
    """

    def __init__(self, variables: int) -> None:
        self.value = [*range(variables + 1), *range(-variables, 0)]
        self._members = [[variable] for variable in range(variables + 1)]
        self._joined: list[tuple[int, int]] = []

    def __len__(self) -> int:
        return len(self._joined)

    def equate(self, left: int, right: int) -> list[int] | None:
        """The variables whose value changes, or None for a contradiction."""
        old, new = self.value[left], self.value[right]
        if abs(old) == abs(new):
            return [] if old == new else None
        if abs(old) == T or (abs(new) != T and len(self._members[abs(old)]) > len(self._members[abs(new)])):
            old, new = new, old
        old, new = (old, new) if old > 0 else (-old, -new)
        moved = self._members[old]
        self._relabel(moved, old, new)
        self._members[abs(new)] += moved
        self._joined.append((old, new))
        return moved

    def undo_to(self, size: int) -> None:
        while len(self._joined) > size:
            old, new = self._joined.pop()
            del self._members[abs(new)][-len(self._members[old]) :]
            self._relabel(self._members[old], new, old)

    def _relabel(self, variables: list[int], old: int, new: int) -> None:
        value = self.value
        for variable in variables:
            term = new if value[variable] == old else -new
            value[variable], value[-variable] = term, -term

    def since(self, size: int) -> dict[int, int]:
        """The present value of each variable that took part in a later equation."""
        return {abs(term): self.value[abs(term)] for pair in self._joined[size:] for term in pair}

    def shared_with(self, other: dict[int, int]) -> Iterator[tuple[int, int]]:
        """The equations that hold both here and in another branch, which `since` described."""
        first: dict[tuple[int, int], int] = {}
        for variable, there in other.items():
            term = variable if there > 0 else -variable
            representative = first.setdefault((abs(there), self.value[term]), term)
            if representative != term:
                yield term, representative


def reduction(triplet: Triplet, value: Sequence[int], faithful: bool) -> tuple[str, Equations, int] | None:
    """The rule for `c <=> (b => g)`, its conclusions, and the term that it marks as "don't care", or 0."""
    c, b, g = triplet
    if value[c] == F:
        return "RR1", ((b, T), (g, F)), 0
    if value[g] == T:
        return "RR2", ((c, T),), b
    if value[b] == F:
        return "RR3", ((c, T),), g
    if value[b] == T:
        return "RR4", ((c, g),), 0
    if value[g] == F:
        return "RR5", ((c, -b),), 0
    if value[c] == value[b]:
        return "RR6", ((c, T), (g, T)), 0
    if value[b] == value[g]:
        return "RR7", ((c, T),), b
    if value[b] == value[-g] and not faithful:  # the paper lacks these two, which only save dilemmas
        return "RR8", ((c, g),), 0
    if value[c] == value[-g] and not faithful:
        return "RR9", ((c, T), (b, F)), 0
    return None


class _OpenPathError(Exception):
    """The end of the search on a path with no triplet left and no contradiction.

    Its substitutions are a countermodel.
    """


class _Mark(NamedTuple):
    equations: int
    removed: int


class _Graph:
    """One path of the graph at a time. Its methods answer whether the path is still open."""

    def __init__(self, form: Triplets, faithful: bool, trace: Trace) -> None:
        self.form, self.faithful, self.trace = form, faithful, trace
        self.sigma = Substitutions(len(form.names) + 1)
        self.removed: dict[int, None] = {}
        self.mentioning: list[list[int]] = [[] for _ in range(len(form.names) + _FIRST_NAME)]
        for index, triplet in enumerate(form.triplets):
            for term in triplet:
                self.mentioning[abs(term)].append(index)
        self.steps = self.dilemmas = self.depth = 0
        self.width = 1
        self.untaken: list[tuple[_Mark, int, int]] = []  # the dilemmas on this path whose second branch is yet to come

    def name(self, term: int) -> str:
        if term in (T, F):
            return "T" if term == T else "F"
        label = _label(self.form.names[abs(term) - _FIRST_NAME])
        return label if term > 0 else f"-{label}"

    def triplet_text(self, triplet: Triplet) -> str:
        return f"({', '.join(map(self.name, triplet))})"

    def equations_text(self, equations: Equations) -> str:
        pairs = ((b, a) if abs(a) == T else (a, b) for a, b in equations if a != b)
        return ", ".join(f"{self.name(abs(a))} = {self.name(b if a > 0 else -b)}" for a, b in pairs) or "nothing new"

    def mark(self) -> _Mark:
        return _Mark(len(self.sigma), len(self.removed))

    def undo_to(self, mark: _Mark) -> None:
        self.sigma.undo_to(mark.equations)
        while self.untaken and self.untaken[-1][0] >= mark:
            self.untaken.pop()
        while len(self.removed) > mark.removed:
            self.removed.popitem()

    def assume(self, equations: Equations, level: int, waiting: Sequence[int] = ()) -> bool:
        """Add the equations, and apply the reduction rules for as long as one fits."""
        stack = list(waiting)
        while True:
            for left, right in equations:
                changed = self.sigma.equate(left, right)
                if changed is None:
                    self.trace.add(
                        "closed", f"{self.equations_text([(left, right)])} is contradictory", level, role="closed"
                    )
                    return False
                for variable in changed:
                    stack += self.mentioning[variable]
            if not stack:
                break
            index, equations = stack.pop(), ()
            triplet = self.form.triplets[index]
            if index not in self.removed and (found := reduction(triplet, self.sigma.value, self.faithful)):
                rule, equations, marked = found
                self.removed[index] = None
                self.steps += 1
                if self.trace:
                    mark = f", {self.name(marked)} ✓" if abs(marked) > T else ""
                    self.trace.add(
                        rule, f"{self.triplet_text(triplet)} gives {self.equations_text(equations)}{mark}", level
                    )
        if len(self.removed) == len(self.form.triplets):
            self.trace.add("open", "no triplet is left", level, role="open")
            raise _OpenPathError
        return True

    def is_undecided(self, variable: int) -> bool:
        return abs(self.sigma.value[variable]) != T and any(i not in self.removed for i in self.mentioning[variable])

    def branch(self, variable: int, constant: int, level: int) -> bool:
        self.dilemmas += constant == T
        self.depth = max(self.depth, level + 1)
        if constant == T:
            self.untaken.append((self.mark(), variable, level))
        if self.trace:
            text, name = self.equations_text([(variable, constant)]), self.form.names[variable - _FIRST_NAME]
            self.trace.add("dilemma", text, level, assignment={name: constant == T}, role="fork")
        return self.assume([(variable, constant)], level + 1)

    def saturate(self, nesting: int, level: int) -> tuple[bool, int]:
        """Apply dilemmas, nested this deep, until none adds an equation. Also gives the width."""
        width, size = 1, -1
        while nesting and size != len(self.sigma):
            size, tried = len(self.sigma), set()
            for variable in range(_FIRST_NAME, len(self.mentioning)):
                if abs(self.sigma.value[variable]) not in tried and self.is_undecided(variable):
                    tried.add(abs(self.sigma.value[variable]))
                    is_open, leaves = self.dilemma(variable, nesting, level)
                    width = max(width, leaves)
                    self.width = max(self.width, width)
                    if not is_open:
                        return False, width
        return True, width

    def dilemma(self, variable: int, nesting: int, level: int) -> tuple[bool, int]:
        """Follow both values, and keep the equations that every open branch entails."""
        mark, leaves = self.mark(), 0
        kept: list[tuple[int, int]] | None = None
        first: dict[int, int] = {}
        for constant in (T, F):
            is_open, width = self.saturate(nesting - 1, level + 1) if self.branch(variable, constant, level) else (0, 1)
            leaves += width
            if is_open and kept is None:
                first = self.sigma.since(mark.equations)
                kept = [(variable, term) for variable, term in first.items() if variable != term]
            elif is_open:
                kept = list(self.sigma.shared_with(first))
            self.undo_to(mark)
        if self.trace:
            outcome = "both branches are closed" if kept is None else self.equations_text(kept[:_MAX_SHOWN])
            self.trace.add("merge", outcome, level, role="merge")
        return kept is not None and self.assume(kept, level), leaves

    def dive(self) -> bool:
        """Look down one path for a countermodel, which nested merging alone would take very long to reach."""
        mark, depth = self.mark(), self.depth
        for level, variable in enumerate(filter(self.is_undecided, range(_FIRST_NAME, len(self.mentioning)))):
            before = self.mark()
            if not self.branch(variable, T, level):
                self.undo_to(before)
                if not self.branch(variable, F, level):
                    self.trace.add("merge", "both branches are closed", level, role="merge")
                    if not level:
                        self.width = max(self.width, 2)
                        return False
                    break
        self.trace.add("merge", "this path is given up", role="merge")
        self.undo_to(mark)
        self.depth = depth
        return True

    def trace_other_branches(self) -> None:
        """The search ends at the first open path. The paper draws the maximal graph, so trace what is left of that."""
        while self.untaken and self.trace:
            mark, variable, level = self.untaken[-1]
            self.undo_to(mark)
            with contextlib.suppress(_OpenPathError):
                constant = F
                while self.branch(variable, constant, level) and self.trace:
                    variable = next(filter(self.is_undecided, range(_FIRST_NAME, len(self.mentioning))))
                    constant, level = T, level + 1

    def closes(self) -> bool:
        try:
            is_open = self.assume([(self.form.triplets[-1][0], F)], 0, range(len(self.form.triplets)))
            nesting = 0
            while is_open:
                nesting += 1
                is_open = self.dive() and self.saturate(nesting, 0)[0]
        except _OpenPathError:
            self.width = max(self.width, self.depth + 1)
            return False
        return True


def _label(name: str) -> str:
    return f'"{name}"' if name in ("T", "F") else quote_name(name)


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, settings["faithful"])


def _decide(faithful: bool, task: Task, trace: Trace) -> Answer:
    form = triplets(task.formula)
    graph = _Graph(form, faithful, trace)
    if trace:
        trace.add("triplets", ", ".join(map(graph.triplet_text, form.triplets[:_MAX_SHOWN])), role="setup")
        trace.add("start", graph.equations_text([(form.triplets[-1][0], F)]), role="setup")
    valid = graph.closes()
    stats = {
        "steps": graph.steps + graph.dilemmas,
        "triplets": len(form.triplets),
        "dilemmas": graph.dilemmas,
        "width": graph.width,
        "depth": graph.depth,
    }
    if valid:
        return Answer(True, stats=stats)
    model = {name: _truth_of(graph.sigma.value[number]) for number, name in enumerate(form.names, _FIRST_NAME)}
    if trace and faithful:
        graph.trace_other_branches()
    if trace:
        trace.add(
            "don't care", ", ".join(map(_label, _find_flippable_atoms(task.formula, model))) or "no atom", role="remark"
        )
    return Answer(False, model, stats)


def _truth_of(term: int) -> bool:
    """The value of a variable for which this term stands. Every variable that is still free is made false."""
    if term in (T, F):
        return term == T
    return term < 0  # the negation of a free variable


def _find_flippable_atoms(formula: Formula, model: Model) -> list[str]:
    """The atoms that can each be changed alone. A rule's mark concerns its triplet only, and does not show this."""
    tried = formula.atoms[:_MAX_SHOWN]
    all_rows = (1 << len(tried)) - 1
    columns = {name: all_rows if model[name] else 0 for name in formula.atoms}
    for row, name in enumerate(tried):  # each row is the model with one atom flipped
        columns[name] ^= 1 << row
    true_rows = evaluate_rows(subformulas(formula), columns, all_rows)
    return [name for row, name in enumerate(tried) if not true_rows >> row & 1]
