"""Judging what a target returned. That happens here, and never beside the target's own libraries."""

from typing import Any, NamedTuple

from ncdp.differential.judging import Truth, truth_of
from ncdp.engines.function.target import Clauses, loaded_kind
from ncdp.engines.interface import Options
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem, goal_of
from ncdp.formats.reading import read_text
from ncdp.formats.writers import variable_numbers
from ncdp.oracle import TABLE_ATOMS, Oracle
from ncdp.solving.asking import logic_of
from ncdp.solving.engine import Engine
from ncdp.solving.hiring import hired
from ncdp.workers.pool import isolated
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, atom, complement, iff
from ncdp_translations.notation import infix
from ncdp_translations.obdd import Diagram

_SHOWN = 200


class Flaw(NamedTuple):
    """`gist` is the same for each case with this flaw."""

    kind: str
    gist: str
    truth: Truth = Truth(None)
    particulars: str = ""


def kind_of(target: Engine, options: Options) -> str:
    """Only the worker has run its file, and so its decorator."""
    with hired(target, options) as worker:
        kind: str = worker.call(options.limits, loaded_kind)
    return kind


def as_given_to(kind: str, problem: Problem, keeps_sign: bool = False) -> Problem:
    """Its formula is exactly the function's argument. Numbers are no names to most libraries, so they get a letter.

    Unless it `keeps_sign`, a decider gets the formula on which its question is the problem's own.
    """
    formula = problem.formula
    if kind in ("valid", "sat") and problem.question != kind and not keeps_sign:
        formula = complement(formula)
    if kind != "predicate" and formula.atoms and all(name.isdigit() for name in formula.atoms):
        formula = formula.substitute({name: atom(f"x{number}") for number, name in enumerate(formula.atoms, 1)})
    question = problem.question if kind not in ("valid", "sat") else "sat" if kind == "sat" else "valid"
    return Problem(formula, question, format=problem.format)


def flaw_of(kind: str, returned: Any, problem: Problem, options: Options) -> Flaw | None:
    """Raises `NoAnswerError` if the judge reaches a limit."""
    if kind in ("property", "predicate"):
        if returned == (kind == "predicate"):
            return Flaw("property", "the predicate holds" if returned else "it returned False")
        return None
    if kind in ("valid", "sat"):
        return _of_verdict(returned, problem, options)
    if kind == "count":
        wanted = _models(problem.formula, options)
        particulars = f"it says {returned:,}, and there are {wanted:,}"
        return None if returned == wanted else Flaw("wrong_result", "its count is wrong", particulars=particulars)
    try:
        result = _formula(returned, problem.formula)
    except InputError as error:
        return Flaw("wrong_result", "its text cannot be read", particulars=str(error).partition("\n")[0])
    judge = _of_translation if kind == "equisatisfiable" else _of_rewriting
    flaw = judge(problem.formula, result, options)
    return flaw and flaw._replace(particulars=f"it returned {infix(result, limit=_SHOWN)}")


def _known(goal: Formula, logic: str, options: Options, is_denied: bool = False) -> Truth:
    truth = truth_of(goal, logic, options, is_denied)
    if truth.valid is None:
        raise NoAnswerError("timeout", "the judge reached a limit")
    return truth


def _of_verdict(returned: Any, problem: Problem, options: Options) -> Flaw | None:
    """`returned` is whether it is valid, or else an assignment. Atoms that this leaves out may have any value."""
    goal, logic, is_sat = goal_of(problem), logic_of(problem, options), problem.question == "sat"
    if isinstance(returned, dict):
        rest = goal.substitute({name: value for name, value in returned.items() if name in goal.atoms})
        if not _known(rest, "classical", options, is_denied=True).valid:
            return None
    says_valid = returned is (not is_sat)
    truth = _known(goal, logic, options, is_denied=not says_valid)
    if truth.valid != says_valid:
        words = ("satisfiable", "unsatisfiable") if is_sat else ("not valid", "valid")
        return Flaw("wrong_verdict", f"it says {words[says_valid]}, and it is {words[not says_valid]}", truth)
    return Flaw("bad_model", "its assignment fails the check") if isinstance(returned, dict) else None


def _formula(returned: Formula | str | Clauses, given: Formula) -> Formula:
    """Variable i of clauses is the i-th atom of the given formula."""
    if isinstance(returned, Clauses):
        prefix = "_" * (1 + max(map(len, given.atoms), default=0))
        numbers = {abs(literal) for clause in returned.clauses for literal in clause}
        names = {n: given.atoms[n - 1] if n <= len(given.atoms) else f"{prefix}{n}" for n in numbers}
        return formula_of(returned.clauses, names)
    if not isinstance(returned, str):
        return returned
    read = read_text(returned)
    if read.format == "dimacs":
        return _formula(Clauses(numbered_clauses(read.formula, variable_numbers(read.atoms)) or []), given)
    return read.formula


def _of_rewriting(given: Formula, result: Formula, options: Options) -> Flaw | None:
    truth = _known(iff(given, result), options.logic, options)
    return None if truth.valid else Flaw("wrong_result", "its result is not equivalent", truth)


def _of_translation(given: Formula, result: Formula, options: Options) -> Flaw | None:
    before, after = (_known(complement(formula), "classical", options) for formula in (given, result))
    if before.valid == after.valid:
        return None
    _known(complement(given if before.valid else result), "classical", options, is_denied=True)
    gist = f"its result is {'satisfiable' if before.valid else 'unsatisfiable'}, and the input is not"
    return Flaw("wrong_result", gist, after if before.valid else before)


def _models(formula: Formula, options: Options) -> int:
    if len(formula.atoms) <= TABLE_ATOMS:
        return Oracle(formula.atoms).column(formula).bit_count()
    return isolated(options.limits, _models_by_diagram, formula)


def _models_by_diagram(formula: Formula) -> int:
    diagram = Diagram(formula.atoms)
    return diagram.count(diagram.build(formula), leaf=1)
