"""Forcing on the frame of two worlds, one above the other, as a classical formula of linear size.

Many non-theorems have such a countermodel, also where the tree of possible worlds would first grow exponentially.
"""

from collections.abc import Mapping

from ncdp_translations.formula import Formula, atom, iff, make, subformulas
from ncdp_translations.intuitionistic.kripke import Kripke, World


def forced_below(formula: Formula) -> Formula:
    """The lower world forces the formula. Atom p holds there if `p_w0` does, and above if that or `p_w1` does."""
    below: dict[Formula, Formula] = {}
    above: dict[Formula, Formula] = {}
    for node in subformulas(formula):
        lower, upper = (tuple(world[operand] for operand in node.args) for world in (below, above))
        if node.name:
            below[node] = atom(f"{node.name}_w0")
            above[node] = below[node] | atom(f"{node.name}_w1")
        elif node.op in ("not", "xor"):
            below[node] = above[node] = ~(upper[0] if node.op == "not" else iff(*upper))
        else:
            below[node], above[node] = make(node.op, lower), make(node.op, upper)
            if node.op in ("implies", "iff"):
                below[node] &= above[node]
    return below[formula]


def two_worlds(formula: Formula, assignment: Mapping[str, bool]) -> Kripke:
    """The model that an assignment to the atoms of `forced_below` describes."""
    below = {name for name in formula.atoms if assignment.get(f"{name}_w0")}
    above = below | {name for name in formula.atoms if assignment.get(f"{name}_w1")}
    return World(None, tuple(sorted(below))), World(0, tuple(sorted(above)))
