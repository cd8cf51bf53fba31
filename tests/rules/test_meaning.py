"""A rule has one meaning: the compiler and the scheduler give what stock kanren gives."""

import random
from collections import defaultdict

import kanren
import pytest
from kanren import run, var
from kanren.constraints import isinstanceo, neq

from ncdp import relations
from ncdp.relations import formula, formulao, term, withino
from ncdp.rules.terms.plain import Codec, Sort
from ncdp.rules.trvld.loading import load_rules
from plain_kanren import answers
from support import unordered

x, y = var(), var()
SMALL = run(0, x, formulao(x, "pq", 2))
LARGER = run(0, x, formulao(x, "pq", 3))[len(SMALL) :]
HEADER = "from ncdp.rules.goals import *\nfrom kanren import conde, eq, lall\nfrom ncdp.rules.sets import trvld\n"
HEADER += "def eithero(a, b):\n    return conde([eq(a, b)], [negationo(a, b)])\n"
DEFINITIONS = {
    "delta(kind, children, literals, result)": [
        "conde([eq(kind, LITERAL), eq(result, (literals, literals))],"
        " [differo(kind, LITERAL), eq(result, (EMPTY, EMPTY))])",
        "lall(trvld.deltao(kind, children, literals, (a, b)), eq(result, (EMPTY, b)))",
        "eq(result, (literals, literals))",
    ],
    "junction(kind, parts, result)": [
        "lall(lifto(kind, parts, a), conde([severalo(a), nodeo(kind, a, result)], [eq(a, (result,))],"
        " [eq(a, ()), constantso(kind, result, b)]))",
        "lall(appendo(parts, parts, a), trvld.junctiono(OR, a, result))",
    ],
    "specialization(node, literals, result)": [
        "lall(complemento(literals, a), trvld.specializationo(node, a, result))",
        "negationo(node, result)",
    ],
}
"""Most are unsound, which does not matter here."""
STEPS = [
    "childreno({0}, {2}), eacho({2}, {1})",
    "eacho({2}, {1}), childreno({0}, {2})",
    "negationo({0}, {1})",
    "seto(DELTA1, {0}, {2}), specializeo({0}, {2}, {1})",
    "seto(DELTA0, {0}, {2}), leaveso({2}, {3}), joino(OR, {3}, {1})",
    "seto(LITERALS, node, {2}), elemento({2}, {3}), falseo({0}, {3}, {1})",
    "kindo({0}, {2}), constantso({2}, {1}, {3})",
    "joino(AND, ({0}, node), {1})",
    "flato({0}), differo({0}, TRUE), eq({0}, {1})",
    "trvld.extractiono({0}, {1})",
    "childreno({0}, {2}), mapo(eithero, {2}, {3}), joino(OR, {3}, {1})",
]


def rules_file(rng):
    """Some definitions are changed, and there is a new rule of two choices, written with kanren."""
    text = HEADER
    for head in rng.sample(sorted(DEFINITIONS), rng.choice((1, 1, 2))):
        body = rng.choice(DEFINITIONS[head])
        text += f"@definition('{head.partition('(')[0]}')\ndef {head}:\n    a, b = fresh(2)\n    return {body}\n"
    choices = [
        "conde(" + ", ".join(f"[{step.format(*names)}]" for step in rng.sample(STEPS, 2)) + ")"
        for names in (("node", "a", "b", "c"), ("a", "result", "d", "e"))
    ]
    body = f"a, b, c, d, e = fresh(5)\n    return lall({', '.join(choices)})"
    return text + f"@rule('new')\ndef new(node, result):\n    {body}\n"


def constrained(rng, unknown, goal, expected):
    """Goals with one of kanren's constraints before, after or beside the goal, and the answers that it leaves."""
    banned = rng.choice(sorted(expected, key=repr) or ["p"])
    constraint, kept = rng.choice(
        [
            (neq(unknown, banned), expected - {banned}),
            (isinstanceo(unknown, str), {each for each in expected if type(each) is str}),
        ]
    )
    return rng.choice([[constraint, goal], [goal, constraint], [relations.lall(constraint, goal)]]), kept


@pytest.mark.parametrize("seed", [*range(2), *(pytest.param(seed, marks=pytest.mark.sweep) for seed in range(2, 40))])
@pytest.mark.sweep_but_first
def test_compiled_and_scheduled_rules_give_kanrens_answers_in_every_direction(seed, tmp_path):
    rng = random.Random(seed)
    (path := tmp_path / "generated.py").write_text(rules_file(rng))
    rule_set, by_name = load_rules(str(path)), relations.rules(path)
    assert not any(rule.runnable.obstacle for rule in rule_set.rules)
    fired = 0
    for name in ("new", rng.choice([rule.name for rule in rule_set.rules if rule.step])):
        rule, inputs = by_name[name], defaultdict(set)
        variable = [("p",)] if rule.takes_variable else []
        for given in (*SMALL, *rng.sample(LARGER, 6)):
            meant = answers(y, rule(given, *variable, y), rule_set.definitions)
            fired += bool(meant)
            for result in meant if given in SMALL else ():
                inputs[result].add(given)

            store = rule_set.store(("p", "q"), faithful=False)
            codec = Codec(store)
            values = codec.value(given, Sort.FORMULA), *([1] if variable else [])
            compiled = list(rule.runnable.answers(store, *values))
            assert {unordered(codec.term(node)) for node in compiled} == set(map(unordered, meant)), given
            assert list(rule.runnable.interpreted_answers(store, *values)) == compiled

            assert set(run(0, y, rule(given, *variable, y))) == meant, given
            goals, kept = constrained(rng, y, rule(given, *variable, y), meant)
            assert set(run(0, y, *goals)) == kept, given

        def over_p_and_q(found):
            return {each for each in found if set(formula(each).atoms) <= {"p", "q"}}

        atoms = kanren.eq(var(), ("p", "q"))
        for result in rng.sample(sorted(inputs, key=repr), min(2, len(inputs))):
            backwards = withino(2, atoms, rule(x, *variable, result))
            assert over_p_and_q(run(0, x, backwards)) == inputs[result], result
            goals, kept = constrained(rng, x, backwards, inputs[result])
            assert over_p_and_q(run(0, x, *goals)) == kept, result
        pairs = run(0, (x, y), withino(2, atoms, rule(x, *variable, y)))
        assert {pair for pair in pairs if pair[0] in SMALL} == {(a, b) for b in inputs for a in inputs[b]}
    assert fired


def test_the_definitions_of_a_rule_set_are_in_force(tmp_path):
    head, (body, *_) = next(iter(DEFINITIONS.items()))
    (path := tmp_path / "blind.py").write_text(f"{HEADER}@definition('delta')\ndef {head}:\n    return {body}\n")
    given = term("p | q | ~p")
    assert run(0, y, relations.rules()["opposite"](given, y)) == (relations.TRUE,)
    assert run(0, y, relations.rules(path)["opposite"](given, y)) == ()
    assert run(0, x, withino(2, relations.rules(path)["opposite"](x, relations.TRUE))) == ()
