"""Choosing between two kinds of diagram: the lecture's plain ones for small formulas and traces, and OxiDD's."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from oxidd.util import DDMemoryError

from ncdp.basics.steps import spell_subject
from ncdp.catalog.bundled import variable_order
from ncdp.engines.obdd import quantifying
from ncdp.engines.obdd.package import Diagrams, most_nodes
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.formula import Formula
from ncdp_translations.gates import Gates
from ncdp_translations.graph import TooLargeError
from ncdp_translations.obdd import Diagram
from ncdp_translations.spelling import quote_name

_PLAIN_STEPS, _ATOMS_FOR_THOSE = 50_000, 5_000
"""About a tenth of a second. More atoms get more steps in proportion, since such a formula is long and not hard."""
_NODES_COUNTED_UNASKED = 2**22
_MAX_EXACT_BITS = 14_000
"""Python refuses to write longer numbers."""


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, settings["order"])


def _decide(first: Sequence[str], task: Task, trace: Trace) -> Answer:
    """Decide a task. An order that the user gives is meant for the whole diagram."""
    order = variable_order(task.formula.atoms + task.declared, first)
    if task.proof:
        try:
            return quantifying.decide(task, list(map(task.proof.atom, order)) if first else None)
        except DDMemoryError:
            raise MemoryError from None
    if trace or first:
        return _plainly(Diagram(order), task, trace)
    try:
        return _plainly(Diagram(order, _PLAIN_STEPS * (1 + len(order) // _ATOMS_FOR_THOSE)), task, trace)
    except TooLargeError:
        answer = quantifying.decide(task)
    if answer.valid:
        models = 0 if task.negated else _shorten_count(2 ** len(order))
        return replace(answer, stats=answer.stats | {"nodes": 1, "models": models})
    if task.options.is_racing or task.options.is_judged:
        return answer

    def counted() -> Answer:
        return replace(answer, stats=answer.stats | _counts(task, order))

    return replace(answer, follow_up=counted, caveat="its nodes and models were not counted")


def _counts(task: Task, order: Sequence[str]) -> dict[str, Any]:
    """The numbers of nodes and models.

    They need the whole diagram in the plain version's order, so a large one has none.
    """
    gates, most = Gates(), most_nodes(task.options.memory_bytes)
    capacity = most if task.options.stats else min(most, _NODES_COUNTED_UNASKED)
    diagrams = Diagrams(gates, list(map(gates.atom, order)), capacity)
    try:
        root = diagrams.of(gates.root_of(task.formula))
        models = root.sat_count(len(order))
    except DDMemoryError:
        return {}
    return {"nodes": root.node_count(), "models": _shorten_count(2 ** len(order) - models if task.negated else models)}


def _shorten_count(count: int) -> int | str:
    return count if count.bit_length() <= _MAX_EXACT_BITS else f"about 10^{int(math.log10(count))}"


def _plainly(diagram: Diagram, task: Task, trace: Trace) -> Answer:
    def built(part: Formula, node: int) -> None:
        if trace:
            trace.add(
                "apply", f"{spell_subject(part)}  is node {node}, of size {len(diagram.reachable(node))}", before=part
            )

    trace.add("order", " < ".join(map(quote_name, diagram.order)), role="setup")
    root = diagram.build(task.formula, built)
    nodes = diagram.reachable(root)
    for node in reversed(nodes) if trace else ():
        level, low, high = diagram.nodes[node]
        test = f"if {quote_name(diagram.order[level])} then {high} else {low}" if node > 1 else "leaf"
        trace.add("node", f"{node} = {test}")
    stats = {
        "steps": diagram.applications,
        "nodes": len(nodes),
        "nodes_built": len(diagram.nodes),
        "models": _models(diagram, root, leaf=0 if task.negated else 1),
    }
    return Answer(root == 1, None if root == 1 else diagram.path_to_false(root), stats)


def _models(diagram: Diagram, root: int, leaf: int) -> int | str:
    bits = diagram.log_count(root, leaf)
    return diagram.count(root, leaf) if bits < _MAX_EXACT_BITS else f"about 10^{int(bits * math.log10(2))}"
