"""The reading gate: no answer is given if another reading of the input would give a different one.

A reader only notes the other readings that people use, as `Doubt`s. Whoever is about to answer calls `used_for`.
"""

from functools import lru_cache

from ncdp.errors import InputError
from ncdp.formats.problem import Doubt, Problem, Question, Use, changed, details, several_outputs, with_doubts
from ncdp.oracle import is_satisfiable_quickly
from ncdp_translations.formula import Formula, complement, conjunction, subformulas, xor
from ncdp_translations.graph import TooLargeError
from ncdp_translations.intuitionistic.classical import to_classical
from ncdp_translations.names import harmless
from ncdp_translations.notation import infix

_SHOWN_CHARACTERS = 200
_MOST_INTUITIONISTIC_NODES = 60
"""The translation to classical logic grows fast."""
_ANSWERS = {
    "valid": ("not valid", "valid"),
    "intuitionistic": ("not valid", "valid"),
    "sat": ("unsatisfiable", "satisfiable"),
}
_WITHOUT_A_QUESTION = ("infix", "matrix", "limboole")


def used_for(problem: Problem, use: Use, strict: bool = False, *, by_output: bool = False) -> Problem:
    """The problem, once it is clear that its reading does not decide the answer. Raises `InputError`.

    If it was read leniently, it gets a warning instead. With `strict`, any warning is an error.
    A caller that answers `by_output` does not take a circuit's outputs for one formula.
    """
    if strict and details(problem).is_lenient:
        raise InputError("give either --strict or --lenient")
    doubt = doubt_that_matters(problem if by_output else with_doubts(problem, _about_outputs(problem)), use)
    if doubt and not details(problem).is_lenient:
        raise InputError(_refusal(problem, doubt, use))
    if doubt:
        warning = f"{_place(problem)}: read as {infix(problem.formula, _SHOWN_CHARACTERS)}  ({doubt.remark})"
        problem = changed(problem, warnings=tuple(dict.fromkeys((*problem.warnings, warning))))
    if strict and problem.warnings:
        raise InputError("\n".join(problem.warnings))
    return problem


def doubt_that_matters(problem: Problem, use: Use) -> Doubt | None:
    return next((each for each in details(problem).doubts if use in each.uses and not _agree(problem, each, use)), None)


def asking(problem: Problem, question: Question, logic: str = "classical") -> Problem:
    """The problem with this question. If its file asks the other one, the user may have meant that.

    A negated conjecture keeps its own question: the conjecture follows exactly if the file has no model.
    """
    if problem.question == question or problem.format in _WITHOUT_A_QUESTION:
        return changed(problem, question=question)
    if question == "sat":
        return with_doubts(changed(problem, question=question), _about_a_conjecture(problem))
    if details(problem).has_negated_conjecture:
        if logic != "classical":
            raise InputError(f"{_place(problem)}: a negated conjecture is classical: state the conjecture itself")
        return problem
    remark = "The file asks whether it is satisfiable, so a prover would refute it: use 'ncdp sat'"
    refuting = [] if _answer(problem.formula, "sat") else [Doubt(remark, complement(problem.formula))]
    return with_doubts(changed(problem, question=question), refuting)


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
    return [Doubt(remark, conjunction(outputs.values()), ("valid", "intuitionistic", "meaning", "models"))]


def _agree(problem: Problem, doubt: Doubt, use: Use) -> bool:
    """False also if that cannot be seen quickly."""
    ours, theirs = problem.formula, doubt.other
    if theirs is None:
        return False
    if use in _ANSWERS:
        return ours is theirs or (_answer(ours, use) is not None and _answer(ours, use) == _answer(theirs, use))
    if use == "premises":
        parts = _premises_and_conclusion(ours), _premises_and_conclusion(theirs)
        return len(parts[0]) == len(parts[1]) and all(map(_are_equivalent, *parts))
    has_as_many_rows = len(problem.atoms) == len({*details(problem).declared, *theirs.atoms})
    return (has_as_many_rows or use == "meaning") and _are_equivalent(ours, theirs)


def _are_equivalent(one: Formula, other: Formula) -> bool:
    return one is other or _answer(xor(one, other), "sat") is False


def _premises_and_conclusion(formula: Formula) -> tuple[Formula, ...]:
    premises, *conclusion = formula.args if formula.op == "implies" else (formula,)
    return *(premises.args if premises.op == "and" else (premises,)), *conclusion


@lru_cache(maxsize=16)
def _answer(formula: Formula, use: Use) -> bool | None:
    """None if it cannot be found quickly."""
    if use == "sat":
        return is_satisfiable_quickly(formula)
    is_refutable = is_satisfiable_quickly(complement(formula))
    if is_refutable is None:
        return None
    if is_refutable or use == "valid":
        return not is_refutable
    if len(subformulas(formula)) > _MOST_INTUITIONISTIC_NODES:
        return None
    try:
        return _answer(to_classical(formula), "valid")
    except TooLargeError:
        return None


def _place(problem: Problem) -> str:
    return harmless(details(problem).place or problem.name)


def _refusal(problem: Problem, doubt: Doubt, use: Use) -> str:
    if doubt.other is None:
        ours = infix(problem.formula, _SHOWN_CHARACTERS)
        return f"{_place(problem)}: an answer would rest on a guess\n{doubt.remark}.\n--lenient reads it as {ours}"

    def described(formula: Formula) -> str:
        answer = _answer(formula, use) if use in _ANSWERS else None
        return infix(formula, _SHOWN_CHARACTERS) + ("" if answer is None else f"  ({_ANSWERS[use][answer]})")

    return "\n".join(
        [
            f"{_place(problem)}: this has two readings, and the answer may depend on which is meant",
            f"  first:   {described(problem.formula)}",
            f"  second:  {described(doubt.other)}",
            f"{doubt.remark}.",
            "--lenient takes the first reading.",
        ]
    )
