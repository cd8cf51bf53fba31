"""The infix reader: operator precedence on an explicit stack."""

from dataclasses import dataclass

from ncdp.formats.infix_tokens import Token, tokenize
from ncdp.formats.problem import Problem
from ncdp.formats.source import Source, describe
from ncdp_translations.formula import FALSE, TRUE, Formula, Op, atom, conjunction, implies, make

_BINDING = {"open": 0, "iff": 1, "implies": 2, "implied": 2, "or": 3, "xor": 4, "and": 5, "not": 6}
_OPS: dict[str, Op] = {
    "iff": "iff",
    "implies": "implies",
    "or": "or",
    "xor": "xor",
    "and": "and",
    "not": "not",
}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_STARTS_OPERAND = ("atom", "v", "true", "false", "not", "open")


@dataclass(slots=True)
class _Pending:
    """A bracket or connective whose last operand is still being read."""

    kind: str
    token: Token
    arity: int


def read_infix(source: Source) -> Problem:
    tokens = tokenize(source)
    if len(tokens) > 1 and tokens[-2][0] == "stop":
        tokens[-2:] = [("end", "", tokens[-2][2])]
    if len(tokens) == 1:
        raise source.error(0, "there is no formula")
    tokens = _resolve_turnstiles(source, tokens)
    if any(kind == "turnstile" for kind, _, _ in tokens):
        return Problem(_sequent(source, tokens))
    return Problem(formula_of(source, tokens))


def _resolve_turnstiles(source: Source, tokens: list[Token]) -> list[Token]:
    """Read `|-` as "or not" inside brackets, and refuse it where it could be either."""
    if "|" not in source.text or not any(text == "|-" for _, text, _ in tokens):
        return tokens
    resolved: list[Token] = []
    depth = 0
    for index, token in enumerate(tokens):
        kind, text, offset = token
        depth += (kind == "open") - (kind == "close")
        if kind == "turnstile" and text == "|-":
            if depth and tokens[index + 1][2] == offset + 2:
                resolved += [("or", "|", offset), ("not", "-", offset + 1)]
                continue
            if index and tokens[index + 1][2] == offset + 2 and tokens[index + 1][0] != "end":
                raise source.error(offset, "'|-' may be a turnstile or 'or not' here: write 'A |- B' or 'A | -B'")
        resolved.append(token)
    return resolved


def _sequent(source: Source, tokens: list[Token]) -> Formula:
    """`A, B |- C` is `(A & B) => C`."""
    premises: list[Formula] = []
    start = depth = 0
    concluding = False
    for index, (kind, _, offset) in enumerate(tokens):
        depth += (kind == "open") - (kind == "close")
        if kind == "turnstile" and (depth > 0 or concluding):
            raise source.error(offset, "a sequent has one turnstile, outside all brackets")
        if depth > 0 or kind not in ("comma", "turnstile"):
            continue
        if concluding:
            raise source.error(offset, "a comma after the turnstile may mean and or or: write '&' or '|'")
        concluding = kind == "turnstile"
        if index or not concluding:
            premises.append(formula_of(source, [*tokens[start:index], ("end", tokens[index][1], offset)]))
        start = index + 1
    conclusion = FALSE if premises and start == len(tokens) - 1 else formula_of(source, tokens[start:])
    return implies(conjunction(premises), conclusion) if premises else conclusion


def formula_of(source: Source, tokens: list[Token]) -> Formula:
    operands: list[Formula] = []
    pending: list[_Pending] = []
    brackets: list[Token] = []

    def finish_tighter_than(binding: int) -> None:
        while pending and _BINDING[pending[-1].kind] > binding:
            top = pending.pop()
            args = tuple(operands[-top.arity :])
            operands[-top.arity :] = [
                implies(args[1], args[0]) if top.kind == "implied" else make(_OPS[top.kind], args)
            ]

    wants_operand = True
    for index, token in enumerate(tokens):
        kind, text, offset = token
        if wants_operand:
            if kind not in _STARTS_OPERAND:
                raise source.error(offset, f"expected a formula, found {describe(text)}")
            if kind in ("not", "open"):
                pending.append(_Pending(kind, token, 1))
                if kind == "open":
                    brackets.append(token)
            else:
                operands.append(TRUE if kind == "true" else FALSE if kind == "false" else atom(text))
                wants_operand = False
        elif kind in ("close", "end"):
            finish_tighter_than(0)
            _close(source, brackets, token)
            del pending[-1:]
        else:
            if kind == "comma" and brackets and brackets[-1][1] != "(":
                raise source.error(offset, "a comma in these brackets suggests a list: write '&' or '|'")
            kind = {"v": "or", "comma": "and"}.get(kind, kind)
            if kind not in _BINDING or kind in _STARTS_OPERAND:
                raise source.error(offset, _missing_connective(source, tokens[index - 1], token))
            finish_tighter_than(_BINDING[kind] - (kind == "xor"))
            previous = pending[-1].kind if pending else ""
            if "implied" in (kind, previous) and _BINDING.get(previous) == _BINDING[kind]:
                raise source.error(offset, "a chain of arrows with a reversed one needs brackets")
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
    elif text != (expected := _CLOSING[brackets.pop()[1]]):
        raise source.error(offset, f"expected '{expected}', found '{text}'")


def _missing_connective(source: Source, previous: Token, token: Token) -> str:
    kind, text, offset = token
    if kind == "stop":
        return "text follows the final '.': an input holds one formula"
    if "\n" in source.text[previous[2] : offset]:
        return "a second formula starts here: join the lines with a connective, or give each its own file"
    if text == "(" and previous[0] == "atom" and previous[2] + len(previous[1]) == offset:
        return f"'{previous[1]}' takes arguments, which is outside propositional logic: quote the whole atom"
    return f"expected a connective, found {describe(text)}"
