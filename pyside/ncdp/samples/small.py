"""Small formulas, of at most eight atoms."""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import accumulate, count, islice, pairwise
from random import Random

from ncdp.basics.oracle import Oracle
from ncdp.samples.mutations import BINARY, equivalent_variant, near_miss, renamed_variant
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    apply_sign,
    atom,
    complement,
    conjunction,
    disjunction,
    iff,
    implies,
    make,
    tree_size,
)
from ncdp_translations.nnf import DUAL

_ATOMS = tuple(map(atom, "pqrstuwx"))
_LEAVES = (*_ATOMS[:3], TRUE, FALSE)
_MAX_GATE_SIZE = 14
_LETTERS = "pqrstuvw"


@cache
def _count(size: int) -> int:
    if size == 1:
        return len(_LEAVES)
    return _count(size - 1) + len(BINARY) * sum(_count(left) * _count(size - 1 - left) for left in range(1, size - 1))


def small_formula(rank: int) -> Formula:
    """Every formula over p, q, r and the constants has one rank, and a smaller formula has a lower one."""
    size = 1
    while rank >= _count(size):
        rank, size = rank - _count(size), size + 1
    return _unrank(size, rank)


def _unrank(size: int, rank: int) -> Formula:
    if size == 1:
        return _LEAVES[rank]
    if rank < _count(size - 1):
        return ~_unrank(size - 1, rank)
    rank, op = divmod(rank - _count(size - 1), len(BINARY))
    left = 1
    while rank >= (pairs := _count(left) * _count(size - 1 - left)):
        rank, left = rank - pairs, left + 1
    high, low = divmod(rank, _count(left))
    return make(BINARY[op], (_unrank(left, low), _unrank(size - 1 - left, high)))


class Mix:
    """One case's atoms and weights of connectives. Leaving some out altogether finds faults that a fixed mix hides."""

    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.atoms = _ATOMS[: rng.choice((2, 3, 3, 4, 4, 5, 5, 6))]
        weights = [rng.choice((1, 2, 4)), rng.choice((1, 2, 4)), *(rng.choice((0, 0, w)) for w in (3, 1, 0.5))]
        self._sums = list(accumulate(weights))
        self.constants = rng.choice((0, 0, 0, 0.08))

    def op(self) -> Op:
        return BINARY[bisect(self._sums, self.rng.random() * self._sums[-1])]

    def maybe_negate(self, formula: Formula) -> Formula:
        return complement(formula) if self.rng.random() < (0.15 if len(formula.args) > 1 else 0.5) else formula

    def tree(self, leaves: int, above: Op = "atom") -> Formula:
        rng = self.rng
        if leaves == 1:
            return self.maybe_negate(rng.choice((TRUE, FALSE) if rng.random() < self.constants else self.atoms))
        op = self.op()
        op = DUAL.get(op, op) if op == above else op
        arity = min(leaves, rng.choice((2, 2, 3, 4))) if op in DUAL else 2
        if arity == 2:  # the same draw as below, in a third of the time
            left = rng.randrange(1, leaves)
            return self.maybe_negate(make(op, (self.tree(left, op), self.tree(leaves - left, op))))
        cuts = [0, *sorted(rng.sample(range(1, leaves), arity - 1)), leaves]
        return self.maybe_negate(make(op, tuple([self.tree(b - a, op) for a, b in pairwise(cuts)])))

    def grow_disjunction(self, part: Callable[[], Formula]) -> Formula:
        """A disjunction that grows until it is valid; in one case of three it lacks its last part."""
        oracle = Oracle([leaf.name for leaf in self.atoms])
        parts: list[Formula] = []
        true_rows = 0
        for _ in range(12):
            candidate = part()
            rows = oracle.column(candidate)
            if len(parts) > 1 and 2 * (rows & ~true_rows).bit_count() < (oracle.ones ^ true_rows).bit_count():
                candidate, rows = complement(candidate), oracle.ones ^ rows
            if rows & ~true_rows and rows != oracle.ones:
                parts.append(candidate)
                true_rows |= rows
            if true_rows == oracle.ones:
                del parts[len(parts) - (self.rng.random() < 0.35) :]
                break
        return disjunction(self.rng.sample(parts, len(parts)))


def _random(rng: Random) -> Formula:
    mix = Mix(rng)
    if rng.random() < 0.2:
        return mix.tree(rng.randint(5, 20))
    return mix.grow_disjunction(lambda: mix.tree(rng.randint(2, 8), "or"))


def _circuit(rng: Random) -> Formula:
    """Each layer's gates read the layer before, and sometimes any earlier one."""
    mix = Mix(rng)
    layer = list(mix.atoms)
    wires, reach = list(layer), rng.random()
    for _ in range(rng.randint(2, 3)):
        inputs = [rng.sample(wires if rng.random() < reach else layer, 2) for _ in range(rng.randint(3, 5))]
        gates = [make(mix.op(), tuple(map(mix.maybe_negate, pair))) for pair in inputs]
        layer = [gate if tree_size(gate) <= _MAX_GATE_SIZE else rng.choice(wires) for gate in gates]
        wires += layer
    return mix.grow_disjunction(lambda: mix.maybe_negate(rng.choice(wires[len(mix.atoms) :])))


def _clauses(rng: Random) -> Formula:
    """The negation of random clauses, about as many as make half of such small sets unsatisfiable."""
    width = rng.choice((2, 3))
    atoms = _ATOMS[: rng.randint(4, 8 if width == 2 else 5)]
    count = round(len(atoms) * (2.2 if width == 2 else 5.4))
    literals = ((p if rng.random() < 0.5 else ~p for p in rng.sample(atoms, width)) for _ in range(count))
    return ~conjunction(map(disjunction, literals))


_LAWS: tuple[Callable[[Formula, Formula, Formula], Formula], ...] = (
    lambda a, b, c: implies(implies(a, b) & implies(b, c), implies(a, c)),
    lambda a, b, c: implies(implies(implies(a, b), a), a),
    lambda a, b, c: implies((a | b) & (~a | c), b | c),
    lambda a, b, c: implies(a & (b | c), (a & b) | (a & c)),
    lambda a, b, c: conjunction((a | ~a, implies(b & c, b), implies(c, a | c))),
)


def _theorem(rng: Random) -> Formula:
    mix = Mix(rng)
    if rng.random() < 0.4:
        return rng.choice(_LAWS)(*(mix.tree(rng.randint(1, 4)) for _ in range(3)))
    formula = mix.tree(rng.randint(3, 8))
    return rng.choice((implies, implies, iff))(formula, equivalent_variant(rng, formula, rng.randint(1, 3)))


def _near_theorem(rng: Random) -> Formula:
    return near_miss(rng, _theorem(rng))


_GENERATORS = {
    "random": _random,
    "circuit": _circuit,
    "clauses": _clauses,
    "theorem": _theorem,
    "near miss": _near_theorem,
}
_ROUND = ("small", "random", "theorem", "circuit", "near miss", "random", "clauses", "near miss", "random", "theorem")


def case(rng: Random, index: int) -> tuple[str, Formula]:
    """The generator's name and the formula."""
    turn, place = divmod(index, len(_ROUND))
    name = _ROUND[place]
    return name, small_formula(turn) if name == "small" else _GENERATORS[name](rng)


def rewrite(rng: Random, formula: Formula) -> Formula:
    """A random variant of the formula, which is valid if that is."""
    return equivalent_variant(rng, renamed_variant(rng, formula), rng.randint(1, 6))


def small_case(seed: int, index: int) -> Formula:
    return case(Random(f"{seed}/{index}"), index)[1]


def formulas_of_size(
    size: int, arities: Mapping[str, int], count: int = 1, atoms: Sequence[Formula] = ()
) -> Iterator[tuple[Formula, ...]]:
    """All tuples of `count` formulas with `size` nodes in all.

    New atoms come in a fixed order, so none is another renamed.
    """
    names = [*atoms, *islice(spare_atoms([*arities, *(atom.name for atom in atoms)]), size)]

    def several(count: int, size: int, used: int) -> Iterator[tuple[tuple[Formula, ...], int]]:
        if not count:
            yield from [] if size else [((), used)]
            return
        for first_size in range(1, size - count + 2) if count > 1 else [size] if size else []:
            for first, after in one(first_size, used):
                yield from (((first, *rest), last) for rest, last in several(count - 1, size - first_size, after))

    def one(size: int, used: int) -> Iterator[tuple[Formula, int]]:
        if size == 1:
            yield from ((name, max(used, number)) for number, name in enumerate(names[: used + 1], 1))
        for op, arity in arities.items():
            yield from ((apply_sign(op, operands), after) for operands, after in several(arity, size - 1, used))

    return (formulas for formulas, _ in several(count, size, len(atoms)))


def spare_atoms(taken: Iterable[str] = ()) -> Iterator[Formula]:
    names, taken = (f"{letter}{suffix or ''}" for suffix in count() for letter in _LETTERS), set(taken)
    return (atom(name) for name in names if name not in taken)
