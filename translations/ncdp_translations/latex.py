"""Formulas and a user's text in LaTeX. Text stays text, and pdflatex compiles it with its base packages."""

import re
import unicodedata
from collections.abc import Sequence

from ncdp_translations.graph import render
from ncdp_translations.spelling import INDEXED_LETTER, TURNSTILE, Node, pieces

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi "
    "psi omega"
)
_GREEK_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
"""The others look like Latin letters, and plain LaTeX has no command for them."""


def _look_up_greek_letter(command: str) -> str:
    case = "small" if command.islower() else "capital"
    return unicodedata.lookup(f"greek {case} letter {command.lower().replace('lambda', 'lamda')}")


GREEK_LETTERS = {
    command: _look_up_greek_letter(command) for name in _GREEK_NAMES.split() for command in (name, name.title())
}
GREEK_VARIANTS = {"phi": "ϕ", "theta": "ϑ", "epsilon": "ϵ", "rho": "ϱ"}
"""What `\\varphi` and the like are read as, in a text that also has the plain form."""
GREEK_COMMANDS = {GREEK_LETTERS[command]: command for command in (*_GREEK_NAMES.split(), *_GREEK_CAPITALS.split())}
GREEK_COMMANDS |= {letter: f"var{name}" for name, letter in GREEK_VARIANTS.items()}


SIGNS = {
    **{"and": r" \land ", "or": r" \lor ", "xor": r" \oplus ", "implies": r" \to ", "iff": r" \leftrightarrow "},
    **{"not": r"\neg ", "true": r"\top ", "false": r"\bot ", TURNSTILE: r"\vdash"},
}
OWN_SIGNS = {
    **{"□": r"\Box", "◇": r"\Diamond", "⊗": r"\otimes", "⊕": r"\oplus", "⊙": r"\odot", "⊖": r"\ominus"},
    **{"⊸": r"\multimap", "⊓": r"\sqcap", "⊔": r"\sqcup", "↑": r"\uparrow", "↓": r"\downarrow", "∘": r"\circ"},
    **{"•": r"\bullet", "·": r"\cdot", "×": r"\times", "⋆": r"\star", "∗": r"\ast", "∼": r"\sim", "∇": r"\nabla"},
    **{"△": r"\triangle", "≺": r"\prec", "↠": r"\twoheadrightarrow", "⊞": r"\boxplus", "⊠": r"\boxtimes"},
}
"""The commands for signs that logics often have. Some need the package amssymb."""
_DRAWN_SIGNS = {"⅋": r"\rotatebox[origin=c]{180}{\&}", "⥽": r"\mathord{-}\mkern-7mu\mathord{\ni}", "->": r"\to"}
_COMMANDS_IN_TEXT = {
    **{"\\": r"\backslash", "~": r"\sim", "^": r"\hat{\ }", "{": r"\{", "}": r"\}"},
    **{"¬": r"\neg", "∧": r"\land", "∨": r"\lor", "⊕": r"\oplus", "⊤": r"\top", "⊥": r"\bot", "≡": r"\equiv"},
    **{"→": r"\to", "←": r"\gets", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow", "⇔": r"\Leftrightarrow"},
    **{"⊃": r"\supset", "⊢": r"\vdash", "⊨": r"\models"},
    **OWN_SIGNS,
    "∼": r"\sim{}",  # so that it is not read back as ~
    **{letter: f"\\{command}" for letter, command in GREEK_COMMANDS.items()},
}
_SPELLINGS = {
    **{char: rf"\ensuremath{{{{{command}}}}}" for char, command in _COMMANDS_IN_TEXT.items()},
    **{char: "\\" + char for char in "&%$#_"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    **{"-": "{-}", '"': r"\texttt{\char34}", "`": r"\texttt{\char18}"},
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0308": '"', "\u0327": "c"}


_READINGS = {spelling: char for char, spelling in _SPELLINGS.items()}
_MARKS = {accent: mark for mark, accent in _ACCENTS.items()}
ESCAPE = "|".join(
    [*map(re.escape, _READINGS), r"\\[`'^~=\"c]\{[A-Za-z]\}", r"\{\[U\+(?:0?[0-9A-F]|10)?[0-9A-F]{4}\]\}"]
)
"""A pattern for what `escaped` writes in a character's place."""


def unescape_latex(text: str) -> str:
    """The inverse of `escape_latex`."""

    def character(escape: re.Match[str]) -> str:
        spelling = escape[0]
        if spelling.startswith("{[U+"):
            return chr(int(spelling[4:-2], 16))
        return _READINGS.get(spelling) or unicodedata.normalize("NFC", spelling[3] + _MARKS[spelling[1]])

    return re.sub(ESCAPE, character, text)


def escape_latex(text: str) -> str:
    """A user's text for LaTeX. A character that its default fonts lack is named by its code point."""
    return "".join(map(_character, text))


def _character(char: str) -> str:
    if char in _SPELLINGS or (char.isascii() and char.isprintable()):
        return _SPELLINGS.get(char, char)
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[U+{ord(char):04X}]}}"


def atom_name(name: str) -> str:
    """An atom's name in math mode.

    `p_12` gets a subscript, as in the LaTeX that ncdp reads. Any other name stays text.
    """
    if indexed := INDEXED_LETTER.fullmatch(name):
        letter = indexed[1] if indexed[1].isascii() else rf"\mbox{{{escape_latex(indexed[1])}}}"
        return f"{letter}_{{{indexed[2]}}}" if indexed[2] else letter
    return rf"\mbox{{\itshape {escape_latex(name)}\/}}"


def own_sign(sign: str, arity: int) -> str:
    """A logic's own sign in math mode. One without a known command stays text."""
    name = sign.removesuffix("(")
    known = name if name in OWN_SIGNS.values() else OWN_SIGNS.get(name) or _DRAWN_SIGNS.get(name)
    text = known or rf"\mbox{{{escape_latex(name)}}}"
    if name != sign:
        return f"{text}("
    return rf" \mathbin{{{text}}} " if arity == 2 else f"{{{text}}}" + r"\," * (arity == 1 and len(name) > 1)


def math(formula: Node, limit: int | None) -> str:
    """The formula in LaTeX's math mode. It ends in dots after about `limit` atoms, unless that is None."""
    atoms = 0

    def spelled(node: Node) -> Sequence[Node | str]:
        nonlocal atoms
        atoms += not node.args
        if limit is not None and atoms > limit:
            return [r"\ldots "]
        if node.name:
            return [atom_name(node.name)]
        parts = pieces(node, SIGNS, own_sign)
        return (
            parts if limit is None or len(node.args) <= limit else [*parts[: parts.index(node.args[limit])], r"\ldots "]
        )

    return render(formula, spelled)
