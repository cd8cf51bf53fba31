"""The engine `obdd`: a formula is valid when its reduced diagram is the leaf 1."""

import math
from collections.abc import Sequence
from functools import partial

from ncdp.engines.interface import Answer, Decide, Procedure, Settings, Task, Trace, Warn
from ncdp.engines.settings import Setting
from ncdp.errors import InputError
from ncdp.steps import shown
from ncdp_translations.formula import Formula
from ncdp_translations.notation import quoted
from ncdp_translations.obdd import Diagram

ORDER = Setting("order", "names", "the first atoms of the variable order.", "P,Q,...")
_MAX_EXACT_BITS = 14_000
"""Python refuses to write longer numbers."""


def start(settings: Settings, warn: Warn) -> Decide:
    return partial(_decide, settings["order"])


def variable_order(atoms: Sequence[str], first: Sequence[str]) -> tuple[str, ...]:
    """The atoms not in `first` follow by first occurrence, which keeps those of one subformula together."""
    if strangers := sorted(set(first) - set(atoms)):
        raise InputError(f"the order names {quoted(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys((*first, *atoms)))


def _decide(first: Sequence[str], task: Task, trace: Trace) -> Answer:
    diagram = Diagram(variable_order(task.formula.atoms + task.declared, first))

    def built(part: Formula, node: int) -> None:
        if trace:
            trace.add("apply", f"{shown(part)}  is node {node}, of size {len(diagram.reachable(node))}", before=part)

    trace.add("order", " < ".join(map(quoted, diagram.order)), role="setup")
    root = diagram.build(task.formula, built)
    nodes = diagram.reachable(root)
    for node in reversed(nodes) if trace else ():
        level, low, high = diagram.nodes[node]
        test = f"if {quoted(diagram.order[level])} then {high} else {low}" if node > 1 else "leaf"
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


PROCEDURES = [Procedure("obdd", "Reduced ordered binary decision diagrams", start, (ORDER,), views=("obdd",))]
