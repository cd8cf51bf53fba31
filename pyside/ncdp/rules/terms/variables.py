"""Logic variables and open lists: kanren's own, made faster."""

from itertools import count
from typing import Any

from cons.core import ConsPair
from kanren.constraints import ConstrainedVar
from unification import Var

Term = Any
_tokens = count()


class Local(Var):  # type: ignore[misc]
    """A logic variable that `fresh` made. It costs less than kanren's, and works wherever that does."""

    __slots__ = ()

    def __new__(cls) -> "Local":
        made = object.__new__(cls)
        made.token = f"_v{next(_tokens)}"
        return made

    def __eq__(self, other: object) -> bool:
        return type(other) in VARIABLE_TYPES and self.token == getattr(other, "token", None)

    def __hash__(self) -> int:
        return hash((Var, self.token))


VARIABLE_TYPES = frozenset((Var, Local, ConstrainedVar))


def fresh(count: int) -> list[Term]:
    """So many new logic variables."""
    return [Local() for _ in range(count)]


def cons(head: Term, tail: Term) -> Term:
    """The tuple with this first item and these others. kanren's `cons` makes the same term."""
    if type(tail) is tuple:
        return (head, *tail)
    pair = object.__new__(ConsPair)
    pair.car, pair.cdr = head, tail
    return pair
