"""Goals on sets of literals, and on numbers. As a plain term, a set is an ordered tuple. A number is exact."""

from ncdp.rules.backward.constraints import addo, differo, lesso, multiplyo, nameo, precedeso
from ncdp.rules.meaning.tree import Goal, conde, eq, lall, primitive
from ncdp.rules.terms.nodes import EMPTY
from ncdp.rules.terms.plain import NOT, Sort, Term, cons, fresh
from ncdp.rules.vocabulary.lists import absento, containso, eacho

SET = Sort.SET
NUMBER = Sort.NUMBER


def oppositeo(literal: Term, other: Term) -> Goal:
    return conde([nameo(literal), eq(other, (NOT, literal))], [eq(literal, (NOT, other)), nameo(other)])


@primitive("{0} | {1}", SET, SET, SET, ready=("__+",))
def uniono(s: Term, t: Term, u: Term) -> Goal:
    """u is the union of s and t."""
    a, b, more_s, more_t, more_u = fresh(5)
    s_starts, t_starts = eq(s, cons(a, more_s)), eq(t, cons(b, more_t))
    return conde(
        [eq(s, ()), eq(u, t)],
        [s_starts, eq(t, ()), eq(u, s)],
        [s_starts, t_starts, eq(a, b), eq(u, cons(a, more_u)), uniono(more_s, more_t, more_u)],
        [s_starts, t_starts, eq(u, cons(a, more_u)), precedeso(a, b), uniono(more_s, t, more_u)],
        [s_starts, t_starts, eq(u, cons(b, more_u)), precedeso(b, a), uniono(s, more_t, more_u)],
    )


@primitive("{0} & {1}", SET, SET, SET)
def intersectiono(s: Term, t: Term, u: Term) -> Goal:
    """u has the literals that are in both s and t."""
    a, more_s, more_u = fresh(3)
    return conde(
        [eq(s, ()), eq(u, ())],
        [eq(s, cons(a, more_s)), containso(t, a), eq(u, cons(a, more_u)), intersectiono(more_s, t, more_u)],
        [eq(s, cons(a, more_s)), absento(t, a), intersectiono(more_s, t, u)],
    )


@primitive("{0} & ~{1}", SET, SET, SET)
def differenceo(s: Term, t: Term, u: Term) -> Goal:
    """u has the literals of s that are not in t."""
    a, more_s, more_u = fresh(3)
    return conde(
        [eq(s, ()), eq(u, ())],
        [eq(s, cons(a, more_s)), absento(t, a), eq(u, cons(a, more_u)), differenceo(more_s, t, more_u)],
        [eq(s, cons(a, more_s)), containso(t, a), differenceo(more_s, t, u)],
    )


@primitive("store.complements({0})", SET, SET, ready=("_+",))
def complemento(s: Term, t: Term) -> Goal:
    """t has the complements of the literals of s."""
    a, b, more_s, more_t = fresh(4)
    return conde(
        [eq(s, ()), eq(t, ())],
        [
            eq(s, cons(a, more_s)),
            _starts_beforeo(a, more_s),
            oppositeo(a, b),
            uniono((b,), more_t, t),
            absento(more_t, b),
            complemento(more_s, more_t),
        ],
    )


def _starts_beforeo(literal: Term, literals: Term) -> Goal:
    first, rest = fresh(2)
    return conde([eq(literals, ())], [eq(literals, cons(first, rest)), precedeso(literal, first)])


def meetso(s: Term, t: Term) -> Goal:
    """The sets have a literal in common."""
    (common,) = fresh(1)
    return lall(intersectiono(s, t, common), differo(common, EMPTY))


def disjointo(s: Term, t: Term) -> Goal:
    """The sets have no literal in common."""
    return intersectiono(s, t, EMPTY)


def subseto(s: Term, t: Term) -> Goal:
    """Each literal of s is in t."""
    return uniono(s, t, t)


@primitive("members({0})", SET, SET, mode="each")
def elemento(s: Term, single: Term) -> Goal:
    """single is each subset of s that has one literal."""
    (literal,) = fresh(1)
    return lall(eacho(s, literal), eq(single, (literal,)))


@primitive("tuple(map(store.leaf, members({0})))", SET, Sort.FORMULAS)
def leaveso(s: Term, formulas: Term) -> Goal:
    """The formulas are the literals of the set."""
    return eq(s, formulas)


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
