"""Deciding without the whole diagram: Sakharov's Theorem 2, on diagrams.

The negated formula is a conjunction. An atom can be quantified in just those conjuncts that hold it, and then they
become one conjunct without it. Diagrams stay small if the atoms go in a good order, so several orders are tried, with
ever more room for nodes.
"""

import contextlib
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain

from oxidd.bdd import BDDFunction
from oxidd.util import DDMemoryError

from ncdp.engines.obdd.package import GROWTH, Diagrams, capacities, most_nodes
from ncdp.engines.obdd.proof import DiagramProof
from ncdp.messages import Answer, Task
from ncdp.proofs.implications import Link, Rewriter
from ncdp_translations.gates import Gates
from ncdp_translations.graph import TooLargeError
from ncdp_translations.ordering import conjuncts, neighbours, promising_orders, sweep
from ncdp_translations.semantics import Model

_FEW_NODES, _FURTHER_SWEEPS = 30_000, 24
_Cases = Sequence[Sequence[int]]


def decide(task: Task, wished: Sequence[int] | None = None) -> Answer:
    """If the negation is a disjunction, each of its cases is taken by itself. A `wished` order is tried too."""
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
                lemmas = [proof.refuted(part, case) for part, case in zip(conjuncts(gates, root), cases, strict=True)]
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
