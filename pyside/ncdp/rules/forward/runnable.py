"""A relation as a function on nodes: compiled where that is possible, and otherwise run by kanren."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from inspect import signature
from itertools import islice, product
from typing import Any

from unification import reify

from ncdp.rules.backward.queries import answers
from ncdp.rules.forward.compiler import Compiled, NotCompilableError, compile_goal
from ncdp.rules.meaning import running
from ncdp.rules.meaning.recording import fill_tree, is_kanrens, parts_of, record_goal
from ncdp.rules.meaning.tree import Call, Eq, Goal, Relation
from ncdp.rules.terms.nodes import AND, OR, Function, Store
from ncdp.rules.terms.plain import KEYWORDS, NOT, Codec, NotATermError, Sort, Term, admit_names, fresh

_OPAQUE = (Sort.FORMULA, Sort.SET, Sort.VARIABLE)
_ON_TERMS = "it writes formulas or sets as tuples or names, or has a goal such as neq that looks at them"


def needs_terms(goal: Goal, parameters: Sequence[Term], sorts: Sequence[Sort]) -> bool:
    goals, seen, typed = [goal], set(), list(zip(sorts, parameters, strict=False))
    pairs: list[tuple[Term, Term]] = []
    for part in (part for each in goals for part in parts_of(each)):
        if isinstance(part, Eq):
            pairs += _pairs(part.left, part.right)
        elif not isinstance(part, Call):
            if is_kanrens(part):
                return True
        elif part.definitions or not (part.declaration.expression or part.declaration.body):
            return True
        elif part.declaration.expression:
            typed += zip(part.declaration.sorts, part.arguments, strict=True)
            pairs += _pairs(*part.arguments) if part.declaration.name == "differo" else ()
        elif part.declaration not in seen:
            seen.add(part.declaration)
            goals.append(part.expand())
    opaque = {id(term) for sort, term in typed if sort in _OPAQUE}
    typed += [(Sort.FORMULA if id(one) in opaque or _is_formula(other) else Sort.ANY, other) for one, other in pairs]
    return any(_is_spelled_out(sort, term) for sort, term in typed)


def _pairs(left: Term, right: Term) -> Iterator[tuple[Term, Term]]:
    if type(left) is tuple and type(right) is tuple:
        for one, other in zip(left, right, strict=False):
            yield from _pairs(one, other)
    else:
        yield from ((left, right), (right, left))


def _is_formula(term: Term) -> bool:
    return type(term) is tuple and term[:1] in ((AND,), (OR,), (NOT,), ("true",), ("false",))


def _is_spelled_out(sort: Sort, term: Term) -> bool:
    if type(term) is tuple and sort not in _OPAQUE:
        return any(_is_spelled_out(Sort.FORMULA if sort is Sort.FORMULAS else Sort.ANY, item) for item in term)
    return hasattr(term, "cdr") or (sort in _OPAQUE and type(term) in (tuple, str) and term not in KEYWORDS)


class Runnable:
    """A relation whose last argument is its output. Its functions take a `Store` and the other arguments."""

    def __init__(self, relation: Relation, sorts: tuple[Sort, ...] = ()) -> None:
        self.relation, self.sorts = relation, sorts

    @staticmethod
    def of(relation: Relation) -> "Runnable":
        """The one `Runnable` of a relation. That of a function is kept on the function, and goes when that does."""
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

    def tree(self, arguments: Sequence[Term]) -> Goal:
        """The relation's goal on these arguments, as a tree for the scheduler."""
        if not isinstance(self._compiled, Compiled):
            return self.relation(*arguments)
        goal, parameters = self._goal
        tree: Goal = fill_tree(goal, dict(zip(map(id, parameters), arguments, strict=True)))
        return tree

    def interpreted_answers(self, store: Store, *inputs: Term) -> Iterator[Term]:
        if self._compiled == _ON_TERMS:
            return self._on_terms(store, inputs)
        (output,) = fresh(1)
        return running.values(self.relation(*inputs, output), output, store, isinstance(self._compiled, Compiled))

    def interpreted(self, store: Store, *inputs: Term) -> Term:
        return next(self.interpreted_answers(store, *inputs), None)

    def _on_terms(self, store: Store, inputs: Sequence[Term]) -> Iterator[Term]:
        """Where no sorts are declared, a number among the inputs is a set."""
        admit_names(store.atoms)
        codec, (output,) = Codec(store, simplifying=True), fresh(1)
        sorts = self.sorts or [*(Sort.SET if isinstance(value, int) else Sort.ANY for value in inputs), Sort.FORMULA]
        for state in answers(store.in_force, self.relation(*map(codec.term, inputs, sorts), output), {}):
            term = reify(output, state)
            try:
                yield codec.value(term, sorts[-1])
            except (NotATermError, KeyError):
                yield term  # a number, or else something that the rule's check reports

    @cached_property
    def _goal(self) -> tuple[Goal, list[Term]]:
        parameters = fresh(len(signature(self.relation).parameters))
        goal = self.relation(*parameters)
        return record_goal(goal) or goal, parameters

    @cached_property
    def _compiled(self) -> Compiled | str:
        """Or why it is not."""
        try:
            if needs_terms(*self._goal, self.sorts):
                return _ON_TERMS
            return compile_goal(self.relation, *self._goal, "return", Runnable.of)
        except (AttributeError, TypeError):
            return "it inspects its arguments in Python"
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
        """The function that gives the first answer, or None."""
        return self.interpreted if isinstance(self._compiled, str) else self._compiled.function

    @cached_property
    def answers(self) -> Function:
        """The function that yields every answer."""
        if isinstance(self._compiled, str):
            return self.interpreted_answers
        return compile_goal(self.relation, *self._goal, "yield", Runnable.of).function

    def is_copy_of(self, other: "Runnable") -> bool:
        """Whether the two compile to the same code, which calls no relation but itself."""
        if self is other:
            return True
        mine, theirs = self._compiled, other._compiled
        if isinstance(mine, str) or isinstance(theirs, str) or mine.source != theirs.source:
            return False
        return all(a is b or (a, b) == (self, other) for a, b in zip(mine.constants, theirs.constants, strict=True))

    def function(self, store: Store) -> Function:
        return self.interpreted if store.interpreted else self.first

    def images(self, store: Store, nodes: Sequence[Term], further: tuple[Term, ...]) -> Iterator[tuple[Term, ...]]:
        """Each way to take an answer for every node. Mostly only the first is asked for."""
        if (firsts := self.map(store, nodes, further)) is not None:
            yield firsts
            function = self.interpreted_answers if store.interpreted else self.answers
            yield from islice(product(*[function(store, node, *further) for node in nodes]), 1, None)

    def map(self, store: Store, nodes: Sequence[Term], further: tuple[Term, ...]) -> tuple[Term, ...] | None:
        function = self.function(store)
        if not self.sorts:
            images = tuple([function(store, node, *further) for node in nodes])
            return None if None in images else images
        table = store.tabled.setdefault((self, further), {})  # a rule may map itself, over a formula with sharing
        for node in nodes:
            if node not in table:
                table[node] = function(store, node, *further)
        images = tuple(map(table.__getitem__, nodes))
        return None if None in images else images
