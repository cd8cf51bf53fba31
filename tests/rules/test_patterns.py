import random

import pytest

import ncdp
from ncdp.rules.files.loading import TRVLD, load_rules, with_pattern
from ncdp.rules.trvld.procedure import Derivation
from ncdp.rules.trvld.stepping import successors_in
from ncdp_translations.formula import atom, substitute
from support import equivalent, is_valid, random_formulas

SOUND = [
    "A | (~A & B) ~> A | B",
    "(A & B) | (A & C) ~> A & (B | C)",
    "(A & B) | (A & ~B) ~> A",
    "A & (A => B) ~> A & B",
    "(x & A) | (~x & B) | (A & B) ~> (x & A) | (~x & B)",
    "A | ~A ~> true",
]
SHAPES = ["{0}1", "~{0}1", "{0}1 & ~{0}2", "{0}1 | {0}2", "{0}1 => ({0}2 & {0}3)"]


def rewrites(pattern, text):
    rules = with_pattern(TRVLD, pattern)
    return [step.formula for step in successors_in(rules, ncdp.parse(text), only=rules.own[0])]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p | (~p & q)", "p | q"),
        ("(q & r & ~p) | s | p", "p | (q & r) | s"),
        ("p | (r & ~q & ~p) | q", "q | p | r"),
        ("(p & q) | (r & (~q | ~p))", "(p & q) | r"),
        ("t & (p | (~p & q))", "t & (p | q)"),
    ],
)
def test_matching_is_up_to_order_and_grouping(text, expected):
    assert ncdp.parse(expected) in rewrites(SOUND[0], text)


def test_a_lower_case_name_matches_only_literals():
    assert rewrites("x | (~x & B) ~> x | B", "~p | (p & q)") == [ncdp.parse("~p | q")]
    assert rewrites("x | (~x & B) ~> x | B", "(p & q) | (r & (~q | ~p))") == []


@pytest.mark.parametrize("pattern", SOUND)
def test_a_pattern_matches_its_instances_and_keeps_their_meaning(pattern):
    rng, rules = random.Random(1), with_pattern(TRVLD, pattern)
    left = ncdp.parse(pattern.split("~>")[0])
    assert not rules[pattern].runnable.obstacle
    for _ in range(40):
        shapes = {name: rng.choice(SHAPES if name.isupper() else SHAPES[:2]) for name in left.atoms}
        formula = substitute(left, {atom(name): ncdp.parse(shape.format(name)) for name, shape in shapes.items()})
        found = rewrites(pattern, str(formula))
        assert found, formula
        assert all(equivalent(formula, other) for other in found)


@pytest.mark.parametrize("interpreted", [False, True])
@pytest.mark.sweep
def test_the_lecture_set_decides_rightly(interpreted):
    rules, fired = load_rules("lecture"), set()
    for formula in random_formulas(5, 10 if interpreted else 400, largest=10):
        derivation = Derivation(formula, rules, interpreted=interpreted)
        assert derivation.run() == is_valid(formula), formula
        fired |= set(derivation.fired)
    assert interpreted or fired >= {"introduce-true", "absorb-or-and", "distribute-and-or"}


def test_successors_keep_validity_and_lead_to_the_verdict():
    rng = random.Random(2)
    for formula in random_formulas(3, 120, largest=8):
        valid = is_valid(formula)
        while steps := ncdp.successors(formula):
            assert all(is_valid(step.formula) == valid for step in steps)
            formula = rng.choice(steps).formula
        assert not ncdp.translate(formula, "nnf").formula.atoms
