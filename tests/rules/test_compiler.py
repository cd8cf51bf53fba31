import random

from unification import reify

import ncdp
from ncdp.rules import goals as g
from ncdp.rules.forward.runnable import Runnable
from ncdp.rules.terms.nodes import Node
from ncdp.rules.trvld.loading import TRVLD


def answers(relation, text):
    formula = ncdp.parse(text)
    store = TRVLD.store(formula.atoms)
    node, runnable = store.load(formula), Runnable(relation)
    compiled = [str(store.formula(answer)) for answer in runnable.answers(store, node)]
    interpreted = [str(store.formula(answer)) for answer in runnable.interpreted_answers(store, node)]
    assert compiled == interpreted
    return compiled, not runnable.obstacle


def test_enumeration_and_clause_order():
    def relation(b, result):
        children, first, second = g.fresh(3)
        return g.lall(
            g.childreno(b, children),
            g.conde([g.eacho(children, result)], [g.eq(children, (first, second)), g.negationo(second, result)]),
        )

    assert answers(relation, "p | q") == (["p", "q", "~q"], True)
    assert answers(relation, "p | q | r") == (["p", "q", "r"], True)


def test_a_relation_with_a_goal_of_its_own_is_interpreted():
    def relation(b, result):
        return g.lall(lambda state: iter([state] if isinstance(reify(b, state), Node) else []), g.negationo(b, result))

    assert answers(relation, "p & q") == (["~p | ~q"], False)


def random_goal(rng, known, output, depth):
    """It binds the output to a formula that it makes from the known ones."""
    if not depth:
        return g.eq(output, rng.choice(known))
    a, (new, children, kind) = rng.choice(known), g.fresh(3)
    rest = random_goal(rng, [*known, new], output, depth - 1)
    ways = [
        [g.childreno(a, children), g.eacho(children, new)],
        [g.eacho(children, new), g.childreno(a, children)],
        [g.childreno(a, children), g.groupo(children, kind), g.joino(g.OR, kind, new)],
        [g.negationo(a, new)],
        [g.kindo(a, kind), g.constantso(kind, new, children)],
        [g.kindo(a, kind), g.differo(kind, g.AND), g.eq(new, a)],
        [g.childreno(a, children), g.eq(children, (kind, new))],
        [g.differo(a, rng.choice(known)), g.eq(a, new)],
    ]
    if rng.random() < 0.3:
        return g.conde([*rng.choice(ways), rest], [random_goal(rng, known, output, depth - 1)])
    return g.lall(g.conde(*rng.sample(ways, rng.choice((1, 1, 2, 3)))), rest)


def random_relation(seed):
    return lambda b, result: random_goal(random.Random(seed), [b], result, 3)


def test_generated_relations_give_the_same_answers_in_the_same_order():
    several = 0
    for seed in range(150):
        found, is_compiled = answers(random_relation(seed), "(p & (q | r)) | ~s")
        assert is_compiled
        several += len(set(found)) > 1
    assert several > 50
