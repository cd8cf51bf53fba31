"""The judge of single steps and small cases: truth tables, or CaDiCaL where there are too many atoms."""

from collections.abc import Iterable, Sequence
from itertools import filterfalse
from typing import Any

from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import (
    Formula,
    complement,
    iff,
    subformulas,
)
from ncdp_translations.graph import postorder
from ncdp_translations.semantics import Model, extend_rows, first_row, row_model, table_columns

TABLE_ATOMS = 14
SOLVER = "cadical195"
QUICK_CONFLICTS = 20_000
_QUICK_SOLVER = "minisat22"
"""It starts the fastest."""
_MAX_REMEMBERED = 50_000
_MOST_QUICK_NODES = 200_000


class Oracle:
    """A judge of formulas over the given atoms. It remembers the truth tables of subformulas."""

    def __init__(self, atoms: Sequence[str]) -> None:
        self.atoms = atoms
        self.ones = (1 << (1 << min(len(atoms), TABLE_ATOMS))) - 1
        self._columns = dict(zip(atoms, table_columns(min(len(atoms), TABLE_ATOMS)), strict=False))
        self._known: dict[Formula, int] = {}

    def column(self, formula: Formula) -> int:
        """The formula's truth table. There must be at most `TABLE_ATOMS` atoms."""
        known = self._known
        if formula not in known:
            if len(known) > _MAX_REMEMBERED:
                known.clear()
            order = postorder(formula, self._unknown_operands) if known else subformulas(formula)
            extend_rows(known, order, self._columns, self.ones)
        return known[formula]

    def _unknown_operands(self, node: Formula) -> Iterable[Formula]:
        return filterfalse(self._known.__contains__, node.args)

    def falsify(self, formula: Formula) -> Model | None:
        """Values for the formula's atoms that make it false, unless it is valid."""
        if len(self.atoms) <= TABLE_ATOMS:
            rows = self.ones ^ self.column(formula)
            model = row_model(first_row(rows), self.atoms) if rows else None
        else:
            model = _by_solver(formula)
        return None if model is None else {name: model.get(name, False) for name in formula.atoms}

    def separate(self, one: Formula, other: Formula) -> Model | None:
        """Values under which the formulas differ, unless they are equivalent."""
        return None if one is other else self.falsify(iff(one, other))


def solver_with(clauses: Iterable[Sequence[int]], with_proof: bool = False, name: str = SOLVER) -> Any:
    """Use it in a `with`. Importing python-sat takes long, so that waits until now."""
    from pysat.solvers import Solver

    return Solver(name, clauses, with_proof=with_proof)


def quick_solver(clauses: Iterable[Sequence[int]]) -> Any:
    return solver_with(clauses, name=_QUICK_SOLVER)


def solve_within(solver: Any, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
    """Whether there is a model; None if that takes more conflicts. With -1 it may take any number."""
    solver.conf_budget(conflicts)
    found: bool | None = solver.solve_limited(assumptions, expect_interrupt=True)  # so that Ctrl-C stays Python's
    return found


def has_model_quickly(clauses: Iterable[Sequence[int]], conflicts: int = QUICK_CONFLICTS) -> bool | None:
    """Whether the clauses have a model, or None if that takes too long. Nobody is blamed on this answer alone."""
    with quick_solver(clauses) as solver:
        return solve_within(solver, conflicts)


def is_satisfiable_quickly(formula: Formula) -> bool | None:
    """Whether the formula has a model, or None if it is too large or too hard for a moment's work."""
    if len(subformulas(formula)) > _MOST_QUICK_NODES:
        return None
    if len(formula.atoms) <= TABLE_ATOMS:
        return Oracle(formula.atoms).column(formula) != 0
    return has_model_quickly(tseitin(formula).clauses)


def _by_solver(formula: Formula) -> Model | None:
    clauses = tseitin(~formula)
    with solver_with(clauses.clauses) as solver:
        return clauses.assignment(solver.get_model()) if solver.solve() else None


def find_countermodel(formula: Formula) -> Model | None:
    return Oracle(formula.atoms).falsify(formula)


def is_tautology(formula: Formula) -> bool:
    return find_countermodel(formula) is None


def is_tautology_quickly(formula: Formula) -> bool | None:
    """Whether the formula is true under every assignment, or None if that takes more than a moment."""
    is_refutable = is_satisfiable_quickly(complement(formula))
    return None if is_refutable is None else not is_refutable
