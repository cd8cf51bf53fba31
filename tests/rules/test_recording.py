"""What ncdp relies on in the installed kanren: its goals run on any state that `unify` knows."""

import random

import kanren
import pytest
from kanren import conde, eq, lall, lany, membero, run, var
from kanren.constraints import neq
from kanren.core import Zzz, ifa

import ncdp
from ncdp.rules import goals as g
from ncdp.rules.meaning.recording import record_goal
from ncdp.rules.meaning.tree import All, Eq
from support import is_valid, random_formulas

VARIABLES = x, y, z = var(), var(), var()


def random_goal(rng, depth):
    """With the pairs of each of its paths, in the order written."""
    if not depth or rng.random() < 0.2:
        pair = rng.choice(VARIABLES), rng.choice((*VARIABLES, 2, 3))
        return eq(*pair), [[pair]]
    goals, paths = zip(*(random_goal(rng, depth - 1) for _ in range(rng.choice((1, 2, 2)))), strict=True)
    if rng.random() < 0.5:
        return rng.choice((lany(*goals), conde(*([goal] for goal in goals)))), [path for each in paths for path in each]
    return lall(*goals), [one + other for one in paths[0] for other in (paths[1] if paths[1:] else [[]])]


def paths_of(tree):
    if isinstance(tree, Eq):
        return [[(tree.left, tree.right)]]
    if not isinstance(tree, All):
        return [path for clause in tree.clauses for path in paths_of(clause)]
    paths = [[]]
    for goal in tree.goals:
        paths = [one + other for one in paths for other in paths_of(goal)]
    return paths


def test_the_tree_has_each_path_in_the_order_written():
    for seed in range(300):
        goal, paths = random_goal(random.Random(seed), 4)
        assert paths_of(record_goal(goal)) == paths
        assert len(run(0, VARIABLES, goal)) == len(run(0, VARIABLES, record_goal(goal)))


def test_the_goals_after_a_conde_stay_after_it():
    tree = record_goal(lall(conde([eq(x, 2)], [eq(x, 3)]), conde([eq(y, 2)], []), eq(z, 2)))
    assert [type(goal).__name__ for goal in tree.goals] == ["OneOf", "OneOf", "Eq"]


def endlesso(a):
    return lall(eq(a, var()), Zzz(endlesso, a))


@pytest.mark.parametrize(
    "goal",
    [neq(x, 1), membero(x, y), ifa(eq(x, 1), eq(x, 2)), lambda state: iter([state] if x in state else []), endlesso(x)],
)
def test_a_goal_that_depends_on_the_state_has_no_tree(goal):
    assert record_goal(lall(eq(y, (1, 2)), goal)) is None


def resolving(language):
    @g.rule("resolve")
    def resolveo(b, result):
        children, a, c, opposite, parts, rest, shorter, others, new = g.fresh(9)
        return language.lall(
            *(g.kindo(b, g.OR), g.childreno(b, children), g.eacho(children, a), g.eacho(children, c)),
            *(g.negationo(a, opposite), g.kindo(c, g.AND), g.childreno(c, parts), g.removeo(parts, (opposite,), rest)),
            *(g.joino(g.AND, rest, shorter), g.withouto(children, c, others), g.appendo(others, (shorter,), new)),
            language.conde([g.joino(g.OR, new, result)], [language.eq(result, b)]),
        )

    return [resolveo, "order resolve"]


@pytest.mark.sweep
def test_a_rule_that_is_written_with_kanren_is_compiled_and_takes_the_same_steps():
    engines = [
        ncdp.engine("trvld", rules=resolving(language), interpreted=interpreted)
        for language, interpreted in ((g, False), (kanren, False), (kanren, True))
    ]
    fired = 0
    for formula in random_formulas(3, 15):
        results = [ncdp.prove(formula, engine, trace=True) for engine in engines]
        for result in results:
            assert (result.verdict == "valid", result.warnings) == (is_valid(formula), ())
            assert result.trace == results[0].trace
        fired += results[0].stats["rules"].get("resolve", 0)
    assert fired > 2


@pytest.mark.parametrize(
    "goal",
    [
        lambda b: eq(b, "p"),
        lambda b: g.lall(g.kindo(b, g.LITERAL), g.differo(b, "q")),
        lambda b: lall(g.kindo(b, g.LITERAL), neq(b, "q")),
        lambda b: membero(b, ("p", "r")),
        lambda b: g.seto(g.LITERALS, b, ("p",)),
    ],
)
def test_a_rule_that_names_an_atom_fires_where_kanren_says(goal):
    rule = g.rule("named")(lambda b, result: lall(goal(b), eq(result, g.FALSE)))
    assert [str(step.before) for step in ncdp.successors("p | q", rule) if step.rule == "named"] == ["p"]
