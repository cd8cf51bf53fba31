"""What a researcher asks first, and what goes wrong."""

import random
from collections import Counter, defaultdict

import kanren
import pytest
from kanren import membero, run, var
from kanren.constraints import isinstanceo, neq

import ncdp
from ncdp.relations import (
    TRUE,
    conde,
    delta0o,
    delta1o,
    eq,
    equivo,
    falseo,
    formula,
    formulao,
    fresh,
    invalido,
    lall,
    relation,
    stepo,
    term,
    trueo,
    valido,
    withino,
)
from ncdp.rules.goals import addo, appendo, childreno, differo, eacho, rule
from ncdp_translations.synthesis.by_shape import in_one_order, leaves_of
from ncdp_translations.synthesis.listing import Synthesis
from support import equivalent, is_valid, random_formula

x, y = var(), var()
ATOMS = ("p", "q")


def first(*goals):
    return str(formula(*run(1, x, *goals)))


def test_the_smallest_formula_comes_first():
    assert first(lall(trueo(x, "p", "q"), falseo(x, "p", "r"))) == "(p | r) & (~p | q)"
    assert first(stepo(x, "extraction", term("p | (q & r) | s"))) == "p | ((q | p) & r) | s"
    assert first(stepo(x, "child-removal", term(wide := "p | (q & r) | (s & t & u)"))) == f"{wide} | (p & ~p)"
    assert first(delta0o(x, tuple("pqrs"))) == "p & q & r & s"
    assert first(lall(valido(("or", ("and", *"pqrs"), x)), invalido(x))) == "~p | ~q | ~r | ~s"
    assert first(equivo(term("p | (~p & q)"), x)) == first(equivo(x, term("p | (~p & q)"))) == "p | q"


def test_a_hole_that_nothing_fits_ends_the_query():
    assert run(0, x, valido(("and", "p", x))) == run(0, x, lall(valido(x), invalido(x))) == ()


def demanding(rng, terms):
    """A function from a term to a goal."""
    a, b = rng.choices(terms, k=2)
    context = rng.choice([lambda x: x, lambda x: ("or", a, x), lambda x: ("and", ("or", x, a), ("or", b, x))])
    literals = tuple(sorted(rng.sample(["p", ("not", "q")], rng.randint(0, 2)), key=lambda literal: literal[-1]))
    name = rng.choice([var(), *(info.rule for info in RULES if info.step)])
    return rng.choice(
        [
            lambda x: lall(valido(context(x)), invalido(x)),
            lambda x: invalido(context(x)),
            lambda x: equivo(context(x), b),
            lambda x: lall(trueo(x, "p", without_p(a)), falseo(x, "p", without_p(b))),
            lambda x: delta0o(x, literals),
            lambda x: delta1o(x, literals),
            lambda x: stepo(x, name, a),
            lambda x: stepo(context(x), name, b),
        ]
    )


def without_p(a):
    return run(1, y, trueo(a, "p", y))[0]


RULES = ncdp.list_rules()


@pytest.mark.parametrize(("count", "size"), [(25, 2), pytest.param(120, 3, marks=pytest.mark.sweep)])
def test_filling_by_meaning_finds_what_trying_every_term_finds(count, size):
    rng, small, answered = random.Random(size), run(0, x, formulao(x, ATOMS, 2)), 0
    every = run(0, x, formulao(x, (*ATOMS, "r"), size))
    for _ in range(count):
        goal = demanding(rng, small)
        found = run(0, x, withino(size, eq(y, ATOMS), goal(x)))
        expected = {each for each in every if run(1, 1, goal(each))}
        assert {each for each in found if "s" not in formula(each).atoms} == expected, goal(x)
        answered += bool(expected)
    assert answered > count / 2


@pytest.mark.parametrize(("size", "count"), [(3, 1), pytest.param(4, 6, marks=pytest.mark.sweep)])
def test_a_step_backwards_finds_each_formula_that_takes_it(size, count):
    rng, before = random.Random(size), defaultdict(lambda: defaultdict(set))
    for given in run(0, x, formulao(x, ATOMS, size)):
        for name, after in run(0, (x, y), stepo(given, x, y)):
            before[name][after].add(given)
    assert len(before) == 10
    for name, inputs in before.items():
        results = sorted(inputs.keys() - {TRUE, ("false",)}, key=repr)
        for after in rng.sample(results, min(count, len(results))):
            found = run(0, x, withino(size, eq(y, ATOMS), stepo(x, name, after)))
            assert {each for each in found if set(formula(each).atoms) <= set(ATOMS)} == inputs[after], (name, after)


def test_equivo_and_valido_agree_with_truth_tables():
    terms = run(0, x, formulao(x, ATOMS, 2))
    for a in terms:
        assert bool(run(0, 1, valido(a))) == is_valid(formula(a))
        assert [b for b in terms if run(0, 1, equivo(a, b))] == [b for b in terms if equivalent(formula(a), formula(b))]


@pytest.mark.parametrize("both", [kanren.lall, lall])
@pytest.mark.parametrize("variable", [var, lambda: fresh(1)[0]])
def test_constraints_hold_through_ncdps_goals(both, variable):
    a, b = variable(), variable()
    goal = trueo(term("p & q"), "p", a)
    for constraint, expected in ((neq(a, "q"), ()), (neq(a, "r"), ("q",)), (isinstanceo(a, tuple), ())):
        assert run(0, a, both(constraint, goal)) == run(0, a, both(goal, constraint)) == expected
    assert run(0, b, both(neq(b, 1), neq(b, 2), goal), membero(b, (1, 2, 3))) == (3,)
    assert run(0, b, both(isinstanceo(b, int), goal), membero(b, ("s", 2))) == (2,)
    assert run(0, b, both(differo(b, 1), neq(b, 2), goal), membero(b, (1, 2, 3))) == (3,)
    assert run(0, b, both(neq(a, 3), kanren.conso(a, (), b), appendo(b, (), (1,)))) == ((1,),)


def test_an_unknown_variable_is_a_name():
    assert run(0, x, trueo(term("p & q"), x, "q")) == ("p",)
    assert run(0, x, falseo(term("p & q"), x, ("false",))) == ATOMS
    assert run(0, (x, y), trueo(term("p & q"), x, y)) == (("p", "q"), ("q", "p"), ("r", ("and", *ATOMS)))


@pytest.mark.parametrize("odd", ["p | ~p", "true", "not p", ncdp.parse("p"), ["or", "p", "q"], ("or", "p & q", x), ()])
@pytest.mark.parametrize("goal", [valido, lambda a: trueo(a, "p", y), lambda a: stepo(y, "pure", a)])
def test_a_malformed_term_says_what_to_write(goal, odd):
    with pytest.raises(ncdp.InputError, match=r"is no term: write term\("):
        run(1, y, goal(odd))


def test_an_atom_in_quotes_may_look_like_a_formula():
    assert run(0, 1, valido(term('"a & b" | ~"a & b"'))) == (1,)


def edgeo(a, b):
    return conde([eq((a, b), (1, 2))], [eq((a, b), (2, 3))])


@pytest.mark.parametrize("language", [kanren, ncdp.relations])
def test_left_recursion_gets_a_message(language):
    @relation
    def patho(a, b):
        c = var()
        return language.conde([edgeo(a, b)], [patho(a, c), edgeo(c, b)])

    @relation
    def right_patho(a, b):
        c = var()
        return language.conde([edgeo(a, b)], [edgeo(a, c), right_patho(c, b)])

    assert run(2, x, patho(1, x)) == run(0, x, right_patho(1, x)) == (2, 3)
    with pytest.raises(ncdp.InputError, match="patho calls itself for ever"):
        run(0, x, patho(1, x))


def test_a_long_recursion_is_no_left_recursion():
    @relation
    def counto(n, zero):
        (less,) = fresh(1)
        return conde([eq(n, 0), eq(zero, TRUE)], [differo(n, 0), addo(less, 1, n), counto(less, zero)])

    assert run(0, x, counto(2000, x)) == (TRUE,)


def test_a_rule_over_a_left_recursive_relation_gets_the_message():
    @relation
    def parto(a, b):
        middle, children = fresh(2)
        return conde([parto(a, middle), childreno(middle, children), eacho(children, b)], [eq(a, b)])

    part = rule("part")(lambda b, result: parto(b, result))
    for attempt in (lambda: run(1, x, part(term("p | q"), x)), lambda: ncdp.check_rules(part)):
        with pytest.raises(ncdp.InputError, match="must take an argument apart"):
            attempt()


@pytest.mark.sweep
def test_what_is_demanded_of_a_larger_step_admits_the_formula_that_took_it():
    """Only these have room for a split to copy leaves."""
    rng, copying = random.Random(6), 0
    for _ in range(1500):
        given = term(random_formula(rng, rng.choice((5, 6)), "pqr", ("and", "or"), 0))
        for name, after in run(0, (x, y), stepo(given, x, y)):
            is_copying = bool(Counter(leaves_of(after)) - Counter(leaves_of(given)))
            if leaves_of(after) and (is_copying or rng.random() < 0.01):
                copying += is_copying
                demand = stepo(x, name, after).declaration.demand(None, name, after)
                found = Synthesis([demand], "pqr", "stuvwx").of_size(len(leaves_of(given)))
                assert in_one_order(given) in map(in_one_order, found), (given, name)
    assert copying > 10
