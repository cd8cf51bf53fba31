"""Finding where a variable occurs. TR-VLD asks that of every variable in turn, so one pass answers for all."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from ncdp.rules.terms.nodes import AND, Function, Node, Store, members, shared_variables
from ncdp_translations.graph import SATURATED, postorder

_FEW_CHILDREN = 12


def having(store: Store, node: Node, literals: int) -> tuple[Node, ...]:
    """The children that mention one of the literals' variables."""
    if len(node.children) > _FEW_CHILDREN:
        index = store.tabled.setdefault(having, {})
        if node not in index:
            index[node], shared = defaultdict(list), shared_variables(node) & store.positives
            for child in node.children:
                for variable in members(child.variables & shared):
                    index[node][variable].append(child)
        if literals in index[node]:
            return tuple(index[node][literals])
    return tuple([child for child in node.children if child.variables & literals])


def parents_sum(store: Store, measure: Function, root: Node, variable: int) -> Any:
    sums = store.indexes.get(measure) or store.indexes.setdefault(measure, _ParentSums(measure))
    return (sums.totals if sums.root is root else sums.of(store, root))[(variable | variable >> 1) & store.positives]


class _ParentSums:
    """An index of the sums of a measure over the parents of each variable's literals, as if no node were shared.

    A round leaves most children of the root as they were, so only those that came or went are visited.
    """

    def __init__(self, measure: Function) -> None:
        self._measure, self.root = measure, Node(AND)
        self.totals: dict[int, Any] = defaultdict(int)
        self._below = self.totals  # what the root's children contribute

    def of(self, store: Store, root: Node) -> dict[int, Any]:
        changes = Counter(root.children)
        changes.subtract(self.root.children)
        changed = {child: count for child, count in changes.items() if count}
        if sum(child.size for child in changed) >= root.size or SATURATED in (root.size, self.root.size):
            changed, self._below = Counter(root.children), defaultdict(int)
        self._add(store, changed)
        self.root, self.totals = root, self._below.copy()
        for variable in {child.variables & store.positives for child in root.children if not child.children}:
            self.totals[variable] += self._measure(store, root)
        return self.totals

    def _add(self, store: Store, tops: Mapping[Node, int]) -> None:
        """Add the sums below these nodes, each as often as its count says. That is negative for one that went."""
        occurrences = defaultdict(int, tops)
        for node in reversed(postorder(Node(AND, tuple(tops)), lambda n: [c for c in n.children if c.children])[:-1]):
            if count := min(occurrences[node], SATURATED):  # else it stays as it was, under another parent
                direct = set()
                for child in node.children:
                    if child.children:
                        occurrences[child] += count
                    else:
                        direct.add(child.variables & store.positives)
                share = count * self._measure(store, node) if direct else 0
                for variable in direct:
                    self._below[variable] += share
