"""A tableau as a relation. As an engine it is `ncdp.relations.tableau::valido`."""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *


def valido(a: Term) -> Goal:
    return closeso((a,), ())


@relation
def closeso(formulas: Term, literals: Term) -> Goal:
    """The disjunction of the formulas and of the literals that were met on this branch is valid."""
    a, rest, b, bs, joined, opposite = fresh(6)
    literal = [kindo(a, LITERAL), negationo(a, opposite)]
    return lall(eq(formulas, cons(a, rest)), conde(
        [conde([eq(a, TRUE)], [eq(a, (AND,))])],
        [eq(a, FALSE), closeso(rest, literals)],
        [eq(a, cons(OR, bs)), appendo(bs, rest, joined), closeso(joined, literals)],
        [eq(a, cons(AND, cons(b, bs))), closeso(cons(b, rest), literals), closeso(cons(cons(AND, bs), rest), literals)],
        [*literal, containso(literals, opposite)],
        [*literal, absento(literals, opposite), closeso(rest, cons(a, literals))],
    ))  # fmt: skip
