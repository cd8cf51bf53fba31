"""The smallest formula on which a calculus fails: by enumeration, and then by fuzzing and shrinking."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ncdp.differential.cases.profiles import Shape, case
from ncdp.differential.shrinking.formula_passes import FORMULA_PASSES
from ncdp.differential.shrinking.loop import reductions
from ncdp.engines.calculus.analysis import judge_of
from ncdp.engines.calculus.searching import Manner, Run, searched
from ncdp.errors import NoAnswerError
from ncdp.options import Options
from ncdp.rules.calculi.confluence import overlaps
from ncdp.rules.calculi.instances import formulas_of_size
from ncdp.rules.calculi.patterns import ARITIES, with_atoms
from ncdp.rules.calculi.soundness import is_tautology
from ncdp.rules.calculi.syntax import Calculus
from ncdp_translations.formula import Formula

_INFERENCES, _MEGABYTES = 500_000, 8
_PATIENCE = 6
"""The search ends once so many formulas have reached those limits."""


class Effort(NamedTuple):
    """All formulas of up to so many nodes, and then so many fuzzed ones."""

    nodes: int
    fuzzed: int


class Found(NamedTuple):
    """`extent` says in what sense the `witness` is the smallest, or how far the search went without one."""

    witness: Formula | None
    extent: str


_Test = Callable[[Formula], bool | None]
"""None if a limit was reached."""


def _candidates(calculus: Calculus, effort: Effort, likely: Sequence[Formula]) -> Iterator[tuple[int, Formula]]:
    """Each with its number of nodes while they are enumerated, and afterwards with 0."""
    for size in range(1, effort.nodes + 1):
        yield from ((size, formula) for (formula,) in formulas_of_size(size, list(ARITIES)))
    yield from ((0, formula) for formula in likely)
    shape = Shape("small" if calculus.logic == "classical" else "intuitionistic")
    yield from ((0, case(0, index, shape).problem.formula) for index in range(effort.fuzzed))


def _smallest(calculus: Calculus, is_witness: _Test, effort: Effort, likely: Sequence[Formula] = ()) -> Found:
    unsettled, settled_nodes, further = 0, 0, 0
    for size, formula in _candidates(calculus, effort, likely):
        settled_nodes = settled_nodes if unsettled else (size or effort.nodes + 1) - 1
        if (outcome := is_witness(formula)) and size and not unsettled:
            return Found(formula, "the smallest")
        if outcome:
            *_, best = formula, *reductions(formula, FORMULA_PASSES, lambda other: bool(is_witness(other)))
            return Found(best, f"shrunk; none has {settled_nodes} nodes or fewer")
        unsettled, further = unsettled + (outcome is None), further + (not size and outcome is not None)
        if unsettled == _PATIENCE:
            break
    left = f"; {unsettled} took too long" if unsettled else ""
    return Found(None, f"all formulas of up to {settled_nodes} nodes, and {further:,} larger ones{left}")


def _bounded(calculus: Calculus, formula: Formula, manner: Manner) -> Run | None:
    """None if the rules loop, or a limit is reached. That on memory ends a search whose sequents keep growing."""
    try:
        run = searched(calculus, formula, manner, Options(memory=_MEGABYTES), inferences=_INFERENCES)
    except (NoAnswerError, MemoryError):
        return None
    return None if run.is_stopped else run


def unprovable(calculus: Calculus) -> Found:
    """A valid formula for which the thorough search finds no derivation."""
    is_valid = judge_of(calculus)

    def is_witness(formula: Formula) -> bool | None:
        if not is_tautology(formula):
            return False
        run = _bounded(calculus, formula, "quick")
        if (run and run.is_derived) or not is_valid(formula):
            return False
        if calculus.kind != "tableau":  # a tableau has no choices
            run = _bounded(calculus, formula, "thorough")
        return None if run is None else not run.is_derived

    return _smallest(calculus, is_witness, Effort(6, 1_000))


def gap_in_search(calculus: Calculus, formula: Formula) -> str | None:
    """Why that search may have missed one."""
    run = _bounded(calculus, formula, "thorough")
    return run.gap if run else "the search has reached a limit"


def normal_forms(calculus: Calculus, formula: Formula) -> Sequence[Formula] | None:
    """Those that are reached after different first steps. None if a limit was reached."""
    run = _bounded(calculus, formula, "diverging")
    return None if run is None else run.normal_forms


def diverging(calculus: Calculus) -> Found:
    """A formula with two normal forms."""

    def is_witness(formula: Formula) -> bool | None:
        found = normal_forms(calculus, formula)
        return None if found is None else len(found) > 1

    return _smallest(calculus, is_witness, Effort(5, 100), [with_atoms(overlap)[0] for overlap in overlaps(calculus)])
