"""The lecture's optimized CNF: simplify, rename where that lowers the number of clauses, and distribute."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from math import prod

from ncdp_translations.clausal.clauses import Clauses, already_clauses, cases
from ncdp_translations.clausal.distribution import distribute, predicted_size, require_fit
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    atom,
    complement,
    conjunction,
    iff,
    implies,
    is_literal,
    junction,
    make,
    rebuild,
    require_usual_connectives,
    subformulas,
)
from ncdp_translations.graph import postorder
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import BOTH, DUAL, POSITIVE, members, polarities

Pair = tuple[int, int]
"""One number for a formula's negation and one for the formula, so that a sign can index it."""
_CAP = 1000
"""Whether renaming pays depends only on small values, so larger ones stop here."""
_RECOUNTED_NODES = 5_000


def simplify(formula: Formula) -> Formula:
    """An equivalent formula that is a constant or has none."""
    require_usual_connectives(formula)
    operands: dict[Formula, Sequence[Formula]] = {}

    def expand(node: Formula) -> Sequence[Formula]:
        operands[node] = members(node, duplicates=False) if node.op in DUAL else node.args
        return operands[node]

    new: dict[Formula, Formula] = {}
    first_seen: dict[tuple[Op, frozenset[Formula]], Formula] = {}
    for node in postorder(formula, expand):
        args = [new[operand] for operand in operands[node]]
        result = _junction(node.op, args) if node.op in DUAL else _other(node.op, args) if args else node
        if result.op in ("and", "or", "iff", "xor"):
            result = first_seen.setdefault((result.op, frozenset(result.args)), result)
        new[node] = result
    return new[formula]


def _other(op: Op, args: list[Formula]) -> Formula:
    if op == "not":
        return complement(args[0])
    left, right = args
    if op == "implies":
        if left is FALSE or right is TRUE:
            return TRUE
        return right if left is TRUE else complement(left) if right is FALSE else make(op, (left, right))
    for one, other in ((left, right), (right, left)):
        if one is TRUE or one is FALSE:
            return other if (one is TRUE) == (op == "iff") else complement(other)
    return make(op, (left, right))


def _junction(op: Op, args: list[Formula]) -> Formula:
    neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    parts = dict.fromkeys(part for arg in args for part in (arg.args if arg.op == op else (arg,)))
    parts.pop(neutral, None)

    def is_present(node: Formula) -> bool:
        return node in parts or (node.op == op and all(operand in parts for operand in node.args))

    if absorbing in parts or any(part.op == "not" and is_present(part.args[0]) for part in parts):
        return absorbing
    absorbed = _find_absorbed([part for part in parts if part.op == DUAL[op]], is_present)
    return junction(op, (part for part in parts if part not in absorbed))


def _find_absorbed(duals: list[Formula], is_present: Callable[[Formula], bool]) -> set[Formula]:
    """The operands that hold a sibling as an operand, or all the operands of a shorter sibling."""
    by_first: dict[Formula, list[Formula]] = defaultdict(list)
    for dual in duals:
        by_first[dual.args[0]].append(dual)
    shortest = min((len(dual.args) for dual in duals), default=0)
    absorbed = set()
    for dual in duals:
        args = set(dual.args)
        shorter = (s for a in args if len(args) > shortest for s in by_first.get(a, ()) if len(s.args) < len(args))
        if any(map(is_present, args)) or any(args.issuperset(sibling.args) for sibling in shorter):
            absorbed.add(dual)
    return absorbed


def optimized(formula: Formula) -> Clauses:
    """The optimized CNF. Its steps 3 and 4 are `distribute`, which expands equivalences by polarity."""
    if written := already_clauses(formula):
        return written
    inputs = formula.atoms
    whole, helpers = rename_subformulas(simplify(formula), inputs)
    require_fit(whole, "the optimized form")
    return Clauses(inputs + helpers, distribute(whole, inputs + helpers), len(helpers))


def rename_subformulas(formula: Formula, taken: Sequence[str]) -> tuple[Formula, tuple[str, ...]]:
    """Step 2: the formula with names for its beneficial subformulas, and their definitions; and those names."""
    order, prefix = subformulas(formula), helper_prefix("d", taken)
    chosen = _Choice(order).beneficial()
    if len(chosen) * len(order) <= _RECOUNTED_NODES:  # the gain of a shared subformula was an estimate
        for node in [node for node in order if node in chosen]:
            with_it, without = (predicted_size(_add_definitions(order, c, prefix)) for c in (chosen, chosen - {node}))
            if without.clauses <= with_it.clauses:
                chosen.remove(node)
    return _add_definitions(order, chosen, prefix), tuple(f"{prefix}{index + 1}" for index in range(len(chosen)))


def _add_definitions(order: Sequence[Formula], chosen: set[Formula], prefix: str) -> Formula:
    polarity = polarities(order)
    new: dict[Formula, Formula] = {}
    definitions: list[Formula] = []
    for node in order:
        new[node] = body = rebuild(node, new)
        if node in chosen:
            new[node] = name = atom(f"{prefix}{len(definitions) + 1}")
            sides = (name, body) if polarity[node] & POSITIVE else (body, name)
            definitions.append((iff if polarity[node] == BOTH else implies)(*sides))
    return conjunction([new[order[-1]], *definitions])


class _Choice:
    """The choice of what to rename.

    The whole's clause count is linear in a subformula's two counts, with the `weights` as coefficients.

    Subformulas are tried top-down and from left to right, each with the counts as they are by then. A shared one
    waits until all its occurrences have added their weights.
    """

    def __init__(self, order: Sequence[Formula]) -> None:
        self.order = order
        self.uses = Counter(operand for node in order for operand in node.args)
        self.shared_weights: dict[Formula, Pair] = defaultdict(lambda: (0, 0), {order[-1]: (0, 1)})
        self.chosen: set[Formula] = set()
        self.counts: dict[Formula, Pair] = {}
        for node in order:
            self.recount(node)

    def recount(self, node: Formula) -> None:
        self.counts[node] = (self.count(node, False), self.count(node, True))

    def count(self, node: Formula, positive: bool) -> int:
        if not node.args or node in self.chosen:
            return 1
        products = (prod(self.counts[operand][sign] for operand, sign in case) for case in cases(node, positive))
        return min(sum(products), _CAP)

    def beneficial(self) -> set[Formula]:
        for top in reversed(self.order):
            stack = [self.visit(top, self.shared_weights[top])] if self.uses[top] != 1 and top.args else []
            while stack:
                below = next(stack[-1], None)
                if below is None:
                    stack.pop()
                elif self.uses[below[0]] == 1:
                    stack.append(self.visit(*below))
                else:
                    old = self.shared_weights[below[0]]
                    self.shared_weights[below[0]] = (old[0] + below[1][0], old[1] + below[1][1])
        return self.chosen

    def visit(self, node: Formula, weights: Pair) -> Iterator[tuple[Formula, Pair]]:
        """Decide on the node, then yield each operand with its weights."""
        if sum(w * (count - 1) - count for w, count in zip(weights, self.counts[node], strict=True) if w) > 0:
            self.chosen.add(node)
            weights = (min(weights[0], 1), min(weights[1], 1))
        weights = (min(weights[0], _CAP), min(weights[1], _CAP))
        yield from (self.sides if node.op in ("iff", "xor") else self.members)(node, weights)
        self.recount(node)

    def sides(self, node: Formula, weights: Pair) -> Iterator[tuple[Formula, Pair]]:
        unequal, equal = weights if node.op == "iff" else weights[::-1]
        for operand, other in (node.args, node.args[::-1]):
            negative, positive = self.counts[other]
            if not is_literal(operand):
                yield operand, (equal * positive + unequal * negative, equal * negative + unequal * positive)

    def members(self, node: Formula, weights: Pair) -> Iterator[tuple[Formula, Pair]]:
        """The operands of a junction, with their weights.

        In one sign the operands' counts are added, and in the other they are multiplied.
        """
        multiplied = node.op != "and"
        (case,) = cases(node, multiplied)
        later = [1]
        for operand, sign in reversed(case):
            later.append(min(later[-1] * self.counts[operand][sign], _CAP))
        later.pop()
        earlier = weights[multiplied]
        for operand, sign in case:
            pair = (weights[not multiplied], earlier * later.pop())
            if not is_literal(operand):
                yield operand, pair if sign else (pair[1], pair[0])
            earlier = min(earlier * self.counts[operand][sign], _CAP)
