"""Deciding without the whole diagram, by Sakharov's Theorem 2; and the proof that this gives.

The negated formula is a conjunction. An atom can be quantified in just those conjuncts that hold it, and then they
become one conjunct without it. Diagrams stay small if the atoms go in a good order, so several orders are tried, with
ever more room for nodes.

The idea is Bryant and Heule's, in "Generating Extended Resolution Proofs with a BDD-Based SAT Solver".

OxiDD computes each diagram. Its nodes then become gates, and a walk down the operands and the result shows that the
first imply the second. A diagram and its complement share their gates.
"""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError

from ncdp.engines.obdd.package import GROWTH, Diagrams, capacities, most_nodes
from ncdp.proofs.implications import Link, Rewriter
from ncdp.proofs.writer import UncertifiedError, Writer
from ncdp.tasks.messages import Answer, Task
from ncdp_translations.gates import AND, ATOM, TRUE, Gates
from ncdp_translations.graph import TooLargeError, postorder
from ncdp_translations.ordering import conjuncts, neighbours, promising_orders, sweep
from ncdp_translations.semantics import Model

_Clause = tuple[int, int, int]
_FEW_NODES, _FURTHER_SWEEPS = 30_000, 24
_Cases = Sequence[Sequence[int]]


class DiagramProof:
    """A proof that follows the work on diagrams. The `diagrams` are those of the writer's gates."""

    def __init__(self, writer: Writer, diagrams: Diagrams) -> None:
        self._writer, self._diagrams, self._atoms = writer, diagrams, diagrams.order
        self._literals = {diagrams.manager.true(): TRUE, diagrams.manager.false(): -TRUE}
        self._nodes = {leaf: (len(self._atoms), leaf, leaf) for leaf in (TRUE, -TRUE)}
        """By literal: its level, and its two branches."""
        self._numbers = {(level, TRUE, -TRUE): number for level, number in enumerate(self._atoms)}
        self._links: dict[int, int] = {}

    def prove_goal(self, goal: int, parts: Sequence[int]) -> int:
        """The lemma that the goal holds, where its negation is the conjunction of these parts.

        As in `quantifying`, a diagram waits in the bucket of its top atom. Beside it is the lemma: the goal or it.
        """
        diagrams, writer = self._diagrams, self._writer
        buckets: list[list[tuple[BDDFunction, int]]] = [[] for _ in range(len(self._atoms) + 1)]
        for part in parts:
            diagram, hints = diagrams.of(part), [] if part == -goal else [[-goal, part]]
            lemma = writer.lemma([goal, self._literal(diagram)], [*hints, *filter(None, [self._link(part)])])
            buckets[diagrams.level(diagram)].append((diagram, lemma))
        for level, bucket in enumerate(buckets[:-1]):
            while buckets[-1] and buckets[-1][-1][0].valid():
                buckets[-1].pop()
            if bucket and not buckets[-1]:
                result, lemma = self._without(level, goal, bucket)
                buckets[diagrams.level(result)].append((result, lemma))
        return self._derive([goal], [lemma for _, lemma in buckets[-1]])

    def _without(self, level: int, goal: int, bucket: list[tuple[BDDFunction, int]]) -> tuple[BDDFunction, int]:
        """Quantify one atom away.

        The largest diagram comes last, and its conjunction with the others needs no gates.
        """
        *others, largest = sorted((diagram for diagram, _ in bucket), key=BDDFunction.node_count)
        joined, lemmas = self._conjoin(others)
        result = (joined & largest).exists(self._diagrams.manager.var(level))
        lemmas.append(self._prove_implication(joined, largest, result))
        return result, self._derive([goal, self._literal(result)], [*(lemma for _, lemma in bucket), *lemmas])

    def _conjoin(self, parts: Sequence[BDDFunction]) -> tuple[BDDFunction, list[int]]:
        """The conjunction of the parts, and the lemmas that lead to it."""
        joined, lemmas = self._diagrams.manager.true(), []
        for part in parts:
            lemmas.append(self._prove_implication(joined, part, joined := joined & part))
        return joined, lemmas

    def _derive(self, clause: list[int], premises: list[int], cases: Sequence[int] = ()) -> int:
        if (lemma := self._writer.derive(clause, premises, cases)) is None:
            raise UncertifiedError("a diagram does not follow from those that it was made of")
        return lemma

    def _link(self, literal: int) -> int:
        """The lemma that a literal of the formula implies its diagram. An atom is its diagram, and has 0."""
        gates, links = self._writer.gates, self._links

        def missing(top: int) -> list[int]:
            kind, operands, _ = gates[abs(top)]
            signs = (1, -1) if kind != AND else (1,) if top > 0 else (-1,)
            return [sign * operand for operand in operands for sign in signs if sign * operand not in links]

        for top in () if literal in links else postorder(literal, missing):
            links[top] = 0 if gates[abs(top)].kind == ATOM else self._new_link(top)
        return links[literal]

    def _new_link(self, literal: int) -> int:
        (kind, operands, _), of, links = self._writer.gates[abs(literal)], self._diagrams.of, self._links
        if kind == AND and literal > 0:
            parts = sorted(map(of, operands), key=self._diagrams.level, reverse=True)
            premises = [*(links[operand] for operand in operands), *self._conjoin(parts)[1]]
        elif kind == AND:
            premises = [self._prove_implication(of(-operand), of(TRUE), of(literal)) for operand in operands]
            premises += [links[-operand] for operand in operands]
        else:
            left, right = operands[0], operands[1] * (1 if literal > 0 else -1)
            premises = [links[sign * operand] for operand in operands for sign in (1, -1)]
            premises += [self._prove_implication(of(sign * left), of(sign * right), of(literal)) for sign in (1, -1)]
        return self._derive([-literal, self._literal(of(literal))], [literal, *premises], operands[: kind != AND])

    def _literal(self, diagram: BDDFunction) -> int:
        """The literal that stands for a diagram. This defines any gates that are missing."""
        literals = self._literals
        stack: list[tuple[BDDFunction, tuple[BDDFunction, BDDFunction] | None]] = [(diagram, None)]
        while stack:
            node, branches = stack.pop()
            if branches:
                literals[node] = self._node(self._diagrams.level(node), literals[branches[0]], literals[branches[1]])
            elif node not in literals and (branches := node.cofactors()):
                stack += (node, branches), (branches[1], None), (branches[0], None)
        return literals[diagram]

    def _node(self, level: int, high: int, low: int) -> int:
        """The literal of a node. Its gate has a positive first branch."""
        sign, key = (1, (level, high, low)) if high > 0 else (-1, (level, -high, -low))
        if (number := self._numbers.get(key)) is None:
            number = self._numbers[key] = self._writer.append(f'["if",{self._atoms[level]},{key[1]},{key[2]}]')
        self._nodes[sign * number], self._nodes[-sign * number] = (level, high, low), (level, -high, -low)
        return sign * number

    def _prove_implication(self, one: BDDFunction, other: BDDFunction, result: BDDFunction) -> int:
        """The lemma that the first two imply the result, or 0 if that is a tautology.

        It follows from its two cases by the top atom, and so on down to clauses that are tautologies.
        """
        nodes, atoms, append = self._nodes, self._atoms, self._writer.append
        clause = -self._literal(one), -self._literal(other), self._literal(result)
        lemmas: dict[_Clause, int] = {}
        stack: list[tuple[_Clause, tuple[int, _Clause, _Clause] | None]] = [(clause, None)]
        while stack:
            key, cases = stack.pop()
            a, b, c = key
            if cases:
                top, high, low = cases
                lemmas[key] = append(f'["cases",{atoms[top]},[{a},{b},{c}],{lemmas.get(high, 0)},{lemmas.get(low, 0)}]')
            elif not (TRUE in key or -a in key or -b == c or key in lemmas):
                (level_a, a1, a0), (level_b, b1, b0), (level_c, c1, c0) = nodes[a], nodes[b], nodes[c]
                if (top := min(level_a, level_b, level_c)) == len(atoms):
                    raise UncertifiedError("a diagram is not implied by its operands", is_unsound=True)
                if level_a > top:
                    a1 = a0 = a
                if level_b > top:
                    b1 = b0 = b
                if level_c > top:
                    c1 = c0 = c
                high, low = (a1, b1, c1), (a0, b0, c0)
                stack += (key, (top, high, low)), (low, None), (high, None)
        line = lemmas.pop(clause, 0)
        self._writer.forget(list(lemmas.values()))
        return line and self._writer.remember(line, clause)


def decide(task: Task, wished: Sequence[int] | None = None) -> Answer:
    """Decide by quantifying.

    If the negation is a disjunction, each case is taken by itself. A `wished` order is tried too.
    """
    gates = task.proof or Gates()
    goal = gates.literals(task.formula)[task.formula]
    root, link, _ = Rewriter(task.proof).simplified(goal) if task.proof else Link(gates.simplified(goal, {}))
    cases = [conjuncts(gates, -part) for part in conjuncts(gates, root)]
    parts = dict.fromkeys(part for case in cases for part in case)
    orders = [*promising_orders(gates, root, parts), *([tuple(wished)] if wished else [])]
    for capacity in capacities(task.options.memory_bytes):
        for order in orders:
            diagrams = Diagrams(gates, order, capacity)
            try:
                model = next((found for case in cases if (found := _model(diagrams, case)) is not None), None)
            except DDMemoryError:
                continue
            stats = {"steps": diagrams.operations, "nodes_built": diagrams.manager.num_inner_nodes()}
            if task.proof and model is None:
                best = _cheapest(gates, cases, chain([order], orders, _further_sweeps(gates, parts)), capacity)
                room = min(capacity * GROWTH, most_nodes(task.options.memory_bytes))
                proof = DiagramProof(task.proof, Diagrams(gates, best or order, room))
                lemmas = [
                    proof.prove_goal(part, case) for part, case in zip(conjuncts(gates, root), cases, strict=True)
                ]
                task.proof.conclude(goal, [link, root, *lemmas])
            return Answer(model is None, model, stats)
    raise MemoryError


def _further_sweeps(gates: Gates, parts: Iterable[int]) -> Iterator[Sequence[int]]:
    graph = neighbours(gates, parts) or {}
    return (sweep(graph, [start]) for start in list(graph)[:: len(graph) // _FURTHER_SWEEPS + 1])


def _cheapest(gates: Gates, cases: _Cases, orders: Iterable[Sequence[int]], capacity: int) -> Sequence[int] | None:
    """The order with the fewest nodes in all. A node costs a hundred times as much in a proof, so looking pays."""
    best, fewest, nodes = None, math.inf, 0

    def count(result: BDDFunction) -> None:
        nonlocal nodes
        if (nodes := nodes + result.node_count()) >= fewest:
            raise TooLargeError("another order is better")

    for order in orders:
        diagrams, nodes = Diagrams(gates, order, capacity), 0
        with contextlib.suppress(DDMemoryError, TooLargeError):
            for case in cases:
                _model(diagrams, case, count)
            best, fewest = order, nodes
        if best is order and diagrams.manager.num_inner_nodes() < _FEW_NODES:
            break
    return best


def _model(
    diagrams: Diagrams, parts: Sequence[int], on_result: Callable[[BDDFunction], None] = lambda result: None
) -> Model | None:
    """A diagram waits in the bucket of its top atom. The last bucket has the leaves."""
    buckets: list[list[BDDFunction]] = [[] for _ in range(len(diagrams.order) + 1)]
    for diagram in map(diagrams.of, parts):
        buckets[diagrams.level(diagram)].append(diagram)
    for bucket in buckets[:-1]:
        if not all(leaf.valid() for leaf in buckets[-1]):
            return None
        buckets[-1].clear()
        if branches := [pair for diagram in bucket if (pair := diagram.cofactors())]:
            if_true, if_false = (diagrams.conjunction(side) for side in zip(*branches, strict=True))
            either = if_true | if_false
            on_result(either)
            buckets[diagrams.level(either)].append(either)
    if not all(leaf.valid() for leaf in buckets[-1]):
        return None
    values = [False] * len(diagrams.order)
    for level in reversed(range(len(values))):  # one of its two values satisfies its bucket, given those below
        values[level] = not all(_holds(diagram, values) for diagram in buckets[level])
    return {diagrams.gates.gates[number].name: value for number, value in zip(diagrams.order, values, strict=True)}


def _holds(diagram: BDDFunction, values: Sequence[bool]) -> bool:
    while (level := diagram.node_var()) is not None and (branches := diagram.cofactors()):
        if_true, if_false = branches
        diagram = if_true if values[level] else if_false
    return diagram.valid()
