"""In a worker: trying the methods, and sending each improvement once it is shown to be equivalent."""

import contextlib
from collections.abc import Iterator

from oxidd.util import DDMemoryError

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.oracle import Oracle
from ncdp.engines.obdd.package import most_nodes
from ncdp.questions.simplifying import rewriting, two_level
from ncdp.questions.simplifying.functions import MAX_ATOMS, MAX_OCCURRENCES, Cube, Function, Functions, find_smallest
from ncdp.questions.simplifying.rewriting import length
from ncdp.workers.child import send_event
from ncdp_translations.clausal.optimized import simplify
from ncdp_translations.formula import Formula
from ncdp_translations.graph import TooLargeError
from ncdp_translations.nnf import push_negations
from ncdp_translations.semantics import truth_table

_MAX_TERMS = 100_000
_MAX_NODES = 2**22
_MAX_PRUNED_OCCURRENCES = 20_000
_MAX_FACTORED_TERMS = 500
_SECONDS_FOR_A_NORMAL_FORM = 1.0
"""When any form will do."""
_MANY_OCCURRENCES = 500
"""From here on the search may reach a limit, so the cheap simplification is sent ahead."""


Found = tuple[Formula, bool]
"""An equivalent, and whether it is known to be minimal."""


def _verify(original: Formula, formula: Formula, is_minimal: bool = False) -> Found:
    """Check that a formula is equivalent to the original, by a truth table or CaDiCaL, which did not find it."""
    if Oracle(original.atoms).separate(original, formula) is not None:
        raise NoAnswerError(Cause.BAD_MODEL, "the simplified formula is not equivalent to the input")
    return formula, is_minimal


def normal_form(formula: Formula, form: str, seconds: float, memory_bytes: int) -> Found:
    """A short DNF, or a CNF as the dual of the negation's DNF. The `seconds` are for finding the minimal one."""
    functions = Functions(formula.atoms, most_nodes(memory_bytes))

    def written(cubes: list[Cube]) -> Formula:
        terms = rewriting.sum_of(functions, cubes)
        return terms if form == "dnf" else push_negations(~terms)

    try:
        function = functions.of(formula if form == "dnf" else ~formula)
        cubes = two_level.irredundant(functions, function, _MAX_TERMS)
        send_event(first := _verify(formula, written(cubes)))
        fewest = two_level.fewest_literals(functions, function, seconds)
    except DDMemoryError:
        raise MemoryError from None
    if fewest is None:
        return first
    if two_level.literal_count(fewest) == two_level.literal_count(cubes):
        return first[0], True
    return _verify(formula, written(fewest), is_minimal=True)


def short_form(formula: Formula, memory_bytes: int) -> Found:
    shortest = _Shortest(formula)
    shortest.consider(simplify(formula))
    if shortest.length[0] > _MANY_OCCURRENCES:
        send_event(_verify(formula, shortest.formula))
    is_minimal = False
    with contextlib.suppress(DDMemoryError):
        is_minimal = _improve(shortest, Functions(formula.atoms, min(most_nodes(memory_bytes), _MAX_NODES)))
    return _verify(formula, shortest.formula, is_minimal)


class _Shortest:
    """Fewer atom occurrences count first. But no formula with more signs in all than the input is taken."""

    def __init__(self, formula: Formula) -> None:
        self.formula, self.length = formula, length(formula)
        self._most_signs = sum(self.length)

    def consider(self, formula: Formula) -> None:
        for candidate in (formula, rewriting.with_fewest_negations(formula)):
            if (own := length(candidate)) < self.length and sum(own) <= self._most_signs:
                self.formula, self.length = candidate, own


def _improve(shortest: _Shortest, functions: Functions) -> bool:
    """Whether the result is known to be minimal. Each atom on which the function depends must occur."""
    function = functions.of(shortest.formula)
    essential = functions.essential(function)
    for candidate in _candidates(shortest, functions, function):
        if length(candidate)[0] <= _MAX_PRUNED_OCCURRENCES:
            pruned = rewriting.without_redundancy(functions, candidate)
            shortest.consider(rewriting.with_small_parts_looked_up(pruned))
        if shortest.length[0] == len(essential):
            return True
    if not 0 < len(essential) <= MAX_ATOMS:
        return False
    others = {name: False for name in shortest.formula.atoms if name not in essential}
    table, fewer = truth_table(shortest.formula.substitute(others), essential), shortest.length[0] - 1
    if (best := find_smallest(table, essential, fewer)) is None:
        return fewer <= MAX_OCCURRENCES
    shortest.consider(best)
    return shortest.length[0] == length(best)[0]


def _candidates(shortest: _Shortest, functions: Functions, function: Function) -> Iterator[Formula]:
    """The input, and the factored normal forms of it and of its negation, unless those are far longer."""
    yield shortest.formula
    for is_negated in (False, True):
        own = ~function if is_negated else function
        try:
            cubes = two_level.irredundant(functions, own, min(2 * shortest.length[0], _MAX_FACTORED_TERMS))
        except TooLargeError:
            continue
        if two_level.literal_count(cubes) <= 2 * shortest.length[0]:
            cubes = two_level.fewest_literals(functions, own, _SECONDS_FOR_A_NORMAL_FORM) or cubes
        factors = rewriting.factor_cubes(functions, cubes)
        yield ~factors if is_negated else factors
