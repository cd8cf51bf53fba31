"""A formula as infix text that reads back as the same formula."""

import re
from collections.abc import Sequence

from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.graph import TooLargeError, approximately, render

MAX_WRITTEN_NODES = 20_000_000
RESERVED_WORDS = frozenset({"not", "and", "or", "xor", "implies", "iff", "true", "false"})
_PLAIN_NAME = re.compile(r"[^\W\d]\w*'*")
_SIGNS = {"and": " & ", "or": " | ", "xor": " <~> ", "implies": " => ", "iff": " <=> "}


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
    return render(formula, _pieces, limit)


def _pieces(node: Formula) -> Sequence[Formula | str]:
    if not node.args:
        return (quoted(node.name) if node.name else node.op,)
    pieces: list[Formula | str] = []
    sign = _SIGNS.get(node.op, "~")
    for operand in node.args:
        pieces += (sign, "(", operand, ")") if len(operand.args) > 1 else (sign, operand)
    return pieces if node.op == "not" else pieces[1:]
