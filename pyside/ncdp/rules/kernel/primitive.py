"""Primitive goals: the only places where a relation touches a node or a set.

Each has a structural definition, and a Python expression that gives the same answers faster when its inputs are known.
The interpreter evaluates that expression, and the compiler pastes it in.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import combinations
from operator import and_, attrgetter, or_
from typing import Any, Literal

from ncdp.rules.kernel.nodes import DELTA0, DELTA1, LITERALS, Node, Store, members, occurrences, shared_variables
from ncdp.rules.kernel.tree import Declaration, Relation, Sort, Term, declared

MAX_GROUPED = 8
SET_NAMES = (DELTA0, DELTA1, LITERALS)
Mode = Literal["test", "function", "partial", "each"]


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


_NAMESPACE: dict[str, Any] = {
    "reduce": reduce,
    "and_": and_,
    "or_": or_,
    "members": members,
    "occurrences": occurrences,
    "shared_variables": shared_variables,
    "groups": _groups,
    "remove": _remove,
    "quotient": quotient,
    "SETS": {name: attrgetter(name) for name in SET_NAMES},
}


def namespace() -> dict[str, Any]:
    """The names that an expression may use, besides `store`."""
    return dict(_NAMESPACE)


@dataclass(frozen=True)
class Expression:
    """In `text`, {0}, {1}... are the inputs. `by_set_name` is a faster text for when {0} is a set's name, unquoted.

    A "test" holds if the expression is true. The other modes take one more argument, which is unified with
    the expression's value ("function"), with its value unless that is None ("partial"), or with each of its
    elements in turn ("each").
    """

    text: str
    mode: Mode
    inputs: int
    by_set_name: str | None = None

    @cached_property
    def _function(self) -> Callable[..., Any]:
        names = [f"x{index}" for index in range(self.inputs)]
        function: Callable[..., Any] = eval(f"lambda store, {', '.join(names)}: {self.text.format(*names)}", _NAMESPACE)
        return function

    def outputs(self, store: Store | None, inputs: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
        """The further arguments of each answer: none for a test, and else one."""
        value = self._function(store, *inputs)
        if self.mode == "test":
            return iter([()] if value else [])
        return ((each,) for each in (value if self.mode == "each" else [] if value is None else [value]))


def primitive(
    text: str,
    *sorts: Sort,
    mode: Mode = "function",
    ready: tuple[str, ...] = (),
    shrinks: int | None = None,
    by_set_name: str | None = None,
) -> Callable[[Relation], Relation]:
    """Declare a goal of the vocabulary. The function below is its definition; `Declaration` explains the rest."""
    inputs = len(sorts) if mode == "test" else len(sorts) - 1
    expression = Expression(text, mode, inputs, by_set_name)
    modes = ("+" * inputs, *ready)
    return lambda body: declared(
        body, Declaration(body.__name__, body, sorts, inputs, modes, expression, None, shrinks)
    )
