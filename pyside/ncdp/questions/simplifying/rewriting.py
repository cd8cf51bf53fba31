"""Rewritings that shorten a formula: taking out common factors, leaving out what is redundant, and moving negations."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from operator import and_

from ncdp.questions.simplifying.functions import Cube, Function, Functions, find_smallest
from ncdp_translations.clausal.optimized import simplify
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    conjunction,
    disjunction,
    is_literal,
    make,
    rebuild,
    subformulas,
)
from ncdp_translations.graph import SATURATED, Nested, run_nested
from ncdp_translations.nnf import DUAL
from ncdp_translations.semantics import truth_table

_ATOMS_LOOKED_UP = 3


def length(formula: Formula) -> tuple[int, int]:
    """Atom occurrences, and then the other signs: connectives and constants."""
    occurrences, signs = dict[Formula, int](), dict[Formula, int]()
    for node in subformulas(formula):
        own = max(len(node.args) - 1, 0 if node.name else 1)
        occurrences[node] = min(sum(map(occurrences.__getitem__, node.args)) + bool(node.name), SATURATED)
        signs[node] = min(sum(map(signs.__getitem__, node.args)) + own, SATURATED)
    return occurrences[formula], signs[formula]


def sum_of(functions: Functions, cubes: Sequence[Cube]) -> Formula:
    ordered = sorted(cubes, key=lambda cube: [(abs(literal), literal < 0) for literal in cube])
    return disjunction(conjunction(map(functions.literal, cube)) for cube in ordered)


def factor_cubes(functions: Functions, cubes: Sequence[Cube]) -> Formula:
    """Algebraic division by what stands beside the most frequent literal: `ac | ad | bc | bd` is `(a | b)(c | d)`."""

    def divided(terms: list[frozenset[int]]) -> Nested[Formula]:
        literal, times = max(
            Counter(n for term in terms for n in term).items(), key=lambda item: item[1], default=(0, 0)
        )
        if times < 2:
            return sum_of(functions, [tuple(sorted(term, key=abs)) for term in terms])
        having = [term for term in terms if literal in term]
        divisor = [term - frozenset.intersection(*having) for term in having]
        candidates = [term - divisor[0] for term in terms if divisor[0] <= term]
        quotient = [one for one in candidates if all(one.isdisjoint(d) and one | d in terms for d in divisor)]
        products = {one | other for one in quotient for other in divisor}
        factors = (yield divided(quotient)) & (yield divided(divisor))
        rest: Formula = yield divided([term for term in terms if term not in products])
        return disjunction([factors, rest])

    return simplify(run_nested(divided(list(map(frozenset, cubes)))))


def without_redundancy(functions: Functions, formula: Formula) -> Formula:
    """Each occurrence of a subformula need only be right where it matters, given its siblings: there, it `cares`."""

    def pruned(node: Formula, cares: Function) -> Nested[Formula]:
        own = functions.of(node) & cares
        if own == cares or not own.satisfiable():
            return TRUE if own.satisfiable() else FALSE
        if is_literal(node):
            return node
        if node.op in DUAL:
            joined: Formula = yield siblings(node, cares)
            return joined
        first = node.args[0]
        if node.op == "not":
            inner: Formula = yield pruned(first, cares)
            return ~inner
        is_implication = node.op == "implies"
        left = yield pruned(first, cares & ~functions.of(node.args[1]) if is_implication else cares)
        right = yield pruned(node.args[1], cares & functions.of(left) if is_implication else cares)
        return make(node.op, (left, right))

    def siblings(node: Formula, cares: Function) -> Nested[Formula]:
        def leaves_open(operand: Formula) -> Function:
            return functions.of(operand) if node.op == "and" else ~functions.of(operand)

        earlier, parts = list(accumulate(map(leaves_open, node.args[:-1]), and_, initial=functions.true)), []
        for operand, before in zip(reversed(node.args), reversed(earlier), strict=True):
            parts.append((yield pruned(operand, cares & before)))
            cares &= leaves_open(parts[-1])
        return make(node.op, tuple(reversed(parts)))

    return simplify(run_nested(pruned(formula, functions.true)))


def with_small_parts_looked_up(formula: Formula) -> Formula:
    """A subformula over a few atoms gives way to the shortest one of its function."""
    new: dict[Formula, Formula] = {}
    atoms: dict[Formula, tuple[str, ...] | None] = {}  # None for too many
    for node in subformulas(formula):
        new[node] = rebuild(node, new)
        below = [atoms[operand] for operand in node.args]
        names = tuple(dict.fromkeys(name for own in below for name in own or ())) if node.args else node.atoms
        atoms[node] = names if len(names) <= _ATOMS_LOOKED_UP and None not in below else None
        if atoms[node] and (occurrences := length(new[node])[0]) > len(names):
            shortest = find_smallest(truth_table(new[node], names), names, occurrences - 1)
            new[node] = new[node] if shortest is None else shortest
    return simplify(new[formula])


def with_fewest_negations(formula: Formula) -> Formula:
    """The formula with as few negations as De Morgan's laws and the like give. In a tie, they stand at the atoms."""
    best: dict[tuple[Formula, bool], tuple[int, Formula]] = {}  # for the subformula or its negation: signs, and how
    for node in subformulas(formula):
        if node.op == "not":
            best[node, True], best[node, False] = best[node.args[0], False], best[node.args[0], True]
            continue
        ways = {sign: min(_ways(node, sign, best), key=lambda way: way[0]) for sign in (True, False)}
        for sign in (True, False):
            cost, opposite = ways[not sign]
            best[node, sign] = ways[sign] if ways[sign][0] <= cost + 1 else (cost + 1, ~opposite)
    return simplify(best[formula, True][1])


def _ways(
    node: Formula, sign: bool, best: dict[tuple[Formula, bool], tuple[int, Formula]]
) -> list[tuple[int, Formula]]:
    """To write the node or its negation with no negation in front, each with its number of negations."""
    if not node.args:
        return [(0, node) if sign else (1, ~node)]
    if node.op in DUAL:
        shapes = [(node.op if sign else DUAL[node.op], (sign,) * len(node.args))]
    elif node.op == "implies":
        shapes = [("implies", (True, True)), ("or", (False, True))] if sign else [("and", (True, False))]
    else:
        is_iff = (node.op == "iff") == sign
        shapes = [("iff" if is_iff == (a == b) else "xor", (a, b)) for a in (True, False) for b in (True, False)]
    choices = [(op, [best[pair] for pair in zip(node.args, signs, strict=True)]) for op, signs in shapes]
    return [(sum(cost for cost, _ in parts), make(op, tuple(part for _, part in parts))) for op, parts in choices]
