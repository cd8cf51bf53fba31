"""The reading gate: no answer is given if another reading of the input would give a different one.

A reader only notes the other readings that people use, as `Doubt`s. Whoever is about to answer calls `pass_gate`.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from ncdp.basics.errors import InputError
from ncdp.basics.oracle import is_satisfiable_quickly, is_tautology_quickly
from ncdp.formats.problem import Doubt, Problem, Question, Use, change_problem, details, several_outputs, with_doubts
from ncdp_translations.formula import Formula, complement, conjunction, xor
from ncdp_translations.language import USUAL
from ncdp_translations.names import harmless
from ncdp_translations.notation import infix

_SHOWN_CHARACTERS = 200
_ANSWERS = {
    "valid": ("not valid", "valid"),
    "sat": ("unsatisfiable", "satisfiable"),
}
DecideQuickly = Callable[[Formula], bool | None]
"""Says whether a formula is valid in the logic at hand, or None if that takes more than a moment."""


class _Judge(NamedTuple):
    """How the logic at hand finds the verdict on a reading."""

    decide: DecideQuickly = is_tautology_quickly
    deny: Callable[[Formula], Formula] = complement


_USUAL_JUDGE = _Judge()
_WITHOUT_A_QUESTION = ("infix", "matrix", "limboole")


def pass_gate(
    problem: Problem,
    use: Use,
    strict: bool = False,
    *,
    by_output: bool = False,
    decide: DecideQuickly = is_tautology_quickly,
    deny: Callable[[Formula], Formula] = complement,
) -> Problem:
    """The problem, once it is clear that its reading does not decide the answer. Raises `InputError`.

    If it was read leniently, it gets a warning instead. With `strict`, any warning is an error.
    A caller that answers `by_output` does not take a circuit's outputs for one formula.
    """
    judge = _Judge(decide, deny)
    if strict and details(problem).is_lenient:
        raise InputError("give either --strict or --lenient")
    doubt = doubt_that_matters(problem if by_output else with_doubts(problem, _about_outputs(problem)), use, judge)
    if doubt and not details(problem).is_lenient:
        raise InputError(_refusal(problem, doubt, use, judge))
    if doubt:
        warning = f"{place_of(problem)}: read as {infix(problem.formula, _SHOWN_CHARACTERS)}  ({doubt.remark})"
        problem = change_problem(problem, warnings=tuple(dict.fromkeys((*problem.warnings, warning))))
    if strict and problem.warnings:
        raise InputError("\n".join(problem.warnings))
    return problem


def doubt_that_matters(problem: Problem, use: Use, judge: _Judge = _USUAL_JUDGE) -> Doubt | None:
    """The first other reading that may change the answer."""
    relevant = (doubt for doubt in details(problem).doubts if use in doubt.uses)
    return next((doubt for doubt in relevant if not _agree(problem, doubt, use, judge)), None)


def put_question(problem: Problem, question: Question) -> Problem:
    """The problem with this question. If its file asks the other one, the user may have meant that.

    A negated conjecture keeps its own question: the conjecture follows exactly if the file has no model.
    """
    if problem.question == question or problem.format in _WITHOUT_A_QUESTION:
        return change_problem(problem, question=question)
    if question == "sat":
        return with_doubts(change_problem(problem, question=question), _about_a_conjecture(problem))
    if details(problem).has_negated_conjecture:
        return problem
    remark = "The file asks whether it is satisfiable, so a prover would refute it: use 'ncdp sat'"
    refuting = [] if is_satisfiable_quickly(problem.formula) else [Doubt(remark, complement(problem.formula))]
    return with_doubts(change_problem(problem, question=question), refuting)


def _about_a_conjecture(problem: Problem) -> list[Doubt]:
    remark = "The file has a conjecture: 'ncdp prove' says whether it follows, and 'translate --negate' is for solvers"
    *axioms, conjecture = problem.formula.args if details(problem).premises else (problem.formula,)
    return [Doubt(remark, conjunction([*axioms, last]), ("sat",)) for last in (complement(conjecture), conjecture)]


def _about_outputs(problem: Problem) -> list[Doubt]:
    if not (outputs := several_outputs(problem)):
        return []
    remark = (
        f"The circuit has {len(outputs)} outputs, and this may be about some output or about all: "
        "keep one output, or use sat, table, simplify or equiv, which tell them apart"
    )
    return [Doubt(remark, conjunction(outputs.values()), ("valid", "meaning", "models"))]


def _agree(problem: Problem, doubt: Doubt, use: Use, judge: _Judge) -> bool:
    """Whether both readings give the same answer. False also if that cannot be seen quickly."""
    ours, theirs = problem.formula, doubt.other
    if theirs is None:
        return False
    if use in _ANSWERS:
        if ours is theirs:
            return True
        answer = _answer(ours, use, judge)
        return answer is not None and answer == _answer(theirs, use, judge)
    if use == "premises":
        parts = _premises_and_conclusion(ours), _premises_and_conclusion(theirs)
        return len(parts[0]) == len(parts[1]) and all(map(_are_equivalent, *parts))
    has_as_many_rows = len(problem.atoms) == len({*details(problem).declared, *theirs.atoms})
    return (has_as_many_rows or use == "meaning") and _are_equivalent(ours, theirs)


def _are_equivalent(one: Formula, other: Formula) -> bool:
    """Whether they are plainly equivalent. That is not known of two formulas with a logic's own connectives."""
    return one is other or (not USUAL.find_fault(xor(one, other)) and is_satisfiable_quickly(xor(one, other)) is False)


def _premises_and_conclusion(formula: Formula) -> tuple[Formula, ...]:
    premises, *conclusion = formula.args if formula.op == "implies" else (formula,)
    return *(premises.args if premises.op == "and" else (premises,)), *conclusion


@lru_cache(maxsize=16)
def _answer(formula: Formula, use: Use, judge: _Judge) -> bool | None:
    """The verdict on one reading, or None if it cannot be found quickly."""
    is_valid = judge.decide(judge.deny(formula) if use == "sat" else formula)
    return None if is_valid is None else is_valid != (use == "sat")


def place_of(problem: Problem) -> str:
    return harmless(details(problem).place or problem.name)


def _refusal(problem: Problem, doubt: Doubt, use: Use, judge: _Judge) -> str:
    if doubt.other is None:
        ours = infix(problem.formula, _SHOWN_CHARACTERS)
        return f"{place_of(problem)}: an answer would rest on a guess\n{doubt.remark}.\n--lenient reads it as {ours}"

    def described(formula: Formula) -> str:
        answer = _answer(formula, use, judge) if use in _ANSWERS else None
        return infix(formula, _SHOWN_CHARACTERS) + ("" if answer is None else f"  ({_ANSWERS[use][answer]})")

    return "\n".join(
        [
            f"{place_of(problem)}: this has two readings, and the answer may depend on which is meant",
            f"  first:   {described(problem.formula)}",
            f"  second:  {described(doubt.other)}",
            f"{doubt.remark}.",
            "--lenient takes the first reading.",
        ]
    )
