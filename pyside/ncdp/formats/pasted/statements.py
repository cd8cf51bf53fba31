"""What stands around a formula: a text of Lean or Coq with its binders, or a wrapper of Prolog's."""

import re
from collections.abc import Collection
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from ncdp.formats.lexer import ENDS_OPERAND, STARTS_OPERAND, Token, depths
from ncdp.formats.source import Source, blank_out

_WRAPPER = re.compile(
    r"(?s)(?:\s|%[^\n]*+)*+(?P<head>(?:\?-\s*)?(?P<name>f|dp|prove|valid|taut|tautology))\((?P<body>.*)\)(?P<stop>\s*\.)?\s*"
)
_NO_PROPOSITION = "quantifiers are outside propositional logic, unless they are outermost and over Prop"
Assistant = Literal["Lean", "Coq"]


def unwrap_call(source: Source) -> Source | None:
    """The argument of `prove(...)` or the like. leanCoP's `f(...)` needs its final stop, since f may be a predicate."""
    match = _WRAPPER.fullmatch(source.text)
    if not match or (match["name"] == "f" and not match["stop"]):
        return None
    if min(accumulate((char == "(") - (char == ")") for char in match["body"]), default=0) < 0:  # `prove(a) & (b)`
        return None
    text = blank_out(source.text[: match.end("body")], 0, match.start("body"))
    if match["body"].lstrip().startswith("["):
        return replace(source, text=text)
    return replace(source, text=f"{text[: match.start('body') - 1]}({match['body']})")


def without_binders(
    source: Source, tokens: list[Token], declared: frozenset[str]
) -> tuple[list[Token], frozenset[str]]:
    """Outermost binders over `Prop` say what validity says. A hypothesis such as `(h : p → q)` becomes a premise.

    Also gives the bound names, with those that were `declared` before the statement.
    """
    unchanged = _with_atoms(tokens, declared), declared
    if not any(kind == "colon" for kind, _, _ in tokens):
        return unchanged
    levels, at = depths(tokens), 0
    premises: list[Token] = []
    bound: set[str] = set()
    while True:
        is_forall = tokens[at][0] == "forall" or tokens[at][:2] == ("atom", "forall")
        if not is_forall and at:
            turnstile = [("turnstile", "⊢", tokens[at][2])] if premises else []
            return [*premises[:-1], *turnstile, *_with_atoms(tokens[at:], declared | bound)], declared | bound
        closer = "comma" if is_forall else "colon"
        end = next((n for n in range(at, len(tokens)) if tokens[n][0] == closer and not levels[n]), None)
        if end is None:
            return unchanged
        binders = tokens[at + is_forall : end]
        if binders and binders[0][0] != "open":
            if not is_forall:
                return unchanged
            binders = [("open", "(", binders[0][2]), *binders, ("close", ")", binders[-1][2])]
        premises += _hypotheses(source, binders, bound, declared)
        at = end + 1


def _with_atoms(tokens: list[Token], bound: Collection[str]) -> list[Token]:
    """A binder shadows a constant or a connective of its name, such as `true`."""
    return [("atom" if text in bound else kind, text, offset) for kind, text, offset in tokens]


def _hypotheses(source: Source, binders: list[Token], bound: set[str], declared: frozenset[str]) -> list[Token]:
    """The types other than `Prop` in `(p q : Prop) (h : p)`, each with a comma after it. `bound` gains p and q."""
    ends = [0, *(place + 1 for place, depth in enumerate(depths(binders)) if not depth)]
    found: list[Token] = []
    for start, end in pairwise(ends):
        inner = binders[start + 1 : end - 1]
        colon = next((place for place, token in enumerate(inner) if token[0] == "colon"), None)
        if colon is None:
            raise source.error(binders[start][2], _NO_PROPOSITION)
        bound.update(text for _, text, _ in inner[colon + 1 :] if text in declared)  # so none is bound again later
        names, sort = inner[:colon], _with_atoms(inner[colon + 1 :], bound)
        if [text for _, text, _ in sort] == ["Prop"]:
            for _, name, offset in names:
                if name in bound:
                    raise source.error(offset, f"{name} is bound twice: give the second another name")
                bound.add(name)
        elif sort and all(text in bound for kind, text, _ in sort if kind == "atom"):
            found += [("open", "(", inner[colon][2]), *sort, ("close", ")", inner[-1][2]), ("comma", ",", inner[-1][2])]
        else:
            raise source.error(binders[start][2], _NO_PROPOSITION)
    return found


def as_sequent(source: Source, tokens: list[Token]) -> list[Token]:
    """The tokens of a sequent as books write it, in ncdp's form.

    Braces around it or its premises go, and premises on separate lines get commas.
    """
    if not any(kind == "turnstile" for kind, _, _ in tokens):
        return tokens
    for _ in ("around all", "around the premises"):
        if tokens[0][:2] == ("open", "{") and 0 in (levels := depths(tokens)):
            closing = levels.index(0)
            if tokens[closing + 1][0] in ("turnstile", "end"):
                tokens = [*tokens[1:closing], *tokens[closing + 1 :]]
    found = [] if tokens[0][0] == "no premises" else tokens[:1]
    for previous, token in pairwise(tokens):
        if token[0] == "turnstile" and previous[0] in ("comma", "stop"):
            found.pop()
        is_new_line = "\n" in source.text[previous[2] : token[2]]
        if is_new_line and previous[0] in ENDS_OPERAND and token[0] in STARTS_OPERAND:
            found.append(("comma", ",", token[2]))
        found.append(token)
    return found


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
        text = _PROOF.sub("", blank_out(text, 0, head.end()), count=1)
        if head[0].strip() and (stray := _NOT_UNDERSTOOD.search(text)):
            raise source.error(stray.end() - 1, f"this is not understood in a statement of {assistant}")
        return replace(source, text=text), assistant, declared
    return source, None, frozenset()


def _without_comments(text: str, language: _Language) -> str:
    """The text without its comments. One that is never closed stays, so that its sign is refused."""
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
            pieces += [text[copied:start], blank_out(text[start:end], 0, end - start)]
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
