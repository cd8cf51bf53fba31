"""Unification with a trail, so that a failed branch is undone in place. It has the occurs check."""

from collections.abc import Iterator

from cons.core import ConsPair

from ncdp.rules.kernel import nodes
from ncdp.rules.kernel.tree import VARIABLE_TYPES, State, Term
from ncdp.rules.search import terms
from ncdp.rules.search.terms import Cache

_MAX_CACHED = 200_000
_CONSTANTS = {id(nodes.TRUE): terms.TRUE, id(nodes.FALSE): terms.FALSE, id(nodes.EMPTY): ()}
"""The vocabulary's constants are bound from the start, each to its plain term."""


def cons(head: Term, tail: Term) -> Term:
    """The tuple with this first item and these others. kanren's `cons` makes the same term."""
    if type(tail) is tuple:
        return (head, *tail)
    pair = object.__new__(ConsPair)
    pair.car, pair.cdr = head, tail
    return pair


def _parts(term: Term) -> tuple[Term, ...] | list[Term] | None:
    kind = type(term)
    if kind is tuple or kind is list:
        parts: tuple[Term, ...] = term
        return parts
    return (term.car, term.cdr) if kind is ConsPair else None


class Bindings:
    """`values` has each bound variable's term, by the variable's `id`. A variable in `holes` stays, where two meet."""

    def __init__(self, state: State) -> None:
        self.values: dict[int, Term] = _CONSTANTS | {id(variable): term for variable, term in state.items()}
        self.trail: list[Term] = []
        self.holes: dict[int, Term] = {}
        self._known: dict[int, Term] = {}  # tuples without any variable
        self._likeness: Cache[int] = {}
        self._classes: dict[object, int] = {}

    def walk(self, term: Term) -> Term:
        values = self.values
        while id(term) in values:
            term = values[id(term)]
        return term

    def undo(self, mark: int) -> None:
        values, trail = self.values, self.trail
        while len(trail) > mark:
            del values[id(trail.pop())]

    def unify(self, left: Term, right: Term) -> bool:
        """What it has bound when it fails is the caller's to undo."""
        pairs = [(left, right)]
        while pairs:
            one, other = pairs.pop()
            one, other = self.walk(one), self.walk(other)
            if one is other:
                continue
            if type(other) in VARIABLE_TYPES and (type(one) not in VARIABLE_TYPES or id(one) in self.holes):
                one, other = other, one
            if type(one) in VARIABLE_TYPES:
                if _parts(other) and any(one is inner for inner in self.unknowns(other)):
                    return False
                self.values[id(one)] = other
                self.trail.append(one)
            elif type(one) is ConsPair or type(other) is ConsPair:
                first, second = _split(one), _split(other)
                if first is None or second is None:
                    return False
                pairs += [(first[1], second[1]), (first[0], second[0])]
            elif type(one) is type(other) and type(one) in (tuple, list):
                if len(one) != len(other):
                    return False
                pairs += zip(reversed(one), reversed(other), strict=True)
            elif one != other:
                return False
        return True

    def unknowns(self, root: Term) -> Iterator[Term]:
        """The unbound variables, from left to right."""
        stack, seen, known = [root], set(), self._known
        while stack:
            term = self.walk(stack.pop())
            if type(term) in VARIABLE_TYPES:
                yield term
            elif id(term) not in known and (parts := _parts(term)) and id(term) not in seen:
                seen.add(id(term))
                stack += reversed(parts)

    def unknown(self, term: Term) -> Term | None:
        return next(self.unknowns(term), None)

    def value(self, root: Term) -> Term:
        """The term with each bound variable replaced."""
        root, known = self.walk(root), self._known
        if len(known) > _MAX_CACHED:
            for cache in (known, self._likeness, self._classes):
                cache.clear()
        made: dict[int, Term] = {}
        stack = [root]
        while stack:
            term = stack[-1]
            if id(term) not in made and id(term) not in known and (parts := _parts(term)) is not None:
                parts = [self.walk(part) for part in parts]
                if missing := [p for p in parts if id(p) not in made and id(p) not in known and _parts(p)]:
                    stack += missing
                    continue
                made[id(term)] = self._rebuilt(term, [made.get(id(part), part) for part in parts])
            stack.pop()
        return made.get(id(root), root)

    def _rebuilt(self, term: Term, parts: list[Term]) -> Term:
        if type(term) is ConsPair:
            term = cons(*parts)
        elif any(new is not old for new, old in zip(parts, term, strict=True)):
            term = type(term)(parts)
        if type(term) is tuple and all(map(self._is_known, term)):
            self._known[id(term)] = term
        return term

    def _is_known(self, value: Term) -> bool:
        return id(value) in self._known or (type(value) not in VARIABLE_TYPES and not _parts(value))

    def are_alike(self, left: Term, right: Term) -> bool:
        """Whether two known terms are equal but for the order of operands."""
        left, right = self.value(left), self.value(right)
        if terms.is_junction(left) and terms.is_junction(right):
            return terms.folded(left, self._class, self._likeness) == terms.folded(right, self._class, self._likeness)
        return bool(left == right)

    def _class(self, term: Term, operands: list[int]) -> int:
        return self._classes.setdefault((term[0], *sorted(operands)) if operands else repr(term), len(self._classes))


def _split(term: Term) -> tuple[Term, Term] | None:
    if type(term) is ConsPair:
        return term.car, term.cdr
    return (term[0], term[1:]) if type(term) in (tuple, list) and term else None
