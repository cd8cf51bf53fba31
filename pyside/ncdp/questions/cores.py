"""A minimal set of premises that suffices, for the conclusion or for a contradiction."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ncdp.basics.errors import FAILED_EVIDENCE, Cause, NoAnswerError
from ncdp.basics.oracle import solver_with
from ncdp.catalog.engine import Engine
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Problem, Question, details
from ncdp.solving.confirming import decide
from ncdp.solving.result import Result, is_to_be_proved
from ncdp.tasks.options import Options
from ncdp.workers.child import send_event
from ncdp.workers.pool import best_within
from ncdp_translations.clausal.definitional import definitions
from ncdp_translations.formula import FALSE, TRUE, Formula, atom, conjunction, implies, make, subformulas
from ncdp_translations.names import helper_prefix
from ncdp_translations.semantics import extend_rows

_SHARE_FOR_MINIMIZING = 3 / 4
"""Of the time that is left. The engine needs the rest to confirm the core."""


def minimize_premises(together: Formula) -> list[int]:
    """Leave out each premise in turn. The formula's operands are the premises, the negated conclusion, and true."""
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


@dataclass(frozen=True)
class Core:
    """A set of premises that suffices.

    `core` has their names, or their numbers from 1, and `formulas` has the premises.

    It is None unless the `result` is "valid" or "unsat". If it is not `minimal`, `reason` names the limit.
    """

    result: Result
    core: tuple[str | int, ...] | None = None
    formulas: tuple[Formula, ...] = field(default=(), repr=False)
    minimal: bool = False
    reason: str | None = None

    def __bool__(self) -> bool:
        """Whether there is a core. An undecided result raises, so that it is never taken for a no."""
        is_yes = bool(self.result)
        return not is_yes if self.result.verdict in ("sat", "unsat") else is_yes

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        if self.result.exit_status > 1:
            return self.result.exit_status
        return 1 if self.core is None else 0 if self.minimal else 3

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        own = {"core": None} if self.core is None else {"core": list(self.core), "minimal": self.minimal}
        return self.result.to_json() | own | ({"reason": self.reason} if self.reason else {})


class _Parts(NamedTuple):
    """A problem's premises and conclusion. Without a conclusion, the question is why the premises have no model."""

    labels: Sequence[str | int]
    premises: Sequence[Formula]
    conclusion: Formula | None

    @property
    def question(self) -> Question:
        return "sat" if self.conclusion is None else "valid"

    def formula(self, kept: Sequence[int]) -> Formula:
        together = conjunction(self.premises[place] for place in kept)
        return together if self.conclusion is None else implies(together, self.conclusion)


def _split_problem(problem: Problem) -> _Parts:
    """Find the premises.

    Unless the file names them, they are the conjuncts before an outermost implication, or all conjuncts.
    """
    formula, labels = problem.formula, details(problem).premises
    conclusion = None
    if problem.question == "valid" and labels == ():
        formula, conclusion = TRUE, formula
    elif problem.question == "valid" and formula.op == "implies":
        formula, conclusion = formula.args
    is_several = formula.op in ("and", "true") if labels is None else len(labels) != 1
    premises = formula.args if is_several else (formula,)
    return _Parts(range(1, len(premises) + 1) if labels is None else labels, premises, conclusion)


def core(problem: Problem, engine: Engine, options: Options) -> Core:
    """The engine decides the whole problem first, and then confirms that the core suffices."""
    parts = _split_problem(problem)
    whole = decide(problem, parts.question, engine, options)
    if not is_to_be_proved(whole):
        return Core(whole)
    whole = replace(whole, warnings=pass_gate(replace(problem, warnings=whole.warnings), "premises").warnings)
    everything = list(range(len(parts.premises)))
    together = make("and", (*parts.premises, ~(FALSE if parts.conclusion is None else parts.conclusion), TRUE))
    kept, limit = best_within(options.limits.share(_SHARE_FOR_MINIMIZING), everything, minimize_premises, together)
    result = whole
    if kept != everything:
        smaller = Problem(parts.formula(kept), name=problem.name, warnings=whole.warnings)
        result = decide(smaller, parts.question, engine, options)
        if result.verdict in ("not_valid", "sat"):
            raise NoAnswerError(Cause.BAD_MODEL, f"{engine.label} refutes the core that the solver found")
        if result.cause in FAILED_EVIDENCE:
            return Core(result)
        if not result.decided or result.confirmed is False:
            result, kept, limit = whole, everything, NoAnswerError(result.cause or Cause.GAVE_UP, result.reason or "")
    labels, formulas = tuple(parts.labels[place] for place in kept), tuple(parts.premises[place] for place in kept)
    return Core(result, labels, formulas, limit is None, str(limit) if limit else None)
