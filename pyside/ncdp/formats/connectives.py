"""Connectives that `Formula` lacks: those of many operands, and those that other tools write as function calls."""

from collections.abc import Callable, Sequence
from functools import reduce
from itertools import accumulate, pairwise
from operator import invert, or_

from ncdp.formats.source import Source
from ncdp_translations.formula import FALSE, Formula, conjunction, disjunction, iff, implies, xor

_Parts = Sequence[Formula]


def not_all(parts: Sequence[Formula]) -> Formula:
    return ~conjunction(parts)


def none(parts: Sequence[Formula]) -> Formula:
    return ~disjunction(parts)


def odd(parts: Sequence[Formula]) -> Formula:
    """The formula that an odd number of the parts is true."""
    return reduce(xor, parts) if parts else FALSE


def even(parts: Sequence[Formula]) -> Formula:
    return ~odd(parts)


def all_equal(parts: Sequence[Formula]) -> Formula:
    return conjunction(iff(one, other) for one, other in pairwise(parts))


def if_then_else(parts: Sequence[Formula]) -> Formula:
    condition, then, otherwise = parts
    return implies(condition, then) & implies(~condition, otherwise)


def _if_then_else(*parts: Formula) -> Formula:
    return if_then_else(parts)


def _at_most_one(parts: _Parts) -> Formula:
    earlier = accumulate(parts, or_)
    return conjunction(~(some & part) for some, part in zip(earlier, parts[1:], strict=False))


_OF_ANY: dict[str, Callable[[_Parts], Formula]] = {
    "and": conjunction,
    "or": disjunction,
    "nand": not_all,
    "nor": none,
    "xor": odd,
    "xnor": even,
    **dict.fromkeys(("equivalent", "equal"), all_equal),
    "unequal": lambda parts: ~all_equal(parts),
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


def apply_function(source: Source, text: str, offset: int, parts: _Parts) -> Formula:
    """The formula of a call. Its `text` is the function's name, in any letter case, and the opening bracket."""
    name = text[:-1].lower()
    if name in _OF_ANY:
        return _OF_ANY[name](parts)
    count, build = _OF_FIXED[name]
    if count != len(parts):
        wanted = "1 argument" if count == 1 else f"{count} arguments"
        raise source.error(offset, f"{text[:-1]} takes {wanted}, not {len(parts)}")
    return build(*parts)
