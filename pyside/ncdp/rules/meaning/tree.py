"""ncdp's goals. Each is a kanren goal: a function from a state to a stream of states.

It is also data, a tree that the compiler and the scheduler can read. `recording` makes such a tree of a goal that is
written with kanren's own `eq`, `lall` and `conde`, and `running` gives a tree back to kanren.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from inspect import signature
from typing import Any, ClassVar

from unification import Var

from ncdp.rules.meaning.expressions import Expression
from ncdp.rules.terms.nodes import Function
from ncdp.rules.terms.plain import Sort, Term
from ncdp_translations.synthesis.by_shape import Demand

State = Any
Goal = Callable[[State], Iterator[State]]
Relation = Callable[..., Goal]
RUNNER = Var()
"""A state may bind this to a function of a tree and a state, which then runs ncdp's goals."""
NO_LEFT_RECURSION = "before it calls itself, a relation must take an argument apart or take a step"


@dataclass(eq=False)
class Declaration:
    """A relation with a name. `body` is its definition, which is built only when a call is reached.

    The first `inputs` arguments determine the rest. Where they are known, `expression` or a rule's `runnable` gives
    those on nodes, and `compute` on plain terms. The other fields are hints for the scheduler.

    A call waits until its arguments fit one of the modes in `ready`. A mode has a sign for each:
    `+` wholly known, `?` known at its top, `_` anything, `<` unknown but counted in the size that bounds the search.
    The body's recursion must use up one of the arguments that are not `_`.

    If it `shrinks`, its last argument has no more leaves than the one at that index. `demand` gets the arguments, with
    None for those that are unknown, and says what every formula that fits the unknown input must mean.
    """

    name: str
    body: Relation | None
    sorts: tuple[Sort, ...] = ()
    inputs: int = 0
    ready: tuple[str, ...] = ()
    expression: Expression | None = None
    runnable: Any = None
    compute: Callable[..., Iterable[tuple[Term, ...]]] | None = None
    shrinks: int | None = None
    demand: Callable[..., Demand | None] | None = None
    is_users: bool = False


@dataclass(frozen=True, eq=False)
class Definitions:
    """The definitions of a rule set: as relations, and as functions on nodes.

    `changed` names those that are not bundled.
    """

    relations: Mapping[str, Relation]
    functions: Callable[[], Mapping[str, Function]]
    changed: frozenset[str]


class Tree:
    __slots__ = ()
    usual_runner: ClassVar[Callable[..., Iterator[State]]]

    def __call__(self, state: State) -> Iterator[State]:
        states: Iterable[State] = state.get(RUNNER, Tree.usual_runner)(self, state)
        return iter(states)


@dataclass(slots=True, eq=False)
class Eq(Tree):
    left: Term
    right: Term


@dataclass(slots=True, eq=False)
class All(Tree):
    goals: tuple[Goal, ...]


@dataclass(slots=True, eq=False)
class OneOf(Tree):
    clauses: tuple[All, ...]


@dataclass(slots=True, eq=False)
class Call(Tree):
    """The goal that calls a declared relation. Without `definitions`, those of its caller are in force."""

    declaration: Declaration
    arguments: tuple[Term, ...]
    definitions: Definitions | None = None

    def expand(self) -> Goal:
        assert self.declaration.body is not None, "a constraint has no definition"
        return self.declaration.body(*self.arguments)


DEFINED = Declaration("defined", None)
"""Its first argument names a definition of the rule set in force, which gets the others."""


def eq(left: Term, right: Term) -> Goal:
    """kanren's `eq`, with the occurs check: the two terms unify."""
    return Eq(left, right)


def lall(*goals: Any) -> Goal:
    """kanren's `lall`, scheduled as a whole: all of the goals hold. They may also be given as one list."""
    return All(goals if len(goals) != 1 or callable(goals[0]) else tuple(goals[0]))


def conde(*clauses: Any) -> Goal:
    """kanren's `conde`, scheduled as a whole: all goals of one of these lists hold."""
    listed = clauses[0] if len(clauses) == 1 and isinstance(clauses[0], Iterator) else clauses
    return OneOf(tuple([All(tuple(clause)) for clause in listed]))


def declared(function: Relation, declaration: Declaration) -> Relation:
    """The function that makes the calls, with the name, signature and help of this one."""
    names = list(signature(function).parameters)
    arity = len(names)

    @wraps(function)
    def call(*arguments: Term) -> Goal:
        if len(arguments) != arity:
            wanted = f"{arity} arguments ({', '.join(names)})"
            raise TypeError(f"{declaration.name} takes {wanted}, not {len(arguments)}")
        return Call(declaration, arguments)

    vars(call)["declaration"] = declaration
    return call


def name_unknown_inputs(call: Call, is_known: Callable[[Term], bool]) -> str:
    """The inputs of a call that are not known, in words: "the argument 2 (n) of divideo"."""
    declaration = call.declaration
    names = list(signature(declaration.body).parameters) if declaration.body else []
    places = [index for index, term in enumerate(call.arguments[: declaration.inputs]) if not is_known(term)]
    spelled = [f"{index + 1} ({names[index]})" if names else str(index + 1) for index in places]
    return f"the argument{'s' * (len(places) > 1)} {' and '.join(spelled)} of {declaration.name}"


def waiting(*ready: str, **hints: Any) -> Callable[[Relation], Relation]:
    """Declare a relation that waits for one of these modes."""
    return lambda body: declared(body, Declaration(body.__name__, body, ready=ready, **hints))


def primitive(
    text: str, *sorts: Sort, mode: str = "function", by_set_name: str = "", ready: tuple[str, ...] = (), **hints: Any
) -> Callable[[Relation], Relation]:
    """Declare a goal that touches a node or a set: its `Expression`, above the function that defines it."""
    inputs = len(sorts) if mode == "test" else len(sorts) - 1
    expression = Expression(text, mode, inputs, by_set_name)
    return waiting("+" * inputs, *ready, sorts=sorts, inputs=inputs, expression=expression, **hints)


def relation(body: Relation) -> Relation:
    """Put `@relation` above a relation that calls itself. Its goals are then built only when a call is reached.

    While its first argument is unknown, other goals go first.
    """
    return waiting("?", is_users=True)(body)
