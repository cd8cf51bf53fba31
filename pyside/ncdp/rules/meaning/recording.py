"""The tree of a goal that is written with kanren's own `eq`, `lall` and `conde`.

kanren runs the goal on a state that records each unification and each of ncdp's goals. It interleaves its branches,
which would hide the order of the clauses. So each run lets one path through, and sees what is offered at its end.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from types import FunctionType
from typing import Any

import kanren
from cons.core import ConsPair
from unification import unify

from ncdp.rules.meaning.tree import RUNNER, All, Call, Eq, Goal, OneOf, State, Tree
from ncdp.rules.terms.plain import VARIABLE_TYPES, Local, Term, cons

_MAX_RUNS = 3_000
_END = All(())


class Path:
    """One run. At each depth, of the steps that are offered there, only that with the number in `picks` succeeds."""

    def __init__(self, picks: Sequence[int]) -> None:
        self.picks = picks
        self.offers: list[list[Any]] = []

    def is_picked(self, depth: int, step: Any, otherwise: int | None) -> bool:
        if depth == len(self.offers):
            self.offers.append([])
        self.offers[depth].append(step)
        return len(self.offers[depth]) - 1 == (self.picks[depth] if depth < len(self.picks) else otherwise)


class _Recording:
    """A state without bindings. A goal that looks into it raises an error, and so has no tree."""

    def __init__(self, path: Path, depth: int) -> None:
        self.path, self.depth = path, depth

    def after(self, step: Tree) -> State:
        return self.path.is_picked(self.depth, step, None) and _Recording(self.path, self.depth + 1)

    def get(self, variable: Term, default: Any = None) -> Callable[[Tree, State], list[State]]:
        return {RUNNER: lambda step, state: list(filter(None, [self.after(step)]))}[variable]


unify.add((object, object, _Recording), lambda left, right, state: state.after(Eq(left, right)))


def _key(step: Tree) -> object:
    return (id(step.left), id(step.right)) if isinstance(step, Eq) else id(step)


class _Recorder:
    def __init__(self, goal: Goal) -> None:
        self.goal, self.runs = kanren.lall(goal, _END), iter(range(_MAX_RUNS))
        self.choices: dict[object, OneOf] = {}

    def goals(self, picks: list[int], earlier: list[Counter[object]]) -> list[Tree]:
        """What follows these picks. A goal that then offers other steps before them, as `ifa` does, is not pure."""
        path = Path(picks)
        list(self.goal(_Recording(path, 0)))
        *before, offers = [*path.offers, []][: len(picks) + 1]
        if [Counter(map(_key, steps)) for steps in before] != earlier or next(self.runs, None) is None:
            raise ValueError("it has no tree")
        seen = [*earlier, Counter(map(_key, offers))]
        clauses = [[] if step is _END else [step, *self.goals([*picks, n], seen)] for n, step in enumerate(offers)]
        if len(clauses) == 1:
            return clauses[0]
        shared: list[Tree] = []  # the goals after a `conde` end each of its clauses
        while all(clauses) and len({_key(clause[-1]) for clause in clauses}) == 1:
            shared.insert(0, [clause.pop() for clause in clauses][0])  # noqa: RUF015
        choice = OneOf(tuple(All(tuple(clause)) for clause in clauses))
        return [self.choices.setdefault(tuple(tuple(map(_key, clause)) for clause in clauses), choice), *shared]


def record_goal(goal: Goal) -> Tree | None:
    """The tree of a goal.

    None for one that depends on what is bound already, such as `neq` or one of the user's own.
    """
    if isinstance(goal, Tree):
        return goal
    try:
        return All(tuple(_Recorder(goal).goals([], []))) if is_kanrens(goal) else None
    except Exception:
        return None


def is_kanrens(goal: Goal) -> bool:
    return isinstance(goal, FunctionType) and goal.__module__.startswith("kanren.")


def parts_of(goal: Goal) -> Iterator[Goal]:
    """The goals inside the conjunctions and disjunctions, in the order written. No call is expanded."""
    stack = [goal]
    while stack:
        part = stack.pop()
        part = record_goal(part) or part
        if isinstance(part, All | OneOf):
            stack += reversed(part.goals if isinstance(part, All) else part.clauses)
        else:
            yield part


def fill_tree(part: Any, terms: dict[int, Term]) -> Any:
    """A copy of a tree, so that it need not be recorded again. Variables whose `id` is not in `terms` are new."""
    if type(part) is tuple:
        return tuple([terms[id(item)] if id(item) in terms else fill_tree(item, terms) for item in part])
    if is_kanrens(part):
        return fill_tree(record_goal(part), terms)
    if isinstance(part, Call):
        return Call(part.declaration, fill_tree(part.arguments, terms), part.definitions)
    if isinstance(part, Eq | ConsPair):
        make, halves = (Eq, (part.left, part.right)) if isinstance(part, Eq) else (cons, (part.car, part.cdr))
        return make(*fill_tree(halves, terms))
    if isinstance(part, All | OneOf):
        return type(part)(fill_tree(part.goals if isinstance(part, All) else part.clauses, terms))
    return terms.setdefault(id(part), Local()) if type(part) in VARIABLE_TYPES else part
