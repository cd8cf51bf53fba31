"""Judging what a subject with a contract returned. That happens here, and never beside its own libraries."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.basics.trials import DECIDING_KINDS, Contract, Reply
from ncdp.engines.function.testing import ReturnedClauses
from ncdp.formats.problem import Problem, trial_of
from ncdp.formats.reading import read_text
from ncdp.formats.source import Syntax
from ncdp.formats.writers import variable_numbers
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Logic, Truth
from ncdp.solving.asking import goal_in_logic, logic_of
from ncdp.tasks.messages import Transcript
from ncdp.tasks.options import Options
from ncdp.testing.findings import NO_PROOF, Finding, new_finding, with_how
from ncdp.testing.judging import find_first_flaw, require_truth
from ncdp.testing.subjects import counted_atoms
from ncdp.workers.pool import call_in_worker
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.language import USUAL, Language
from ncdp_translations.notation import infix

_SHOWN = 200


@dataclass(frozen=True)
class Judge:
    """The judge of what the `target` returned on one problem. Its methods raise `NoAnswerError` at a limit."""

    target: str
    problem: Problem
    options: Options
    contract: Contract
    transcript: Transcript
    proves_only: bool = False

    def finding(self) -> Finding | None:
        kind, returned = self.contract.kind, self.transcript.returned
        if kind in ("property", "predicate"):
            gist = "the predicate holds" if returned else "it returned False"
            return self._make_finding("property", gist) if returned == (kind == "predicate") else None
        if kind in DECIDING_KINDS:
            return self._judge_verdict(returned)
        if kind == "count":
            return self._judge_count(returned)
        if kind == "incremental":
            return self._judge_replies(returned)
        try:
            result = _formula(returned, self.problem.formula, self.options.logic.language)
        except InputError as error:
            return self._make_finding("wrong_result", "its text cannot be read", str(error).partition("\n")[0])
        return self._judge_translation(result) if kind == "equisatisfiable" else self._judge_rewriting(result)

    def _make_finding(
        self, kind: str, gist: str, particulars: str = "", truth: Truth | None = None, how: str = ""
    ) -> Finding:
        detail = f"{gist}: {particulars}" if particulars else gist
        gist = with_how(gist, how) if how else gist
        return new_finding(kind, self.target, self.problem, detail, truth=truth, transcript=self.transcript, gist=gist)

    def _wrong_result(self, gist: str, result: Formula, truth: Truth) -> Finding:
        return self._make_finding("wrong_result", gist, f"it returned {infix(result, limit=_SHOWN)}", truth)

    def _require_truth(self, goal: Formula, logic: Logic = DEFAULT_LOGIC, is_denied: bool = False) -> Truth:
        return require_truth(goal, self.options, logic, is_denied)

    def _judge_count(self, returned: int | Fraction) -> Finding | None:
        wanted = _models(self.problem.formula, counted_atoms(self.contract, self.problem), self.options)
        factor = 1 + Fraction(str(self.contract.tolerance))
        if wanted / factor <= returned <= wanted * factor:
            return None
        how = "too high" if returned > wanted else "too low"
        how = "there is no model" if not wanted else how if returned else "it finds no model"
        particulars = f"it says {_spell_count(returned)}, and there are {_spell_count(wanted)}"
        return self._make_finding("wrong_result", "its count is wrong", particulars, how=how)

    def _judge_replies(self, replies: Sequence[Reply]) -> Finding | None:
        if not (flaw := find_first_flaw(trial_of(self.problem).calls or (), replies, self.options)):
            return None
        particulars = f"{flaw.particulars[:_SHOWN]} in call {flaw.place + 1}".strip()
        return self._make_finding(flaw.kind, flaw.gist, particulars, flaw.truth)

    def _judge_verdict(self, returned: Any) -> Finding | None:
        """Judge a verdict, or an assignment. Atoms that an assignment leaves out may have any value."""
        goal, is_sat = goal_in_logic(self.problem, self.options), self.problem.question == "sat"
        logic = logic_of(self.problem, self.options)
        if isinstance(returned, tuple) or (isinstance(returned, dict) and not logic.has_usual_laws):
            left_out = dict.fromkeys(goal.atoms, next(iter(logic.values), False))
            if logic.refutes(left_out | returned if isinstance(returned, dict) else returned, goal):
                return None
        elif isinstance(returned, dict):
            rest = goal.substitute({name: value for name, value in returned.items() if name in goal.atoms})
            if not self._require_truth(rest, is_denied=True).valid:
                return None
        says_valid = returned is (not is_sat)
        truth = self._require_truth(goal, logic, is_denied=not says_valid)
        if truth.valid and returned is False and self.proves_only:
            return self._make_finding("incomplete", NO_PROOF)
        if truth.valid != says_valid:
            words = ("satisfiable", "unsatisfiable") if is_sat else ("not valid", "valid")
            gist = f"it says {words[says_valid]}, and it is {words[not says_valid]}"
            return self._make_finding("wrong_verdict", gist, truth=truth)
        return (
            self._make_finding("bad_model", "its assignment fails the check")
            if not isinstance(returned, bool)
            else None
        )

    def _judge_rewriting(self, result: Formula) -> Finding | None:
        truth = self._require_truth(
            self.options.logic.ask_equivalence(self.problem.formula, result), self.options.logic
        )
        return None if truth.valid else self._wrong_result("its result is not equivalent", result, truth)

    def _judge_translation(self, result: Formula) -> Finding | None:
        given = self.problem.formula
        before, after = (self._require_truth(complement(formula)) for formula in (given, result))
        if before.valid == after.valid:
            return None
        self._require_truth(complement(given if before.valid else result), is_denied=True)
        gist = f"its result is {'satisfiable' if before.valid else 'unsatisfiable'}, and the input is not"
        return self._wrong_result(gist, result, after if before.valid else before)


def _formula(returned: Formula | str | ReturnedClauses, given: Formula, language: Language = USUAL) -> Formula:
    """Variable i of clauses is the i-th atom of the given formula."""
    if isinstance(returned, ReturnedClauses):
        prefix = "_" * (1 + max(map(len, given.atoms), default=0))
        numbers = {abs(literal) for clause in returned.clauses for literal in clause}
        names = {n: given.atoms[n - 1] if n <= len(given.atoms) else f"{prefix}{n}" for n in numbers}
        return formula_of(returned.clauses, names)
    if not isinstance(returned, str):
        return returned
    read = read_text(returned, Syntax(language=language))
    if read.format == "dimacs":
        return _formula(ReturnedClauses(numbered_clauses(read.formula, variable_numbers(read.atoms)) or []), given)
    return read.formula


def _models(formula: Formula, over: Sequence[str], options: Options) -> int:
    from ncdp.questions.counting import count  # its libraries are slow to import

    arguments = formula, over, options.memory_bytes
    return count(*arguments) if len(formula.atoms) <= TABLE_ATOMS else call_in_worker(options.limits, count, *arguments)


def _spell_count(count: int | Fraction) -> str:
    exact = Decimal(count.numerator) / count.denominator
    return f"{count.numerator:,}" if count.denominator == 1 and count < 10**_SHOWN else f"{exact:.6g}"
