"""What a subject under test must do, and the form in which it gets a case."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random

from ncdp.basics.errors import InputError
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import Engine, values_of
from ncdp.catalog.external import EXTERNAL, contract_in
from ncdp.catalog.functions import TARGET
from ncdp.engines.function.testing import loaded_contract
from ncdp.formats.dimacs import read_dimacs
from ncdp.formats.icnf import problem_of_calls
from ncdp.formats.problem import Problem, change_problem, details, goal_of, sequent_of, trial_of, with_trial
from ncdp.formats.prover_files import dimacs, own_numbers
from ncdp.formats.source import Source
from ncdp.solving.asking import ask_engine_each
from ncdp.solving.engine_workers import worker_of
from ncdp.solving.result import provenance
from ncdp.tasks.messages import Transcript
from ncdp.tasks.options import Options
from ncdp.testing.cases import calls
from ncdp_translations.clausal.verbatim import numbered_clauses
from ncdp_translations.formula import atom, complement


def contract_of(engine: Engine, options: Options) -> Contract | None:
    """What a subject must return, or None if it gives verdicts.

    Only a target's worker has run its decorator, so it is asked.
    """
    if engine.name != TARGET.name:
        return contract_in(values_of(engine)) if engine.name == EXTERNAL.name else None
    with worker_of(engine, options) as worker:
        contract: Contract = worker.call(options.limits, loaded_contract)
    return contract


def adapt_to_contract(contract: Contract, problem: Problem, rng: Random | None = None) -> Problem:
    """The problem exactly as the subject gets it. With `rng` it is a generated case, which is completed by chance.

    Without, it is the user's, and keeps its sign.
    """
    if contract.kind == "entails" and sequent_of(problem) is not None:
        return problem
    problem = _as_clauses(contract, problem, rng) if contract.dimacs else _as_formula(contract.kind, problem, rng)
    if contract.kind == "incremental" and trial_of(problem).calls is None:
        clauses = numbered_clauses(problem.formula, own_numbers(problem.formula)) or []
        return problem_of_calls(calls.around(rng, clauses) if rng else (*calls.list_additions(clauses), ("solve", ())))
    if contract.projected and trial_of(problem).over is None:
        names = counted_atoms(contract, problem)
        return with_trial(problem, over=tuple(calls.some_of(rng, names) if rng else names))
    return problem


def _as_formula(kind: str, problem: Problem, rng: Random | None) -> Problem:
    """The problem as a formula.

    Numbers get a letter, since most libraries take them for no names. A decider is asked the case's own question.
    """
    formula, trial = problem.formula, trial_of(problem)
    kind = "valid" if kind == "entails" else kind
    if kind in ("valid", "sat") and problem.question != kind and rng:
        formula = complement(formula)
    if kind != "predicate" and formula.atoms and all(name.isdigit() for name in formula.atoms):
        names = {name: f"x{number}" for number, name in enumerate(formula.atoms, 1)}
        formula = formula.substitute({old: atom(new) for old, new in names.items()})
        trial = trial._replace(over=trial.over and tuple(names[name] for name in trial.over if name in names))
    question = problem.question if kind not in ("valid", "sat") else "sat" if kind == "sat" else "valid"
    return change_problem(Problem(formula, question, format=problem.format), trial=trial)


def _as_clauses(contract: Contract, problem: Problem, rng: Random | None) -> Problem:
    """The problem as clauses: under their own numbers, or else as a prover would get them."""
    counting, trial = details(problem).counting, trial_of(problem)
    if contract.kind == "count":
        if refusal := counting.weighted or (trial.over is None and counting.unclear):
            raise refusal
        if counting.shown is not None and not contract.projected:
            raise InputError(f"{problem.name}: its count is projected, and the counter is not declared to take that")
        trial = trial._replace(over=counting.shown) if trial.over is None else trial
    if trial.calls is not None:
        return problem
    formula = complement(goal_of(problem)) if rng else problem.formula
    text, numbers = dimacs(formula, details(problem).declared)
    trial = trial._replace(over=trial.over and tuple(str(numbers[name]) for name in trial.over))
    read = read_dimacs(Source(text + "\n", problem.name))
    declared = details(read).declared[-1:]
    return change_problem(Problem(read.formula, "sat", problem.name, "dimacs"), declared=declared, trial=trial)


def counted_atoms(contract: Contract, problem: Problem) -> Sequence[str]:
    """The atoms that a count is over. In DIMACS, a variable counts whether a clause has it or not."""
    if (over := trial_of(problem).over) is not None:
        return over
    if not contract.dimacs:
        return problem.formula.atoms
    return [str(number) for number in range(1, max(map(int, problem.atoms), default=0) + 1)]


def are_skipped(skip: Engine | None, problems: Sequence[Problem], options: Options) -> list[bool]:
    """Which problems to leave out. `skip` is the user's function, which is true of the cases of a known bug."""
    if skip is None:
        return [False] * len(problems)
    found = []
    for result in ask_engine_each(problems, skip, replace(options, is_judged=True, certify=False)):
        transcript = provenance(result).transcript or Transcript()
        if transcript.place or not result.decided:
            raise InputError(f"{skip.label}, the function to skip by, failed: {transcript.returned or result.reason}")
        found.append(transcript.returned)
    return found
