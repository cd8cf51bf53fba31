"""Conventions by which connectives bind otherwise, or mean something else."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise, repeat

from ncdp.formats.lexer import SPELLINGS, Token
from ncdp.formats.misreading.conventions import AND, COMMA, Convention, join_in_brackets, split
from ncdp.formats.problem import ALL_USES
from ncdp.formats.source import Source

_ARROWS = ("implies", "implied", "iff")
_LIGHT = frozenset(
    {"->", "-->", "→", "⟶", "⊃", r"\to", r"\rightarrow", r"\supset"}
    | {"<-", "←", r"\leftarrow", "<->", "<-->", "↔", "⟷", r"\leftrightarrow"}
)
_PROLOG = frozenset({"~", "-", ",", ";", "=>", "<=>"})
_CONNECTIVES = frozenset({"not", "and", "or", "xor", "comma", "turnstile", "tight differs", *_ARROWS})
_LATEX_NEGATIONS = {spelling for spelling in SPELLINGS["not"].split() if spelling.startswith("\\")}


def conventions(source: Source, tokens: list[Token]) -> Iterator[Convention]:
    """The conventions of binding that may apply to a text.

    For most texts, one count of their signs shows that none does.
    """
    signs = Counter((kind, text) for kind, text, _ in tokens if kind in _CONNECTIVES)
    spellings = {text for _, text in signs}
    if spellings & {",", ";"}:
        yield from _lists(tokens, spellings)
    if len({text in _LIGHT for kind, text in signs if kind in _ARROWS}) == 2 and _has_mixed_arrows(tokens):
        remark = "Where two kinds of arrow meet, books bind the heavier one more loosely: add brackets"
        yield Convention(remark, regroup=_heavy_arrows_loosest)
    if sum(count for (kind, _), count in signs.items() if kind == "iff") > 1 and _has_chain(tokens):
        remark = (
            "A chain of equivalences is nested, but may mean each step: write (A <=> B) & (B <=> C), or add brackets"
        )
        yield Convention(remark, regroup=_each_step)
    if any(kind == "tight differs" for kind, _ in signs):
        remark = "A sign for 'differs from' is read as binding tightly, but books may bind it loosely: add brackets"
        yield Convention(remark, respell=_loosely_differing)
    if "~" in spellings and "\\" in source.text:
        yield from _ties(source, spellings)


def _groups(tokens: list[Token], kinds: tuple[str, ...]) -> Iterator[list[Token]]:
    """The tokens of these kinds in each pair of brackets, and last those outside all brackets."""
    stack: list[list[Token]] = [[]]
    for token in tokens:
        if token[0] == "open":
            stack.append([])
        elif token[0] == "close":
            yield stack.pop()
        elif token[0] in kinds:
            stack[-1].append(token)
    yield stack[0]


def _has_mixed_arrows(tokens: list[Token]) -> bool:
    return any(len({text in _LIGHT for _, text, _ in group}) == 2 for group in _groups(tokens, _ARROWS))


def _has_chain(tokens: list[Token]) -> bool:
    """Whether equivalences may be meant as a chain. In brackets, `a <-> b <-> c` is an ordinary way to write parity."""
    *inner, outermost = _groups(tokens, ("iff",))
    return len(outermost) > 1 or any(len(group) > 1 and group[0][1] not in _LIGHT for group in inner)


def _heavy_arrows_loosest(group: list[Token]) -> list[Token]:
    return join_in_brackets(*split(group, lambda token: token[0] in _ARROWS and token[1] not in _LIGHT))


def _each_step(group: list[Token]) -> list[Token]:
    sides, signs = split(group, lambda token: token[0] == "iff")
    steps = [join_in_brackets(list(pair), [sign]) for pair, sign in zip(pairwise(sides), signs, strict=True)]
    return join_in_brackets(steps, repeat(AND)) if steps else group


def _is_separator(token: Token) -> bool:
    return token[0] == "comma" or token[:2] == ("or", ";")


def _as_list(group: list[Token]) -> list[Token]:
    """Beside nothing looser than `&`, a comma makes a list as it is."""
    parts, _ = split(group, _is_separator)
    _, looser = split(group, lambda token: token[0] in ("or", "xor", *_ARROWS))
    return join_in_brackets(parts, repeat(AND)) if looser else group


def _as_premises(tokens: list[Token]) -> list[Token]:
    """The tokens, where `;` before a turnstile separates premises as the comma does."""
    (premises, *rest), turnstiles = split(tokens, lambda token: token[0] == "turnstile")
    parts, _ = split(premises, _is_separator)
    return (
        [*join_in_brackets(parts, repeat(COMMA)), *turnstiles, *rest[0]]
        if len(rest) == 1 and tokens[1][0] != "define"
        else tokens
    )


def _as_sequent(group: list[Token]) -> list[Token]:
    """The tokens, where `A, B => C` is a sequent whose formulas have light arrows of their own."""
    sides, arrows = split(group, lambda token: token[0] == "implies" and token[1] not in _LIGHT)
    return join_in_brackets([_as_list(sides[0]), sides[1]], arrows) if len(arrows) == 1 else group


def _lists(tokens: list[Token], spellings: set[str]) -> Iterator[Convention]:
    """The conventions by which `,` and `;` make a list.

    In Otten's syntax they are connectives, so there only `sat` is in doubt.
    """
    *_, outermost = _groups(tokens, ("comma", "or", "turnstile", *_ARROWS))
    kinds = Counter(kind for kind, _, _ in outermost)
    is_prolog = spellings <= _PROLOG and kinds["implies"] + kinds["iff"] < 2
    meaning = "',' is read as a tight and, and ';' as or"
    remark = f"{meaning}: for a list of formulas write (A) & (B), and for a sequent A, B |- C"
    if kinds["turnstile"]:
        yield Convention(f"{meaning}: separate premises with commas, outside all brackets", _as_premises, _as_list)
    elif is_prolog:
        yield Convention(remark, regroup_outermost=_as_list, uses=("sat",))
    else:
        heavy = [text for kind, text, _ in outermost if kind == "implies" and text not in _LIGHT]
        is_sequent = len(heavy) == 1 and not _is_separator(outermost[-1])
        yield Convention(remark, regroup=_as_list, uses=("sat",) if is_sequent else ALL_USES)
        if is_sequent:
            yield Convention(remark, regroup_outermost=_as_sequent)


def _loosely_differing(tokens: list[Token]) -> list[Token]:
    return [("differs" if kind == "tight differs" else kind, text, offset) for kind, text, offset in tokens]


def _ties(source: Source, spellings: set[str]) -> Iterator[Convention]:
    """The convention that `~` is LaTeX's space.

    That is likely where it touches a command, or where `\\neg` is the negation.
    """
    pattern = "~" if spellings & _LATEX_NEGATIONS else r"\\[A-Za-z]+~+"
    ties = {offset for match in re.finditer(pattern, source.text) for offset in range(*match.span())}

    def without_ties(tokens: list[Token]) -> list[Token]:
        return [token for token in tokens if token[:2] != ("not", "~") or token[2] not in ties]

    if ties:
        yield Convention("'~' is read as not, but in LaTeX it is a space: delete it, or write \\neg", without_ties)
