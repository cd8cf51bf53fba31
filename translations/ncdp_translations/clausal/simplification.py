"""Step 1 of the lecture's optimized CNF: constants, idempotency, complements and absorption, modulo AC."""

from collections import defaultdict
from collections.abc import Callable, Sequence

from ncdp_translations.formula import FALSE, TRUE, Formula, Op, complement, junction, make
from ncdp_translations.graph import postorder
from ncdp_translations.nnf import DUAL, members


def simplify(formula: Formula) -> Formula:
    """An equivalent formula that is a constant or has none."""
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
    absorbed = _absorbed([part for part in parts if part.op == DUAL[op]], is_present)
    return junction(op, (part for part in parts if part not in absorbed))


def _absorbed(duals: list[Formula], is_present: Callable[[Formula], bool]) -> set[Formula]:
    """Those that hold a sibling as an operand, or all the operands of a shorter sibling."""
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
