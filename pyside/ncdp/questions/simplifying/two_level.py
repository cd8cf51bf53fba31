"""Disjunctive normal forms: a good one at once, and one with the fewest literals where that is feasible."""

import threading
import time
from collections.abc import Sequence
from itertools import accumulate
from operator import or_

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF

from ncdp.questions.simplifying.functions import Cube, Function, Functions, split
from ncdp_translations.graph import Nested, TooLargeError, run_nested

_MAX_PRIMES = 50_000


def literal_count(cubes: Sequence[Cube]) -> int:
    return sum(map(len, cubes))


def irredundant(functions: Functions, function: Function, most_cubes: int) -> list[Cube]:
    """Minato and Morreale's: no cube and no literal can be left out. Raises `TooLargeError`."""
    known: dict[tuple[Function, Function], tuple[list[Cube], Function]] = {}

    def between(lower: Function, upper: Function) -> Nested[tuple[list[Cube], Function]]:
        """Cubes that cover all of `lower` and stay within `upper`, and their disjunction."""
        if not lower.satisfiable() or upper.valid():
            return ([()], upper) if lower.satisfiable() else ([], lower)
        if (lower, upper) not in known:
            level = min(level for side in (lower, upper) if (level := side.node_var()) is not None)
            (lower1, lower0), (upper1, upper0) = split(lower, level), split(upper, level)
            cubes1, covered1 = yield between(lower1 & ~upper0, upper1)
            cubes0, covered0 = yield between(lower0 & ~upper1, upper0)
            rest, covered = yield between((lower1 & ~covered1) | (lower0 & ~covered0), upper1 & upper0)
            cubes = [*((level + 1, *cube) for cube in cubes1), *((-level - 1, *cube) for cube in cubes0), *rest]
            if len(cubes) > most_cubes:
                raise TooLargeError(f"the normal form that was found has more than {most_cubes:,} terms")
            known[lower, upper] = cubes, functions.of_literal(level + 1).ite(covered1, covered0) | covered
        return known[lower, upper]

    return run_nested(between(function, function))[0]


def _primes(function: Function, deadline: float) -> frozenset[Cube]:
    """A prime implicant either lacks the top atom, and is one of both branches, or is one of just one branch."""
    known: dict[Function, frozenset[Cube]] = {}

    def primes(part: Function) -> Nested[frozenset[Cube]]:
        if (level := part.node_var()) is None:
            return frozenset([()] if part.valid() else [])
        if part not in known:
            if_true, if_false = split(part, level)
            common = yield primes(if_true & if_false)
            positive = [(level + 1, *cube) for cube in (yield primes(if_true)) - common]
            negative = [(-level - 1, *cube) for cube in (yield primes(if_false)) - common]
            known[part] = common.union(positive, negative)
            if len(known[part]) > _MAX_PRIMES or time.monotonic() > deadline:
                raise TooLargeError("there are too many prime implicants")
        return known[part]

    return run_nested(primes(function))


def fewest_literals(functions: Functions, function: Function, seconds: float) -> list[Cube] | None:
    """The cheapest set of prime implicants that covers the function, or None if that takes longer."""
    deadline = time.monotonic() + seconds
    try:
        primes = sorted(_primes(function, deadline), key=lambda cube: (len(cube), cube))
    except TooLargeError:
        return None
    covers = list(map(functions.of_cube, primes))
    before = list(accumulate(covers, or_, initial=functions.false))
    after = list(accumulate(reversed(covers), or_, initial=functions.false))[::-1]
    essential = [place for place, own in enumerate(covers) if (own & ~(before[place] | after[place + 1])).satisfiable()]
    rest = function & functions.all(~covers[place] for place in essential)
    useful = {primes[place]: own for place, own in enumerate(covers) if (own & rest).satisfiable()}
    others = _cheapest_cover(functions, rest, useful, deadline) if useful else []
    return None if others is None else [*(primes[place] for place in essential), *others]


def _cheapest_cover(
    functions: Functions, rest: Function, covers: dict[Cube, Function], deadline: float
) -> list[Cube] | None:
    """A MaxSAT solver picks the cubes. It is told of an assignment only once its choice has left that uncovered."""
    cubes, costs = list(covers), WCNF()
    for number, cube in enumerate(cubes, 1):
        costs.append([-number], weight=len(cube))
    with RC2(costs, minz=True) as solver:
        timer = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), solver.interrupt)
        timer.start()
        try:
            chosen: list[Cube] = []
            while (uncovered := rest & functions.all(~covers[cube] for cube in chosen)).satisfiable():
                while (values := uncovered.pick_cube()) is not None and time.monotonic() < deadline:
                    true = {level if value else -level for level, value in enumerate(values, 1)}
                    covering = [number for number, cube in enumerate(cubes, 1) if true.issuperset(cube)]
                    solver.add_clause(covering)
                    uncovered &= functions.all(~covers[cubes[number - 1]] for number in covering)
                model = solver.compute(expect_interrupt=True) if time.monotonic() < deadline else None
                if model is None or time.monotonic() >= deadline:
                    return None
                chosen = [cubes[number - 1] for number in model if number > 0]
            return chosen
        finally:
            timer.cancel()
            timer.join()
