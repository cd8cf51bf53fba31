"""Judging what a target returned. That happens here, and never beside the target's own libraries."""

from dataclasses import dataclass
from typing import Any

from ncdp.catalog.engine import Engine
from ncdp.differential.findings import Finding, new_finding
from ncdp.differential.judging import Truth, truth_of
from ncdp.engines.function.testing import Clauses, loaded_kind
from ncdp.errors import Cause, InputError, NoAnswerError
from ncdp.formats.problem import Problem, goal_of
from ncdp.formats.reading import read_text
from ncdp.formats.writers import variable_numbers
from ncdp.options import Options
from ncdp.oracle import TABLE_ATOMS, Oracle
from ncdp.solving.asking import logic_of
from ncdp.solving.engine_workers import worker_of
from ncdp.workers.pool import isolated
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, atom, complement, iff
from ncdp_translations.notation import infix
from ncdp_translations.obdd import Diagram

_SHOWN = 200


def kind_of(target: Engine, options: Options) -> str:
    """Only the worker has run its file, and so its decorator."""
    with worker_of(target, options) as worker:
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


@dataclass(frozen=True)
class Judge:
    """Of what the `target` returned on one problem. Its methods raise `NoAnswerError` if it reaches a limit."""

    target: str
    problem: Problem
    options: Options

    def finding(self, kind: str, returned: Any) -> Finding | None:
        if kind in ("property", "predicate"):
            gist = "the predicate holds" if returned else "it returned False"
            return self._found("property", gist) if returned == (kind == "predicate") else None
        if kind in ("valid", "sat"):
            return self._of_verdict(returned)
        if kind == "count":
            wanted = _models(self.problem.formula, self.options)
            particulars = f"it says {returned:,}, and there are {wanted:,}"
            return None if returned == wanted else self._found("wrong_result", "its count is wrong", particulars)
        try:
            result = _formula(returned, self.problem.formula)
        except InputError as error:
            return self._found("wrong_result", "its text cannot be read", str(error).partition("\n")[0])
        return self._of_translation(result) if kind == "equisatisfiable" else self._of_rewriting(result)

    def _found(self, kind: str, gist: str, particulars: str = "", truth: Truth | None = None) -> Finding:
        detail = f"{gist}: {particulars}" if particulars else gist
        return new_finding(kind, self.target, self.problem, detail, truth=truth, gist=gist)

    def _wrong_result(self, gist: str, result: Formula, truth: Truth) -> Finding:
        return self._found("wrong_result", gist, f"it returned {infix(result, limit=_SHOWN)}", truth)

    def _known(self, goal: Formula, logic: str = "classical", is_denied: bool = False) -> Truth:
        truth = truth_of(goal, logic, self.options, is_denied)
        if truth.valid is None:
            raise NoAnswerError(Cause.TIMEOUT, "the judge reached a limit")
        return truth

    def _of_verdict(self, returned: Any) -> Finding | None:
        """`returned` is whether it is valid, or else an assignment. Atoms that this leaves out may have any value."""
        goal, is_sat = goal_of(self.problem), self.problem.question == "sat"
        if isinstance(returned, dict):
            rest = goal.substitute({name: value for name, value in returned.items() if name in goal.atoms})
            if not self._known(rest, is_denied=True).valid:
                return None
        says_valid = returned is (not is_sat)
        truth = self._known(goal, logic_of(self.problem, self.options), is_denied=not says_valid)
        if truth.valid != says_valid:
            words = ("satisfiable", "unsatisfiable") if is_sat else ("not valid", "valid")
            gist = f"it says {words[says_valid]}, and it is {words[not says_valid]}"
            return self._found("wrong_verdict", gist, truth=truth)
        return self._found("bad_model", "its assignment fails the check") if isinstance(returned, dict) else None

    def _of_rewriting(self, result: Formula) -> Finding | None:
        truth = self._known(iff(self.problem.formula, result), self.options.logic)
        return None if truth.valid else self._wrong_result("its result is not equivalent", result, truth)

    def _of_translation(self, result: Formula) -> Finding | None:
        given = self.problem.formula
        before, after = (self._known(complement(formula)) for formula in (given, result))
        if before.valid == after.valid:
            return None
        self._known(complement(given if before.valid else result), is_denied=True)
        gist = f"its result is {'satisfiable' if before.valid else 'unsatisfiable'}, and the input is not"
        return self._wrong_result(gist, result, after if before.valid else before)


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


def _models(formula: Formula, options: Options) -> int:
    if len(formula.atoms) <= TABLE_ATOMS:
        return Oracle(formula.atoms).column(formula).bit_count()
    return isolated(options.limits, _models_by_diagram, formula)


def _models_by_diagram(formula: Formula) -> int:
    diagram = Diagram(formula.atoms)
    return diagram.count(diagram.build(formula), leaf=1)
