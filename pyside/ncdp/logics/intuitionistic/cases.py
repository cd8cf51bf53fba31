"""Formulas for testing an intuitionistic prover. Most random ones would already fail classically."""

from itertools import pairwise
from random import Random

from ncdp.samples import small
from ncdp.samples.larger import atoms, tree
from ncdp_translations.formula import FALSE, Formula, conjunction, disjunction, implies


def make_implications(rng: Random, most: int) -> Formula:
    among = atoms(rng.randint(1, min(most, 4)))
    return tree(rng, among, rng.randint(3, 10), ("implies", "implies", "implies", "and", "or"), 0.2)


def make_weakened_law(rng: Random, most: int) -> Formula:
    """Classical laws, with and without what makes them intuitionistic, on random parts."""
    among = atoms(rng.randint(2, max(2, min(most, 4))))
    a, b, c = (tree(rng, among, rng.choice((1, 1, 2, 3)), ("implies", "and", "or"), 0.15) for _ in range(3))
    chain = [a, b, c, FALSE][: rng.randint(2, 4)]
    law = rng.choice(
        (
            a | ~a,
            ~a | ~~a,
            implies(~~a, a),
            implies(implies(implies(a, b), a), a),
            implies(a, b) | implies(b, a),
            implies(~(a & b), ~a | ~b),
            implies(implies(~a, b | c), implies(~a, b) | implies(~a, c)),
            implies(implies(a | b, c), implies(a, c) & implies(b, c)),
            disjunction([a, *(implies(x, y) for x, y in pairwise(chain))]),
        )
    )
    premises = conjunction([part | ~part for part in rng.sample(among, rng.randint(1, len(among)))])
    return rng.choice((law, ~~law, implies(premises, law), implies(implies(law, c), c)))


def make_case(rng: Random, index: int, most_atoms: int) -> tuple[str, Formula]:
    """The case with this number, and the name of its generator. The three generators take turns."""
    turn, place = divmod(index, 3)
    if place == 0:
        return "implications", make_implications(rng, most_atoms)
    if place == 1:
        return "weakened", make_weakened_law(rng, most_atoms)
    return small.case(rng, turn)
