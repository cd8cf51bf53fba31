"""Finding each variable's minimal tree, and asking the rule set for its measures in step 5."""

import contextlib
from itertools import repeat
from typing import Any, NamedTuple

from ncdp.rules.sets import trvld
from ncdp.rules.terms.nodes import AND, FALSE, TRUE, Node, Store, children_of, members, shared_variables
from ncdp.rules.vocabulary.ruleset import RuleError, RuleSet
from ncdp_translations.graph import postorder


class Candidate(NamedTuple):
    variable: int
    tree: Node
    footprint: int
    weight: int


def find_variables_rooted_at(node: Node, enclosed: int) -> int:
    """The variables that occur only inside this node, and that no one child holds alone."""
    return enclosed & (shared_variables(node) if node.children else node.variables)


class Measures:
    def __init__(self, rules: RuleSet, store: Store) -> None:
        self._rules, self._store = rules, store
        self._tree, self._footprint, self._weight = (
            rules[name].guard(store.interpreted) for name in ("minimal-tree", "footprint", "weight")
        )
        stops_last = rules["minimal-tree"].runnable.is_copy_of(trvld.minimal_treeo.runnable)
        self.rooted_at = find_variables_rooted_at if stops_last else self._rooted_by_definition

    def _rooted_by_definition(self, node: Node, enclosed: int) -> int:
        """The variables that the definition roots here.

        It may stop at a larger tree, which always holds all their occurrences.
        """
        here = find_variables_rooted_at(node, enclosed)
        others = members(enclosed & node.variables & ~here)
        return here | sum(variable for variable in others if self._tree(self._store, node, variable) is node)

    def trees(self, root: Node) -> tuple[dict[int, Node], dict[Node, Node]]:
        """Each variable's minimal tree, and the parent of each node on the way down to one.

        Such a node holds all occurrences of some variable, so it has one parent even in a shared formula.
        """
        trees: dict[int, Node] = {}
        parents: dict[Node, Node] = {}
        stack = [(root, root.variables & self._store.positives)]
        while stack:
            node, enclosed = stack.pop()
            here = self.rooted_at(node, enclosed)
            trees |= dict.fromkeys(members(here), node)
            for child in node.children if enclosed != here else ():
                if below := child.variables & enclosed & ~here:
                    parents[child] = node
                    stack.append((child, below))
        return dict(sorted(trees.items())), parents

    def candidates(self, root: Node) -> tuple[list[Candidate], dict[Node, Node]]:
        trees, parents = self.trees(root)
        footprints = (self._footprint(self._store, tree, variable) for variable, tree in trees.items())
        return list(map(Candidate, trees, trees.values(), footprints, map(self._weigh, repeat(root), trees))), parents

    def _weigh(self, root: Node, variable: int) -> Any:
        try:
            return self._weight(self._store, root, variable)
        except RuleError:  # one that maps itself over the children may have gone too deep: go from the leaves up
            with contextlib.suppress(Exception):
                self._rules["weight"].runnable.map(self._store, postorder(root, children_of), (variable,))
            return self._weight(self._store, root, variable)


def name_case(store: Store, step: int, tree: Node, variable: int) -> str | None:
    """The paper's case, from 6a to 7f, for splitting this minimal tree. It follows from the shapes of T and F."""
    if step not in (6, 7):
        return None
    literals = variable, store.complements(variable)
    when_true, when_false = (store.specialize(tree, literal) for literal in literals)
    if {when_true, when_false} & {TRUE, FALSE}:
        return f"{step}a"
    shapes = when_true.kind == AND, when_false.kind == AND
    if shapes[0] != shapes[1]:
        return f"{step}{'c' if shapes[0] else 'd'}"
    if shapes[0] != (step == 6):
        return f"{step}b"
    has_variable = all if step == 6 else any  # each child of a complete conjunction has both its literals
    is_complete = all(has_variable(child.literals & literal for literal in literals) for child in tree.children)
    return f"{step}{'e' if is_complete else 'f'}"
