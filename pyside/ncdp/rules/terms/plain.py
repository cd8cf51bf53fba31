"""Formulas as plain terms with logic variables, and the way between those and the nodes of a store.

A term is an atom's name, or ("true",), ("false",), ("not", name), ("and", ...) or ("or", ...). A set of literals is a
tuple of them, ordered by name, with the positive literal first.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from itertools import count
from typing import Any, TypeVar

from cons.core import ConsPair
from kanren.constraints import ConstrainedVar
from unification import Var

from ncdp.basics.errors import InputError
from ncdp.rules.terms import nodes
from ncdp.rules.terms.nodes import AND, OR, Node, Store, children_of, members
from ncdp_translations import formula as formulas
from ncdp_translations.formula import Formula
from ncdp_translations.graph import postorder
from ncdp_translations.literals import literal_bit

Term = Any
_tokens = count()
T = TypeVar("T")
TRUE, FALSE, NOT = ("true",), ("false",), "not"
Cache = dict[int, tuple[Term, T]]
"""By `id`, since a tuple's hash takes time linear in its tree. It holds the term, so that the `id` stays its own."""
KEYWORDS = (AND, OR, NOT, nodes.LITERAL, "true", "false", *nodes.SET_NAMES)
_LIKE_A_FORMULA = re.compile(r"[~&|!^<>=¬∧∨⊕→↔⇒⇔]|\s(and|or|xor|implies|iff)\s|^not\s|^(true|false)$")
_odd_names: set[str] = set()
"""Atoms that were written in quotes, and whose names look like formulas."""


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
    """Make this many new logic variables."""
    return [Local() for _ in range(count)]


def cons(head: Term, tail: Term) -> Term:
    """The tuple with this first item and these others. kanren's `cons` makes the same term."""
    if type(tail) is tuple:
        return (head, *tail)
    pair = object.__new__(ConsPair)
    pair.car, pair.cdr = head, tail
    return pair


class Sort(Enum):
    """What an argument is. A `VARIABLE` is the set of its positive literal; a `PAIR` is two sets.

    A `NAME` is a variable that is answered by its name. `WHICH` names a set of a node.
    """

    FORMULA = auto()
    FORMULAS = auto()
    SET = auto()
    VARIABLE = auto()
    NAME = auto()
    KIND = auto()
    WHICH = auto()
    NUMBER = auto()
    PAIR = auto()
    LABEL = auto()
    ANY = auto()


class NotATermError(InputError):
    def __init__(self, part: Term) -> None:
        cause = "is a variable that has no value" if type(part) in VARIABLE_TYPES else "is no term"
        example = f"term({part!r:.80})" if type(part) is str else 'term("p | ~q")'
        super().__init__(f"{part!r:.80} {cause}: write {example}, with term from ncdp.relations")


def admit_names(atoms: Iterable[str]) -> None:
    """Accept these names as atoms, whatever they look like, since they come from a real formula."""
    _odd_names.update(filter(_LIKE_A_FORMULA.search, atoms))


def is_name(term: Term) -> bool:
    return type(term) is str and (term in _odd_names or not _LIKE_A_FORMULA.search(term))


def is_junction(term: Term) -> bool:
    return type(term) is tuple and len(term) > 1 and type(term[0]) is str and term[0] in (AND, OR)


def is_literal(term: Term) -> bool:
    return is_name(term[1] if type(term) is tuple and len(term) == 2 and term[0] == NOT else term)


def literal_order(literal: Term) -> tuple[str, bool]:
    return (literal, False) if type(literal) is str else (literal[1], True)


def fold_term(root: Term, build: Callable[[Term, list[T]], T], cache: Cache[T] | None = None) -> T:
    """Build a value from the leaves up, without recursion. Only a conjunction or disjunction has operands."""
    made, stack = {} if cache is None else cache, [root]
    while stack:
        term = stack[-1]
        if id(term) not in made:
            operands = term[1:] if is_junction(term) else ()
            if missing := [operand for operand in operands if id(operand) not in made]:
                stack += reversed(missing)
                continue
            made[id(term)] = term, build(term, [made[id(operand)][1] for operand in operands])
        stack.pop()
    return made[id(root)][1]


class Likeness:
    """Equality up to the order of operands: two terms are alike if they have the same number."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}
        self._known: Cache[int] = {}

    def __call__(self, term: Term) -> int:
        return fold_term(term, self._number, self._known)

    def _number(self, term: Term, operands: list[int]) -> int:
        return self._numbers.setdefault((term[0], *sorted(operands)) if operands else repr(term), len(self._numbers))


def formula_of(root: Term) -> Formula:
    def build(term: Term, operands: list[Formula]) -> Formula:
        if operands:
            return formulas.junction(term[0], operands)
        if is_literal(term):
            return formulas.atom(term) if type(term) is str else ~formulas.atom(term[1])
        if term in (TRUE, FALSE):
            return formulas.constant(term == TRUE)
        raise NotATermError(term)

    return fold_term(root, build)


def names_in(values: Term) -> Iterator[str]:
    """Every string in nested tuples, the connectives included."""
    stack, seen = [values], set()
    while stack:
        value = stack.pop()
        if type(value) is str:
            yield value
        elif type(value) is tuple and id(value) not in seen:
            seen.add(id(value))
            stack += reversed(value)


class Codec:
    """The translation between plain terms and a store's nodes.

    With `simplifying`, terms are joined as the rules would.
    """

    def __init__(self, store: Store, simplifying: bool = False) -> None:
        self.store = store
        self._junction = store.join if simplifying else store.node
        self._index = {name: index for index, name in enumerate(store.atoms)}
        self._nodes: Cache[Node] = {}
        self._terms: dict[Node, Term] = {nodes.TRUE: TRUE, nodes.FALSE: FALSE}

    def __len__(self) -> int:
        return len(self._nodes) + len(self._terms)

    def _bit(self, literal: Term) -> int:
        """The bit of a literal. Raises `KeyError` for an atom that the store lacks."""
        if not is_literal(literal):
            raise NotATermError(literal)
        name, is_negative = literal_order(literal)
        return literal_bit(self._index[name], positive=not is_negative)

    def _node(self, term: Term, operands: list[Node]) -> Node:
        if operands:
            return self._junction(term[0], tuple(operands))
        if term in (TRUE, FALSE):
            return nodes.TRUE if term == TRUE else nodes.FALSE
        return self.store.leaf(self._bit(term))

    def value(self, term: Term, sort: Sort) -> Any:
        """What a primitive's expression takes for this term."""
        if sort is Sort.FORMULA:
            return fold_term(term, self._node, self._nodes)
        if sort in (Sort.FORMULAS, Sort.SET, Sort.VARIABLE, Sort.PAIR) and type(term) is not tuple:
            raise NotATermError(term)
        if sort is Sort.FORMULAS:
            return tuple([self.value(item, Sort.FORMULA) for item in term])
        if sort is Sort.PAIR:
            return tuple(self.value(item, Sort.SET) for item in term)
        return sum(set(map(self._bit, term))) if sort in (Sort.SET, Sort.VARIABLE) else term

    def term(self, value: Any, sort: Sort = Sort.ANY) -> Term:
        if sort in (Sort.SET, Sort.VARIABLE):
            return tuple(sorted(map(self._literal, members(value)), key=literal_order))
        if type(value) is tuple:
            return tuple([self.term(item, Sort.SET if sort is Sort.PAIR else Sort.ANY) for item in value])
        if type(value) is not Node:
            return value
        made = self._terms
        for node in () if value in made else postorder(value, lambda n: [c for c in children_of(n) if c not in made]):
            children = map(made.__getitem__, node.children)
            made[node] = self._literal(node.literals) if node.kind == nodes.LITERAL else (node.kind, *children)
        return made[value]

    def _literal(self, bit: int) -> Term:
        return self.store.name(bit) if bit & self.store.positives else (NOT, self.store.name(bit))
