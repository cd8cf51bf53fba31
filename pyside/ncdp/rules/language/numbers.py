"""Goals on numbers, which are whole or exact fractions. They rest on `addo`, `multiplyo` and `lesso`."""

from ncdp.rules.backward.constraints import addo, differo, lesso, multiplyo
from ncdp.rules.meaning.tree import Goal, conde, eq, lall, primitive
from ncdp.rules.terms.plain import Sort
from ncdp.rules.terms.variables import Term, cons, fresh

NUMBER = Sort.NUMBER


def subtracto(m: Term, n: Term, difference: Term) -> Goal:
    """m - n = difference."""
    (negated,) = fresh(1)
    return lall(multiplyo(n, -1, negated), addo(m, negated, difference))


@primitive("quotient({0}, {1})", NUMBER, NUMBER, NUMBER, mode="partial", ready=("_",))
def divideo(m: Term, n: Term, ratio: Term) -> Goal:
    """m / n = ratio, exactly. n is not 0."""
    return lall(differo(n, 0), multiplyo(ratio, n, m))


@primitive("({0} ** {1} if {1} >= 0 else quotient(1, {0} ** -{1}))", NUMBER, NUMBER, NUMBER, mode="partial")
def powero(base: Term, exponent: Term, power: Term) -> Goal:
    """base to the exponent, which is a whole number, is power."""
    nearer, other = fresh(2)
    return conde(
        [eq(exponent, 0), eq(power, 1)],
        [lesso(0, exponent), addo(nearer, 1, exponent), powero(base, nearer, other), multiplyo(other, base, power)],
        [lesso(exponent, 0), addo(exponent, 1, nearer), powero(base, nearer, other), divideo(other, base, power)],
    )


def at_mosto(m: Term, n: Term) -> Goal:
    """m <= n."""
    return conde([eq(m, n)], [lesso(m, n)])


@primitive("sum({0})", Sort.ANY, NUMBER, ready=("?",))
def sumo(numbers: Term, total: Term) -> Goal:
    """The numbers in a tuple add up to total."""
    first, rest, partial = fresh(3)
    return conde(
        [eq(numbers, ()), eq(total, 0)],
        [eq(numbers, cons(first, rest)), sumo(rest, partial), addo(first, partial, total)],
    )
