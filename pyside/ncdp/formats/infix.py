"""The infix reader: operator precedence on an explicit stack."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

from ncdp.formats import advice
from ncdp.formats.connectives import apply_function
from ncdp.formats.lexer import STARTS_OPERAND, Token, depths, tokenize
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    apply_sign,
    atom,
    conjunction,
    disjunction,
    implies,
    make,
)
from ncdp_translations.language import USUAL, make_sequent

_BINDING = {
    **{"open": 0, "iff": 1, "differs": 1, "implies": 2, "implied": 2, "tight iff": 3},
    **{"or": 4, "xor": 5, "and": 6, "nand": 6, "nor": 6, "not": 8, "own prefix": 8},
    **{"tight differs": 7, "stated differs": 7, "stated equals": 7, "own infix": 7},
}
"""How tightly each kind of token binds. The `stated` ones are Lean's comparisons."""
_OPS: dict[str, Op] = {
    "iff": "iff",
    "tight iff": "iff",
    "differs": "xor",
    "tight differs": "xor",
    "stated differs": "xor",
    "stated equals": "iff",
    "implies": "implies",
    "or": "or",
    "xor": "xor",
    "and": "and",
    "not": "not",
}
_DERIVED: dict[str, Callable[[Formula, Formula], Formula]] = {
    "implied": lambda left, right: implies(right, left),
    "nand": lambda left, right: ~(left & right),
    "nor": lambda left, right: ~(left | right),
}
_MADE_OF = {"implied": ("implies",), "nand": ("not", "and"), "nor": ("not", "or"), "true": ("true",)}
_MADE_OF |= {"false": ("false",), **{kind: (op,) for kind, op in _OPS.items()}}
"""The usual connectives that a language must have, for each kind of token."""
_CONSTANTS = {"true": TRUE, "false": FALSE}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
Defined = dict[str, Formula]
"""The names that stand for formulas."""
ReadPart = Callable[[Source, list[Token], Defined], Formula]


@dataclass(slots=True)
class _Pending:
    """A bracket or connective whose last operand is still being read."""

    kind: str
    token: Token
    arity: int

    def apply(self, operands: tuple[Formula, ...]) -> Formula:
        if self.kind in _OPS:
            return make(_OPS[self.kind], operands)
        return _DERIVED[self.kind](*operands) if self.kind in _DERIVED else apply_sign(self.token[1], operands)


def infix_formula(source: Source) -> Formula:
    return parse_input(source, tokenize(source))


def parse_input(source: Source, tokens: list[Token], read_part: ReadPart | None = None) -> Formula:
    """Parse a whole input: definitions such as `s := p & q.`, and then a formula or a sequent."""
    read_part = read_part or parse_formula
    if len(tokens) > 1 and tokens[-2][0] == "stop":
        tokens = [*tokens[:-2], ("end", "", tokens[-2][2])]
    if len(tokens) == 1:
        raise source.error(0, "there is no formula")
    tokens = _resolve_turnstiles(source, tokens)
    defined: Defined = {}
    if tokens[1][0] == "define":
        tokens = _after_definitions(source, tokens, defined, read_part)
    if any(kind == "turnstile" for kind, _, _ in tokens):
        return _sequent(source, tokens, lambda part: read_part(source, part, defined))
    return read_part(source, tokens, defined)


def _after_definitions(source: Source, tokens: list[Token], defined: Defined, read_part: ReadPart) -> list[Token]:
    """Add each definition to `defined`, and give the tokens that follow the last."""
    start = 0
    used: set[str] = set()
    while tokens[start][0] == "atom" and tokens[start + 1][0] == "define":
        _, name, offset = tokens[start]
        stop = next((index for index in range(start, len(tokens)) if tokens[index][0] == "stop"), None)
        if stop is None:
            raise source.error(offset, "a definition ends with '.', and a formula must follow the last one")
        body = tokens[start + 2 : stop]
        used.update(text for kind, text, _ in body if kind == "atom")
        if name in defined or name in used:
            raise source.error(offset, f"{describe(name)} is in use already, so it cannot be defined here")
        defined[name] = read_part(source, [*body, ("end", ".", tokens[stop][2])], defined)
        start = stop + 1
    return tokens[start:]


def _resolve_turnstiles(source: Source, tokens: list[Token]) -> list[Token]:
    """Read `|-` as "or not" inside brackets, and refuse it where it could be either."""
    if "|" not in source.text or not any(text == "|-" for _, text, _ in tokens):
        return tokens
    resolved: list[Token] = []
    for index, (token, depth) in enumerate(zip(tokens, depths(tokens), strict=True)):
        kind, text, offset = token
        if kind == "turnstile" and text == "|-":
            if depth and tokens[index + 1][2] == offset + 2:
                resolved += [("or", "|", offset), ("not", "-", offset + 1)]
                continue
            if index and tokens[index + 1][2] == offset + 2 and tokens[index + 1][0] != "end":
                raise source.error(offset, "'|-' may be a turnstile or 'or not' here: write 'A |- B' or 'A | -B'")
        resolved.append(token)
    return resolved


def count_sides(tokens: list[Token]) -> tuple[int, int] | None:
    """The numbers of a sequent's premises and conclusions, or None if the tokens are no sequent."""
    kinds = [kind for kind, _, _ in tokens]
    if "turnstile" not in kinds:
        return None
    outermost = [kind for kind, depth in zip(kinds, depths(tokens), strict=True) if not depth]
    if "turnstile" not in outermost:  # `|-` in brackets is "or not"
        return None
    at = outermost.index("turnstile")
    sides = reversed(outermost[:at]), outermost[at + 1 :]
    left, right = (list(takewhile(lambda kind: kind not in ("stop", "end"), side)) for side in sides)
    return left.count("comma") + bool(left), right.count("comma") + bool(right)


def is_list(tokens: list[Token]) -> bool:
    """Whether commas join it outside all brackets. But `A, B => C` is Prolog's, or a sequent as Gentzen wrote it."""
    outermost = [token[:2] for token, depth in zip(tokens, depths(tokens), strict=True) if not depth]
    kinds = [kind for kind, _ in outermost]
    arrows = [text for kind, text in outermost if kind in ("comma", "implies", "iff")]
    is_sequent = "turnstile" in kinds or (arrows[-1:] in (["=>"], ["⇒"]) and arrows.count(arrows[-1]) == 1)
    return "comma" in kinds and not is_sequent


def _sequent(source: Source, tokens: list[Token], read: Callable[[list[Token]], Formula]) -> Formula:
    """Read `A, B |- C` as `(A & B) => C`, unless the language has sequents. Those may have several conclusions."""
    has_sequents = source.syntax.language.has_sequents
    premises: list[Formula] = []
    conclusions: list[Formula] = []
    side, start = premises, 0
    for index, ((kind, _, offset), depth) in enumerate(zip(tokens, depths(tokens), strict=True)):
        if kind == "turnstile" and (depth > 0 or side is conclusions):
            raise source.error(offset, "a sequent has one turnstile, outside all brackets")
        if depth > 0 or kind not in ("comma", "turnstile"):
            continue
        if side is conclusions and not (has_sequents or source.syntax.takes_conclusions):
            raise source.error(offset, advice.COMMA_IN_CONCLUSION)
        if index or kind == "comma":
            side.append(read([*tokens[start:index], ("end", tokens[index][1], offset)]))
        side, start = conclusions if kind == "turnstile" else side, index + 1
    if conclusions or not premises or start < len(tokens) - 1:
        conclusions.append(read(tokens[start:]))
    if has_sequents:
        return make_sequent(premises, conclusions)
    return implies(conjunction(premises), disjunction(conclusions)) if premises else disjunction(conclusions)


def _require_in_language(source: Source, kind: str, token: Token) -> None:
    language = source.syntax.language
    if language != USUAL and not language.usual.issuperset(_MADE_OF.get(kind, ())):
        raise source.error(token[2], language.describe_lack(token[1]))


def _apply_call(source: Source, opening: Token, operands: list[Formula]) -> Formula:
    """The formula of a call, which is one of the logic's own connectives or a function of another tool."""
    _, text, offset = opening
    arity = source.syntax.language.arities.get(text)
    if arity is None:
        return apply_function(source, text, offset, operands)
    if arity != len(operands):
        raise source.error(offset, f"{text[:-1]} takes {arity} argument{'s' * (arity > 1)}, not {len(operands)}")
    return apply_sign(text, tuple(operands))


def parse_formula(source: Source, tokens: list[Token], defined: Defined) -> Formula:
    """Parse one formula, in which the `defined` names stand for their formulas."""
    operands: list[Formula] = []
    pending: list[_Pending] = []
    brackets: list[Token] = []

    def finish_tighter_than(binding: int) -> None:
        while pending and _BINDING[pending[-1].kind] > binding:
            top = pending.pop()
            args = tuple(operands[-top.arity :])
            operands[-top.arity :] = [top.apply(args)]

    wants_operand = True
    for index, token in enumerate(tokens):
        kind, text, offset = token
        if wants_operand:
            if kind not in STARTS_OPERAND:
                cause = advice.on_foreign_sign(source.text, offset) or f"expected a formula, found {describe(text)}"
                raise source.error(offset, cause)
            _require_in_language(source, kind, token)
            if kind in ("not", "open", "own prefix"):
                pending.append(_Pending(kind, token, 1))
                if kind == "open":
                    brackets.append(token)
            elif kind == "own constant":
                operands.append(apply_sign(text, ()))
                wants_operand = False
            else:
                known = defined.get(text) if kind == "atom" else _CONSTANTS.get(kind)
                operands.append(atom(text) if known is None else known)
                wants_operand = False
        elif kind in ("close", "end"):
            finish_tighter_than(0)
            _close(source, brackets, token)
            if pending and len((opening := pending.pop()).token[1]) > 1:
                operands[-opening.arity :] = [_apply_call(source, opening.token, operands[-opening.arity :])]
        elif kind == "next argument":
            finish_tighter_than(0)
            if not pending:
                raise source.error(offset, "this comma is in no call")
            pending[-1].arity += 1
            wants_operand = True
        else:
            if kind == "comma" and brackets and brackets[-1][1] != "(":
                raise source.error(offset, advice.COMMA_IN_LIST)
            if kind == "comma" and source.syntax.language.has_sequents:
                raise source.error(offset, advice.COMMA_WITHOUT_TURNSTILE)
            kind = {"v": "or", "comma": "and"}.get(kind, kind)
            if kind not in _BINDING or kind in STARTS_OPERAND:
                raise source.error(offset, _missing_connective(source, tokens[index - 1], token))
            _require_in_language(source, kind, token)
            finish_tighter_than(_BINDING["own infix"])
            if pending and pending[-1].kind != "open" and "own infix" in (kind, pending[-1].kind):
                raise source.error(offset, f"'{text}' needs brackets beside '{pending[-1].token[1]}'")
            finish_tighter_than(_BINDING[kind] - (kind == "xor"))
            previous = pending[-1].kind if pending else ""
            if "implied" in (kind, previous) and _BINDING.get(previous) == _BINDING[kind]:
                raise source.error(offset, "a chain of arrows with a reversed one needs brackets")
            if kind == previous and kind in source.syntax.language.unchained:
                raise source.error(offset, source.syntax.language.describe_chain(text))
            if kind == previous and kind in ("and", "or"):
                pending[-1].arity += 1
            else:
                pending.append(_Pending(kind, token, 2))
            wants_operand = True
    return operands[0]


def _close(source: Source, brackets: list[Token], token: Token) -> None:
    kind, text, offset = token
    if kind == "end":
        if brackets:
            raise source.error(brackets[-1][2], f"this '{brackets[-1][1]}' is never closed")
    elif not brackets:
        raise source.error(offset, f"this '{text}' closes no bracket")
    elif text != (expected := _CLOSING[brackets.pop()[1][-1]]):
        raise source.error(offset, f"expected '{expected}', found '{text}'")


def _missing_connective(source: Source, previous: Token, token: Token) -> str:
    kind, text, offset = token
    if kind == "stop":
        return "text follows the final '.': an input holds one formula"
    if "\n" in source.text[previous[2] : offset]:
        return advice.SECOND_FORMULA
    if text == "(" and previous[0] == "atom" and previous[2] + len(previous[1]) == offset:
        return advice.on_arguments(source.text, previous[1], offset)
    return f"expected a connective, found {describe(text)}"
