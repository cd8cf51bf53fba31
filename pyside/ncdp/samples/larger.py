"""Random formulas beyond the small ones: trees of a given shape, nests of equivalences, and miters."""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from random import Random

from ncdp.samples.mutations import BINARY, equivalent_variant, near_miss
from ncdp_translations.formula import Formula, Op, atom, conjunction, iff, make, xor
from ncdp_translations.nnf import DUAL
from ncdp_translations.semantics import evaluate

_LETTERS = "pqrstuwx"
_CONSTRAINTS_FOR_AN_ATOM = 2.2


def atoms(count: int) -> list[Formula]:
    return [atom(_LETTERS[index] if count <= len(_LETTERS) else f"x{index + 1}") for index in range(count)]


def tree(rng: Random, among: Sequence[Formula], leaves: int, ops: Sequence[Op], negations: float = 0.3) -> Formula:
    """Every atom occurs, if there are that many leaves. Neighbours are joined at random until one is left."""
    parts = [*rng.sample(among, min(len(among), leaves)), *rng.choices(among, k=max(leaves - len(among), 0))]
    rng.shuffle(parts)
    parts = [~part if rng.random() < negations else part for part in parts]
    while len(parts) > 1:
        op = rng.choice(ops)
        arity = min(len(parts), rng.choice((2, 2, 3)) if op in DUAL else 2)
        start = rng.randrange(len(parts) - arity + 1)
        joined = make(op, tuple(parts[start : start + arity]))
        parts[start : start + arity] = [~joined if rng.random() < negations / 2 else joined]
    return parts[0]


def wide(rng: Random, most: int) -> Formula:
    count = rng.randint(min(most, 4), min(most, 24))
    return tree(rng, atoms(count), rng.randint(count, 3 * count), rng.sample(BINARY, rng.randint(2, len(BINARY))))


def nests(rng: Random, most: int) -> Formula:
    """Two nests of xor and <=> over the same atoms, side by side."""
    among = atoms(rng.randint(2, max(2, min(most, rng.choice((3, 4, 12))))))
    negations = rng.choice((0, 0.3))
    sides = (tree(rng, among, len(among) + rng.choice((0, 0, 1, 3)), ("xor", "iff"), negations) for _ in range(2))
    return make(rng.choice(("iff", "xor", "implies")), tuple(sides))


def miter(rng: Random, most: int) -> Formula:
    """A circuit agrees with a rewritten copy of itself, in which one gate may be wrong."""
    wires = atoms(rng.randint(2, max(2, min(most // 8, 12))))
    inputs = len(wires)
    for _ in range(rng.randint(inputs, max(inputs, min(most // 4, 4 * inputs)))):
        operands = [~wire if rng.random() < 0.3 else wire for wire in (rng.choice(wires[-4:]), rng.choice(wires))]
        wires.append(make(rng.choice(("and", "and", "or", "xor")), tuple(operands)))
    outputs = wires[max(inputs, len(wires) - rng.randint(1, 3)) :]
    copies = [equivalent_variant(rng, output, rng.randint(1, 6)) for output in outputs]
    if rng.random() < 0.5:
        copies[0] = near_miss(rng, copies[0])
    return conjunction(map(iff, outputs, copies))


def parities(rng: Random, most: int) -> Formula:
    """The claim that the parity of some atoms does not depend on their order. Sometimes one is left out."""
    among = atoms(rng.randint(2, max(2, min(most, 10))))
    return iff(reduce(xor, among), reduce(xor, rng.sample(among, len(among) - (rng.random() < 0.3))))


def draw_constraints(rng: Random, count: int) -> Formula:
    """The claim that some small random formulas over so many atoms cannot all hold. About half such claims are valid.

    Each has four atoms and three connectives, and is true in 11 to 13 of the 16 cases, so none is a clause.
    """
    among, constraints = atoms(count), list[Formula]()
    while len(constraints) < round(_CONSTRAINTS_FOR_AN_ATOM * count):
        constraint = tree(rng, rng.sample(among, 4), 4, ("and", "or", "implies", "iff"), negations=0.5)
        if 11 <= _count_models(constraint) <= 13:
            constraints.append(constraint)
    return ~conjunction(constraints)


def _count_models(formula: Formula) -> int:
    rows = product((False, True), repeat=len(formula.atoms))
    return sum(evaluate(formula, dict(zip(formula.atoms, row, strict=True))) for row in rows)
