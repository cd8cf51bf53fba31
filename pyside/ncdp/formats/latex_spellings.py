"""What LaTeX adds to the spellings of infix."""

import re

from ncdp.formats.source import Source
from ncdp_translations import latex
from ncdp_translations.latex import GREEK_LETTERS, GREEK_VARIANTS

SPELLINGS = {
    "not": r"\sim \overline \bar \enot",
    "and": r"\& \with \eand",
    "or": r"\eor",
    "false": r"\ered",
    "xor": r"\veebar",
    "implies": r"\longrightarrow \Longrightarrow \eif",
    "implied": r"\gets \longleftarrow \Longleftarrow \impliedby",
    "iff": r"\longleftrightarrow \Longleftrightarrow \eiff",
    "differs": r"\nleftrightarrow \not\equiv \not\leftrightarrow",
    "tight differs": r"\neq \ne \nLeftrightarrow \not\Leftrightarrow",
    "nand": r"\uparrow \barwedge",
    "nor": r"\downarrow",
    "turnstile": r"\vDash \therefore",
    "forall": r"\forall",
    "no premises": r"\emptyset \varnothing",
}
BRACKETS = {r"\{": "{", r"\}": "}", r"\lbrace": "{", r"\rbrace": "}", r"\lbrack": "[", r"\rbrack": "]"}
LAYOUT = (
    r"\$(?!(?:true|false)\b)|\\[][(),;:!> ]|\\(?:begin|end)\{(?:equation|displaymath|math|gather)\*?\}"
    r"|\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lrm]?|q?quad|enspace|boxed|(?:display|text|script)style)(?![A-Za-z])"
)
"""What says nothing about the formula."""
FONT = (
    r"\\(?:math(?:rm|it|sf|tt|bf|bin|rel)|text(?:rm|it|sf|tt|bf)?|mbox|operatorname)"
    r"\s*\{\s*(?P<text>\\?\w+)\s*\}"
)
"""Around a name or a word such as `and`."""
_ESCAPE = latex.ESCAPE
WRITTEN_NAME = (
    rf"(?P<written>\\mbox\{{(?:\\itshape (?:{_ESCAPE}|[^\\{{}}\n])++(?:\\/)?\}}|(?:{_ESCAPE})\}}(?:_\{{[\w,]+\}})?))"
)
"""A name as ncdp writes it: text in italics, or a letter that needs an escape, perhaps with a subscript."""
LETTER = rf"\\(?:var(?:{'|'.join(GREEK_VARIANTS)})|{'|'.join(GREEK_LETTERS)})(?![A-Za-z])|\\math(?:cal|bb|frak)\{{\w\}}"
_COMMAND = re.compile(r"\\(var)?([A-Za-z]+)")


def plain_name(name: str, doubled: frozenset[str]) -> str:
    """A name without LaTeX: `\\varphi_{1}` is `φ_1`.

    A letter that the text has in both its forms is `doubled`, and stays two.
    """

    def letter(command: re.Match[str]) -> str:
        if command[1] and command[2] in doubled:
            return GREEK_VARIANTS[command[2]]
        return "'" if command[2] == "prime" else GREEK_LETTERS.get(command[2], command[0])

    spelled = _COMMAND.sub(letter, name)
    return re.sub(r"[\s{}^]", "", spelled).replace("′", "'").replace("’", "'")


def written_name(source: Source, offset: int, token: str) -> str:
    """The name that a token spells, which must match `WRITTEN_NAME`."""
    text = token.removeprefix(r"\mbox{").removesuffix("}")
    if text.startswith(r"\itshape "):
        name = latex.unescape_latex(text.removeprefix(r"\itshape ").removesuffix(r"\/"))
    else:
        name = latex.unescape_latex(text.replace("}_{", "_"))
    if not name or "\n" in name or "\r" in name:
        raise source.error(offset, "an atom's name is one line that is not empty")
    return name


def doubled_letters(text: str) -> frozenset[str]:
    return frozenset(name for name in GREEK_VARIANTS if rf"\var{name}" in text and rf"\{name}" in text)
