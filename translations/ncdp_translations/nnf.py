"""Polarity and negation normal form."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Final

from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    complement,
    constant,
    junction,
    make,
    require_usual_connectives,
    subformulas,
    tree_size,
)
from ncdp_translations.graph import TooLargeError, approximately, pause_collector, postorder

POSITIVE: Final = 1
NEGATIVE: Final = 2
BOTH: Final = POSITIVE | NEGATIVE
_FLIPPED = (0, NEGATIVE, POSITIVE, BOTH)
DUAL: Final[dict[Op, Op]] = {"and": "or", "or": "and"}


def polarities(order: Sequence[Formula]) -> dict[Formula, int]:
    """The polarities in which each of a formula's `subformulas` occurs.

    The root is positive; `~` and the left side of `=>` flip; below `<=>` and xor it is both.
    """
    require_usual_connectives(order[-1])
    polarity = dict.fromkeys(order, 0)
    polarity[order[-1]] = POSITIVE
    for node in reversed(order):
        here = polarity[node]
        if node.op in ("iff", "xor"):
            here = BOTH
        flips = node.op in ("not", "implies")
        for operand in node.args:
            polarity[operand] |= _FLIPPED[here] if flips else here
            flips = False
    return polarity


def pure_literals(formula: Formula) -> dict[str, bool]:
    """The atoms that occur in one polarity only, each with the value that makes its literal false."""
    return {
        node.name: polarity == NEGATIVE
        for node, polarity in polarities(subformulas(formula)).items()
        if node.op == "atom" and polarity != BOTH
    }


def join(op: Op, parts: Iterable[Formula]) -> Formula:
    """A conjunction or disjunction in which no operand is a constant."""
    neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    kept = tuple(parts)
    if absorbing in kept:
        return absorbing
    if neutral in kept or len(kept) < 2:
        return junction(op, [part for part in kept if part is not neutral])
    return make(op, kept)


def push_negations(formula: Formula, values: Mapping[str, bool] | None = None) -> Formula:
    """An equivalent formula of literals, `&` and `|`, or a constant; `values` fixes some atoms first.

    `A <=> B` is read as `(A => B) & (B => A)`. Each subformula is built at most once for each polarity,
    so the graph grows linearly even where the tree doubles at every equivalence.
    """
    polarity = polarities(subformulas(formula))
    same: dict[Formula, Formula] = {}
    negated: dict[Formula, Formula] = {}

    def build(node: Formula, positive: bool) -> Formula:
        op, args = node.op, node.args
        if not args:
            leaf = constant(values[node.name]) if values and node.name in values else node
            return leaf if positive else complement(leaf)
        if op == "xor":
            positive = not positive
        this, other = (same, negated) if positive else (negated, same)
        if op == "not":
            return other[args[0]]
        if op in DUAL:
            return join(op if positive else DUAL[op], map(this.__getitem__, args))
        inner: Op = "or" if positive else "and"
        forward = join(inner, (other[args[0]], this[args[1]]))
        if op == "implies":
            return forward
        return join(DUAL[inner], (forward, join(inner, (other[args[1]], this[args[0]]))))

    for node, signs in polarity.items():
        if signs & POSITIVE:
            same[node] = build(node, True)
        if signs & NEGATIVE:
            negated[node] = build(node, False)
    return same[formula]


def members(node: Formula, *, duplicates: bool = True) -> list[Formula]:
    """The operands of a conjunction or disjunction, looking through operands of the same kind."""
    op = node.op
    for operand in node.args:
        if operand.op == op:
            break
    else:
        return list(node.args if duplicates else dict.fromkeys(node.args))
    found: list[Formula] = []
    seen: set[Formula] = set()
    stack = list(reversed(node.args))
    while stack:
        operand = stack.pop()
        if not duplicates:
            if operand in seen:
                continue
            seen.add(operand)
        if operand.op == op:
            stack.extend(reversed(operand.args))
        else:
            found.append(operand)
    return found


def flatten_junctions(root: Formula, *, duplicates: bool = True) -> dict[Formula, list[Formula]]:
    """The nodes that remain when nested `&` and nested `|` are merged, each with its `members`.

    Operands come before their parents. `root` is a result of `push_negations`.
    """
    children: dict[Formula, list[Formula]] = {}

    def expand(node: Formula) -> list[Formula]:
        children[node] = members(node, duplicates=duplicates) if node.op in DUAL else []
        return children[node]

    return {node: children[node] for node in postorder(root, expand)}


def require_tree(root: Formula, limit: int, what: str) -> None:
    size = tree_size(root)
    if size > limit:
        raise TooLargeError(f"{what} would have {approximately(size)} nodes; the limit is {limit:,}")


@pause_collector()
def nnf(formula: Formula, limit: int = 20_000_000) -> Formula:
    """Sakharov's negation normal form: `&` and `|` alternate above literals; duplicates stay."""
    root = push_negations(formula)
    require_tree(root, limit, "the negation normal form")
    new: dict[Formula, Formula] = {}
    for node, children in flatten_junctions(root).items():
        new[node] = make(node.op, tuple(map(new.__getitem__, children))) if children else node
    return new[root]
