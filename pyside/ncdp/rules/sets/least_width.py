"""TR-VLD with another priority in step 5: split where the fewest variables come to stand in one subformula."""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *

# isort: split
from kanren import eq, lall  # type: ignore[no-redef]


@definition("priority")
def least_widtho(b: Term, v: Term, footprint: Term, weight: Term, result: Term) -> Goal:
    """Fewest variables in the children of B that have V, then least footprint."""
    having, literals, complements, variables, leaves, width = fresh(6)
    return lall(
        havingo(b, v, having),
        union_allo(LITERALS, having, literals),
        complemento(literals, complements),
        uniono(literals, complements, variables),
        leaveso(variables, leaves),
        lengtho(leaves, width),
        eq(result, (width, footprint)),
    )
