"""Reduced ordered binary decision diagrams, built by Bryant's memoised apply."""

import math
from collections import Counter
from collections.abc import Callable, Sequence

from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import TooLargeError, postorder
from ncdp_translations.semantics import Model

_TABLES = {"and": (0, 0, 0, 1), "or": (0, 1, 1, 1), "implies": (1, 1, 0, 1), "iff": (1, 0, 0, 1), "xor": (0, 1, 1, 0)}
_ASSOCIATIVE = ("and", "or", "iff", "xor")
_FEW_VARIABLES = 1_000
"""Up to here, the diagram is built exactly as the formula is bracketed, which is what a trace should show."""


class Diagram:
    """A reduced ordered diagram.

    Nodes are numbers, and 0 and 1 are the leaves. `nodes[n]` is (level, 0 edge, 1 edge).
    """

    def __init__(self, order: Sequence[str], most_steps: float = math.inf) -> None:
        self._most_steps = most_steps
        self.order = order
        self.nodes = [(len(order), 0, 0), (len(order), 1, 1)]
        self.applications = 0
        self._unique: dict[tuple[int, int, int], int] = {}

    def node(self, level: int, low: int, high: int) -> int:
        """The node with these edges. No test is redundant, and no node is duplicated."""
        if low == high:
            return low
        number = self._unique.setdefault((level, low, high), len(self.nodes))
        if number == len(self.nodes):
            self.nodes.append((level, low, high))
        return number

    def apply(self, op: str, left: int, right: int) -> int:
        """Shannon expansion on the smallest variable of the two diagrams."""
        table, nodes = _TABLES[op], self.nodes
        memo = {(a, b): table[2 * a + b] for a in (0, 1) for b in (0, 1)}
        stack = [(left, right)]
        room = self._most_steps - self.applications
        while stack:
            if len(memo) > room:
                raise TooLargeError(f"the diagram takes more than {self._most_steps:,} steps")
            f, g = pair = stack[-1]
            if pair in memo:
                stack.pop()
            elif (known := _shortcut(table, f, g)) is not None:
                memo[pair] = known
            else:
                (f_level, f0, f1), (g_level, g0, g1) = nodes[f], nodes[g]
                low = (f0 if f_level <= g_level else f, g0 if g_level <= f_level else g)
                high = (f1 if f_level <= g_level else f, g1 if g_level <= f_level else g)
                if low in memo and high in memo:
                    memo[pair] = self.node(min(f_level, g_level), memo[low], memo[high])
                else:
                    stack += (high, low)
        self.applications += len(memo) - 4
        return memo[left, right]

    def build(self, formula: Formula, built: Callable[[Formula, int], None] | None = None) -> int:
        """The formula's node. `built` hears of each compound subformula."""
        level = {name: index for index, name in enumerate(self.order)}
        number: dict[Formula, int] = {}
        operands = _operands(formula, merge_chains=len(self.order) > _FEW_VARIABLES)
        for part in postorder(formula, operands):
            args = [number[operand] for operand in operands(part)]
            if not args:
                number[part] = self.node(level[part.name], 0, 1) if part.name else int(part.op == "true")
                continue
            if len(args) > 2:  # from the bottom up, a new operand leaves the nodes below it alone
                args.sort(key=lambda node: self.nodes[node][0])
            result = self.apply("xor", args.pop(), 1) if part.op == "not" else args.pop()
            while args:
                result = self.apply(part.op, args.pop(), result)
            number[part] = result
            if built:
                built(part, result)
        return number[formula]

    def reachable(self, root: int) -> list[int]:
        """The nodes below a root, leaves included, and each after those below it."""
        return postorder(root, lambda node: self.nodes[node][1:] if node > 1 else ())

    def count(self, root: int, leaf: int) -> int:
        """The assignments to all variables of the order that lead to this leaf."""
        paths = {leaf: 1, 1 - leaf: 0}
        for node in self.reachable(root):
            if node > 1:
                level, *edges = self.nodes[node]
                paths[node] = sum(paths[edge] << self._count_skipped(level, edge) for edge in edges)
        return paths[root] << self.nodes[root][0]

    def log_count(self, root: int, leaf: int) -> float:
        """The binary logarithm of `count`, in linear time. The count itself can have as many bits as variables."""
        logs = {leaf: 0.0, 1 - leaf: -math.inf}
        for node in self.reachable(root):
            if node > 1:
                level, *edges = self.nodes[node]
                less, more = sorted(logs[edge] + self._count_skipped(level, edge) for edge in edges)
                logs[node] = more + math.log2(1 + 2 ** (less - more))
        return logs[root] + self.nodes[root][0]

    def _count_skipped(self, level: int, edge: int) -> int:
        """How many variables an edge from this level passes without a test."""
        return self.nodes[edge][0] - level - 1

    def path_to_false(self, root: int) -> Model:
        path: Model = {}
        while root > 1:
            level, low, high = self.nodes[root]
            path[self.order[level]], root = (True, high) if low == 1 else (False, low)
        return path


def _operands(formula: Formula, merge_chains: bool) -> Callable[[Formula], Sequence[Formula]]:
    """Built link by link, `((a | b) | c) | ...` takes quadratic time. Merged, it is one disjunction."""
    uses = Counter(operand for node in subformulas(formula) for operand in node.args) if merge_chains else Counter()

    def operands(node: Formula) -> Sequence[Formula]:
        found, stack = [], list(reversed(node.args))
        while stack:
            operand = stack.pop()
            if operand.op == node.op and node.op in _ASSOCIATIVE and uses[operand] == 1:
                stack += reversed(operand.args)
            else:
                found.append(operand)
        return found

    return operands


def _shortcut(table: tuple[int, ...], f: int, g: int) -> int | None:
    """The result, where a leaf or two equal operands make it a leaf or one of the operands."""
    if f < 2:
        column, other = table[2 * f : 2 * f + 2], g
    elif g < 2:
        column, other = table[g::2], f
    elif f == g:
        column, other = table[::3], f
    else:
        return None
    return column[0] if column[0] == column[1] else other if column[1] else None
