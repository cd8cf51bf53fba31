"""Formulas in negation normal form to try rules on: all small ones, and random ones."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from random import Random

from ncdp.rules.terms.nodes import AND, OR, TRUE, Kind, Node, Store, members
from ncdp_translations.literals import literal_bit
from ncdp_translations.semantics import table_columns

ATOMS = tuple("pqrstuwx")
SMALL_ATOMS = 3
_OTHER: dict[Kind, Kind] = {AND: OR, OR: AND}


def small_nodes(store: Store, most_literals: int) -> list[Node]:
    """Every formula over the first three atoms, up to order and repeated children; fewer literals come first."""
    found = [store.leaf(literal_bit(atom, positive)) for positive in (True, False) for atom in range(SMALL_ATOMS)]
    operands: dict[Kind, list[tuple[int, Node]]] = {kind: [(1, leaf) for leaf in found] for kind in (OR, AND)}
    for literals in range(2, most_literals + 1):
        made = {kind: [store.node(kind, c) for c in _choices(pool, 0, literals)] for kind, pool in operands.items()}
        for kind, nodes in made.items():
            found += nodes
            operands[_OTHER[kind]] += [(literals, node) for node in nodes]
    return found


def _choices(pool: Sequence[tuple[int, Node]], start: int, literals: int) -> Iterator[tuple[Node, ...]]:
    for index in range(start, len(pool)):
        count, node = pool[index]
        if count == literals:
            yield (node,)
        elif 2 * count <= literals:
            yield from ((node, *rest) for rest in _choices(pool, index + 1, literals - count))
        elif count > literals:
            return


def random_node(store: Store, rng: Random, most_literals: int) -> Node:
    """A random formula. Its parts recur, also negated, since that is what most rules look for."""
    atoms = rng.randint(2, len(store.atoms))
    made: list[Node] = []

    def part(literals: int, kind: Kind) -> Node:
        if literals == 1:
            return store.leaf(1 << rng.randrange(2 * atoms))
        if made and rng.random() < 0.2:
            return rng.choice(made) if rng.random() < 0.5 else store.negation(rng.choice(made))
        cuts = [0, *sorted(rng.sample(range(1, literals), min(literals - 1, rng.choice(widths)))), literals]
        made.append(store.join(kind, [part(b - a, _OTHER[kind]) for a, b in pairwise(cuts)]))
        return made[-1]

    widths = rng.choice(((1,), (1, 1, 2), (1, 2, 3), (1, 2, 5, 9)))
    return part(rng.randint(2, most_literals), rng.choice((AND, OR)))


class Columns(dict[Node, int]):
    """The truth tables of a store's nodes."""

    def __init__(self, atoms: int) -> None:
        self.ones = (1 << (1 << atoms)) - 1
        self.literals = [column for positive in table_columns(atoms) for column in (positive, self.ones ^ positive)]

    def __missing__(self, node: Node) -> int:
        column = self.ones if node.kind == AND or node is TRUE else 0
        for child in node.children:
            column = column & self[child] if node.kind == AND else column | self[child]
        for literal in () if node.children else members(node.literals):
            column = self.literals[literal.bit_length() - 1]
        self[node] = column
        return column

    def for_both_values(self, node: Node, variable: int) -> int:
        """The table of T(node, V) & F(node, V), in the rows where V is false."""
        index = variable.bit_length() - 1
        return self[node] & self[node] >> (1 << index // 2) & self.literals[index + 1]
