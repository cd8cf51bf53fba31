"""The formulas that rules work on: shared nodes in negation normal form, with their literal sets.

A set of literals is a bit set, as `ncdp_translations.literals` defines it. A variable is the set that holds just its
positive literal. This module stores and traverses. What a conjunction or disjunction
simplifies to, its Delta sets, and T and F come from the rule set's relations.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import attrgetter
from typing import Any, Final, Literal

from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula
from ncdp_translations.graph import SATURATED, postorder
from ncdp_translations.literals import literal_bit, positive_bits, variable_of_bit
from ncdp_translations.nnf import flatten_junctions, push_negations

Kind = Literal["and", "or", "literal", "true", "false"]
AND: Final = "and"
OR: Final = "or"
LITERAL: Final = "literal"
SET_NAMES = DELTA0, DELTA1, LITERALS = "delta0", "delta1", "literals"


class _EmptySet(int):
    """The empty set of literals. It is 0, as a bit set must be, and yet can be told from the number 0."""

    def __reduce__(self) -> str:
        return "EMPTY"


EMPTY: Final = _EmptySet()
Function = Callable[..., Any]
"""A relation run forwards: it takes the store and the inputs, and gives the first answer or None."""


class Node:
    """A formula in negation normal form.

    `literals` are those that occur, and `variables` those with their complements.
    """

    __slots__ = ("children", "delta0", "delta1", "kind", "literals", "shared", "size", "variables")

    def __init__(
        self,
        kind: Kind,
        children: tuple["Node", ...] = (),
        literals: int = 0,
        variables: int = 0,
        deltas: tuple[int, int] = (0, 0),
        size: int = 1,
    ) -> None:
        self.kind = kind
        self.children = children
        self.literals = literals
        self.variables = variables
        self.delta0, self.delta1 = deltas
        self.size = size
        self.shared: int | None = None

    def __reduce__(self) -> str:
        """Pickle a constant by its name. No other node is in a relation, so no other travels."""
        return self.kind.upper()


TRUE: Final = Node("true")
FALSE: Final = Node("false")
children_of = attrgetter("children")


def shared_variables(node: Node) -> int:
    """Both literals of each variable that occurs in two or more children."""
    if node.shared is None:
        seen = twice = 0
        for child in node.children:
            twice |= seen & child.variables
            seen |= child.variables
        node.shared = twice
    return node.shared


def members(literals: int) -> Iterator[int]:
    """The one-element subsets, lowest first."""
    while literals:
        lowest = literals & -literals
        yield lowest
        literals ^= lowest


def occurrences(root: Node, literals: int) -> int:
    """How many leaves of its tree are among the literals."""
    counts: dict[Node, int] = {}
    for node in postorder(root, lambda n: [child for child in n.children if child.literals & literals]):
        below = sum(counts.get(child, 0) for child in node.children)
        counts[node] = below if node.children else int(bool(node.literals & literals))
    return counts[root]


def holds(root: Node, true_literals: int) -> bool:
    """The node's value under a complete assignment."""
    value: dict[Node, bool] = {}
    for node in postorder(root, children_of):
        if node.children:
            value[node] = (all if node.kind == AND else any)(map(value.__getitem__, node.children))
        else:
            value[node] = node is TRUE or bool(node.literals & true_literals)
    return value[root]


class Store:
    """The nodes of one derivation.

    Unless `faithful`, duplicate children are dropped, and nodes that differ only in order are one node.
    """

    def __init__(
        self, atoms: Sequence[str], definitions: Mapping[str, Function], faithful: bool, interpreted: bool
    ) -> None:
        self.atoms = atoms
        self.in_force: Any = None  # the same definitions, for a relation that must run on plain terms
        self.faithful = faithful
        self.interpreted = interpreted
        self.positives = positive_bits(len(atoms))
        self.junction = definitions["junction"]
        self._delta = definitions["delta"]
        self._specialization = definitions["specialization"]
        self.indexes: dict[object, Any] = {}
        self.tabled: dict[object, dict[Node, Any]] = {}
        self._leaves: dict[int, Node] = {}
        self._nodes: dict[object, Node] = {}
        self._specialized: dict[int, dict[Node, Node]] = {}
        self._stale: dict[Node, int] = {}
        self._negated = {TRUE: FALSE, FALSE: TRUE}
        self._formulas = {TRUE: formulas.TRUE, FALSE: formulas.FALSE}

    def __len__(self) -> int:
        return len(self._nodes)

    def complements(self, literals: int) -> int:
        return (literals & self.positives) << 1 | (literals >> 1) & self.positives

    def leaf(self, literal: int) -> Node:
        if literal not in self._leaves:
            variables = literal | self.complements(literal)
            deltas = self._delta(self, LITERAL, (), literal)
            self._leaves[literal] = Node(LITERAL, (), literal, variables, deltas)
        return self._leaves[literal]

    def node(self, kind: Kind, children: tuple[Node, ...]) -> Node:
        """The node with exactly these children."""
        key = (kind, children if self.faithful else frozenset(children))
        node = self._nodes.get(key)
        if node is None:
            literals, variables, size = 0, 0, 1
            for child in children:
                literals |= child.literals
                variables |= child.variables
                size += child.size
            deltas, size = self._delta(self, kind, children, literals), size if size < SATURATED else SATURATED
            node = self._nodes[key] = Node(kind, children, literals, variables, deltas, size)
        return node

    def lift(self, kind: Kind, parts: Sequence[Node]) -> tuple[Node, ...]:
        """The parts, with those of this kind replaced by their children."""
        lifted: list[Node] = []
        for part in parts:
            if part.kind == kind:
                lifted += part.children
            else:
                lifted.append(part)
        return tuple(lifted if self.faithful else dict.fromkeys(lifted))

    def join(self, kind: Kind, parts: Sequence[Node]) -> Node:
        joined: Node = self.junction(self, kind, tuple(parts))
        return joined

    def specialize(self, root: Node, literals: int) -> Node:
        """Run the specialization relation from the leaves up, so that it finds its recursive calls tabled."""
        if not root.variables & literals:
            return root
        table = self._specialized.setdefault(literals, {})
        stack = [root]
        while stack:
            node = stack[-1]
            if node not in table:
                waiting = [c for c in node.children if c.variables & literals and c not in table]
                if waiting:
                    stack += waiting
                    continue
                table[node] = self._specialization(self, node, literals)
            stack.pop()
        return table[root]

    def specialize_each(self, nodes: Sequence[Node], literals: int) -> tuple[Node, ...]:
        tabled = self._specialized.get(literals, {}).get
        return tuple([(tabled(n) or self.specialize(n, literals)) if n.variables & literals else n for n in nodes])

    def negation(self, root: Node) -> Node:
        negated = self._negated
        for node in () if root in negated else postorder(root, lambda n: [c for c in n.children if c not in negated]):
            if node.children:
                negated[node] = self.join(OR if node.kind == AND else AND, [negated[c] for c in node.children])
            else:
                negated[node] = self.leaf(self.complements(node.literals))
        return negated[root]

    def known(self, node: Node) -> int:
        """The literals that step 2 knew for this place. The paper does not recompute sets within a round."""
        return self._stale.get(node, -1)

    def inherit(self, old: Node, new: Node) -> None:
        self._stale[new] = self._stale.get(old, old.delta0 | old.delta1)

    def next_round(self) -> None:
        self._specialized.clear()
        self._stale.clear()
        self.tabled.clear()

    def keep_only(self, root: Node) -> None:
        """Forget the nodes that the formula no longer uses."""
        live = set(postorder(root, children_of))
        self._nodes = {key: node for key, node in self._nodes.items() if node in live}
        self._negated = {TRUE: FALSE, FALSE: TRUE}
        self._formulas = {TRUE: formulas.TRUE, FALSE: formulas.FALSE}

    def load(self, formula: Formula) -> Node:
        """The formula in negation normal form. Its atoms must be the store's."""
        bits = {name: literal_bit(number) for number, name in enumerate(self.atoms)}
        nodes = {formulas.TRUE: TRUE, formulas.FALSE: FALSE}
        root = push_negations(formula)
        for part, children in flatten_junctions(root, duplicates=self.faithful).items():
            if children:
                nodes[part] = self.junction(self, part.op, tuple(map(nodes.__getitem__, children)))
            elif part not in nodes:
                nodes[part] = self.leaf(bits[part.name] if part.name else bits[part.args[0].name] << 1)
        return nodes[root]

    def name(self, literal: int) -> str:
        return self.atoms[variable_of_bit(literal)]

    def literal(self, literal: int) -> Formula:
        positive = formulas.atom(self.name(literal))
        return positive if literal & self.positives else ~positive

    def formula(self, root: Node) -> Formula:
        made = self._formulas
        for node in () if root in made else postorder(root, lambda n: [c for c in n.children if c not in made]):
            if node.kind == LITERAL:
                made[node] = self.literal(node.literals)
            else:
                made[node] = formulas.junction(AND if node.kind == AND else OR, [made[c] for c in node.children])
        return made[root]
