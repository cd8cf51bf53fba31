"""Families of valid formulas that grow with a number. The first four are Otten's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product

from ncdp.errors import InputError
from ncdp_translations.formula import Formula, atom, conjunction, disjunction, iff, implies


def _atoms(count: int) -> list[Formula]:
    return [atom(f"p{index}") for index in range(1, count + 1)]


def _chain_to_the_right(operands: Sequence[Formula]) -> Formula:
    return reduce(lambda rest, operand: iff(operand, rest), reversed(operands))


def complete(n: int) -> Formula:
    return disjunction(map(conjunction, product(*((p, ~p) for p in _atoms(n)))))


def pigeon(n: int) -> Formula:
    """First each way for a pigeon to have no hole, then the clashes, hole by hole."""
    sits = [[atom(f"p{bird}_{hole}") for hole in range(1, n + 1)] for bird in range(1, n + 2)]
    homeless = [conjunction(~place for place in row) for row in sits]
    clashes = [one[hole] & other[hole] for hole in range(n) for one, other in combinations(sits, 2)]
    return disjunction(homeless + clashes)


def ft(n: int) -> Formula:
    return iff(~~_chain_to_the_right(_atoms(n)), reduce(iff, _atoms(n)))


def samp(n: int) -> Formula:
    return conjunction(implies(p, p) for p in _atoms(n))


def urquhart(n: int) -> Formula:
    return _chain_to_the_right(_atoms(n) * 2)


@dataclass(frozen=True)
class Family:
    build: Callable[[int], Formula]
    largest: int
    summary: str


FAMILIES = {
    "com": Family(complete, 18, "all 2^N conjunctions of N literals, as a disjunction"),
    "pigeon": Family(pigeon, 120, "N+1 pigeons do not fit into N holes"),
    "ft": Family(ft, 1_000_000, "N atoms joined by <=>, grouped right and grouped left, are equivalent"),
    "samp": Family(samp, 1_000_000, "(p1 => p1) & ... & (pN => pN)"),
    "urquhart": Family(urquhart, 1_000_000, "p1 <=> (p2 <=> ... (pN <=> (p1 <=> ... pN)))"),
}


def require_member(name: str, n: int) -> None:
    if name not in FAMILIES:
        raise InputError(f"there is no family '{name}'; the families are {', '.join(FAMILIES)}")
    if not 1 <= n <= FAMILIES[name].largest:
        raise InputError(f"the size of {name} is between 1 and {FAMILIES[name].largest:,}, not {n}")


def family(name: str, n: int) -> Formula:
    """The n-th formula of a family. All are valid."""
    require_member(name, n)
    return FAMILIES[name].build(n)
