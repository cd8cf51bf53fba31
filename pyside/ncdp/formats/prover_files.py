"""A problem as the text of a file: for another prover, or to be read back with its question."""

from collections.abc import Sequence
from typing import NamedTuple

from ncdp.formats import writers
from ncdp.formats.icnf import write_icnf
from ncdp.formats.problem import Problem, details, sequent_of, trial_of
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.clausal.verbatim import Numbered, in_order, numbered_clauses
from ncdp_translations.formula import Formula
from ncdp_translations.language import USUAL
from ncdp_translations.notation import with_sharing


class Dimacs(NamedTuple):
    text: str
    numbers: dict[str, int]


def own_numbers(formula: Formula, declared: Sequence[str] = ()) -> dict[str, int]:
    return writers.variable_numbers([*dict.fromkeys((*declared, *formula.atoms))])


def dimacs(formula: Formula, declared: Sequence[str] = (), over: Sequence[str] | None = None) -> Dimacs:
    """A formula as DIMACS. Clauses stay as they are, and may be counted `over` some atoms.

    Any other formula gets Tseitin's.
    """
    numbers = own_numbers(formula, declared)
    clauses = numbered_clauses(formula, numbers)
    if clauses is None:
        translated = tseitin(formula)
        numbers = writers.dimacs_numbers(translated)
        return Dimacs(writers.write_dimacs(translated, numbers), numbers)
    lines = [f"p cnf {max(numbers.values(), default=0)} {len(clauses)}"]
    if over is not None:
        lines = ["c t pmc", *lines, " ".join(["c p show", *over, "0"])]
    return Dimacs("\n".join(lines + [" ".join(map(str, (*clause, 0))) for clause in clauses]), numbers)


def to_clauses(formula: Formula) -> Numbered:
    """Integer clauses, in which variable i is `formula.atoms[i - 1]`.

    A conjunction of clauses stays exactly as it is. Any other formula gets Tseitin's, with higher numbers as helpers.
    """
    numbers = in_order(formula.atoms)
    if (clauses := numbered_clauses(formula, numbers)) is not None:
        return clauses
    translated = tseitin(formula)
    numbers = in_order(dict.fromkeys((*formula.atoms, *translated.names)))
    own = [0, *map(numbers.__getitem__, translated.names)]
    return [[own[literal] if literal > 0 else -own[-literal] for literal in clause] for clause in translated.clauses]


def is_cnf(problem: Problem) -> bool:
    return problem.question == "sat" and numbered_clauses(problem.formula, in_order(problem.formula.atoms)) is not None


def problem_text(problem: Problem) -> str:
    """A problem in its own format.

    If that has no writer, or cannot ask this, it is infix for validity and SMT-LIB for sat.
    """
    if (calls := trial_of(problem).calls) is not None:
        return write_icnf(calls)
    if (sequent := sequent_of(problem)) is not None:
        return with_sharing(sequent)
    if problem.format == "tptp" and not USUAL.find_fault(problem.formula):
        return writers.write_tptp(problem.formula, "conjecture" if problem.question == "valid" else "axiom")
    if problem.question == "valid" or USUAL.find_fault(problem.formula):
        return with_sharing(problem.formula)
    if problem.format == "dimacs" and is_cnf(problem):
        return dimacs(problem.formula, details(problem).declared, trial_of(problem).over).text
    return writers.write_smtlib(problem.formula)
