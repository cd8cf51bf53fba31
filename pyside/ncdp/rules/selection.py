"""Step 5's measures: each variable's minimal tree, footprint and weight, as if no node were shared.

The rules file defines them for one variable. While they are the bundled ones, they are computed here for all at once.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from ncdp.rules.kernel.nodes import AND, Function, Node, Store, members, shared_variables
from ncdp.rules.kernel.ruleset import Rule, RuleSet
from ncdp.rules.sets import trvld
from ncdp_translations.graph import SATURATED, postorder


class Candidate(NamedTuple):
    variable: int
    tree: Node
    footprint: int
    weight: int


def rooted_at(node: Node, enclosed: int) -> int:
    """Of the variables that occur only inside this node, those whose minimal tree it is."""
    return enclosed & (shared_variables(node) if node.children else node.variables)


def _replacement(rules: RuleSet, bundled: Rule, store: Store) -> Function | None:
    given = rules[bundled.name]
    return None if given.runnable.is_copy_of(bundled.runnable) else given.guarded(store.interpreted)


class Measures:
    def __init__(self, rules: RuleSet, store: Store) -> None:
        self._store = store
        self._weights = _Weights(store.positives)
        self._tree = _replacement(rules, trvld.minimal_treeo, store)
        self._footprint = _replacement(rules, trvld.footprinto, store)
        self._weight = _replacement(rules, trvld.weighto, store)
        self.rooted_at = self._rooted_by_definition if self._tree else rooted_at

    def _rooted_by_definition(self, node: Node, enclosed: int) -> int:
        """A definition may stop at a larger tree. Whatever it says, the tree holds all occurrences of its variable."""
        assert self._tree is not None
        here = rooted_at(node, enclosed)
        others = members(enclosed & node.variables & ~here)
        return here | sum(variable for variable in others if self._tree(self._store, node, variable) is node)

    def candidates(self, root: Node) -> tuple[list[Candidate], dict[Node, Node]]:
        """Every variable's measures, and the parent of each node on the way down to a minimal tree.

        Such a node holds all occurrences of some variable, so it has one parent even in a shared formula.
        """
        store = self._store
        weights = self._weights.of(root)
        found: list[Candidate] = []
        parents: dict[Node, Node] = {}
        stack = [(root, root.variables & store.positives)]
        while stack:
            node, enclosed = stack.pop()
            here = self.rooted_at(node, enclosed)
            footprints = dict.fromkeys(members(here), 1)
            for child in node.children:
                for variable in members(child.variables & here):
                    footprints[variable] += child.size
                if below := child.variables & enclosed & ~here:
                    parents[child] = node
                    stack.append((child, below))
            found += [Candidate(v, node, footprint, weights[v]) for v, footprint in footprints.items()]
        if self._footprint:
            found = [c._replace(footprint=self._footprint(store, c.tree, c.variable)) for c in found]
        if self._weight:
            found = [c._replace(weight=self._weight(store, root, c.variable)) for c in found]
        return sorted(found, key=lambda candidate: candidate.variable), parents


class _Weights:
    """The sizes of the subformulas that have a literal of the variable as a child, each counted once.

    A round leaves most children of the root as they were, so only those that came or went are visited.
    """

    def __init__(self, positives: int) -> None:
        self._positives = positives
        self._children: Counter[Node] = Counter()
        self._below: dict[int, int] = defaultdict(int)  # what those children contribute

    def of(self, root: Node) -> dict[int, int]:
        children = Counter(root.children)
        changes = children.copy()
        changes.subtract(self._children)
        changed = {child: count for child, count in changes.items() if count}
        if sum(child.size for child in changed) >= root.size or root.size == SATURATED:
            changed, self._below = children, defaultdict(int)
        self._add(changed)
        weights = self._below.copy()
        for variable in {child.variables & self._positives for child in root.children if not child.children}:
            weights[variable] += root.size
        self._children = children
        if root.size == SATURATED:  # these sums are not exact, so nothing can be taken from them again
            self._children, self._below = Counter(), defaultdict(int)
        return weights

    def _add(self, tops: Mapping[Node, int]) -> None:
        """Each as often as its count says. That is negative for one that went."""
        occurrences = defaultdict(int, tops)
        for node in reversed(postorder(Node(AND, tuple(tops)), _compound_children)[:-1]):
            count = min(occurrences[node], SATURATED)
            if not count:  # it stays as it was, under another parent
                continue
            direct = set()
            for child in node.children:
                if child.children:
                    occurrences[child] += count
                else:
                    direct.add(child.variables & self._positives)
            for variable in direct:
                self._below[variable] += count * node.size


def _compound_children(node: Node) -> list[Node]:
    return [child for child in node.children if child.children]
