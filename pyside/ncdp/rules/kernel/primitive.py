"""Primitive goals: the only places where a relation touches a node or a set.

Each is one Python expression. kanren's interpreter evaluates it, and the compiler pastes it in, so the two
cannot mean different things. Primitives run forwards: their inputs must be known when they are reached.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations, count
from operator import and_, attrgetter, or_
from typing import Any, Literal

from kanren import var
from unification import isvar, reify, unify

from ncdp.rules.kernel.nodes import Node, members, shared_variables

Term = Any
State = dict[Any, Any]
Goal = Callable[[State], Iterator[State]]
Relation = Callable[..., Goal]

STORE = var()
"""While a relation is interpreted, this variable holds the `Store`."""
RECORDING = var()
"""While a relation is compiled, this variable holds the primitive goals met so far."""
MAX_GROUPED = 8
_serials = count()


def _groups(nodes: tuple[Node, ...]) -> Iterator[tuple[Node, ...]]:
    """The subsequences that are not empty. Of a long sequence: single nodes, all but one, and all."""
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


NAMESPACE: dict[str, Any] = {
    "reduce": reduce,
    "and_": and_,
    "or_": or_,
    "members": members,
    "shared_variables": shared_variables,
    "groups": _groups,
    "remove": _remove,
    "SETS": {name: attrgetter(name) for name in ("delta0", "delta1", "literals")},
}


@dataclass(frozen=True)
class Primitive:
    """A goal constructor. In `expression`, {0}, {1}... are the inputs and `store` is the `Store`.

    A "test" holds if the expression is true. The other modes take one more argument, which is unified with
    the expression's value ("function"), with its value unless that is None ("partial"), or with each of its
    elements in turn ("each").
    """

    name: str
    mode: Literal["test", "function", "partial", "each"]
    inputs: int
    expression: str

    @cached_property
    def evaluate(self) -> Callable[..., Any]:
        names = [f"x{index}" for index in range(self.inputs)]
        function: Callable[..., Any] = eval(
            f"lambda store, {', '.join(names)}: {self.expression.format(*names)}", NAMESPACE
        )
        return function

    def __call__(self, *arguments: Term) -> "PrimitiveGoal":
        arity = self.inputs + (self.mode != "test")
        if len(arguments) != arity:
            raise TypeError(f"{self.name} takes {arity} arguments, not {len(arguments)}")
        return PrimitiveGoal(self, arguments, next(_serials))


@dataclass(frozen=True, eq=False)
class PrimitiveGoal:
    """`serial` gives the order in which goals were written, which kanren's answers do not keep."""

    primitive: Primitive
    arguments: tuple[Term, ...]
    serial: int

    def __call__(self, state: State) -> Iterator[State]:
        if RECORDING in state:
            yield {**state, RECORDING: (*state[RECORDING], self)}
            return
        primitive = self.primitive
        inputs = reify(self.arguments[: primitive.inputs], state)
        if _has_variable(inputs):
            raise ValueError(f"an input of {primitive.name} is not known yet: goals run in the order written")
        value = primitive.evaluate(state[STORE], *inputs)
        if primitive.mode == "test":
            yield from [state] if value else []
            return
        for candidate in value if primitive.mode == "each" else [] if value is None else [value]:
            extended = unify(self.arguments[-1], candidate, state)
            if extended is not False:
                yield extended


def _has_variable(terms: Iterable[Term]) -> bool:
    return any(_has_variable(term) if isinstance(term, tuple) else isvar(term) for term in terms)
