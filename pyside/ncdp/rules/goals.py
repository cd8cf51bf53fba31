"""The vocabulary in which rules are written. It is public, and docs/rules.md describes each goal.

Terms are nodes, tuples of nodes, sets of literals, kinds (`AND`, `OR`, `LITERAL`) and the names of a
node's sets (`DELTA0`, `DELTA1`, `LITERALS`). The last argument of a goal is its output, unless it is a test.
"""

import kanren
from kanren import var

from ncdp.rules.kernel.compiler import Runnable
from ncdp.rules.kernel.nodes import AND, FALSE, LITERAL, OR, TRUE
from ncdp.rules.kernel.primitive import Goal, Primitive, Relation, Term
from ncdp.rules.kernel.ruleset import definition, rule

__all__ = [
    "AND",
    "DELTA0",
    "DELTA1",
    "FALSE",
    "LITERAL",
    "LITERALS",
    "OR",
    "TRUE",
    "Goal",
    "Term",
    "absento",
    "appendo",
    "childreno",
    "complemento",
    "conde",
    "constantso",
    "containso",
    "definition",
    "differenceo",
    "differo",
    "disjointo",
    "eacho",
    "elemento",
    "eq",
    "falseo",
    "flato",
    "fresh",
    "groupo",
    "intersection_allo",
    "intersectiono",
    "joino",
    "kindo",
    "knowno",
    "lall",
    "leaveso",
    "lifto",
    "literalo",
    "mapo",
    "meetso",
    "negationo",
    "nodeo",
    "owno",
    "partitiono",
    "partso",
    "removeo",
    "rule",
    "seto",
    "severalo",
    "sharedo",
    "sizeo",
    "specialize_allo",
    "specializeo",
    "subseto",
    "subtracto",
    "trueo",
    "union_allo",
    "uniono",
    "withouto",
]  # fmt: skip

conde: Relation = kanren.conde
eq: Relation = kanren.eq
lall: Relation = kanren.lall

DELTA0, DELTA1, LITERALS = "delta0", "delta1", "literals"

# Nodes
kindo = Primitive("kindo", "function", 1, "{0}.kind")
childreno = Primitive("childreno", "function", 1, "{0}.children")
partso = Primitive("partso", "function", 2, "({1}.children if {1}.kind == {0} else ({1},))")
sizeo = Primitive("sizeo", "function", 1, "{0}.size")
flato = Primitive("flato", "test", 1, "{0}.size == 1 + len({0}.children)")
joino = Primitive("joino", "function", 2, "store.junction(store, {0}, {1})")
nodeo = Primitive("nodeo", "function", 2, "store.node({0}, {1})")
negationo = Primitive("negationo", "function", 1, "store.negation({0})")
specializeo = Primitive("specializeo", "function", 2, "store.specialize({0}, {1})")
differo = Primitive("differo", "test", 2, "{0} != {1}")

# Tuples of nodes
eacho = Primitive("eacho", "each", 1, "{0}")
groupo = Primitive("groupo", "each", 1, "groups({0})")
containso = Primitive("containso", "test", 2, "{1} in {0}")
absento = Primitive("absento", "test", 2, "{1} not in {0}")
severalo = Primitive("severalo", "test", 1, "len({0}) > 1")
appendo = Primitive("appendo", "function", 2, "{0} + {1}")
removeo = Primitive("removeo", "partial", 2, "remove({1}, {0})")
withouto = Primitive("withouto", "function", 2, "(tuple([n for n in {0} if n is not {1}]) if {1} in {0} else {0})")
lifto = Primitive("lifto", "function", 2, "store.lift({0}, {1})")
specialize_allo = Primitive("specialize_allo", "function", 2, "store.specialize_each({0}, {1})")
partitiono = Primitive(
    "partitiono",
    "function",
    2,
    "(tuple([n for n in {0} if n.variables & {1}]), tuple([n for n in {0} if not n.variables & {1}]))",
)

# Sets of literals
seto = Primitive("seto", "function", 2, "SETS[{0}]({1})")
union_allo = Primitive("union_allo", "function", 2, "reduce(or_, map(SETS[{0}], {1}), 0)")
intersection_allo = Primitive("intersection_allo", "function", 2, "reduce(and_, map(SETS[{0}], {1}))")
sharedo = Primitive("sharedo", "function", 1, "shared_variables({0})")
knowno = Primitive("knowno", "function", 2, "{1} & store.known({0})")
literalo = Primitive("literalo", "function", 1, "sum({{n.literals for n in {0} if not n.children}})")
leaveso = Primitive("leaveso", "function", 1, "tuple(map(store.leaf, members({0})))")
elemento = Primitive("elemento", "each", 1, "members({0})")
complemento = Primitive("complemento", "function", 1, "store.complements({0})")
uniono = Primitive("uniono", "function", 2, "{0} | {1}")
intersectiono = Primitive("intersectiono", "function", 2, "{0} & {1}")
differenceo = Primitive("differenceo", "function", 2, "{0} & ~{1}")
meetso = Primitive("meetso", "test", 2, "{0} & {1}")
disjointo = Primitive("disjointo", "test", 2, "not {0} & {1}")
subseto = Primitive("subseto", "test", 2, "not {0} & ~{1}")

# Numbers
subtracto = Primitive("subtracto", "function", 2, "{0} - {1}")

_mapo = Primitive("mapo", "partial", 3, "{0}.map(store, {1}, {2})")


def fresh(count: int) -> list[Term]:
    """New logic variables."""
    return [var() for _ in range(count)]


def mapo(relation: Relation, nodes: Term, *arguments: Term) -> Goal:
    """`relation(node, *further, image)` holds for each node; the last argument is the tuple of images."""
    return _mapo(Runnable.of(relation), nodes, tuple(arguments[:-1]), arguments[-1])


def trueo(node: Term, variable: Term, result: Term) -> Goal:
    """result is T(node, variable)."""
    return specializeo(node, variable, result)


def falseo(node: Term, variable: Term, result: Term) -> Goal:
    """result is F(node, variable)."""
    negative = var()
    return lall(complemento(variable, negative), specializeo(node, negative, result))


def constantso(kind: Term, neutral: Term, absorbing: Term) -> Goal:
    """The constant that a node of this kind ignores, and the one that it becomes."""
    return conde(
        [eq((kind, neutral, absorbing), (AND, TRUE, FALSE))],
        [eq((kind, neutral, absorbing), (OR, FALSE, TRUE))],
    )


def owno(kind: Term, which: Term) -> Goal:
    """The set that a node of this kind gathers from all its children: Delta-0 for `&`, Delta-1 for `|`."""
    return conde([eq((kind, which), (AND, DELTA0))], [eq((kind, which), (OR, DELTA1))])
