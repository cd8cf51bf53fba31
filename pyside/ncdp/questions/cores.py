"""Leaving out each premise that is not needed, with a solver."""

from ncdp.errors import Cause, NoAnswerError
from ncdp.oracle import solver_with
from ncdp.workers.child import send_event
from ncdp_translations.clausal.definitional import definitions
from ncdp_translations.formula import TRUE, Formula, atom, conjunction, implies, subformulas
from ncdp_translations.names import helper_prefix
from ncdp_translations.semantics import extend_rows


def minimized(together: Formula) -> list[int]:
    """Its operands are the premises, the negated conclusion, and true. Each premise is left out in turn."""
    *premises, denial, _ = together.args
    prefix = helper_prefix("s", together.atoms)
    selectors = [atom(f"{prefix}{place}") for place in range(len(premises))]
    guarded = conjunction([denial, TRUE, *map(implies, selectors, premises)])
    clauses, literals = definitions(guarded, by_polarity=True)
    places = {literals[selector]: place for place, selector in enumerate(selectors)}
    needed: dict[int, set[int]] = {}  # for each: a model of all the others
    with solver_with(clauses.clauses) as solver:
        if solver.solve(list(places)):
            raise NoAnswerError(Cause.BAD_MODEL, "the solver finds a model, where the engine found none")
        untried = sorted(solver.get_core() or ())
        while untried:
            send_event(sorted(places[selector] for selector in (*needed, *untried)))
            selector = untried.pop()
            if solver.solve([*needed, *untried]):
                needed[selector] = {literal for literal in solver.get_model() if 0 < literal <= len(guarded.atoms)}
            else:
                untried = sorted(set(solver.get_core() or ()).intersection(untried))
    kept = [places[selector] for selector in needed]
    _require_witnesses(together, kept, list(needed.values()), {name: literals[atom(name)] for name in together.atoms})
    return sorted(kept)


def _require_witnesses(together: Formula, kept: list[int], models: list[set[int]], numbers: dict[str, int]) -> None:
    """Model i must satisfy all that is kept but the i-th premise. All are evaluated at once, as rows."""
    columns = {name: sum(1 << row for row, true in enumerate(models) if n in true) for name, n in numbers.items()}
    ones, values = (1 << len(models)) - 1, dict[Formula, int]()
    extend_rows(values, subformulas(together), columns, ones)
    satisfied = [values[together.args[place]] | 1 << row for row, place in enumerate(kept)]
    if any(column != ones for column in (*satisfied, values[together.args[-2]])):
        raise NoAnswerError(Cause.BAD_MODEL, "an assignment that should show a premise to be needed fails the check")
