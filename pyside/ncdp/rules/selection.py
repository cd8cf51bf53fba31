"""Step 5's measures: each variable's minimal tree, footprint and weight, as if no node were shared."""

from collections import defaultdict
from typing import NamedTuple

from ncdp.rules.kernel.nodes import Node, children_of, members, shared_variables
from ncdp_translations.graph import SATURATED, postorder


class Candidate(NamedTuple):
    variable: int
    tree: Node
    footprint: int
    weight: int


def rooted_at(node: Node, enclosed: int) -> int:
    """Of the variables that occur only inside this node, those whose minimal tree it is."""
    return enclosed & (shared_variables(node) if node.children else node.variables)


def candidates(root: Node, positives: int) -> tuple[list[Candidate], dict[Node, Node]]:
    """Every variable's measures, and the parent of each node on the way down to a minimal tree.

    Such a node holds all occurrences of some variable, so it has one parent even in a shared formula.
    """
    weights = _weights(root, positives)
    found: list[Candidate] = []
    parents: dict[Node, Node] = {}
    stack = [(root, root.variables & positives)]
    while stack:
        node, enclosed = stack.pop()
        here = rooted_at(node, enclosed)
        footprints = dict.fromkeys(members(here), 1)
        for child in node.children:
            for variable in members(child.variables & here):
                footprints[variable] += child.size
            if below := child.variables & enclosed & ~here:
                parents[child] = node
                stack.append((child, below))
        found += [Candidate(v, node, footprint, weights[v]) for v, footprint in footprints.items()]
    return sorted(found, key=lambda candidate: candidate.variable), parents


def _weights(root: Node, positives: int) -> dict[int, int]:
    """The sizes of the subformulas that have a literal of the variable as a child, each counted once."""
    weights: dict[int, int] = defaultdict(int)
    occurrences: dict[Node, int] = defaultdict(int, {root: 1})
    for node in reversed(postorder(root, children_of)):
        count = min(occurrences[node], SATURATED)
        direct = set()
        for child in node.children:
            if child.children:
                occurrences[child] += count
            else:
                direct.add(child.variables & positives)
        for variable in direct:
            weights[variable] += count * node.size
    return weights
