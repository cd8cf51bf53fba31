"""How one node of a formula is spelled. `Formula` itself needs this, so it is stated for any such node."""

import html
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol, Self, TypeVar

from ncdp_translations.graph import separate_items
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
    """A connective that a logic adds to the usual ones. Its `sign` is printed, and the `spellings` are read too.

    One operand follows the sign, and two stand around it. A sign such as `ite(` has them in its brackets instead.
    """

    sign: str
    arity: int
    spellings: tuple[str, ...] = ()


TURNSTILE = "⊢"
"""How the `op` of a sequent begins. The number of its premises follows."""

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
    TURNSTILE: TURNSTILE,
}


def quote_name(name: str) -> str:
    """An atom's name, in quotes where it could be taken for something else."""
    if _PLAIN_NAME.fullmatch(name) and name.lower() not in RESERVED_WORDS and not needs_escapes(name):
        return name
    return in_quotes(name, '"')


def space_own_sign(sign: str, arity: int) -> str:
    """The sign with the spaces that set it off from its operands."""
    if not arity or sign[-1] == "(" or (arity == 1 and len(sign) == 1 and not sign.isalnum()):
        return sign
    return f"{sign} " if arity == 1 else f" {sign} "


def pieces(
    node: Node, signs: Mapping[str, str] = _SIGNS, spell_own: Callable[[str, int], str] = space_own_sign
) -> Sequence[Node | str]:
    """The texts and operands that spell this node. `spell_own` gets a logic's own sign, and its arity."""
    if node.name:
        return (quote_name(node.name),)
    if node.op[0] == TURNSTILE:
        return _pieces_of_sequent(node, signs.get(TURNSTILE, "|-"))
    sign = signs.get(node.op) or spell_own(node.op, len(node.args))
    if node.op[-1] == "(":
        return [sign, *separate_items(node.args, ", "), ")"]
    found: list[Node | str] = []
    for operand in node.args:
        is_infix = len(operand.args) > 1 and operand.op[-1] != "("
        found += (sign, "(", operand, ")") if is_infix else (sign, operand)
    return found[1:] if len(node.args) > 1 else found or (sign,)


def _pieces_of_sequent(node: Node, turnstile: str) -> Sequence[Node | str]:
    count = int(node.op[1:])
    left, right = separate_items(node.args[:count], ", "), separate_items(node.args[count:], ", ")
    return [*left, f"{' ' * bool(left)}{turnstile}{' ' * bool(right)}", *right]


def symbol_of(op: str) -> str:
    """A connective's sign by itself, as a book prints it."""
    return TURNSTILE if op[0] == TURNSTILE else SYMBOLS.get(op, op.removesuffix("(")).strip()


def mathml_pieces(node: Node) -> Sequence[Node | str]:
    """The texts and operands that spell this node in MathML, which a browser or a notebook sets by itself."""
    if (indexed := INDEXED_LETTER.fullmatch(node.name)) and indexed[2]:
        return [f"<msub><mi>{indexed[1]}</mi><mn>{indexed[2]}</mn></msub>"]
    if not node.args and node.op[0] != TURNSTILE:
        return [f"<mi>{html.escape(node.name or SYMBOLS.get(node.op, node.op))}</mi>"]
    return [_set_signs(piece) if isinstance(piece, str) else piece for piece in pieces(node, SYMBOLS)]


def _set_signs(text: str) -> str:
    forms = {"(": "prefix", "¬": "prefix", ")": "postfix"}
    signs = ((html.escape(sign), forms.get(sign, "infix")) for sign in text.replace(" ", ""))
    return "".join(f'<mo stretchy="false" form="{form}">{sign}</mo>' for sign, form in signs)
