"""The rules of Alexander Sakharov, "A Transformational Decision Procedure for Non-Clausal Propositional
Formulas", in the sound reading that docs/papers.md explains.

This is a rules file like any other: copy it, change it and pass
it to --rules. Below, own(B) is Delta-0 of a conjunction and Delta-1 of a disjunction.
"""

# ruff: noqa: F403, F405
from ncdp.rules.goals import *

# isort: split
from kanren import conde, eq, lall  # type: ignore[no-redef]

# Formula specialization


@definition("junction", paper="T and F, rules 1-5", example="p & true & (q & r)")
def junctiono(kind: Term, parts: Term, result: Term) -> Goal:
    """An absorbing constant removes the node, a neutral one is removed, and a lone sibling is lifted."""
    neutral, absorbing, kept, children = fresh(4)
    return lall(
        constantso(kind, neutral, absorbing),
        conde(
            [containso(parts, absorbing), eq(result, absorbing)],
            [
                absento(parts, absorbing),
                withouto(parts, neutral, kept),
                lifto(kind, kept, children),
                conde(
                    [severalo(children), nodeo(kind, children, result)],
                    [eq(children, (result,))],
                    [eq(children, ()), eq(result, neutral)],
                ),
            ],
        ),
    )


@definition("specialization", paper="T(A,V) and F(A,V)", example="(p | q) & (~p | r)")
def specializationo(a: Term, literals: Term, result: Term) -> Goal:
    """result is A once the literals are true: T(A,V) for {V}, and F(A,V) for {~V}."""
    variables, kind, literal, children, parts = fresh(5)
    return lall(
        variableso(a, variables),
        conde(
            [eq(result, a), disjointo(variables, literals)],
            [
                meetso(variables, literals),
                kindo(a, kind),
                conde(
                    [eq(kind, LITERAL), seto(LITERALS, a, literal), meetso(literal, literals), eq(result, TRUE)],
                    [eq(kind, LITERAL), seto(LITERALS, a, literal), disjointo(literal, literals), eq(result, FALSE)],
                    [
                        differo(kind, LITERAL),
                        childreno(a, children),
                        specialize_allo(children, literals, parts),
                        joino(kind, parts, result),
                    ],
                ),
            ],
        ),
    )


# Literal sets


@definition("delta", paper="Literal sets, rules 1-3", example="(p & q) | (p & r)")
def deltao(kind: Term, children: Term, literals: Term, result: Term) -> Goal:
    """result is (Delta-0, Delta-1): literals that the node implies, and literals that imply it."""
    delta0, delta1 = fresh(2)
    return lall(
        eq(result, (delta0, delta1)),
        conde(
            [eq(kind, LITERAL), eq(delta0, literals), eq(delta1, literals)],
            [eq(kind, OR), intersection_allo(DELTA0, children, delta0), union_allo(DELTA1, children, delta1)],
            [
                eq(kind, AND),
                union_allo(DELTA0, children, delta0),
                intersection_allo(DELTA1, children, delta1),
            ],
            [differo(kind, LITERAL), eq(children, ()), eq(result, (EMPTY, EMPTY))],  # a constant
        ),
    )


def own_seto(b: Term, kind: Term, which: Term, own: Term) -> Goal:
    """own is own(B), which is not empty; `which` names that set."""
    return lall(kindo(b, kind), owno(kind, which), seto(which, b, own), differo(own, EMPTY))


# Step 1


@rule("pure", step=1, paper="Step 1, Lemma 1", example="p | (q & ~r) | (~q & r)")
def pureo(a: Term, result: Term) -> Goal:
    """Literals whose complements do not occur become false."""
    occurring, complements, missing = fresh(3)
    return lall(
        seto(LITERALS, a, occurring),
        complemento(occurring, complements),
        differenceo(complements, occurring, missing),
        differo(missing, EMPTY),
        specializeo(a, missing, result),
    )


# Step 2


@rule("opposite", step=2, paper="Step 2, Theorem 1*", example="p | q | ~p")
def oppositeo(b: Term, result: Term) -> Goal:
    """B is constant when own(B) holds a literal and its complement."""
    kind, which, own, complements, neutral = fresh(5)
    return lall(
        own_seto(b, kind, which, own),
        complemento(own, complements),
        meetso(own, complements),
        constantso(kind, neutral, result),
    )


@rule("subset", step=2, paper="Step 2, Theorem 2*, second part", example="p | q | (~p & ~q)")
def subset_testo(b: Term, result: Term) -> Goal:
    """B is constant when a child consists of literals whose complements all lie in own(B)."""
    kind, which, own, complements, children, c, literals, neutral = fresh(8)
    return lall(
        own_seto(b, kind, which, own),
        complemento(own, complements),
        childreno(b, children),
        eacho(children, c),
        seto(LITERALS, c, literals),
        subseto(literals, complements),
        flato(c),
        constantso(kind, neutral, result),
    )


@rule("child-removal", step=2, paper="Step 2, Theorem 2*, first part", example="p | (p & q)")
def child_removalo(b: Term, result: Term) -> Goal:
    """A child C that is no literal goes when own(C) meets what its siblings alone give to own(B)."""
    kind, which, own, children, c, c_kind, c_which, c_own, siblings, from_siblings = fresh(10)
    return lall(
        own_seto(b, kind, which, own),
        childreno(b, children),
        conde([eq((kind, c_kind), (AND, OR))], [eq((kind, c_kind), (OR, AND))]),
        eacho(children, c),
        kindo(c, c_kind),
        owno(c_kind, c_which),
        seto(c_which, c, c_own),
        meetso(c_own, own),
        removeo(children, (c,), siblings),
        union_allo(which, siblings, from_siblings),
        meetso(c_own, from_siblings),
        joino(kind, siblings, result),
    )


# Step 3: B is the minimal tree of V


@definition("minimal-tree", paper="Minimal tree")
def minimal_treeo(a: Term, v: Term, result: Term) -> Goal:
    """result is the smallest subformula of A that holds all occurrences of V."""
    children, having, lacking, c = fresh(4)
    return lall(
        childreno(a, children),
        partitiono(children, v, (having, lacking)),
        conde(
            [conde([eq(having, ())], [severalo(having)]), eq(result, a)],
            [eq(having, (c,)), mapo(minimal_treeo, having, v, (result,))],
        ),
    )


def strict_literalo(b: Term, v: Term, kind: Term, literal: Term) -> Goal:
    """B is strict: own(B) holds this literal of V."""
    which, own, negative = fresh(3)
    return lall(
        own_seto(b, kind, which, own),
        complemento(v, negative),
        conde([meetso(own, v), eq(literal, v)], [meetso(own, negative), eq(literal, negative)]),
    )


@rule("strict-conjunction", step=3, paper="Step 3", example="p & (~p | q)")
def strict_conjunctiono(b: Term, v: Term, result: Term) -> Goal:
    """A strict conjunction is false for one value of V, so it is removed."""
    (literal,) = fresh(1)
    return lall(strict_literalo(b, v, AND, literal), eq(result, FALSE))


@rule("strict-disjunction", step=3, paper="Step 3", example="p | (~p & q)")
def strict_disjunctiono(b: Term, v: Term, result: Term) -> Goal:
    """A strict disjunction is true when its literal is, so only the other value of V counts."""
    literal, complement = fresh(2)
    return lall(
        strict_literalo(b, v, OR, literal),
        complemento(literal, complement),
        specializeo(b, complement, result),
    )


@rule("once", step=3, paper="Step 3 (the paper lacks this case)", example="p")
def onceo(b: Term, v: Term, result: Term) -> Goal:
    """A variable that occurs once has a leaf as its minimal tree, and the leaf becomes false."""
    return lall(kindo(b, LITERAL), eq(result, FALSE))


# Step 4


@rule("extraction", step=4, paper="Step 4, Theorem 1*", example="p | (~p & q) | r")
def extractiono(b: Term, result: Term) -> Goal:
    """L & B becomes L & B[L true], and L | B becomes L | B[L false], for each L of own(B) that recurs in B."""
    kind, which, own, known, children, direct, shared, single, repeated, assumed, rest, leaves, parts = fresh(13)
    return lall(
        own_seto(b, kind, which, own),
        knowno(b, own, known),
        childreno(b, children),
        literalo(children, direct),
        sharedo(b, shared),
        differenceo(direct, shared, single),
        differenceo(known, single, repeated),
        differo(repeated, EMPTY),
        conde([eq(kind, AND), eq(assumed, repeated)], [eq(kind, OR), complemento(repeated, assumed)]),
        specializeo(b, assumed, rest),
        leaveso(repeated, leaves),
        appendo(leaves, (rest,), parts),
        joino(kind, parts, result),
    )


# Step 5


@definition("footprint", paper="Step 5")
def footprinto(b: Term, v: Term, result: Term) -> Goal:
    """result is the size of B without its children that lack V."""
    having, sizes, total = fresh(3)
    return lall(havingo(b, v, having), mapo(sizeo, having, sizes), sumo(sizes, total), addo(total, 1, result))


@definition("weight", paper="Step 5")
def weighto(a: Term, v: Term, result: Term) -> Goal:
    """result adds up the sizes of the subformulas of A that have a literal of V as a child."""
    return parents_sumo(sizeo, a, v, result)


@definition("priority", paper="Step 5")
def priorityo(b: Term, v: Term, footprint: Term, weight: Term, result: Term) -> Goal:
    """The variable with the least result is split: least footprint minus weight, then greatest weight."""
    growth, lightness = fresh(2)
    return lall(subtracto(footprint, weight, growth), subtracto(0, weight, lightness), eq(result, (growth, lightness)))


# Steps 6 and 7: B is the minimal tree of the chosen V, and the result is equivalent to T(B,V) & F(B,V)


def botho(c: Term, v: Term, result: Term) -> Goal:
    """result is T(C,V) & F(C,V)."""
    t, f = fresh(2)
    return lall(trueo(c, v, t), falseo(c, v, f), joino(AND, (t, f), result))


def strongero(c: Term, v: Term, result: Term) -> Goal:
    """Where V has one polarity in C, one specialization implies the other and stands for both."""
    literals, negative = fresh(2)
    return lall(
        seto(LITERALS, c, literals),
        complemento(v, negative),
        conde(
            [disjointo(literals, v), trueo(c, v, result)],
            [meetso(literals, v), disjointo(literals, negative), falseo(c, v, result)],
            [meetso(literals, v), meetso(literals, negative), botho(c, v, result)],
        ),
    )


@rule("split-conjunction", step=6, paper="Step 6, a-f", example="(p | q) & (~p | r)")
def split_conjunctiono(b: Term, v: Term, result: Term) -> Goal:
    """Children without V stay, those with one polarity keep the stronger specialization, others both."""
    children, parts = fresh(2)
    return lall(kindo(b, AND), childreno(b, children), mapo(strongero, children, v, parts), joino(AND, parts, result))


@rule("split-disjunction", step=7, paper="Step 7, a-f", example="(p & q) | (~p & r) | s")
def split_disjunctiono(b: Term, v: Term, result: Term) -> Goal:
    """Children without V stay, beside T(rest) & F(rest). A leaf counts as a disjunction of one."""
    kind, children, with_v, without_v, rest, both, parts = fresh(7)
    return lall(
        kindo(b, kind),
        differo(kind, AND),
        partso(OR, b, children),
        partitiono(children, v, (with_v, without_v)),
        joino(OR, with_v, rest),
        botho(rest, v, both),
        appendo((both,), without_v, parts),
        joino(OR, parts, result),
    )
