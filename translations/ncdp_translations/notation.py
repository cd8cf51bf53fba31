"""A formula as infix text that reads back as the same formula."""

import re
from collections.abc import Mapping, Sequence

from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.graph import TooLargeError, approximately, render

MAX_WRITTEN_NODES = 20_000_000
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
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in RESERVED_WORDS:
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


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
