"""The problems and the three tables of Jens Otten, "On the Advantage of a Non-Clausal Davis-Putnam Procedure"."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import combinations, product
from random import Random

from ncdp.basics.errors import InputError
from ncdp.formats.reading import written_formula
from ncdp.logics.intuitionistic.translation import to_classical
from ncdp.samples.larger import draw_constraints
from ncdp_translations.formula import Formula, atom, conjunction, disjunction, iff, implies

NCDP = "otten"
PROVERS = {"dp-normal": "DPnormal", "dp-defini": "DPdefini", NCDP: "ncDP"}
"""The engine that stands for each of his columns."""
TITLES = ("Formulas in clause form", "Formulas far from clause form", "Translations from intuitionistic logic")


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


RANDOM_FAMILY = re.compile(r"random([0-9]{0,9})")
"""The name of the family of random formulas. The digits are its seed."""
RANDOM_MEMBERS = "abcde"
"""The letters of the members that a range has of each size."""
_RANDOM_SIZES = (4, 100_000)


def require_member(name: str, n: int) -> None:
    if name not in FAMILIES and not RANDOM_FAMILY.fullmatch(name):
        known = ", ".join([*FAMILIES, "random", *TRANSLATED_FAMILIES])
        raise InputError(f"there is no family '{name}'; the families are {known}")
    smallest, largest = (1, FAMILIES[name].largest) if name in FAMILIES else _RANDOM_SIZES
    if not smallest <= n <= largest:
        raise InputError(f"the size of {name} is between {smallest} and {largest:,}, not {n}")


def build_member(name: str, n: int) -> Formula:
    """The n-th formula of a family. All are valid."""
    require_member(name, n)
    return FAMILIES[name].build(n)


@dataclass(frozen=True)
class Row:
    """One row of Otten's tables.

    `published` has the seconds as printed, in the order of `PROVERS`. `source` is an intuitionistic formula.
    """

    name: str
    table: int
    published: tuple[str, ...]
    valid: bool = True
    source: str = ""
    is_guess: bool = False

    @property
    def family(self) -> str:
        return self.name.rstrip("0123456789")

    @property
    def size(self) -> int:
        return int(self.name.removeprefix(self.family))

    def formula(self) -> Formula:
        return to_classical(written_formula(self.source)) if self.source else build_member(self.family, self.size)

    def printed(self, engine: str) -> str:
        return dict(zip(PROVERS, self.published, strict=True)).get(engine, "")

    def is_timed_out(self, engine: str) -> bool:
        return self.printed(engine).startswith(">")

    def seconds(self, engine: str) -> float:
        """The published time, or its bound."""
        return float(self.printed(engine).lstrip("<>"))


def _pigeons(holes: int) -> str:
    birds, places = range(1, holes + 2), range(1, holes + 1)
    placed = " & ".join("(" + " | ".join(f"p{bird}_{hole}" for hole in places) + ")" for bird in birds)
    shared = " | ".join(f"(p{a}_{hole} & p{b}_{hole})" for hole in places for a in birds for b in birds if a < b)
    return f"({placed}) => ({shared})"


def _make_translated_row(name: str, times: str, valid: bool, source: str) -> Row:
    return Row(name, 3, tuple(times.split()), valid, source, is_guess=name[-1] in "ab")


_ASSOCIATIVITY = "((p <=> q) <=> r) <=> (p <=> (q <=> r))"
ROWS = (
    Row("com8", 1, ("3.30", "59.45", "1.38")),
    Row("com9", 1, ("7.81", "244.67", "4.05")),
    Row("com10", 1, ("19.10", ">600", "11.73")),
    Row("pigeon4", 1, ("0.75", "1.68", "0.53")),
    Row("pigeon5", 1, ("5.80", "5.58", "4.00")),
    Row("pigeon6", 1, ("80.10", "26.28", "33.21")),
    Row("ft6", 2, ("31.69", "0.72", "0.43")),
    Row("ft8", 2, (">600", "2.72", "2.46")),
    Row("ft10", 2, (">600", "13.60", "13.63")),
    Row("samp10", 2, ("64.36", "2.34", "<0.01")),
    Row("samp12", 2, ("451.89", "9.85", "0.01")),
    Row("samp14", 2, (">600", "46.52", "0.02")),
    _make_translated_row("ipell1", "0.50 0.42 0.01", False, "(p => q) <=> (~q => ~p)"),
    _make_translated_row("ipell4", "0.60 0.40 0.01", False, "(~p => q) <=> (~q => p)"),
    _make_translated_row(
        "ipell10", "0.28 0.53 0.05", True, "((q => r) & (r => (p & q)) & (p => (q | r))) => (p <=> q)"
    ),
    _make_translated_row("ipell12", ">600 81.18 2.29", False, _ASSOCIATIVITY),
    _make_translated_row("ipell14", "1.88 0.60 <0.01", False, "(p <=> q) <=> ((q | ~p) & (~q | p))"),
    _make_translated_row(
        "ipell17", "10.92 1.51 <0.01", False, "((p & (q => r)) => s) <=> ((~p | q | s) & (~p | ~r | s))"
    ),
    _make_translated_row("ipell71a", "0.21 0.18 <0.01", True, "p <=> p"),
    _make_translated_row("ipell71b", "5.90 0.72 0.05", False, "p <=> (q <=> (p <=> q))"),
    _make_translated_row("ipell72a", "0.28 0.77 0.11", True, _pigeons(2)),
    _make_translated_row("ipell72b", "0.83 2.05 0.56", True, _pigeons(3)),
    _make_translated_row("dan1", ">600 >600 0.86", False, "(((a => b) => c) & ((d => e) => b) & ((g => h) => e)) => c"),
    _make_translated_row("dan2", ">600 >600 0.76", True, "(((a => b) => c) & ((d => e) => b) & ((g => a) => e)) => c"),
    _make_translated_row("dan3", ">600 80.18 2.31", False, _ASSOCIATIVITY),
)

TRANSLATED = {re.sub(r"(\d)", r" \1", row.name, count=1): row for row in ROWS if row.source}
"""The problems of the third table, by names such as "ipell 71a"."""
TRANSLATED_FAMILIES = tuple(dict.fromkeys(name.split()[0] for name in TRANSLATED))


def family(name: str, n: int | str) -> Formula:
    """The n-th formula of a family, which is valid; or a problem of Otten's third table, as in ("ipell", "71a").

    ("random", "20b") is the second random formula over 20 atoms, and "random7" is that family with the seed 7.
    """
    if seeded := RANDOM_FAMILY.fullmatch(name):
        if not (member := re.fullmatch(r"([0-9]{1,18})([a-z]?)", str(n))):
            raise InputError(f"a member of {name} is its number of atoms and a letter, such as 20a, not '{n}'")
        require_member(name, int(member[1]))
        return draw_constraints(Random(f"{int(seeded[1] or 0)} {int(member[1])} {member[2] or 'a'}"), int(member[1]))
    if name not in TRANSLATED_FAMILIES:
        if isinstance(n, str) and not re.fullmatch(r"-?[0-9]{1,18}", n):
            raise InputError(f"the size of {name} is a number, not '{n}'")
        return build_member(name, int(n) if isinstance(n, str) else n)
    if f"{name} {n}" not in TRANSLATED:
        labels = (known.split()[1] for known in TRANSLATED if known.startswith(name))
        raise InputError(f"the paper has no {name} {n}; it has {', '.join(labels)}")
    return TRANSLATED[f"{name} {n}"].formula()
