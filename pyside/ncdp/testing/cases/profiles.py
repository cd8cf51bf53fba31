"""Choosing each case's generator and size, from the seed, the case's number, the shape and the limit on sizes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from random import Random
from typing import Any, NamedTuple, cast

from ncdp.basics.errors import InputError
from ncdp.formats.problem import Problem, change_problem
from ncdp.formats.prover_files import is_cnf, to_clauses
from ncdp.formats.writers import variable_numbers
from ncdp.logics import DEFAULT_LOGIC, LOGICS
from ncdp.logics.logic import Logic
from ncdp.samples import languages, larger, small
from ncdp.samples.formula_passes import measure
from ncdp.samples.fragments import express, find_connectives, list_smallest
from ncdp.samples.languages import Drawer
from ncdp.samples.mutations import BINARY
from ncdp.testing.cases import GENERATION, cnf
from ncdp.testing.fragments import pose
from ncdp_translations.clausal.verbatim import Numbered, formula_of, numbered_clauses
from ncdp_translations.formula import Formula, Op, complement, tree_size
from ncdp_translations.language import USUAL, Language

MAX_ATOMS = 300
_FIRST_ATOMS, _ATOMS_FOR_A_CASE = 30, 3
"""The sizes start small and grow with the case's number."""
_MAX_WISHED = 100_000
_DRAWS_FOR_A_FIT, _MOST_USUAL_ATOMS, _MOST_EXPRESSED_NODES = 6, 4, 150
Span = tuple[int, int]

CLAUSE_GENERATORS: dict[str, Callable[[Random, int], Numbered]] = {
    "threshold": cnf.threshold,
    "planted": cnf.planted,
    "odd": cnf.odd,
    "sparse": cnf.sparse,
    "long clause": cnf.long_clause,
    "cardinality": cnf.cardinality,
    "pigeons": cnf.pigeons,
    "parity": cnf.parity,
    "few": cnf.few,
    "loose": cnf.loose,
    "miter clauses": lambda rng, most: to_clauses(~larger.miter(rng, most)),
}
_FORMULAS: dict[str, Callable[[Random, int], Formula]] = {
    "wide": larger.wide,
    "nests": larger.nests,
    "miter": larger.miter,
    "counting": larger.parities,
}
_UNUSED = {"sparse": 70, "few": 3, "loose": 3}
"""Up to so many further variables may be declared."""
_CNF = (
    *("odd", "threshold", "long clause", "planted", "sparse", "cardinality", "threshold", "planted"),
    *("long clause", "parity", "threshold", "odd", "planted", "pigeons", "miter clauses"),
)
_RICHER = ("small", "nests", "small", "wide", "small", "nests", "small", "miter", "small", "counting")
OF_ANY_LOGIC = Logic.profile
"""The profile whose cases keep to the connectives of the run's logic."""
_LOGICS_BY_PROFILE = {logic.profile: logic for logic in reversed(LOGICS.values()) if not logic.is_boolean}
PROFILES: dict[str, tuple[str, ...]] = {
    "small": ("small",),
    "formulas": _RICHER,
    "cnf": _CNF,
    "solver": (*_CNF, "small", "small"),
    "mixed": (*(name for pair in zip(_RICHER, _CNF, strict=False) for name in pair), *_CNF[len(_RICHER) :]),
    "incremental": (
        "few",
        "odd",
        "few",
        "loose",
        "few",
        "threshold",
        "few",
        "sparse",
        "few",
        "pigeons",
        "few",
        "parity",
    ),
    "counting": ("few", "loose", "small", "few", "loose", "parity"),
    **dict.fromkeys((*_LOGICS_BY_PROFILE, OF_ANY_LOGIC), ("of the logic",)),
}
"""The generators that take turns."""
Sizes = list[tuple[int, int]]
"""Pairs in order: from this case on, at most so many atoms."""
MIN_ATOMS = 3
SLOW_SHARE, FAST_SHARE = 1 / 5, 1 / 50
"""Of the time limit."""


class Case(NamedTuple):
    """One generated problem. It `is_large` if the limit on sizes applies to it."""

    generator: str
    problem: Problem
    is_large: bool = False


@dataclass(frozen=True)
class Shape:
    """What the user wants the cases to be like. `size` counts atom occurrences, or clauses."""

    profile: str = "small"
    atoms: Span | None = None
    size: Span | None = None
    connectives: tuple[str, ...] = ()

    @property
    def is_fixed(self) -> bool:
        """Whether the user has said how large the cases are."""
        return bool(self.atoms or self.size)

    @classmethod
    def of(
        cls, profile: str, atoms: Any = None, size: Any = None, connectives: Any = None, logic: Logic = DEFAULT_LOGIC
    ) -> "Shape":
        if profile not in PROFILES:
            raise InputError(f"there is no profile '{profile}'; the profiles are {', '.join(PROFILES)}")
        if logic.language != USUAL and profile != OF_ANY_LOGIC:
            raise InputError(f"the profile {profile} does not keep to the connectives at hand: leave it out")
        names = find_connectives(connectives, logic.language)
        if names and {*names} <= {"not", "true", "false"}:
            raise InputError("name a connective besides not and the constants")
        if names and profile == "cnf":
            raise InputError("the profile cnf makes clauses, so it takes no connectives")
        shape = cls(profile, _parse_span("atoms", atoms), _parse_span("size", size), tuple(names))
        if shape.atoms and shape.size and shape.size[1] < shape.atoms[0] and profile != "cnf":
            raise InputError(f"a formula of size {shape.size[1]} cannot have {shape.atoms[0]} atoms")
        return shape


def _parse_span(name: str, given: Any) -> Span | None:
    """The two ends of a range that is given as `20..100`, a number, a range or a pair."""
    if given is None:
        return None
    if isinstance(given, str) and (match := re.fullmatch(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?", given.strip())):
        ends: Any = int(match[1]), int(match[2] or match[1])
    elif isinstance(given, int):
        ends = given, given
    else:
        ends = (given[0], given[-1]) if isinstance(given, range) and given else given
    is_pair = isinstance(ends, tuple | list) and len(ends) == 2 and all(isinstance(end, int) for end in ends)
    if not is_pair or not 1 <= ends[0] <= ends[1] <= _MAX_WISHED:
        raise InputError(f"{name} is a number or a range such as 20..100, from 1 to {_MAX_WISHED:,}; not {given!r}")
    return cast(Span, tuple(ends))


def make_case(
    seed: int,
    index: int,
    shape: Shape,
    most: int = MAX_ATOMS,
    given: Sequence[Formula] = (),
    generation: int = GENERATION,
    logic: Logic = DEFAULT_LOGIC,
    fragment: Language | None = None,
) -> Case:
    """The case with this number. With `given` formulas, every third is one of them or a rewrite of one.

    It keeps to the `fragment`, which is by default that of the shape's connectives.
    """
    rng = Random(f"{seed}/{index}")
    fragment = fragment or (logic.language.keep_only(shape.connectives) if shape.connectives else logic.language)
    has_any_trees = generation < 4 or (shape.is_fixed and shape.connectives)
    is_of_fragment = shape.profile == OF_ANY_LOGIC or (fragment != logic.language and not has_any_trees)
    if given:
        turn, place = divmod(index, 3)
        if not place and (is_of_fragment or (shape.connectives and generation > 3)):
            question = given[turn % len(given)]
            question = Drawer(fragment, rng, 3).draw_instance(question) if turn >= len(given) else question
            return Case("instance" if turn >= len(given) else "given", pose(question, logic))
        if not place:
            return _of_given(rng, given[turn % len(given)], turn < len(given), generation)
        index -= turn + 1

    def draw() -> Case:
        if is_of_fragment:
            return _make_case_of_fragment(rng, index, shape, logic, fragment)
        return _make_case_of_profile(rng, index, shape, most, generation)

    made = draw()
    if generation < 4 or shape.is_fixed or made.is_large or most == MAX_ATOMS:
        return made
    drawn = chain([made], (draw() for _ in range(_DRAWS_FOR_A_FIT)))
    fitting = next((each for each in drawn if measure(each.problem.formula)[0] <= most), None)
    return fitting or Case("law", pose(Drawer(fragment, rng, 3).draw_question(most), logic))


def least_limit_for_large(shape: Shape, generation: int) -> int:
    """Below this limit on sizes, there are only small cases. Clauses can be made to fit any limit."""
    has_large_formulas = shape.profile in ("formulas", "mixed") and not shape.is_fixed
    return _FIRST_ATOMS if has_large_formulas and generation > 3 else 0


def _make_case_of_profile(rng: Random, index: int, shape: Shape, most: int, generation: int) -> Case:
    names = PROFILES["small" if most < least_limit_for_large(shape, generation) else shape.profile]
    turn, place = divmod(index, len(names))
    name, most = names[place], min(most, _FIRST_ATOMS + _ATOMS_FOR_A_CASE * index)
    if shape.is_fixed or shape.connectives:
        return _make_shaped_case(rng, name, shape, most)
    if name in CLAUSE_GENERATORS:
        return Case(
            name, _clauses(rng, CLAUSE_GENERATORS[name](rng, most), with_unused=_UNUSED.get(name, 0)), is_large=True
        )
    if name in _FORMULAS:
        return Case(name, Problem(_FORMULAS[name](rng, most)), is_large=True)
    logic = _LOGICS_BY_PROFILE.get(shape.profile, DEFAULT_LOGIC)
    generator, formula = logic.make_case(rng, turn * names.count(name) + names[:place].count(name), most)
    return Case(generator, Problem(formula))


def _make_case_of_fragment(rng: Random, index: int, shape: Shape, logic: Logic, fragment: Language) -> Case:
    """The smallest questions in order take turns with random ones, and with the logic's usual cases, rewritten."""
    if shape.is_fixed:
        atoms = rng.randint(*shape.atoms or (2, 4))
        size = rng.randint(*shape.size or (2 * atoms, 4 * atoms))
        return Case("tree", pose(Drawer(fragment, rng, atoms).draw_question(size), logic))
    turn, place = divmod(index, 4)
    if place == 0 and turn < len(smallest := list_smallest(fragment)):
        return Case("small", pose(smallest[turn], logic))
    if place == 2 and logic.language == USUAL:
        generator, usual = logic.make_case(rng, turn, _MOST_USUAL_ATOMS)
        if (expressed := express(usual, fragment)) is not None and tree_size(expressed) <= _MOST_EXPRESSED_NODES:
            return Case(generator, Problem(expressed))
    generator, question = languages.make_case(
        fragment, lambda each: logic.is_valid(pose(each, logic).formula), rng, index + turn
    )
    return Case(generator, pose(question, logic))


def _clauses(rng: Random, clauses: Numbered, with_unused: int = 0) -> Problem:
    highest = max((abs(literal) for clause in clauses for literal in clause), default=0)
    declared = (str(highest + rng.randint(1, with_unused)),) if with_unused and rng.random() < 0.5 else ()
    return change_problem(Problem(formula_of(clauses), "sat", format="dimacs"), declared=declared)


def _of_given(rng: Random, goal: Formula, is_first: bool, generation: int) -> Case:
    negation = Problem(complement(goal), "sat", format="dimacs")
    numbers = variable_numbers(goal.atoms)
    if generation > 1 and goal.atoms and all(name == str(n) for name, n in numbers.items()) and is_cnf(negation):
        clauses = numbered_clauses(negation.formula, numbers) or []
        return Case("given", negation) if is_first else Case("mutant", _clauses(rng, cnf.mutant(rng, clauses)))
    return Case("given", Problem(goal)) if is_first else Case("rewrite", Problem(small.rewrite(rng, goal)))


def _make_shaped_case(rng: Random, name: str, shape: Shape, most: int) -> Case:
    """A case of the size that the user wants. Only random clauses and random trees can have any size."""
    size = rng.randint(*shape.size) if shape.size else None
    if name in CLAUSE_GENERATORS and not shape.connectives:
        least, most = shape.atoms or (max((size or 1) // 5, 1), max((size or 1) // 2, 1))
        clauses = cnf.threshold(rng, most, least, size)
        return Case(
            "threshold", _clauses(rng, cnf.oddly_written(rng, clauses) if name == "odd" and not size else clauses)
        )
    least, most = shape.atoms or (
        min(2, size or 2),
        max(min(most, 6) if size is None else size // 2, min(2, size or 2)),
    )
    size = size and max(size, least)
    count = rng.randint(least, min(most, size or most))
    usual = _LOGICS_BY_PROFILE.get(shape.profile, DEFAULT_LOGIC).random_connectives
    ops = cast(list[Op], [op for op in shape.connectives if op in BINARY] or usual)
    negations = 0.3 if "not" in shape.connectives or not shape.connectives else 0
    return Case(
        "tree",
        Problem(larger.tree(rng, larger.atoms(count), size or rng.randint(count, 3 * count), ops, negations)),
    )


def limit_at(sizes: Sequence[Sequence[int]], index: int) -> int:
    return next((most for first, most in reversed(sizes) if first <= index), MAX_ATOMS)


def parse_sizes(given: Any) -> Sizes:
    """The limits on sizes, given as `0:300,120:84` or as pairs."""
    if isinstance(given, str) and re.fullmatch(r"\d{1,12}:\d{1,6}(,\d{1,12}:\d{1,6})*", given):
        given = [list(map(int, pair.split(":"))) for pair in given.split(",")]
    try:
        sizes = sorted((int(first), int(most)) for first, most in given)
    except (TypeError, ValueError):
        sizes = []
    if not sizes or any(first < 0 or most < MIN_ATOMS for first, most in sizes):
        raise InputError(f"sizes are pairs CASE:ATOMS such as 0:300,120:84, with 3 or more atoms; not {given!r}")
    return sizes
