"""The S-expressions of SMT-LIB 2."""

import re
from typing import NamedTuple

from ncdp.formats.source import Source

_TOKEN = re.compile(r"""\s+|;.*|(?P<token>[()]|\|[^|]*\||"(?:[^"]|"")*+"|“[^“”]*+”|[^\s();|"]+|.)""")


class Expression(NamedTuple):
    """A word, without its bars if it `is_quoted`; or else a list of `items`."""

    offset: int
    word: str | None
    items: list["Expression"]
    is_quoted: bool = False

    @property
    def head(self) -> str | None:
        """The first word of a list, if that can be a reserved word."""
        return self.items[0].word if self.items and not self.items[0].is_quoted else None


def expressions(source: Source) -> list[Expression]:
    stack = [Expression(0, None, [])]
    for match in _TOKEN.finditer(source.text):
        text, offset = match["token"], match.start()
        if text == "(":
            stack.append(Expression(offset, None, []))
            stack[-2].items.append(stack[-1])
        elif text == ")":
            if len(stack) == 1:
                raise source.error(offset, "this ')' closes no bracket")
            stack.pop()
        elif text in ("|", '"'):
            raise source.error(offset, f"this {text} is never closed")
        elif text:
            stack[-1].items.append(Expression(offset, text[1:-1] if text[0] == "|" else text, [], text[0] == "|"))
    if len(stack) > 1:
        raise source.error(stack[1].offset, "this '(' is never closed")
    return stack[0].items
