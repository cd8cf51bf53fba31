"""A formula as infix text that reads back as the same formula."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from ncdp_translations.formula import Formula, atom, is_literal, rebuilt, subformulas, tree_size
from ncdp_translations.graph import TooLargeError, approximately, render
from ncdp_translations.names import helper_prefix, in_quotes, needs_escapes

MAX_WRITTEN_NODES = 20_000_000
_MAX_REPETITION = 1_000
"""A formula is written with definitions when its tree has this many more nodes than its graph has edges."""
RESERVED_WORDS = frozenset({"not", "and", "or", "xor", "implies", "iff", "true", "false"})
_PLAIN_NAME = re.compile(r"[^\W\d]\w*'*")
_SIGNS = {"and": " & ", "or": " | ", "xor": " <~> ", "implies": " => ", "iff": " <=> ", "not": "~"}
SYMBOLS = {
    "and": " ∧ ",
    "or": " ∨ ",
    "xor": " ⊕ ",
    "implies": " → ",
    "iff": " ↔ ",
    "not": "¬",
    "true": "⊤",
    "false": "⊥",
}


def quoted(name: str) -> str:
    """An atom's name, in quotes where it could be taken for something else."""
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in RESERVED_WORDS and not needs_escapes(name):
        return name
    return in_quotes(name, '"')


def require_writable(formula: Formula) -> None:
    """Refuse at once a formula whose shared subformulas would unfold beyond reason."""
    size = tree_size(formula)
    if size > MAX_WRITTEN_NODES:
        raise TooLargeError(
            f"written out, the formula has {approximately(size)} nodes; the limit is {MAX_WRITTEN_NODES:,}"
        )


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
        short[node] = rebuilt(node, short)
        if uses[node] > 1 and node.args and not is_literal(node):
            name = f"{prefix}{len(definitions) + 1}"
            definitions.append(f"{name} := {render(short[node], pieces)}.")
            short[node] = atom(name)
    return " ".join([*definitions, render(short[formula], pieces)])


def symbolic(formula: Formula, limit: int) -> str:
    """The same with the signs of a book."""
    return render(formula, lambda node: pieces(node, SYMBOLS), limit)


def pieces(node: Formula, signs: Mapping[str, str] = _SIGNS) -> Sequence[Formula | str]:
    sign = signs.get(node.op, node.op)
    if not node.args:
        return (quoted(node.name) if node.name else sign,)
    found: list[Formula | str] = []
    for operand in node.args:
        found += (sign, "(", operand, ")") if len(operand.args) > 1 else (sign, operand)
    return found if node.op == "not" else found[1:]
