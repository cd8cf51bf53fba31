"""Deciding without the whole diagram: Sakharov's Theorem 2, on diagrams.

The negated formula is a conjunction. An atom can be quantified in just those conjuncts that hold it, and then they
become one conjunct without it. Diagrams stay small if the atoms go in a good order, so several orders are tried, with
ever more room for nodes.
"""

from collections.abc import Sequence

from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError

from ncdp.engines.obdd.package import GROWTH, Diagrams, capacities, most_nodes
from ncdp.engines.obdd.proof import DiagramProof
from ncdp.messages import Answer, Task
from ncdp.proofs.implications import Link, Rewriter
from ncdp_translations.elimination import conjuncts, promising_orders
from ncdp_translations.gates import Gates
from ncdp_translations.semantics import Model


def decide(task: Task, wished: Sequence[int] | None = None) -> Answer:
    """If the negation is a disjunction, each of its cases is taken by itself. A `wished` order is tried too."""
    gates = task.proof or Gates()
    goal = gates.literals(task.formula)[task.formula]
    root, link, _ = Rewriter(task.proof).simplified(goal) if task.proof else Link(gates.simplified(goal, {}))
    cases = [conjuncts(gates, -part) for part in conjuncts(gates, root)]
    orders = promising_orders(gates, root, dict.fromkeys(part for case in cases for part in case))
    orders += [tuple(wished)] if wished else []
    for capacity in capacities(task.options.memory_bytes):
        for order in orders:
            diagrams = Diagrams(gates, order, capacity)
            try:
                model = next((found for case in cases if (found := _model(diagrams, case)) is not None), None)
            except DDMemoryError:
                continue
            if task.proof and model is None:
                room = min(capacity * GROWTH, most_nodes(task.options.memory_bytes))
                proof = DiagramProof(task.proof, Diagrams(gates, order, room))
                lemmas = [proof.refuted(part, case) for part, case in zip(conjuncts(gates, root), cases, strict=True)]
                task.proof.conclude(goal, [link, root, *lemmas])
            stats = {"steps": diagrams.operations, "nodes_built": diagrams.manager.num_inner_nodes()}
            return Answer(model is None, model, stats)
    raise MemoryError


def _model(diagrams: Diagrams, parts: Sequence[int]) -> Model | None:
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
