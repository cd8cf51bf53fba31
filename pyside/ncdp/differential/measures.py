"""How large a formula is, to someone who must read it."""

from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import SATURATED


def measure(formula: Formula) -> tuple[int, int, int]:
    """Atom occurrences, then nodes, then distinct atoms."""
    order = subformulas(formula)
    occurrences: dict[Formula, int] = {}
    nodes: dict[Formula, int] = {}
    for node in order:
        occurrences[node] = min(bool(node.name) + sum(map(occurrences.__getitem__, node.args)), SATURATED)
        nodes[node] = min(1 + sum(map(nodes.__getitem__, node.args)), SATURATED)
    return occurrences[formula], nodes[formula], sum(bool(node.name) for node in order)
