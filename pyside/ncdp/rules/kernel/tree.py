"""Goals as data. The compiler, the interpreter and the search on plain terms all read this one tree.

Each goal is also a kanren goal: a function from a state to a stream of states.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import wraps
from inspect import signature
from itertools import count
from typing import TYPE_CHECKING, Any

from unification import Var

if TYPE_CHECKING:
    from ncdp.rules.kernel.primitive import Expression

Term = Any
State = dict[Any, Any]
Goal = Callable[[State], Iterator[State]]
Relation = Callable[..., Goal]
_tokens = count()


class Local(Var):  # type: ignore[misc]
    """A logic variable that `fresh` made. It costs less than kanren's, and works wherever that does."""

    __slots__ = ()

    def __new__(cls) -> "Local":
        made = object.__new__(cls)
        made.token = f"_v{next(_tokens)}"
        return made


VARIABLE_TYPES = frozenset((Var, Local))
STORE = Var()
"""While TR-VLD runs a relation on its nodes, this variable holds the `Store`."""


class Sort(Enum):
    """What an argument is. A `VARIABLE` is the set of its positive literal; `WHICH` names a set of a node."""

    FORMULA = auto()
    FORMULAS = auto()
    SET = auto()
    VARIABLE = auto()
    KIND = auto()
    WHICH = auto()
    NUMBER = auto()
    PAIR = auto()
    LABEL = auto()
    ANY = auto()


@dataclass(eq=False)
class Declaration:
    """A relation with a name. `body` is its structural definition, which is built only when a call is reached.

    The first `inputs` arguments determine the rest. Where they are known, `expression` gives those on nodes, and
    `compute` on plain terms.

    On plain terms, a call waits until its arguments fit one of the modes in `ready`. A mode has a sign for each:
    `+` wholly known, `?` known at its top, `_` anything, `<` unknown but counted in the size that bounds the search.
    The body's recursion must use up one of the arguments that are not `_`.

    If it `shrinks`, its last argument has no more leaves than the one at that index.
    """

    name: str
    body: Relation | None
    sorts: tuple[Sort, ...] = ()
    inputs: int = 0
    ready: tuple[str, ...] = ()
    expression: "Expression | None" = None
    compute: Callable[..., Iterable[tuple[Term, ...]]] | None = None
    shrinks: int | None = None


class Tree:
    __slots__ = ()

    def __call__(self, state: State) -> Iterator[State]:
        if STORE in state:
            from ncdp.rules.kernel.interpreter import solutions

            return solutions(self, state)
        from ncdp.rules.search.queries import answers

        return answers(self, state)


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
    declaration: Declaration
    arguments: tuple[Term, ...]

    def expanded(self) -> Goal:
        assert self.declaration.body is not None, "a constraint has no definition"
        return self.declaration.body(*self.arguments)


def eq(left: Term, right: Term) -> Goal:
    """The two terms unify."""
    return Eq(left, right)


def lall(*goals: Any) -> Goal:
    """All of the goals hold. They may also be given as one list."""
    return All(goals if len(goals) != 1 or callable(goals[0]) else tuple(goals[0]))


def conde(*clauses: Any) -> Goal:
    """All goals of one of these lists hold. The lists are tried in the order written."""
    listed = clauses[0] if len(clauses) == 1 and isinstance(clauses[0], Iterator) else clauses
    return OneOf(tuple([All(tuple(clause)) for clause in listed]))


def fresh(count: int) -> list[Term]:
    """So many new logic variables."""
    return [Local() for _ in range(count)]


def declared(function: Relation, declaration: Declaration) -> Relation:
    """The function that makes the calls, with the name, signature and help of this one."""
    arity = len(signature(function).parameters)

    @wraps(function)
    def call(*arguments: Term) -> Goal:
        if len(arguments) != arity:
            raise TypeError(f"{declaration.name} takes {arity} arguments, not {len(arguments)}")
        return Call(declaration, arguments)

    vars(call)["declaration"] = declaration
    return call


def waiting(*ready: str, shrinks: int | None = None, sorts: tuple[Sort, ...] = ()) -> Callable[[Relation], Relation]:
    """Declare a recursive relation that waits for one of these modes."""
    return lambda body: declared(body, Declaration(body.__name__, body, sorts, ready=ready, shrinks=shrinks))


def relation(body: Relation) -> Relation:
    """Put `@relation` above a relation that calls itself. Its goals are then built only when a call is reached.

    While its first argument is unknown, other goals go first.
    """
    return waiting("?")(body)


def parts_of(goal: Goal) -> Iterator[Goal]:
    """The goals inside the conjunctions and disjunctions, in the order written. No call is expanded."""
    stack = [goal]
    while stack:
        part = stack.pop()
        if isinstance(part, All):
            stack += reversed(part.goals)
        elif isinstance(part, OneOf):
            stack += reversed(part.clauses)
        else:
            yield part
