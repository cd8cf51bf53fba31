"""The few goals that `eq` and `conde` cannot state. All others are defined from these.

Each is decided as soon as its arguments allow. Until then, its function gives the variables that it waits for.
"""

from collections.abc import Callable
from numbers import Real

from cons.core import ConsPair

from ncdp.rules.backward.bindings import Bindings
from ncdp.rules.meaning.expressions import Expression, quotient
from ncdp.rules.meaning.tree import Declaration, Relation, declared
from ncdp.rules.terms.nodes import AND, OR
from ncdp.rules.terms.plain import VARIABLE_TYPES, Sort, Term, is_literal, literal_order

Outcome = bool | list[Term]
_Decider = Callable[..., Outcome]
DECIDERS: dict[Declaration, _Decider] = {}
NUMBER = Sort.NUMBER


def _constraint(decide: _Decider, *sorts: Sort, text: str | None = None) -> Callable[[Relation], Relation]:
    """Declare a constraint.

    With three arguments, `text` computes the last from the others. With fewer, it is a test.
    """

    def declare(function: Relation) -> Relation:
        inputs = min(len(sorts), 2)
        expression = Expression(text, "test" if inputs == len(sorts) else "function", inputs) if text else None
        declaration = Declaration(function.__name__, None, sorts, inputs, expression=expression)
        DECIDERS[declaration] = decide
        return declared(function, declaration)

    return declare


def _is_unknown(term: Term) -> bool:
    return type(term) in VARIABLE_TYPES


def _head(bindings: Bindings, term: Term) -> Term:
    if type(term) is ConsPair:
        return bindings.walk(term.car)
    return bindings.walk(term[0]) if type(term) is tuple and term else None


def _differ(bindings: Bindings, left: Term, right: Term) -> Outcome:
    if left is right or ((left, right) in ((0, ()), ((), 0))):  # a rule may write 0 for the empty set
        return False
    unknown = bindings.unknown((left, right))
    if unknown is None:
        return not bindings.are_alike(left, right)
    if _is_unknown(left) or _is_unknown(right):
        return [side for side in (left, right) if _is_unknown(side)]
    heads = [_head(bindings, left), _head(bindings, right)]
    if None in heads or (not any(map(_is_unknown, heads)) and heads[0] in (AND, OR) and heads[0] != heads[1]):
        return True
    return [unknown]


def _is_name(bindings: Bindings, term: Term) -> Outcome:
    return [term] if _is_unknown(term) else type(term) is str


def _is_number(bindings: Bindings, term: Term) -> Outcome:
    return [term] if _is_unknown(term) else isinstance(term, Real)


def _is_simple(bindings: Bindings, term: Term) -> Outcome:
    head = term if _is_unknown(term) else _head(bindings, term)
    if _is_unknown(head):
        return [head]
    return head not in (AND, OR) or (type(term) is tuple and len(term) == 1)


def _precedes(bindings: Bindings, left: Term, right: Term) -> Outcome:
    if (unknown := bindings.unknown((left, right))) is not None:
        return [unknown]
    left, right = bindings.value(left), bindings.value(right)
    return is_literal(left) and is_literal(right) and literal_order(left) < literal_order(right)


def _is_less(bindings: Bindings, left: Term, right: Term) -> Outcome:
    return list(filter(_is_unknown, (left, right))) or (_are_numbers(left, right) and bool(left < right))


def _are_numbers(*numbers: Term) -> bool:
    return all(_is_unknown(number) or isinstance(number, Real) for number in numbers)


def _add(bindings: Bindings, m: Term, n: Term, total: Term) -> Outcome:
    unknowns = list(filter(_is_unknown, (m, n, total)))
    if not _are_numbers(m, n, total) or len(unknowns) > 1:
        return _are_numbers(m, n, total) and unknowns
    if _is_unknown(m) or _is_unknown(n):
        return bindings.unify(unknowns[0], total - (n if _is_unknown(m) else m))
    return bindings.unify(total, m + n)


def _multiply(bindings: Bindings, m: Term, n: Term, product: Term) -> Outcome:
    unknowns = list(filter(_is_unknown, (m, n, product)))
    if not _are_numbers(m, n, product) or len(unknowns) > 1:
        return _are_numbers(m, n, product) and unknowns
    if _is_unknown(m) or _is_unknown(n):
        factor = n if _is_unknown(m) else m
        return bindings.unify(unknowns[0], quotient(product, factor)) if factor else not product and unknowns
    return bindings.unify(product, m * n)


@_constraint(_differ, Sort.ANY, Sort.ANY, text="{0} != {1}")
def differo(a: Term, b: Term) -> Term:
    """The terms differ, and not just in the order of a conjunction's or a disjunction's operands."""


@_constraint(_is_name, Sort.ANY)
def nameo(a: Term) -> Term:
    """The term is an atom's name."""


@_constraint(_is_number, NUMBER)
def numbero(n: Term) -> Term:
    """The term is a number."""


@_constraint(_is_simple, Sort.ANY)
def simpleo(a: Term) -> Term:
    """The term is no conjunction and no disjunction."""


@_constraint(_precedes, Sort.ANY, Sort.ANY)
def precedeso(a: Term, b: Term) -> Term:
    """In a set, the literal a comes before the literal b."""


@_constraint(_is_less, NUMBER, NUMBER, text="{0} < {1}")
def lesso(m: Term, n: Term) -> Term:
    """m < n."""


@_constraint(_add, NUMBER, NUMBER, NUMBER, text="{0} + {1}")
def addo(m: Term, n: Term, total: Term) -> Term:
    """m + n = total. Any two give the third."""


@_constraint(_multiply, NUMBER, NUMBER, NUMBER, text="{0} * {1}")
def multiplyo(m: Term, n: Term, product: Term) -> Term:
    """m * n = product. Any two give the third, as an exact fraction."""
