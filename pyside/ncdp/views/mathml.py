"""A formula as MathML, which a browser or a notebook sets by itself."""

import html
from collections.abc import Sequence

from ncdp_translations.formula import Formula, tree_size
from ncdp_translations.graph import render
from ncdp_translations.notation import symbolic
from ncdp_translations.spelling import INDEXED_LETTER, SYMBOLS, pieces

_MAX_NODES, _MAX_CHARACTERS = 120, 5_000


def mathml(formula: Formula) -> str:
    """A longer one is text, since a browser breaks no line of mathematics."""
    if tree_size(formula) > _MAX_NODES:
        return f"<code>{html.escape(symbolic(formula, _MAX_CHARACTERS))}</code>"
    return f"<math>{render(formula, _spelled)}</math>"


def _spelled(node: Formula) -> Sequence[Formula | str]:
    if (indexed := INDEXED_LETTER.fullmatch(node.name)) and indexed[2]:
        return [f"<msub><mi>{indexed[1]}</mi><mn>{indexed[2]}</mn></msub>"]
    if not node.args:
        return [f"<mi>{html.escape(node.name or SYMBOLS[node.op])}</mi>"]
    return [_sign(piece) if isinstance(piece, str) else piece for piece in pieces(node, SYMBOLS)]


def _sign(text: str) -> str:
    return "".join(f'<mo stretchy="false" form="{_form(sign)}">{sign}</mo>' for sign in text.replace(" ", ""))


def _form(sign: str) -> str:
    return {"(": "prefix", "¬": "prefix", ")": "postfix"}.get(sign, "infix")
