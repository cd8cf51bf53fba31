"""The shortcut of a primitive goal: a Python expression that gives its answers on nodes when the inputs are known."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import combinations
from operator import and_, attrgetter, or_
from typing import Any

from ncdp.rules.terms.indexes import having, parents_sum
from ncdp.rules.terms.nodes import SET_NAMES, Node, Store, members, occurrences, shared_variables
from ncdp.rules.terms.plain import Term

MAX_GROUPED = 8


def _groups(nodes: tuple[Node, ...]) -> Iterator[tuple[Node, ...]]:
    total = len(nodes)
    for size in range(1, total + 1) if total <= MAX_GROUPED else (1, total - 1, total):
        yield from combinations(nodes, size)


def _remove(unwanted: tuple[Node, ...], nodes: tuple[Node, ...]) -> tuple[Node, ...] | None:
    rest = list(nodes)
    for node in unwanted:
        if node not in rest:
            return None
        rest.remove(node)
    return tuple(rest)


def quotient(dividend: int | Fraction, divisor: int | Fraction) -> int | Fraction | None:
    """Exact, and an `int` if it is whole."""
    if not divisor:
        return None
    exact = Fraction(dividend) / Fraction(divisor)
    return exact.numerator if exact.denominator == 1 else exact


_HELPERS = (reduce, and_, or_, members, occurrences, shared_variables, having, parents_sum, _groups, _remove, quotient)
NAMESPACE: dict[str, Any] = {"SETS": {name: attrgetter(name) for name in SET_NAMES}}
"""The names that an expression may use, besides `store`."""
NAMESPACE |= {helper.__name__.lstrip("_"): helper for helper in _HELPERS}


@dataclass(frozen=True)
class Expression:
    """The fast form of a primitive goal.

    In `text`, {0}, {1}... are the inputs. `by_set_name` is a faster text for when {0} is a set's name, unquoted.

    A "test" holds if the expression is true. The other modes take one more argument, which is unified with
    the expression's value ("function"), with its value unless that is None ("partial"), or with each of its
    elements in turn ("each").
    """

    text: str
    mode: str
    inputs: int
    by_set_name: str = ""

    @cached_property
    def _function(self) -> Callable[..., Any]:
        names = [f"x{index}" for index in range(self.inputs)]
        function: Callable[..., Any] = eval(f"lambda store, {', '.join(names)}: {self.text.format(*names)}", NAMESPACE)
        return function

    def outputs(self, store: Store | None, inputs: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
        """The further arguments of each answer: none for a test, and else one."""
        value = self._function(store, *inputs)
        if self.mode == "test":
            return iter([()] if value else [])
        return ((each,) for each in (value if self.mode == "each" else [] if value is None else [value]))
