"""Figure 5 of Jens Otten, "On the Advantage of a Non-Clausal Davis-Putnam Procedure", as a relation on terms.

A matrix is a disjunction of clauses, and his REDUCE is specialization. As an engine it is
`ncdp.relations.otten::valido`.
"""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *


@relation
def valido(matrix: Term) -> Goal:
    clauses, units, first, others = fresh(4)
    return conde(
        [eq(matrix, TRUE)],  # empty clause
        [
            differo(matrix, TRUE),
            differo(matrix, FALSE),  # empty matrix
            partso(OR, matrix, clauses),
            literalo(clauses, units),
            conde(
                [differo(units, EMPTY), unito(matrix, units)],
                [eq(units, EMPTY), eq(clauses, cons(first, others)), splittingo(matrix, first, others)],
            ),
        ],
    )


def unito(matrix: Term, units: Term) -> Goal:
    """A unit clause closes the case in which it is true."""
    unit, more, opposite = fresh(3)
    return lall(eq(units, cons(unit, more)), negationo(unit, opposite), valid_wheno(matrix, opposite))


def splittingo(matrix: Term, clause: Term, clauses: Term) -> Goal:
    """Beta splitting if the first clause starts with two matrices; else split on its leftmost literal."""
    a, b, rest, kinds, remainder, literal, opposite = fresh(7)
    return lall(
        eq(clause, cons(AND, cons(a, cons(b, rest)))),
        mapo(kindo, (a, b), kinds),
        conde(
            [eq(kinds, (OR, OR)), joino(AND, rest, remainder), *(besideo(x, clauses) for x in (a, b, remainder))],
            [
                differo(kinds, (OR, OR)),
                leftmosto(clause, literal),
                negationo(literal, opposite),
                valid_wheno(matrix, literal),
                valid_wheno(matrix, opposite),
            ],
        ),
    )


def besideo(clause: Term, clauses: Term) -> Goal:
    (matrix,) = fresh(1)
    return lall(joino(OR, cons(clause, clauses), matrix), valido(matrix))


def valid_wheno(matrix: Term, literal: Term) -> Goal:
    (reduced,) = fresh(1)
    return lall(specializeo(matrix, (literal,), reduced), valido(reduced))


@relation
def leftmosto(a: Term, literal: Term) -> Goal:
    first, rest = fresh(2)
    return conde([kindo(a, LITERAL), eq(literal, a)], [childreno(a, cons(first, rest)), leftmosto(first, literal)])
