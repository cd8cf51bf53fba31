"""The ways in which clauses may become smaller, or a sequence of calls that add clauses and solve."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from random import Random
from typing import NamedTuple

from ncdp.basics.trials import Call
from ncdp.samples.shrinking import Builders, Passes
from ncdp.testing.cases import calls as sequences
from ncdp.testing.cases.profiles import CLAUSE_GENERATORS
from ncdp.testing.judging import find_implied_clauses

_FURTHER_RESOLVENTS = 1
_MUTATIONS = {"literal": 2, "order": 1, "place": 2, "sign": 2, "swap": 0.5, "tighter": 3, "sign and tighter": 3}
"""How often each is drawn."""


class Cnf(NamedTuple):
    """Clauses or calls to shrink.

    `highest` is the highest declared variable, which no clause need use. A count may be `over` some.

    Unless it `is_incremental`, all `calls` add a clause.
    """

    calls: tuple[Call, ...]
    highest: int
    over: tuple[int, ...] = ()
    is_incremental: bool = False


def _list_variables(calls: Iterable[Call]) -> list[int]:
    return sorted({abs(literal) for _, literals in calls for literal in literals})


def _measure(cnf: Cnf) -> tuple[int, int, int]:
    return sum(len(literals) + 1 for _, literals in cnf.calls), cnf.highest, len(cnf.over)


def _slices(length: int) -> Iterator[tuple[int, int]]:
    """The slices to leave out in turn: halves, then quarters, and so on."""
    size = max(length // 2, 1)
    while size:
        yield from ((start, start + size) for start in range(0, length, size))
        size //= 2


def _with_literals(cnf: Cnf, index: int, literals: Iterable[int]) -> Cnf:
    return cnf._replace(calls=(*cnf.calls[:index], (cnf.calls[index][0], tuple(literals)), *cnf.calls[index + 1 :]))


def _rename_variables(cnf: Cnf, images: Mapping[int, int]) -> Cnf:
    signed = {**images, **{-old: -new for old, new in images.items()}}
    calls = tuple((name, tuple(signed.get(x, x) for x in literals)) for name, literals in cnf.calls)
    return cnf._replace(calls=calls, over=tuple(dict.fromkeys(abs(images.get(x, x)) for x in cnf.over)))


def _without_calls(cnf: Cnf) -> Builders[Cnf]:
    def dropping(start: int, stop: int) -> Callable[[], Cnf]:
        return lambda: cnf._replace(calls=cnf.calls[:start] + cnf.calls[stop:])

    return (dropping(*part) for part in _slices(len(cnf.calls)))


def _assume(cnf: Cnf, true: int) -> Cnf:
    """The clauses once a literal is true: those that have it go, and so does its complement."""
    left = ((name, literals) for name, literals in cnf.calls if name == "solve" or true not in literals)
    return cnf._replace(calls=tuple((name, tuple(x for x in each if abs(x) != abs(true))) for name, each in left))


def _fix_variables(cnf: Cnf) -> Builders[Cnf]:
    """Give a variable a value. The most frequent one goes first."""
    counts = Counter(abs(literal) for _, literals in cnf.calls for literal in literals)
    return (partial(_assume, cnf, sign * variable) for variable, _ in counts.most_common() for sign in (1, -1))


def eliminate(cnf: Cnf, literal: int) -> Cnf:
    """The clauses without this variable: each that has the literal gives way to its resolvents."""
    negative = (each for name, each in cnf.calls if name != "solve" and -literal in each and literal not in each)
    others = [[x for x in each if x != -literal] for each in negative]
    calls: list[Call] = []
    for name, literals in cnf.calls:
        if name == "solve" or not {literal, -literal} & {*literals}:
            calls.append((name, literals))
        elif -literal not in literals:
            joined = ([y for x in literals for y in (other if x == literal else [x])] for other in others)
            calls += [(name, tuple(dict.fromkeys(each))) for each in joined if not any(-x in each for x in each)]
    return cnf._replace(calls=tuple(calls))


def _eliminate_variables(cnf: Cnf) -> Builders[Cnf]:
    """Resolve on a variable that is rare. That shortens a chain of implications, of which no link can be dropped."""
    counts = Counter(literal for _, literals in cnf.calls for literal in literals)
    rare = (x for x, count in counts.items() if 0 < count * counts[-x] <= count + counts[-x] + _FURTHER_RESOLVENTS)
    return (partial(eliminate, cnf, literal) for literal in rare)


def _merge(cnf: Cnf, old: int, new: int) -> Cnf:
    """The clauses once the literal `old` is the same as `new`."""
    merged = _rename_variables(cnf, {old: new})
    kept = (call for call in merged.calls if call[0] == "solve" or not any(-x in call[1] for x in call[1]))
    return merged._replace(calls=tuple((name, tuple(dict.fromkeys(literals))) for name, literals in kept))


def _merge_pairs(cnf: Cnf) -> Builders[Cnf]:
    """Make an implication between two literals an equality."""
    pairs = (literals for _, literals in cnf.calls if len(literals) == 2)
    return (partial(_merge, cnf, old, -new) for pair in pairs for old, new in (pair, pair[::-1]))


def _without_literals(cnf: Cnf) -> Builders[Cnf]:
    for index, (_, literals) in enumerate(cnf.calls):
        for start, stop in _slices(len(literals)):
            yield partial(_with_literals, cnf, index, literals[:start] + literals[stop:])


def _with_fewer_counted(cnf: Cnf) -> Builders[Cnf]:
    for start, stop in _slices(len(cnf.over)) if len(cnf.over) > 1 else ():
        yield partial(cnf._replace, over=cnf.over[:start] + cnf.over[stop:])


def _renumber(cnf: Cnf) -> Builders[Cnf]:
    """Take out unused variables: all of them, all but one, or else those at the end."""
    used = sorted({*_list_variables(cnf.calls), *cnf.over})

    def numbered_from(first: int) -> Cnf:
        images = {old: new for new, old in enumerate(used, first)}
        return _rename_variables(cnf, images)._replace(highest=len(used) + first - 1)

    yield lambda: numbered_from(1)
    yield lambda: numbered_from(2)
    yield lambda: cnf._replace(highest=max(used, default=0))


def _fresh(like: Cnf, most: int, rng: Random) -> Cnf:
    """Hard problems with few literals are mostly the structured ones, so every generator has its turn."""
    clauses = rng.choice(list(CLAUSE_GENERATORS.values()))(rng, round(3 * max(most / 6, 1) ** rng.random()))
    calls = sequences.around(rng, clauses) if like.is_incremental else sequences.list_additions(clauses)
    highest = max(_list_variables(calls), default=1)
    over = tuple(sequences.some_of(rng, range(1, highest + 1))) if like.over else ()
    return Cnf(calls, highest, over, like.is_incremental)


def _tighten(cnf: Cnf, rng: Random) -> Cnf:
    """A smaller set with no new models.

    A variable gets a value or becomes another, or clauses go that the others imply.

    Dropping any other clause makes the search easy, and then a fault of the search shows only by rare luck.
    """
    if not (used := _list_variables(cnf.calls)):
        return cnf
    literal = rng.choice(used) * rng.choice((1, -1))
    match rng.choice(("value", "value", "merge", "implied", "implied")):
        case "value":
            return _assume(cnf, literal)
        case "merge":
            return _merge(cnf, rng.choice(used), literal)
    clauses = {place: literals for place, (name, literals) in enumerate(cnf.calls) if name == "add_clause"}
    gone = find_implied_clauses(clauses, rng.sample(list(clauses), min(len(clauses), rng.choice((5, 20, 60)))))
    return cnf._replace(calls=tuple(call for place, call in enumerate(cnf.calls) if place not in gone))


def _mutate(cnf: Cnf, rng: Random) -> Cnf:
    """The clauses with one random change. One that keeps their meaning may come with the loss of a part."""
    if not (used := _list_variables(cnf.calls)):
        return cnf
    index, literal = rng.randrange(len(cnf.calls)), rng.choice(used) * rng.choice((1, -1))
    calls, literals = list(cnf.calls), list(cnf.calls[index][1])
    match rng.choices(list(_MUTATIONS), list(_MUTATIONS.values()))[0]:
        case "literal" if literals:
            literals[rng.randrange(len(literals))] = literal
            return _with_literals(cnf, index, literals)
        case "sign and tighter":
            return _tighten(_rename_variables(cnf, {abs(literal): -abs(literal)}), rng)
        case "order":
            cnf = _with_literals(cnf, index, rng.sample(literals, len(literals)))
        case "place":
            calls.insert(rng.randrange(len(calls)), calls.pop(index))
            cnf = cnf._replace(calls=tuple(calls))
        case "sign":
            cnf = _rename_variables(cnf, {abs(literal): -abs(literal)})
        case "swap":
            other = rng.randint(1, cnf.highest)
            cnf = _rename_variables(cnf, {abs(literal): other, other: abs(literal)})
        case _:
            return _tighten(cnf, rng)
    smaller = list(rng.choice((_without_calls, _without_literals, _eliminate_variables, _merge_pairs))(cnf))
    return rng.choice(smaller)() if smaller and rng.random() < 0.6 else cnf


CLAUSE_PASSES = Passes(
    _measure,
    (
        _renumber,
        _without_calls,
        _fix_variables,
        _eliminate_variables,
        _merge_pairs,
        _without_literals,
        _with_fewer_counted,
        _renumber,
    ),
    _fresh,
    _mutate,
    tightened=_tighten,
)
"""The coarse ones come first, so that a short budget is well spent."""
