"""What the prover must know of its calculus before it starts."""

from functools import cache
from typing import NamedTuple

from ncdp.rules.calculi import orders, weights
from ncdp.rules.calculi.soundness import Inspector, IsValid, inspectors, is_tautology
from ncdp.rules.calculi.syntax import Calculus
from ncdp_translations.formula import Formula
from ncdp_translations.intuitionistic.gates import UnsignedGates


class Analysis(NamedTuple):
    """Only what is proved: the `doubtful` rules are not known to be sound, and without a `measure` they may loop.

    `invertible` says for each premise of each rule whether it follows from the conclusion.
    """

    inspectors: dict[str, Inspector]
    doubtful: list[str]
    invertible: dict[str, list[bool]]
    measure: str | None


def is_intuitionistic_theorem(formula: Formula) -> bool:
    from ncdp.engines.flat.search import Search  # python-sat is slow to import

    return is_tautology(formula) and Search(UnsignedGates(formula)).countermodel() is None


def judge_of(calculus: Calculus) -> IsValid:
    return is_tautology if calculus.logic == "classical" else is_intuitionistic_theorem


@cache
def analysis_of(calculus: Calculus) -> Analysis:
    each = inspectors(calculus, judge_of(calculus))
    return Analysis(
        each,
        [name for name, inspector in each.items() if not inspector.proves(inspector.soundness)],
        {name: list(map(inspector.proves, inspector.inversions)) for name, inspector in each.items()},
        (orders if calculus.kind == "rewriting" else weights).measure_of(calculus),
    )
