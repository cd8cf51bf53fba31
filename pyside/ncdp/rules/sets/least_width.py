"""TR-VLD with another priority in step 5: split where the fewest variables come to stand in one subformula."""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *


@definition("priority")
def least_widtho(b: Term, v: Term, footprint: Term, weight: Term, result: Term) -> Goal:
    """Fewest variables in the children of B that have V, then least footprint."""
    children, having, lacking, literals, complements, variables, leaves, width = fresh(8)
    return lall(
        childreno(b, children),
        partitiono(children, v, (having, lacking)),
        union_allo(LITERALS, having, literals),
        complemento(literals, complements),
        uniono(literals, complements, variables),
        leaveso(variables, leaves),
        lengtho(leaves, width),
        eq(result, (width, footprint)),
    )
