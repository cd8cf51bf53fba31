"""Each goal's fast expression means what its structural definition means, and so does each compiled rule."""

import pydoc
import random
from itertools import product

import pytest
from kanren import membero, run, var

from ncdp import relations
from ncdp.relations import FALSE, TRUE, formula, term
from ncdp.rules import goals
from ncdp.rules.terms.plain import Codec, Sort
from ncdp.rules.trvld.loading import TRVLD, load_rules
from ncdp.rules.trvld.selection import Measures
from plain_kanren import answers
from support import random_formula, unordered

ATOMS = ("p", "q", "r")
DECLARED = {name: vars(getattr(goals, name)).get("declaration") for name in goals.__all__ if name.islower()}
PRIMITIVES = [name for name, declared in DECLARED.items() if declared and declared.body and declared.expression]
LISTS = {"eacho": "L", "groupo": "M", "containso": "LF", "absento": "LF", "severalo": "L", "lengtho": "L"}
LISTS |= {"appendo": "LL", "removeo": "LL", "withouto": "LF", "sumo": "N"}
LETTERS = {Sort.FORMULA: "F", Sort.FORMULAS: "L", Sort.SET: "S", Sort.KIND: "K", Sort.WHICH: "W", Sort.NUMBER: "I"}


def sample(letter, rng, store):
    def node():
        return store.load(random_formula(rng, rng.choice((1, 1, 2, 2, 3, 5)), ATOMS, ("and", "or"), 0.1))

    return {
        "F": node,
        "L": lambda: tuple(node() for _ in range(rng.randint(1, 4))),
        "M": lambda: tuple(range(rng.choice((0, 3, 4, 9)))),
        "N": lambda: tuple(rng.sample(range(9), 3)),
        "S": lambda: rng.getrandbits(6) & rng.getrandbits(6),
        "K": lambda: rng.choice(("and", "or")),
        "W": lambda: rng.choice((goals.DELTA0, goals.DELTA1, goals.LITERALS)),
        "I": lambda: rng.randint(-3, 3),
    }[letter]()


def structural(goal, output):
    return set(map(unordered, answers(output, goal)))


@pytest.mark.parametrize("name", PRIMITIVES)
def test_a_goals_expression_agrees_with_its_definition(name):
    goal, rng = getattr(goals, name), random.Random(name)
    declaration, outcomes = goal.declaration, set()
    sorts = declaration.sorts
    for _ in range(40):
        store = TRVLD.store(ATOMS)
        codec = Codec(store)
        inputs = [
            sample(letter, rng, store) for letter in LISTS.get(name) or map(LETTERS.get, sorts[: declaration.inputs])
        ]
        if name == "removeo" and rng.random() < 0.7:
            inputs[1] = tuple(rng.sample(inputs[0], rng.randint(0, len(inputs[0]))))
        if name == "nodeo" and len(set(inputs[1])) < len(inputs[1]):
            continue  # a store that drops duplicates has no such node
        fast = {
            unordered(tuple(codec.term(v, sorts[-1]) for v in each))
            for each in declaration.expression.outputs(store, inputs)
        }
        outputs = tuple(var() for _ in sorts[declaration.inputs :])
        terms = list(map(codec.term, inputs, sorts))
        assert structural(goal(*terms, *outputs), outputs) == fast, terms
        assert set(map(unordered, run(0, outputs, goal(*terms, *outputs)))) == fast, terms
        outcomes.add(frozenset(fast))
    assert len(outcomes) > 1


@pytest.mark.parametrize(
    ("rules", "name"),
    [
        *product([None], [r.name for r in TRVLD.rules if r.step]),
        ("printed", "subset"),
        ("lecture", "distribute-or-and"),
    ],
)
@pytest.mark.sweep
def test_a_rule_gives_the_same_compiled_and_from_the_definitions(rules, name):
    rule, rng, fired = load_rules(rules)[name], random.Random(name), 0
    for index in range(400):
        store = TRVLD.store(ATOMS)
        codec, (result,) = Codec(store), relations.fresh(1)
        node = store.load(random_formula(rng, rng.randint(1, 6), ATOMS, ("and", "or"), 0))
        inputs = [node, 1] if rule.takes_variable else [node]
        compiled = {unordered(codec.term(answer)) for answer in rule.runnable.answers(store, *inputs)}
        if (compiled and fired < 6) or index < 6:
            fired += bool(compiled)
            assert structural(rule(*map(codec.term, inputs, rule.runnable.sorts), result), result) == compiled
    assert fired


def test_the_measures_of_step_5_are_those_of_their_definitions():
    rng, x, defined = random.Random(5), var(), relations.rules()
    for _ in range(40):
        store = TRVLD.store(ATOMS)
        root, codec = store.load(random_formula(rng, 9, ATOMS, ("and", "or"), 0)), Codec(store)
        for variable, tree, footprint, weight in Measures(TRVLD, store).candidates(root)[0]:
            for name, node, wanted in (
                ("minimal-tree", root, tree),
                ("footprint", tree, footprint),
                ("weight", root, weight),
            ):
                assert defined[name].runnable.first(store, node, variable) == wanted
                assert run(0, x, defined[name](codec.term(node), store.name(variable), x)) == (codec.term(wanted),)


def test_the_definitions_are_total():
    x, defined = var(), relations.rules()
    for given in ("q", TRUE, FALSE, term("q & ~r")):
        assert run(0, x, defined["specialization"](given, ("p",), x)) == (given,)
    assert run(0, x, relations.delta0o(TRUE, x)) == ((),)
    assert run(0, x, defined["junction"]("or", (), x)) == (FALSE,)


def test_the_goals_mix_with_kanrens_own():
    x, y = var(), var()
    assert run(1, x, goals.appendo((1,), (2,), x)) == ((1, 2),)
    assert run(0, x, goals.appendo(x, y, (1, 2))) == ((), (1,), (1, 2))
    assert [len(found) for found in run(3, x, goals.appendo(x, (1,), y))] == [0, 1, 2]
    assert run(0, x, goals.differo(x, 1), membero(x, (1, 2))) == (2,)
    assert run(0, y, goals.lall(membero(x, (1, 2)), goals.addo(y, x, 5))) == (4, 3)
    assert run(0, x, goals.eq(x, (x,))) == ()
    assert run(2, x, goals.sizeo(x, 3)) == (("and", "p", "q"), ("and", "p", ("not", "p")))


def test_each_goal_has_its_own_help():
    callables = [getattr(goals, name) for name in goals.__all__ if name.islower()]
    assert len({goal.__doc__ for goal in callables} - {None}) == len(callables)
    assert "appendo(xs" in pydoc.render_doc(goals.appendo, renderer=pydoc.plaintext)
    assert "become false" in pydoc.render_doc(relations.rules()["pure"])


@pytest.mark.sweep
def test_a_term_may_be_deep():
    deep = term("(a & (b | " * 5_000 + "c" + "))" * 5_000)
    (state,) = relations.trueo(deep, "c", result := var())({})
    assert formula(state[result]).atoms == ("a", "b")
