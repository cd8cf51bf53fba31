from unification import reify

import ncdp
from ncdp.rules import goals as g
from ncdp.rules.kernel.compiler import Runnable
from ncdp.rules.kernel.nodes import Node
from ncdp.rules.loading import TRVLD


def answers(relation, text):
    formula = ncdp.parse(text)
    store = TRVLD.store(formula.atoms)
    node, runnable = store.load(formula), Runnable(relation)
    compiled = [str(store.formula(answer)) for answer in runnable.answers(store, node)]
    interpreted = [str(store.formula(answer)) for answer in runnable.interpreted_answers(store, node)]
    assert sorted(compiled) == sorted(interpreted)
    return compiled, runnable.is_compiled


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
