"""Otten's list notation, such as `[[-a],[a,[[-b],[b]]]]`."""

import re
from dataclasses import dataclass, field

from ncdp.formats.problem import Problem, change_problem
from ncdp.formats.source import MINUS_SIGNS, QUOTED, UNCLOSED, Source, describe
from ncdp_translations.formula import Formula, atom, junction
from ncdp_translations.matrix import Matrix, Row

_TOKEN = re.compile(
    rf"\s+|[%#].*|/\*(?s:.*?)\*/|(?P<name>\w+|{QUOTED})|(?P<minus>[{MINUS_SIGNS}~¬])"
    rf"|(?P<mark>[\[\],|.])|(?P<other>{UNCLOSED}|.)"
)
_LITERAL_IN_MATRIX = (
    "a matrix holds clauses, and means their disjunction: [[p],[q]] is p | q, and [[p,q]] is p & q. "
    "For a list of formulas that all hold, write (A) & (B)"
)


@dataclass(slots=True)
class _List:
    offset: int
    items: list[Formula | int] = field(default_factory=list)
    parts: list[Formula] = field(default_factory=list)


def looks_like_matrix(text: str) -> bool:
    """Infix formulas may start with a square bracket too, but they use signs that lists do not."""
    tokens = (match for match in _TOKEN.finditer(text) if match.lastgroup)
    previous = next(tokens, None)
    if previous is None or previous[0] != "[":
        return False
    depth = 1
    for token in tokens:
        if token[0] == ",":
            return True
        if token.lastgroup == "other" or (token[0] == "|" and (depth == 0 or previous[0] != "]")):
            return False
        if token.lastgroup == "name" and previous.lastgroup == "name":
            return False
        depth += (token[0] == "[") - (token[0] == "]")
        previous = token
    return True


def read_matrix(source: Source) -> Problem:
    """Read a matrix. It is kept as written, unless Otten's program could not take it as it stands."""
    tokens = [(m.lastgroup, m[0], m.start()) for m in _TOKEN.finditer(source.text) if m.lastgroup]
    tokens += [("end", "", len(source.text.rstrip()))] * 2
    rows: list[Row] = []
    stack: list[_List] = []
    regular = True
    at = 0

    def expect(*texts: str) -> str:
        nonlocal at
        _, text, offset = tokens[at]
        if text not in texts:
            if not text and stack:
                raise source.error(stack[-1].offset, "this '[' is never closed")
            raise source.error(offset, f"expected {' or '.join(map(describe, texts))}, found {describe(text)}")
        at += 1
        return text

    def add_literal() -> None:
        nonlocal at
        negative = tokens[at][0] == "minus"
        kind, text, offset = tokens[at + negative]
        if kind != "name":
            raise source.error(offset, f"expected a literal or a list, found {describe(text)}")
        if text.isdecimal() and int(text[:20]) == 0:
            raise source.error(offset, "0 is no atom: false is [] and true is [[]]")
        positive = atom(text if re.match(r"\w", text) else source.unquote(offset, text, numeric_escapes=True))
        literal = ~positive if negative else positive
        stack[-1].items.append(literal)
        stack[-1].parts.append(literal)
        at += 1 + negative

    expect("[")
    stack.append(_List(tokens[0][2]))
    while True:
        if tokens[at][1] == "[":
            stack.append(_List(tokens[at][2]))
            at += 1
            continue
        if tokens[at][1] != "]" or stack[-1].items:
            if len(stack) % 2 and tokens[at][0] in ("name", "minus"):
                raise source.error(tokens[at][2], _LITERAL_IN_MATRIX)
            add_literal()
        while (mark := expect(",", "]", "|") if len(stack) % 2 else expect(",", "]")) != ",":
            if mark == "|":  # reduce/4 leaves a literal as a matrix's tail, and traces show it
                add_literal()
                expect("]")
                regular = False
            done = stack.pop()
            regular = regular and (bool(done.items) or len(stack) <= 1)
            rows.append(tuple(done.items))
            formula = junction("and" if len(stack) % 2 else "or", done.parts)
            if not stack:
                if expect(".", ""):
                    expect("")
                return change_problem(Problem(formula), matrix=Matrix(tuple(rows)) if regular else None)
            stack[-1].items.append(len(rows) - 1)
            stack[-1].parts.append(formula)
