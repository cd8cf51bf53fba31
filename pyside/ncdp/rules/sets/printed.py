"""Four of TR-VLD's rules as Sakharov's paper prints them. Each is unsound: this set is for study.

The paper has no constants. What is constant is "removed" or "empty", and then counts as true if it was a
disjunction and as false if it was a conjunction.
"""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *

# isort: split
from kanren import conde, eq, lall  # type: ignore[no-redef]

ORDER = ["6a", "7a"]


def crosswiseo(b: Term, c: Term, of_b: Term, of_c: Term) -> Goal:
    """For a child C of B: Delta-0 of B with Delta-1 of C, or Delta-1 of B with Delta-0 of C."""
    children, b_which, c_which = fresh(3)
    return lall(
        childreno(b, children),
        eacho(children, c),
        conde([eq((b_which, c_which), (DELTA0, DELTA1))], [eq((b_which, c_which), (DELTA1, DELTA0))]),
        seto(b_which, b, of_b),
        seto(c_which, c, of_c),
    )


@rule("subset", step=2, paper="Step 2, subset test, as printed", example="p | q")
def printed_subset_testo(b: Term, result: Term) -> Goal:
    """If Delta-1(C) is within Delta-0(B), or Delta-0(C) within Delta-1(B), B is removed."""
    c, of_b, of_c, kind, neutral = fresh(5)
    return lall(crosswiseo(b, c, of_b, of_c), subseto(of_c, of_b), kindo(b, kind), constantso(kind, neutral, result))


@rule("child-removal", step=2, paper="Step 2, child removal, as printed", example="p | ~p")
def printed_child_removalo(b: Term, result: Term) -> Goal:
    """If Delta-0(C) meets Delta-1(B), or Delta-1(C) meets Delta-0(B), C is removed."""
    c, of_b, of_c, kind, children, siblings = fresh(6)
    return lall(
        crosswiseo(b, c, of_b, of_c),
        meetso(of_c, of_b),
        kindo(b, kind),
        childreno(b, children),
        removeo(children, (c,), siblings),
        joino(kind, siblings, result),
    )


def remainingo(b: Term, v: Term, remaining: Term) -> Goal:
    """One of T(B,V) and F(B,V) is empty, and this is the other."""
    t, f = fresh(2)
    return lall(
        trueo(b, v, t),
        falseo(b, v, f),
        conde([containso((TRUE, FALSE), t), eq(remaining, f)], [containso((TRUE, FALSE), f), eq(remaining, t)]),
    )


@rule("6a", step=6, paper="Step 6, a, as printed", example="(p | ~p) & (p | q)")
def printed_6ao(b: Term, v: Term, result: Term) -> Goal:
    """If T or F of a conjunction is empty, nothing replaces it."""
    (remaining,) = fresh(1)
    return lall(kindo(b, AND), remainingo(b, v, remaining), eq(result, FALSE))


@rule("7a", step=7, paper="Step 7, a, as printed", example="(p & q) | (p & r)")
def printed_7ao(b: Term, v: Term, result: Term) -> Goal:
    """If T or F of a disjunction is empty, the remaining formula replaces it."""
    return lall(kindo(b, OR), remainingo(b, v, result))
