"""How one node of a formula is spelled. `Formula` itself needs this, so it is stated for any such node."""

import re
from collections.abc import Mapping, Sequence
from typing import Protocol, Self, TypeVar

from ncdp_translations.names import in_quotes, needs_escapes

Node = TypeVar("Node", bound="_Node")


class _Node(Protocol):
    @property
    def op(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def args(self) -> tuple[Self, ...]: ...


RESERVED_WORDS = frozenset({"not", "and", "or", "xor", "implies", "iff", "true", "false"})
INDEXED_LETTER = re.compile(r"([^\W\d_])(?:_([A-Za-z0-9,]+))?")
"""A name that is set as mathematics: a letter, and perhaps its subscript."""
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


def pieces(node: Node, signs: Mapping[str, str] = _SIGNS) -> Sequence[Node | str]:
    sign = signs.get(node.op, node.op)
    if not node.args:
        return (quoted(node.name) if node.name else sign,)
    found: list[Node | str] = []
    for operand in node.args:
        found += (sign, "(", operand, ")") if len(operand.args) > 1 else (sign, operand)
    return found if node.op == "not" else found[1:]
