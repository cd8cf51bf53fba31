"""A relation as a function on nodes: compiled where that is possible, and else interpreted."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from inspect import signature
from typing import Any

from unification import reify

from ncdp.rules.kernel.compiler import Compiled, NotCompilableError, compiled
from ncdp.rules.kernel.nodes import AND, OR, Function, Store
from ncdp.rules.kernel.tree import STORE, VARIABLE_TYPES, Call, Eq, Goal, Relation, Sort, Term, fresh, parts_of

_CONNECTIVES = (AND, OR, "not", "true", "false")
_ON_TERMS = "it takes formulas apart or builds them as tuples"


class Runnable:
    """A relation whose last argument is its output. Its functions take a `Store` and the other arguments."""

    def __init__(self, relation: Relation, sorts: tuple[Sort, ...] = ()) -> None:
        self.relation, self.sorts = relation, sorts

    @staticmethod
    def of(relation: Relation) -> "Runnable":
        """The same one each time. That of a function is kept on the function, and goes when that does."""
        if isinstance(known := getattr(relation, "runnable", None), Runnable):
            return known
        made = Runnable(relation)
        if hasattr(relation, "__name__") and isinstance(getattr(relation, "__dict__", None), dict):
            vars(relation)["runnable"] = made
        return made

    def __reduce__(self) -> tuple[Any, ...]:
        return Runnable, (self.relation, self.sorts)

    def __call__(self, *arguments: Term) -> Goal:
        return self.relation(*arguments)

    def interpreted_answers(self, store: Store, *inputs: Term) -> Iterator[Term]:
        if self._needs_terms:
            from ncdp.rules.search.queries import answers_on_nodes

            return answers_on_nodes(self.relation, self.sorts, store, inputs)
        (output,) = fresh(1)
        return (reify(output, state) for state in self.relation(*inputs, output)({STORE: store}))

    def interpreted(self, store: Store, *inputs: Term) -> Term:
        return next(self.interpreted_answers(store, *inputs), None)

    @cached_property
    def _needs_terms(self) -> bool:
        try:
            return _needs_terms(self.relation)
        except (AttributeError, TypeError):  # it inspects its arguments
            return False

    @cached_property
    def _compiled(self) -> Compiled | str:
        """Or why it is not."""
        try:
            return _ON_TERMS if self._needs_terms else compiled(self.relation, "return", Runnable.of)
        except NotCompilableError as error:
            return str(error)

    @property
    def obstacle(self) -> str | None:
        """Why it is interpreted, or a relation that it maps over nodes is."""
        reached = [self]
        for each in reached:
            if isinstance(each._compiled, str):
                return each._compiled
            reached += [c for c in each._compiled.constants if isinstance(c, Runnable) and c not in reached]
        return None

    @cached_property
    def first(self) -> Function:
        """Gives the first answer, or None."""
        return self.interpreted if isinstance(self._compiled, str) else self._compiled.function

    @cached_property
    def answers(self) -> Function:
        """Yields every answer."""
        if isinstance(self._compiled, str):
            return self.interpreted_answers
        return compiled(self.relation, "yield", Runnable.of).function

    def is_copy_of(self, other: "Runnable") -> bool:
        """Whether the two compile to the same code, which calls no relation but itself."""
        if self is other:
            return True
        mine, theirs = self._compiled, other._compiled
        if isinstance(mine, str) or isinstance(theirs, str) or mine.source != theirs.source:
            return False
        return all(a is b or (a, b) == (self, other) for a, b in zip(mine.constants, theirs.constants, strict=True))

    def map(self, store: Store, nodes: Sequence[Term], further: tuple[Term, ...]) -> tuple[Term, ...] | None:
        function = self.interpreted if store.interpreted else self.first
        if not self.sorts:
            images = tuple([function(store, node, *further) for node in nodes])
            return None if None in images else images
        table = store.tabled.setdefault((self, further), {})  # a rule may map itself, over a formula with sharing
        for node in nodes:
            if node not in table:
                table[node] = function(store, node, *further)
        images = tuple(map(table.__getitem__, nodes))
        return None if None in images else images


def _needs_terms(relation: Relation) -> bool:
    """Nodes are opaque, so a relation that spells out a formula or a list with `cons` runs on plain terms."""
    goals, seen = [relation(*fresh(len(signature(relation).parameters)))], set()
    for part in (part for goal in goals for part in parts_of(goal)):
        if isinstance(part, Eq) and _spells_out(part.left, part.right):
            return True
        if not isinstance(part, Call):
            continue
        declaration = part.declaration
        if declaration.expression:
            typed = zip(declaration.sorts, part.arguments, strict=True)
            if any(_has_tail(term) or (sort is Sort.FORMULA and type(term) is tuple) for sort, term in typed):
                return True
        elif declaration.body is None:
            return True
        elif declaration not in seen:
            seen.add(declaration)
            goals.append(part.expanded())
    return False


def _spells_out(left: Term, right: Term) -> bool:
    if type(left) is tuple and type(right) is tuple:
        return any(map(_spells_out, left, right))
    for one, other in ((left, right), (right, left)):
        is_formula = type(other) is tuple and bool(other) and type(other[0]) is str and other[0] in _CONNECTIVES
        if _has_tail(other) or (type(one) in VARIABLE_TYPES and is_formula):
            return True
    return False


def _has_tail(term: Term) -> bool:
    return any(map(_has_tail, term)) if type(term) is tuple else hasattr(term, "cdr")
