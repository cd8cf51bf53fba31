"""Goals on formulas in negation normal form. Junction, specialization and the Delta sets are the rule file's."""

from ncdp.rules.backward import demands
from ncdp.rules.backward.constraints import addo, differo, nameo
from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.meaning.tree import DEFINED, Call, Goal, Relation, conde, eq, lall, primitive, waiting
from ncdp.rules.terms.nodes import AND, DELTA0, DELTA1, FALSE, LITERAL, LITERALS, OR, TRUE
from ncdp.rules.terms.plain import NOT, Sort, Term, cons, fresh
from ncdp.rules.vocabulary.lists import appendo, connectiveo, distincto, lengtho, mapo, severalo
from ncdp.rules.vocabulary.sets_and_numbers import (
    complemento,
    disjointo,
    intersectiono,
    meetso,
    oppositeo,
    sumo,
    uniono,
)

FORMULA, FORMULAS, SET, KIND, WHICH = Sort.FORMULA, Sort.FORMULAS, Sort.SET, Sort.KIND, Sort.WHICH


def _call_definition(name: str, *arguments: Term) -> Goal:
    return Call(DEFINED, (name, *arguments))


# Taking formulas apart


@primitive("{0}.kind", FORMULA, KIND, ready=("?_", "_?"))
def kindo(a: Term, kind: Term) -> Goal:
    """The formula's kind is `AND`, `OR` or `LITERAL`; that of a constant is "true" or "false"."""
    name, children = fresh(2)
    return conde(
        [eq(kind, LITERAL), nameo(a)],
        [eq(kind, LITERAL), eq(a, (NOT, name)), nameo(name)],
        [eq(kind, AND), eq(a, cons(AND, children))],
        [eq(kind, OR), eq(a, cons(OR, children))],
        [eq(kind, "true"), eq(a, TRUE)],
        [eq(kind, "false"), eq(a, FALSE)],
    )


def _leafo(a: Term) -> Goal:
    (name,) = fresh(1)
    return conde([nameo(a)], [eq(a, (NOT, name))], [eq(a, TRUE)], [eq(a, FALSE)])


@primitive("{0}.children", FORMULA, FORMULAS, ready=("?_",))
def childreno(a: Term, children: Term) -> Goal:
    """The operands of a conjunction or disjunction. A literal or a constant has none."""
    return conde([eq(a, cons(AND, children))], [eq(a, cons(OR, children))], [eq(children, ()), _leafo(a)])


@primitive("({1}.children if {1}.kind == {0} else ({1},))", KIND, FORMULA, FORMULAS, ready=("??",))
def partso(kind: Term, a: Term, parts: Term) -> Goal:
    """The parts are the formula's children if it has this kind, and else the formula alone."""
    (its_kind,) = fresh(1)
    return lall(
        kindo(a, its_kind),
        conde([eq(its_kind, kind), childreno(a, parts)], [differo(its_kind, kind), eq(parts, (a,))]),
    )


@primitive("{0}.size", FORMULA, Sort.NUMBER)
def sizeo(a: Term, n: Term) -> Goal:
    """The formula has n leaves and connectives, as a tree."""
    children, sizes, below = fresh(3)
    return lall(childreno(a, children), mapo(sizeo, children, sizes), sumo(sizes, below), addo(below, 1, n))


def flato(a: Term) -> Goal:
    """The formula is a literal, or has only literals as children."""
    children, count, size = fresh(3)
    return lall(childreno(a, children), lengtho(children, count), sizeo(a, size), addo(count, 1, size))


@primitive("occurrences({0}, {1})", FORMULA, SET, Sort.NUMBER)
def occurrenceso(a: Term, literals: Term, n: Term) -> Goal:
    """n leaves of the formula, as a tree, are among these literals."""
    kind, children, counts = fresh(3)
    return conde(
        [kindo(a, LITERAL), meetso((a,), literals), eq(n, 1)],
        [kindo(a, LITERAL), disjointo((a,), literals), eq(n, 0)],
        [
            kindo(a, kind),
            differo(kind, LITERAL),
            childreno(a, children),
            mapo(occurrenceso, children, literals, counts),
            sumo(counts, n),
        ],
    )


# Building formulas


@primitive("store.node({0}, {1})", KIND, FORMULAS, FORMULA, ready=("_",))
def nodeo(kind: Term, children: Term, a: Term) -> Goal:
    """The formula is the conjunction or disjunction with exactly these children."""
    return lall(eq(a, cons(kind, children)), connectiveo(kind))


@primitive("store.junction(store, {0}, {1})", KIND, FORMULAS, FORMULA, ready=("__?",))
def joino(kind: Term, parts: Term, a: Term) -> Goal:
    """The formula is the conjunction or disjunction of the parts, simplified by the definition "junction"."""
    return _call_definition("junction", kind, parts, a)


@primitive("store.lift({0}, {1})", KIND, FORMULAS, FORMULAS, ready=("__+",), shrinks=1)
def lifto(kind: Term, parts: Term, lifted: Term) -> Goal:
    """Each part of this kind is replaced by its children. Then duplicates go, except under `--faithful`."""
    (flat,) = fresh(1)
    return lall(_splicedo(kind, parts, flat), distincto((), flat, lifted))


@waiting("_+_", "_<+", shrinks=1, sorts=(KIND, FORMULAS, FORMULAS))
def _splicedo(kind: Term, parts: Term, flat: Term) -> Goal:
    first, rest, its_kind, children, more = fresh(5)
    return conde(
        [eq(parts, ()), eq(flat, ())],
        [
            eq(parts, cons(first, rest)),
            eq(flat, cons(first, more)),
            kindo(first, its_kind),
            differo(its_kind, kind),
            _splicedo(kind, rest, more),
        ],
        [
            eq(parts, cons(cons(kind, children), rest)),
            differo(children, ()),
            _splicedo(kind, rest, more),
            appendo(children, more, flat),
        ],
    )


@primitive("store.negation({0})", FORMULA, FORMULA)
def negationo(a: Term, b: Term) -> Goal:
    """b is the negation of a, in negation normal form."""
    kind, dual, children, negated = fresh(4)
    return conde(
        [oppositeo(a, b)],
        [eq((a, b), (TRUE, FALSE))],
        [eq((a, b), (FALSE, TRUE))],
        [
            eq(a, cons(kind, children)),
            conde([eq((kind, dual), (AND, OR))], [eq((kind, dual), (OR, AND))]),
            mapo(negationo, children, negated),
            joino(dual, negated, b),
        ],
    )


@primitive(
    "store.specialize({0}, {1})", FORMULA, SET, FORMULA, ready=("__?",), shrinks=0, demand=demands.of_specialization
)
def specializeo(a: Term, literals: Term, b: Term) -> Goal:
    """b is what is left of a once the literals are true, by the definition "specialization"."""
    return _call_definition("specialization", a, literals, b)


def where_touchedo(specialization: Relation, a: Term, literals: Term, b: Term) -> Goal:
    """The definition is asked only about formulas that mention the literals. The bundled one says so itself."""
    (own,) = fresh(1)
    touched = [meetso(own, literals), specialization(a, literals, b)]
    return lall(variableso(a, own), conde([eq(a, b), disjointo(own, literals)], touched))


@primitive("store.specialize_each({0}, {1})", FORMULAS, SET, FORMULAS, ready=("__?",), shrinks=0)
def specialize_allo(formulas: Term, literals: Term, images: Term) -> Goal:
    """Each image is what is left of its formula once the literals are true."""
    a, b, rest, more = fresh(4)
    return conde(
        [eq(formulas, ()), eq(images, ())],
        [
            eq(formulas, cons(a, rest)),
            eq(images, cons(b, more)),
            specializeo(a, literals, b),
            specialize_allo(rest, literals, more),
        ],
    )


@waiting("_+", sorts=(FORMULA, Sort.NAME, FORMULA), inputs=2)
def trueo(a: Term, variable: Term, result: Term) -> Goal:
    """result is T(a, variable): what is left of a once the variable is true."""
    return specializeo(a, variable, result)


@waiting("_+", sorts=(FORMULA, Sort.NAME, FORMULA), inputs=2)
def falseo(a: Term, variable: Term, result: Term) -> Goal:
    """result is F(a, variable): what is left of a once the variable is false."""
    (negative,) = fresh(1)
    return lall(complemento(variable, negative), specializeo(a, negative, result))


def constantso(kind: Term, neutral: Term, absorbing: Term) -> Goal:
    """The constant that a conjunction or disjunction ignores, and the one that it becomes."""
    return conde(
        [eq((kind, neutral, absorbing), (AND, TRUE, FALSE))],
        [eq((kind, neutral, absorbing), (OR, FALSE, TRUE))],
    )


# The literals of formulas


def owno(kind: Term, which: Term) -> Goal:
    """The set that a formula of this kind gathers from all its children: Delta-0 for `&`, Delta-1 for `|`."""
    return conde([eq((kind, which), (AND, DELTA0))], [eq((kind, which), (OR, DELTA1))])


@primitive("SETS[{0}]({1})", WHICH, FORMULA, SET, ready=("+?+",), by_set_name="{1}.{0}", demand=demands.of_set)
def seto(which: Term, a: Term, literals: Term) -> Goal:
    """The formula's `LITERALS` occur in it. It implies those of `DELTA0`, and each of `DELTA1` implies it."""
    kind, children, own, other = fresh(4)
    varies = differo(kind, "true"), differo(kind, "false")
    return lall(
        kindo(a, kind),
        childreno(a, children),
        conde([eq(kind, LITERAL), eq(own, (a,))], [differo(kind, LITERAL), union_allo(LITERALS, children, own)]),
        conde(
            [eq(which, LITERALS), eq(own, literals)],
            [eq(a, (kind,)), eq(literals, ()), differo(which, LITERALS)],  # a constant
            [eq(which, DELTA0), *varies, _call_definition("delta", kind, children, own, (literals, other))],
            [eq(which, DELTA1), *varies, _call_definition("delta", kind, children, own, (other, literals))],
        ),
    )


@primitive("reduce(or_, map(SETS[{0}], {1}), 0)", WHICH, FORMULAS, SET, ready=("+?+",))
def union_allo(which: Term, formulas: Term, literals: Term) -> Goal:
    """The union of that set of each formula."""
    first, rest, some, more = fresh(4)
    return conde(
        [eq(formulas, ()), eq(literals, ())],
        [
            eq(formulas, cons(first, rest)),
            seto(which, first, some),
            union_allo(which, rest, more),
            uniono(some, more, literals),
        ],
    )


@primitive("reduce(and_, map(SETS[{0}], {1}))", WHICH, FORMULAS, SET)
def intersection_allo(which: Term, formulas: Term, literals: Term) -> Goal:
    """The intersection of that set of each formula. There must be one."""
    first, rest, some, more = fresh(4)
    return conde(
        [eq(formulas, (first,)), seto(which, first, literals)],
        [
            eq(formulas, cons(first, rest)),
            severalo(formulas),
            seto(which, first, some),
            intersection_allo(which, rest, more),
            intersectiono(some, more, literals),
        ],
    )


@primitive("sum({{n.literals for n in {0} if not n.children}})", FORMULAS, SET)
def literalo(formulas: Term, literals: Term) -> Goal:
    """The set of those formulas that are literals."""
    first, rest, kind, more = fresh(4)
    starts = [eq(formulas, cons(first, rest)), kindo(first, kind)]
    return conde(
        [eq(formulas, ()), eq(literals, ())],
        [*starts, eq(kind, LITERAL), literalo(rest, more), uniono((first,), more, literals)],
        [*starts, differo(kind, LITERAL), literalo(rest, literals)],
    )


@primitive("{0}.variables", FORMULA, SET)
def variableso(a: Term, literals: Term) -> Goal:
    """Both literals of each variable of the formula."""
    occurring, complements = fresh(2)
    return lall(
        seto(LITERALS, a, occurring), complemento(occurring, complements), uniono(occurring, complements, literals)
    )


@primitive("shared_variables({0})", FORMULA, SET)
def sharedo(a: Term, literals: Term) -> Goal:
    """Both literals of each variable that is in two or more of the formula's children."""
    children, seen = fresh(2)
    return lall(childreno(a, children), _repeatedo(children, seen, literals))


@waiting("+")
def _repeatedo(formulas: Term, seen: Term, twice: Term) -> Goal:
    first, rest, own, later, later_twice, again = fresh(6)
    return conde(
        [eq(formulas, ()), eq(seen, ()), eq(twice, ())],
        [
            eq(formulas, cons(first, rest)),
            variableso(first, own),
            _repeatedo(rest, later, later_twice),
            uniono(own, later, seen),
            intersectiono(own, later, again),
            uniono(again, later_twice, twice),
        ],
    )


@primitive("{1} & store.known({0})", FORMULA, SET, SET)
def knowno(a: Term, literals: Term, known: Term) -> Goal:
    """The part of the set that step 2 knew at this place. That is all of it, except under `--faithful`."""
    return eq(literals, known)


@primitive(
    "(tuple([n for n in {0} if n.variables & {1}]), tuple([n for n in {0} if not n.variables & {1}]))",
    FORMULAS,
    SET,
    FORMULAS,
)
def partitiono(formulas: Term, variable: Term, halves: Term) -> Goal:
    """halves is the pair of the formulas that mention the variable, and those that do not."""
    first, rest, own, having, lacking = fresh(5)
    starts = [eq(formulas, cons(first, rest)), variableso(first, own), partitiono(rest, variable, (having, lacking))]
    return conde(
        [eq(formulas, ()), eq(halves, ((), ()))],
        [*starts, meetso(own, variable), eq(halves, (cons(first, having), lacking))],
        [*starts, disjointo(own, variable), eq(halves, (having, cons(first, lacking)))],
    )


@primitive("having(store, {0}, {1})", FORMULA, SET, FORMULAS)
def havingo(a: Term, variable: Term, having: Term) -> Goal:
    """having are the formula's children that mention the variable."""
    children, lacking = fresh(2)
    return lall(childreno(a, children), partitiono(children, variable, (having, lacking)))


def parents_sumo(relation: Relation, a: Term, variable: Term, total: Term) -> Goal:
    """The sum of n, where `relation(b, n)`, over the subformulas b that have a literal of the variable as a child."""
    return _parents_sumo(a, Runnable.of(relation), variable, total)


@primitive("parents_sum(store, {1}.function(store), {0}, {2})", FORMULA, Sort.ANY, SET, Sort.NUMBER)
def _parents_sumo(a: Term, relation: Relation, variable: Term, total: Term) -> Goal:
    having, totals, below, direct, own = fresh(5)
    return lall(
        havingo(a, variable, having),
        mapo(_parents_sumo, having, relation, variable, totals),
        sumo(totals, below),
        literalo(having, direct),
        conde([eq(direct, ()), eq(total, below)], [differo(direct, ()), relation(a, own), addo(below, own, total)]),
    )
