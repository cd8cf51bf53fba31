"""A formula as infix text that reads back as the same formula."""

from collections import Counter

from ncdp_translations.formula import Formula, atom, is_literal, rebuild, require_writable, subformulas, tree_size
from ncdp_translations.graph import render
from ncdp_translations.names import helper_prefix
from ncdp_translations.spelling import SYMBOLS, pieces

_MAX_REPETITION = 1_000
"""A formula is written with definitions when its tree has this many more nodes than its graph has edges."""


def infix(formula: Formula, limit: int | None = None) -> str:
    """The formula as text, cut after `limit` characters if there is a limit.

    Every binary operand is bracketed, so that no reader has to know the precedences.
    """
    if limit is None:
        require_writable(formula)
    return render(formula, pieces, limit)


def with_sharing(formula: Formula) -> str:
    """Text that reads back as the formula, and is linear in the size of its graph.

    Where the tree would be much larger, each repeated subformula is defined once: `s1 := p & q. s1 | ~s1`.
    """
    order = subformulas(formula)
    uses = Counter(operand for node in order for operand in node.args)
    if tree_size(formula) <= uses.total() + _MAX_REPETITION:
        return render(formula, pieces)
    prefix = helper_prefix("s", formula.atoms)
    short: dict[Formula, Formula] = {}
    definitions: list[str] = []
    for node in order:
        short[node] = rebuild(node, short)
        if uses[node] > 1 and node.args and not is_literal(node):
            name = f"{prefix}{len(definitions) + 1}"
            definitions.append(f"{name} := {render(short[node], pieces)}.")
            short[node] = atom(name)
    return " ".join([*definitions, render(short[formula], pieces)])


def symbolic(formula: Formula, limit: int) -> str:
    """The formula as text with the signs of a book, cut after `limit` characters."""
    return render(formula, lambda node: pieces(node, SYMBOLS), limit)
