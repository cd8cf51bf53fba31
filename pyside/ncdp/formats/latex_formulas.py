"""A formula in LaTeX's math mode, as ncdp also reads it."""

from collections.abc import Sequence

from ncdp.formats.latex_text import escaped
from ncdp_translations.formula import Formula, require_writable
from ncdp_translations.graph import render
from ncdp_translations.spelling import INDEXED_LETTER, pieces

SIGNS = {
    **{"and": r" \land ", "or": r" \lor ", "xor": r" \oplus ", "implies": r" \to ", "iff": r" \leftrightarrow "},
    **{"not": r"\neg ", "true": r"\top ", "false": r"\bot "},
}


def atom_name(name: str) -> str:
    """`p_12` gets a subscript, as in the LaTeX that ncdp reads. Any other name stays the text that it is."""
    if indexed := INDEXED_LETTER.fullmatch(name):
        letter = indexed[1] if indexed[1].isascii() else rf"\mbox{{{escaped(indexed[1])}}}"
        return f"{letter}_{{{indexed[2]}}}" if indexed[2] else letter
    return rf"\mbox{{\itshape {escaped(name)}\/}}"


def math(formula: Formula, limit: int | None = None) -> str:
    """For math mode. With a limit, it ends in dots after about so many atoms."""
    if limit is None:
        require_writable(formula)
    atoms = 0

    def spelled(node: Formula) -> Sequence[Formula | str]:
        nonlocal atoms
        atoms += not node.args
        if limit is not None and atoms > limit:
            return [r"\ldots "]
        if node.name:
            return [atom_name(node.name)]
        parts = pieces(node, SIGNS)
        return (
            parts if limit is None or len(node.args) <= limit else [*parts[: parts.index(node.args[limit])], r"\ldots "]
        )

    return render(formula, spelled)
