"""How one node of a formula is spelled. `Formula` itself needs this, so it is stated for any such node."""

import html
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol, Self, TypeVar

from ncdp_translations.names import in_quotes, needs_escapes

Node = TypeVar("Node", bound="_Node")


class _Node(Protocol):
    def __hash__(self) -> int: ...

    @property
    def op(self) -> str: ...

    @property
    def name(self) -> str: ...

    @property
    def args(self) -> tuple[Self, ...]: ...


class Connective(NamedTuple):
    """A connective that a logic adds to the usual ones. It has up to two operands, and a single one follows its sign.

    The `sign` is what ncdp prints. The reader also takes the further `spellings`.
    """

    sign: str
    arity: int
    spellings: tuple[str, ...] = ()


CONSEQUENCE = Connective("⊢", 2)
"""A logic declares this one if `A, B |- C` does not mean `(A & B) -> C` in it."""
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


def quote_name(name: str) -> str:
    """An atom's name, in quotes where it could be taken for something else."""
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in RESERVED_WORDS and not needs_escapes(name):
        return name
    return in_quotes(name, '"')


def pieces(node: Node, signs: Mapping[str, str] = _SIGNS) -> Sequence[Node | str]:
    """The texts and operands that spell this node. A logic's own connective is spelled by its sign."""
    sign = signs.get(node.op) or (f" {node.op} " if len(node.args) > 1 else node.op)
    if not node.args:
        return (quote_name(node.name) if node.name else sign,)
    found: list[Node | str] = []
    for operand in node.args:
        found += (sign, "(", operand, ")") if len(operand.args) > 1 else (sign, operand)
    return found if len(node.args) == 1 else found[1:]


def mathml_pieces(node: Node) -> Sequence[Node | str]:
    """The texts and operands that spell this node in MathML, which a browser or a notebook sets by itself."""
    if (indexed := INDEXED_LETTER.fullmatch(node.name)) and indexed[2]:
        return [f"<msub><mi>{indexed[1]}</mi><mn>{indexed[2]}</mn></msub>"]
    if not node.args:
        return [f"<mi>{html.escape(node.name or SYMBOLS.get(node.op, node.op))}</mi>"]
    return [_set_signs(piece) if isinstance(piece, str) else piece for piece in pieces(node, SYMBOLS)]


def _set_signs(text: str) -> str:
    forms = {"(": "prefix", "¬": "prefix", ")": "postfix"}
    signs = ((html.escape(sign), forms.get(sign, "infix")) for sign in text.replace(" ", ""))
    return "".join(f'<mo stretchy="false" form="{form}">{sign}</mo>' for sign, form in signs)
