"""Finding the statement in a text of Lean or Coq. Comments, imports, variables and the proof stand around it."""

import re
from dataclasses import replace
from typing import Literal, NamedTuple

from ncdp.formats.source import Source, blanked

Assistant = Literal["Lean", "Coq"]


class _Language(NamedTuple):
    comment_signs: re.Pattern[str]
    """The groups `open` and `close` are those of a comment that may nest, and `line` is a comment of one line."""
    without_meaning: re.Pattern[str]
    variables: re.Pattern[str]
    head: str
    binder: str


_LANGUAGES: dict[Assistant, _Language] = {
    "Lean": _Language(
        re.compile(r"(?P<open>/-)|(?P<close>-/)|(?P<line>(?<!<)--(?!>))"),
        re.compile(r"\s*(?:(?:import|open|namespace|universe|set_option)[^\S\n][\w. ]+|section[\w. ]*)(?=\n)"),
        re.compile(r"\s*variables?\b(?P<binders>.*)"),
        r"(?:(?:theorem|lemma)\s+[\w.']+|example)(?=[\s:({])",
        "∀",
    ),
    "Coq": _Language(
        re.compile(r'(?P<open>\(\*)|(?P<close>\*\))|"[^"]*+"'),
        re.compile(r"\s*(?:Require|From|Import|Section)\s[\w.\s]+?\.(?=\s)"),
        re.compile(r"\s*(?:Variables?|Parameters?|Context|Hypothes[ie]s|Axiom)\b(?P<binders>[^.]*+)\."),
        r"(?:(?:Theorem|Lemma|Example|Fact|Proposition|Corollary|Remark)\s+[\w.']+|Goal)(?=[\s:({])",
        r"forall\b",
    ),
}
_OVER_PROP = re.compile(r"\s*[({]?(?P<names>[\w'\s]+):\s*Prop\b\s*[)}]?")
_PROOF = re.compile(r"(?s):=.*|\.(?:\s.*)?$")
_NOT_UNDERSTOOD = re.compile(r"[%#]|^[^\S\n]*+\|(?!\|)", re.MULTILINE)
"""Infix would take these for a comment, and a proof by cases for a disjunction."""


def statement_of(source: Source) -> tuple[Source, Assistant | None, frozenset[str]]:
    """The text with only its statement left; whose it is, if anyone's; and the variables declared before it."""
    for assistant, language in _LANGUAGES.items():
        text = _without_comments(source.text, language)
        start, declarations = _after_preamble(text, language)
        head = re.compile(rf"\s*(?:{language.head}|(?={language.binder}))").match(text, start)
        if not head:
            continue
        if later := re.compile(rf"(?:\n|\.\s)[^\S\n]*+(?={language.head})").search(text, head.end()):
            raise source.error(later.end(), "this is a second statement: give each an input of its own")
        declared = frozenset(name for line in declarations for name in _propositions(source, line))
        text = _PROOF.sub("", blanked(text, 0, head.end()), count=1)
        if head[0].strip() and (stray := _NOT_UNDERSTOOD.search(text)):
            raise source.error(stray.end() - 1, f"this is not understood in a statement of {assistant}")
        return replace(source, text=text), assistant, declared
    return source, None, frozenset()


def _without_comments(text: str, language: _Language) -> str:
    """A comment that is never closed stays, so that its sign is refused."""
    pieces, copied, opened, depth = [], 0, 0, 0
    for sign in language.comment_signs.finditer(text):
        if sign.start() < copied:
            continue
        if sign.lastgroup == "open":
            opened, depth = opened if depth else sign.start(), depth + 1
            continue
        if sign.lastgroup == "close" and depth:
            depth -= 1
            start, end = opened, sign.end()
        elif sign.lastgroup == "line":
            start, end = sign.start(), text.find("\n", sign.start()) + 1 or len(text)
        else:
            continue
        if not depth:
            pieces += [text[copied:start], blanked(text[start:end], 0, end - start)]
            copied = end
    return "".join([*pieces, text[copied:]])


def _after_preamble(text: str, language: _Language) -> tuple[int, list[re.Match[str]]]:
    """Where the lines before a statement end, and those of them that declare something."""
    start, declarations = 0, []
    while line := language.without_meaning.match(text, start) or language.variables.match(text, start):
        declarations += [line] if line.re is language.variables else []
        start = line.end()
    return start, declarations


def _propositions(source: Source, declaration: re.Match[str]) -> list[str]:
    names: list[str] = []
    start, end = declaration.span("binders")
    while binder := _OVER_PROP.match(declaration.string, start, end):
        names += binder["names"].split()
        start = binder.end()
    if rest := declaration.string[start:end].lstrip():
        cause = "only variables of the type Prop are read here: put a hypothesis into the statement, as in (h : p)"
        raise source.error(end - len(rest), cause)
    return names
