"""Ever smaller problems with a property. They keep their question and their format, and clauses stay clauses."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from ncdp.formats.icnf import problem_of_calls
from ncdp.formats.problem import Problem, change_problem, trial_of, with_trial
from ncdp.formats.writers import variable_numbers
from ncdp.logics.logic import Logic
from ncdp.samples.formula_passes import passes_for
from ncdp.samples.fragments import find_stray_part
from ncdp.samples.shrinking import Passes, reductions_by
from ncdp.testing.cases.calls import list_additions
from ncdp.testing.findings import Finding
from ncdp.testing.fragments import pose, question_of
from ncdp.testing.shrinking.clause_passes import CLAUSE_PASSES, Cnf
from ncdp.testing.shrinking.search import Attempts, Budget, Search, TimeUpError
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.language import USUAL, Language

Attempt = Callable[[Problem], Finding | None]


class _Form(NamedTuple):
    """A problem in the form that some passes work on, and the way back."""

    start: Any
    passes: Passes[Any]
    problem: Callable[[Any], Problem | None]


def improvements(
    start: Problem, attempt: Attempt, budget: Budget, fragment: Language, logic: Logic, explores: bool = False
) -> Iterator[Finding]:
    """Ever smaller findings within the fragment. Unless it `explores`, each is what is left of the start."""
    form = (_as_calls(start) or _as_clauses(start) if fragment == USUAL else None) or _as_formula(
        start, fragment, logic
    )
    attempts = Attempts[Any](lambda item: attempt(problem) if (problem := form.problem(item)) else None, budget)
    search, plain = Search(form.start, form.passes, attempts), reductions_by(*form[:2], attempts.first_kept)
    with contextlib.closing(attempts), contextlib.suppress(TimeUpError):
        for _ in search.improvements() if explores else plain:
            yield attempts.finding


def _as_calls(start: Problem) -> _Form | None:
    if (calls := trial_of(start).calls) is None:
        return None

    def problem(cnf: Cnf) -> Problem:
        return change_problem(problem_of_calls(cnf.calls), trial=trial_of(start)._replace(calls=cnf.calls))

    highest = max((abs(literal) for _, literals in calls for literal in literals), default=0)
    return _Form(Cnf(calls, highest, is_incremental=True), CLAUSE_PASSES, problem)


def _as_clauses(start: Problem) -> _Form | None:
    """The problem in the form of clauses, if it has that. A target that asks for validity gets their negation."""
    trial = trial_of(start)
    numbers = variable_numbers([*dict.fromkeys((*start.atoms, *(trial.over or ())))])
    are_numbers = all(name == str(number) for name, number in numbers.items())
    for sign in ((lambda formula: formula), complement) if start.format == "dimacs" else ():
        if (clauses := numbered_clauses(sign(start.formula), numbers)) is not None:

            def problem(cnf: Cnf, sign: Callable[[Formula], Formula] = sign) -> Problem | None:
                names = None if are_numbers else {n: f"x{n}" for n in range(1, cnf.highest + 1)}
                made = Problem(sign(formula_of([each for _, each in cnf.calls], names)), start.question, "", "dimacs")
                if names is not None:
                    return _with_trial_of(start, made, [names[number] for number in cnf.over])
                declared = (str(cnf.highest),) if cnf.highest else ()
                over = None if trial.over is None else tuple(map(str, cnf.over))
                return change_problem(made, declared=declared, trial=trial._replace(over=over))

            over = tuple(numbers[name] for name in trial.over or ())
            return _Form(Cnf(list_additions(clauses), max(numbers.values(), default=0), over), CLAUSE_PASSES, problem)
    return None


def _as_formula(start: Problem, fragment: Language, logic: Logic) -> _Form:
    def problem(question: Formula) -> Problem | None:
        if fragment != logic.language and find_stray_part(fragment, question):
            return None
        posed = change_problem(pose(question, logic), question=start.question, format=start.format)
        return _with_trial_of(start, posed, trial_of(start).over or ())

    return _Form(question_of(start, fragment), passes_for(fragment), problem)


def _with_trial_of(start: Problem, problem: Problem, over: Sequence[str]) -> Problem | None:
    """The problem with the trial of the start, or None if nothing is left to count over."""
    problem = change_problem(problem, trial=trial_of(start))
    if trial_of(start).over is None:
        return problem
    left = tuple(name for name in over if name in problem.formula.atoms)
    return with_trial(problem, over=left) if left or not problem.formula.atoms else None
