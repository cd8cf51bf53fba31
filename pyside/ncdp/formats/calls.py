"""Connectives written as functions, as SymPy, PyEDA, z3 and Mathematica print them: `Or(And(p, q), Not(p))`."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from operator import invert, or_

from ncdp.formats import connectives
from ncdp.formats.infix_tokens import Token
from ncdp.formats.source import Source
from ncdp_translations.formula import Formula, conjunction, disjunction, iff, implies, xor

_Parts = Sequence[Formula]


def _if_then_else(*parts: Formula) -> Formula:
    return connectives.if_then_else(parts)


def _at_most_one(parts: _Parts) -> Formula:
    earlier = accumulate(parts, or_)
    return conjunction(~(some & part) for some, part in zip(earlier, parts[1:], strict=False))


_OF_ANY: dict[str, Callable[[_Parts], Formula]] = {
    "and": conjunction,
    "or": disjunction,
    "nand": connectives.not_all,
    "nor": connectives.none,
    "xor": connectives.odd,
    "xnor": connectives.even,
    **dict.fromkeys(("equivalent", "equal"), connectives.all_equal),
    "unequal": lambda parts: ~connectives.all_equal(parts),
    "onehot0": _at_most_one,
    "onehot": lambda parts: disjunction(parts) & _at_most_one(parts),
}
_OF_FIXED: dict[str, tuple[int, Callable[..., Formula]]] = {
    "not": (1, invert),
    "neg": (1, invert),
    "implies": (2, implies),
    "imp": (2, implies),
    "iff": (2, iff),
    "equiv": (2, iff),
    "eq": (2, iff),
    "ne": (2, xor),
    "ite": (3, _if_then_else),
    "if": (3, _if_then_else),
}
FUNCTIONS = frozenset({*_OF_ANY, *_OF_FIXED})


def applied(source: Source, opening: Token, parts: _Parts) -> Formula:
    """The text of `opening` is the function's name, in any letter case, and its bracket."""
    _, text, offset = opening
    name = text[:-1].lower()
    if name in _OF_ANY:
        return _OF_ANY[name](parts)
    count, build = _OF_FIXED[name]
    if count != len(parts):
        wanted = "1 argument" if count == 1 else f"{count} arguments"
        raise source.error(offset, f"{text[:-1]} takes {wanted}, not {len(parts)}")
    return build(*parts)
