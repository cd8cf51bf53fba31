"""What an unknown of each sort may be. These goals check it as it becomes known, and grow it when nothing else can.

An unknown formula is in normal form: a constant is only ever the whole formula, and each conjunction or disjunction
has two or more operands, which differ from each other and are not of its own kind.
"""

from ncdp.rules.backward.constraints import differo, nameo, numbero, precedeso
from ncdp.rules.meaning.tree import Goal, Relation, conde, eq, lall, waiting
from ncdp.rules.terms.nodes import AND, FALSE, LITERAL, OR, SET_NAMES, TRUE
from ncdp.rules.terms.plain import NOT, Sort, Term, cons, fresh


def _literal_clauses(a: Term) -> list[list[Goal]]:
    (name,) = fresh(1)
    return [[nameo(a)], [eq(a, (NOT, name)), nameo(name)]]


def _junction_clause(a: Term, kind: str) -> list[Goal]:
    first, second, others = fresh(3)
    operands = cons(first, cons(second, others))
    return [eq(a, cons(kind, operands)), _operandso(operands, OR if kind == AND else AND, ())]


@waiting("?")
def _formulao(a: Term) -> Goal:
    return conde([eq(a, TRUE)], [eq(a, FALSE)], *_literal_clauses(a), _junction_clause(a, AND), _junction_clause(a, OR))


@waiting("?")
def _operando(a: Term, kind: str) -> Goal:
    return conde(*_literal_clauses(a), _junction_clause(a, kind))


@waiting("?")
def _operandso(operands: Term, kind: str, earlier: tuple[Term, ...]) -> Goal:
    first, rest = fresh(2)
    is_new = lall([differo(first, other) for other in earlier])
    return conde(
        [eq(operands, ())],
        [eq(operands, cons(first, rest)), _operando(first, kind), is_new, _operandso(rest, kind, (*earlier, first))],
    )


@waiting("?")
def _formulaso(items: Term) -> Goal:
    first, rest = fresh(2)
    return conde([eq(items, ())], [eq(items, cons(first, rest)), _formulao(first), _formulaso(rest)])


@waiting("?")
def _seto(literals: Term, earlier: tuple[Term, ...]) -> Goal:
    first, rest = fresh(2)
    is_later = lall([precedeso(other, first) for other in earlier])
    return conde(
        [eq(literals, ())],
        [eq(literals, cons(first, rest)), conde(*_literal_clauses(first)), is_later, _seto(rest, (first,))],
    )


def _variableo(variable: Term) -> Goal:
    (name,) = fresh(1)
    return lall(eq(variable, (name,)), nameo(name))


DOMAINS: dict[Sort, Relation] = {
    Sort.FORMULA: _formulao,
    Sort.FORMULAS: _formulaso,
    Sort.SET: lambda literals: _seto(literals, ()),
    Sort.VARIABLE: _variableo,
    Sort.NAME: nameo,
    Sort.KIND: lambda kind: conde(*([eq(kind, each)] for each in (AND, OR, LITERAL, "true", "false"))),
    Sort.WHICH: lambda which: conde(*([eq(which, each)] for each in SET_NAMES)),
    Sort.NUMBER: numbero,
}
GROWING = {vars(goal)["declaration"] for goal in (_formulao, _operando, _operandso, _formulaso, _seto)}
