"""Another way to read a text."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ncdp.formats.infix import Defined, parse_formula, parse_input
from ncdp.formats.lexer import Token, depths, tokenize
from ncdp.formats.problem import ALL_USES, Use
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula

Rewrite = Callable[[list[Token]], list[Token]]


def _keep_tokens(tokens: list[Token]) -> list[Token]:
    return tokens


@dataclass(frozen=True)
class Convention:
    """Another way to read a text. Its `remark` names the cause and the remedy.

    `respell` rewrites all the tokens of the text. `regroup` adds brackets to the tokens inside one pair of brackets,
    in which each inner pair is one atom; `regroup_outermost` does so outside all brackets.
    """

    remark: str
    respell: Rewrite = _keep_tokens
    regroup: Rewrite = _keep_tokens
    regroup_outermost: Rewrite = _keep_tokens
    uses: tuple[Use, ...] = ALL_USES


def tokens_of(text: str) -> list[Token]:
    """The tokens of a text, without the last one, which marks the end. Raises `ParseError`."""
    return tokenize(Source(text, ""))[:-1]


OPEN, CLOSE, AND, COMMA = tokens_of("( ) & ,")


def split(tokens: list[Token], is_separator: Callable[[Token], bool]) -> tuple[list[list[Token]], list[Token]]:
    """The stretches between the separators that are outside brackets, and those separators."""
    parts: list[list[Token]] = [[]]
    separators = []
    for token, depth in zip(tokens, depths(tokens), strict=True):
        if not depth and is_separator(token):
            parts.append([])
            separators.append(token)
        else:
            parts[-1].append(token)
    return parts, separators


def join_in_brackets(parts: list[list[Token]], connectives: Iterable[Token]) -> list[Token]:
    """Each part in brackets, with the connectives between them."""
    if len(parts) == 1:
        return parts[0]
    tokens = [OPEN, *parts[0], CLOSE]
    for part, connective in zip(parts[1:], connectives, strict=False):
        tokens += [connective, OPEN, *part, CLOSE]
    return tokens


def read_by(conventions: list[Convention], source: Source, tokens: list[Token]) -> Formula:
    """The formula that the text is by these conventions. Raises `ParseError` if it is none."""

    def read_part(source: Source, part: list[Token], defined: Defined) -> Formula:
        def closed(group: list[Token]) -> Formula:
            for convention in conventions:
                group = convention.regroup(group)
            return parse_formula(source, [*group, part[-1]], defined)

        groups: list[list[Token]] = [[]]
        for token in part[:-1]:
            if token[0] == "open":
                groups.append([token] if token[1] in source.syntax.language.arities else [])
            elif token[0] == "close" and len(groups) > 1:
                name = f"\n{len(defined)}"  # no atom has such a name
                group = groups.pop()
                defined[name] = closed([*group, token] if group and group[0][0] == "open" else group)  # a call stays
                groups[-1].append(("atom", name, token[2]))
            else:
                groups[-1].append(token)
        for convention in conventions:
            groups[0] = convention.regroup_outermost(groups[0])
        return closed(groups[0])

    for convention in conventions:
        tokens = convention.respell(tokens)
    return parse_input(source, tokens, read_part)
