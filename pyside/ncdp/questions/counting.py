"""How many models a formula has: by its truth table, or else by diagrams and by splitting, which take turns."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from oxidd.util import DDMemoryError

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.oracle import TABLE_ATOMS, has_model_quickly, solver_with
from ncdp.engines.obdd.package import GROWTH, Diagrams, capacities
from ncdp_translations.clausal.clauses import Clause, Clauses, without_redundancy
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import Formula
from ncdp_translations.gates import Gates
from ncdp_translations.graph import Nested, TooLargeError, run_nested
from ncdp_translations.ordering import conjuncts, promising_orders
from ncdp_translations.semantics import evaluate, projected_table

_FIRST_SPLITTING_WORK = 400_000
"""Clauses visited: about as long as the first diagrams take."""
_CHECKING_CONFLICTS = 2_000
_FEW_CLAUSES = 30
"""For so few, splitting is quicker than asking a solver whether it is worth it."""


def count(formula: Formula, over: Sequence[str], memory_bytes: int) -> int:
    """The assignments to the atoms `over` that extend to a model."""
    wanted = set(over)
    used = [name for name in formula.atoms if name in wanted]
    if len(formula.atoms) <= TABLE_ATOMS:
        return projected_table(formula, used).bit_count() << len(over) - len(used)
    clauses = tseitin(formula)
    found = _by_turns(formula, clauses, set(used), memory_bytes)
    _cross_check(formula, clauses, found)
    return found << len(over) - len(used)


def _by_turns(formula: Formula, clauses: Clauses, over: Collection[str], memory_bytes: int) -> int:
    gates = Gates()
    root = gates.root_of(formula)
    orders, splitting = promising_orders(gates, root, conjuncts(gates, root)), Splitting(clauses, over)
    for turn, capacity in enumerate(capacities(memory_bytes)):
        for order in orders:
            try:
                return by_diagram(Diagrams(gates, order, capacity), root, over)
            except DDMemoryError:
                continue
        try:
            return splitting.count(_FIRST_SPLITTING_WORK * GROWTH**turn)
        except TooLargeError:
            continue
    return splitting.count(math.inf)


def by_diagram(diagrams: Diagrams, root: int, over: Collection[str]) -> int:
    hidden = [number for number in diagrams.order if diagrams.gates.gates[number].name not in over]
    projected = diagrams.of(root).exists(diagrams.conjunction([diagrams.of(number) for number in hidden]))
    vanished = len(over) - (len(diagrams.order) - len(hidden))  # when constants were simplified away
    return projected.sat_count(len(diagrams.order)) >> len(hidden) << vanished


def _cross_check(formula: Formula, clauses: Clauses, found: int) -> None:
    """Check that a solver agrees on whether the count is 0, if it answers quickly. A count has no short certificate."""
    with solver_with(clauses.clauses) as solver:
        solver.conf_budget(_CHECKING_CONFLICTS)
        has_model = solver.solve_limited()
        true = set(solver.get_model() or ()) if has_model else set()
    model = {name: number in true for number, name in enumerate(clauses.names, 1)}
    if has_model is not None and (has_model != bool(found) or (has_model and not evaluate(formula, model))):
        raise NoAnswerError(Cause.BAD_MODEL, "the count and a solver disagree on whether there is a model")


class Splitting:
    """A counter that splits Tseitin's clauses. Parts that share no variable are counted apart, and remembered."""

    def __init__(self, clauses: Clauses, over: Collection[str]) -> None:
        inputs = len(clauses.names) - clauses.helpers
        takes_all = len(over) == inputs  # then each model has one extension to the helpers, so they may count too
        self._counted = {number for number, name in enumerate(clauses.names, 1) if takes_all or name in over}
        self._clauses = [kept for clause in clauses.clauses if (kept := without_redundancy(clause)) is not None]
        self._known: dict[frozenset[Clause], int] = {}
        self._work_left = 0.0

    def count(self, work: float) -> int:
        """Count the models.

        Raises `TooLargeError` after this much work, but what is remembered serves the next call.
        """
        self._work_left = work
        return run_nested(self._count_assuming(self._clauses, set(), self._counted))

    def _count_assuming(self, clauses: Sequence[Clause], true: set[int], variables: set[int]) -> Nested[int]:
        """The count over these variables, once the literals are true."""
        while True:
            self._work_left -= len(clauses)
            false = {-literal for literal in true}
            clauses = [
                clause if false.isdisjoint(clause) else tuple(literal for literal in clause if literal not in false)
                for clause in clauses
                if true.isdisjoint(clause)
            ]
            variables = variables.difference(map(abs, true))
            true = {clause[0] for clause in clauses if len(clause) == 1}
            if not all(clauses) or any(-literal in true for literal in true):
                return 0
            if not true:
                break
        product = 1 << len(variables.difference(abs(literal) for clause in clauses for literal in clause))
        for part in _split_components(clauses):
            product *= yield self._split(part)
            if not product:
                break
        return product

    def _split(self, clauses: list[Clause]) -> Nested[int]:
        if (key := frozenset(clauses)) not in self._known:
            if self._work_left < 0:
                raise TooLargeError("its turn is over")
            weights = Counter(abs(literal) for clause in clauses for literal in clause)
            weights.update(abs(literal) for clause in clauses if len(clause) == 2 for literal in clause)  # these twice
            variables = self._counted.intersection(weights)
            if not variables:
                self._known[key] = int(bool(has_model_quickly(clauses, conflicts=-1)))
            elif len(clauses) > _FEW_CLAUSES and has_model_quickly(clauses, _CHECKING_CONFLICTS) is False:
                self._known[key] = 0
            else:
                chosen = max(variables, key=weights.__getitem__)
                if_true = yield self._count_assuming(clauses, {chosen}, variables)
                self._known[key] = if_true + (yield self._count_assuming(clauses, {-chosen}, variables))
        return self._known[key]


def _split_components(clauses: Sequence[Clause]) -> Iterator[list[Clause]]:
    places: dict[int, list[int]] = defaultdict(list)
    for place, clause in enumerate(clauses):
        for literal in clause:
            places[abs(literal)].append(place)
    while places:
        part: set[int] = set()
        waiting = places.popitem()[1]
        for place in waiting:
            if place not in part:
                part.add(place)
                for literal in clauses[place]:
                    waiting += places.pop(abs(literal), ())
        yield [clauses[place] for place in part]
