import random

import pytest

import ncdp
from ncdp.calculi.reading import load_calculus
from ncdp.rules.trvld.loading import TRVLD, load_rules, with_pattern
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


@pytest.mark.parametrize(
    "text",
    [
        "resolve: A | (~A & B) ~>\n    A | B",
        "resolve: A | (~A & B)\n~> A | B",
        "resolve:\n    A | (~A & B) ~> A | B  # a remark",
        "A ∨ (¬A ∧ B)\n------------ resolve\nA ∨ B",
        "use trvld\n    resolve: A | (~A & B) \\leadsto A | B",
    ],
)
def test_a_rule_is_laid_out_as_in_a_calculus(text):
    sides = load_rules(text)["resolve"].sides
    assert sides == (ncdp.parse("A | (~A & B)"), ncdp.parse("A | B"))
    calculus = load_calculus(f"rewriting classical\n{text.removeprefix('use trvld')}")
    assert calculus.rules[0].sides == sides


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("use trvld\n    A | A ~> A", "A | A"),
        ("remove subset,\nA ; A ~> A", "A | A"),
        ("---A ~> -A", "~~~A"),
        ("T rule: A, B |- A ~> true", "(A & B) -> A"),
        ("gamma | ~gamma ~> true", "gamma | ~gamma"),
    ],
)
def test_what_only_a_file_of_patterns_may_write(text, left):
    rules = load_rules(text)
    assert [rules[name].sides[0] for name in rules.own] == [ncdp.parse(left, lenient=True)]


def test_a_pattern_may_substitute_and_have_a_side_condition():
    assert rewrites("p | A ~> p | A[p := false]", "~a | (a & b) | (c & d)")[-1] is ncdp.parse("~a | b | (c & d)")
    unless = "p & A ~> A where p not in A"
    assert ncdp.parse("b | c") in rewrites(unless, "a & (b | c)") and not rewrites(unless, "a & (~a | c)")
    statuses = [ncdp.check_rules(rule=rule)[0].status for rule in ("~p & A ~> ~p & A[p := false]", unless)]
    assert statuses == ["equivalence", "unsound"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A | B ~> A | B[A := false]", "only a constant for a literal"),
        ("A ~> A | (B & ~B)", "1:11: B does not occur on the left"),
        ("not(A) <= B ~> A", "may point either way"),
        ("A | A ~> A\nA & A ~> A", "2:1: this is a second rule"),
    ],
)
def test_what_a_pattern_cannot_be(text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        with_pattern(TRVLD, text)
