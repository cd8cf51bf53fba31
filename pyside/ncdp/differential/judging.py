"""The truth about one case, by evidence that has been checked wherever someone could be blamed for denying it."""

from dataclasses import replace
from typing import NamedTuple

from ncdp.catalog.naming import engine
from ncdp.formats.problem import Problem
from ncdp.options import Options
from ncdp.oracle import TABLE_ATOMS, Oracle
from ncdp.solving.asking import decide
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.semantics import Model


class Truth(NamedTuple):
    """`valid` is None if a limit was reached. What is not valid has an `assignment` or a `kripke` model."""

    valid: bool | None
    assignment: Model | None = None
    kripke: Kripke | None = None


def truth_of(goal: Formula, logic: str, options: Options, is_denied: bool = False) -> Truth:
    """If it `is_denied` that the goal is valid, and no truth table shows that, it needs a checked proof."""
    if len(goal.atoms) <= TABLE_ATOMS:
        assignment = Oracle(goal.atoms).falsifying(goal)
        if assignment is not None or logic == "classical":
            return Truth(assignment is None, assignment)
    plain = Options(options.timeout, options.memory, logic=logic)
    result = decide(Problem(goal), "valid", engine("cdcl"), replace(plain, certify=is_denied))
    if not result.decided or result.certified is False:
        return Truth(None)
    return Truth(result.verdict == "valid", result.countermodel, result.kripke)
