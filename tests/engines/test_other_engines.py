"""The papers' worked examples, and agreement with z3 beyond the reach of the tests' truth tables."""

import random

import pytest

import ncdp
from ncdp.catalog.registry import ENGINES
from support import assignments, random_formula, random_formulas, value, z3_models


def steps(result):
    return [(step.rule, step.text) for step in result.trace]


@pytest.mark.sweep
def test_all_engines_agree_with_z3():
    rng, verdicts = random.Random(41), set()
    for index in range(60):
        formula = random_formula(rng, 12, [f"x{i}" for i in range(12)])
        formula = (formula & random_formula(rng, 5, formula.atoms or "p")) >> (formula if index % 2 else ~formula)
        wanted = "not_valid" if z3_models(~formula, ()) else "valid"
        verdicts.add(wanted)
        for result in ncdp.compare(formula, list(ENGINES)).results:
            assert result.verdict == wanted or (result.engine, result.cause) == ("dp-normal", "too_large")
    assert len(verdicts) == 2


def test_the_closed_valuation_graph():
    result = ncdp.prove("p => p", "valuation", trace=True)
    assert steps(result)[1:] == [
        ("triplets", "(b1, p, p)"),
        ("start", "b1 = F"),
        ("RR1", "(b1, p, p) gives p = T, p = F"),
        ("closed", "p = F is contradictory"),
    ]
    assert (result.stats["width"], result.stats["depth"]) == (1, 0)


def test_the_maximal_valuation_graph():
    text = "(p => p) => (((p => q) => p) => q)"
    result = ncdp.prove(text, "valuation", trace=True, faithful=True)
    assert result.countermodel == {"p": True, "q": False}
    assert [rule for rule, _ in steps(result)[3:9]] == ["RR1", "RR1", "RR5", "RR7", "dilemma", "RR2"]
    assert ("RR7", "(b1, p, p) gives b1 = T, p ✓") in steps(result)
    assert (result.stats["width"], result.stats["depth"]) == (2, 1)
    assert ncdp.prove(text, "valuation").stats["dilemmas"] == 0


def test_the_errata_of_valuation_graphs():
    assert ncdp.prove("p => ((p => q) => q)", "valuation").stats["dilemmas"] == 0
    assert ncdp.prove("(false => p) => ~(p => q)", "valuation").verdict == "not_valid"
    assert steps(ncdp.prove("(false => p) => p", "valuation", trace=True))[-1] == ("don't care", "no atom")
    assert steps(ncdp.prove("(q => q) => p", "valuation", trace=True))[-1] == ("don't care", "q")


def test_dilemmas_nest_as_deeply_as_needed():
    result = ncdp.prove(ncdp.family("pigeon", 4), "valuation")
    assert result.verdict == "valid"
    assert result.stats["width"] > result.stats["depth"] > 1


def test_the_lectures_dpll_example():
    result = ncdp.sat("(~P | R) & (~Q | R) & (~R | P | Q)", "dpll", trace=True)
    assert steps(result)[3:-1] == [("split", "~R"), ("unit", "~P, by ~P | R"), ("unit", "~Q, by ~Q | R")]
    assert ncdp.sat("P & Q", "dpll").stats["units"] == 2
    assert ("pure", "a") in steps(ncdp.sat("(a | b) & (a | ~b)", "dpll", trace=True))


def test_the_lectures_obdd_sizes():
    def nodes(text, order):
        return ncdp.prove(text, "obdd", order=order).stats["nodes"]

    assert [nodes("(P <=> Q) & (R <=> S)", order) for order in ("P<Q<R<S", "P,R,Q,S")] == [8, 11]
    for n in range(1, 7):
        text = " | ".join(f"(P{2 * i + 1} & P{2 * i + 2})" for i in range(n))
        assert (nodes(text, ()), nodes(text, [f"P{2 * i + 1}" for i in range(n)])) == (2 * n + 2, 2 ** (n + 1))
    with pytest.raises(ncdp.InputError, match="names x"):
        nodes("p", "x")


def test_obdd_counts_the_models_of_the_users_formula():
    for formula in random_formulas(42, 80):
        count = sum(value(formula, model) for model in assignments(formula.atoms))
        assert ncdp.prove(formula, "obdd").stats["models"] == ncdp.sat(formula, "obdd").stats["models"] == count
    assert ncdp.sat("p cnf 3 1\n1 0", "obdd").stats["models"] == 4
    assert ncdp.prove(ncdp.family("ft", 100), "obdd").stats["models"] == 2**100


def test_the_clausal_procedure_names_its_rules():
    result = ncdp.prove("(a & b) | (a & c) | (b & c) | (~b & ~c)", "dp-normal", trace=True)
    assert [rule for rule, _ in steps(result)[2:]] == ["pure", "splitting", "unit", "empty matrix"]


def test_a_table_in_blocks_and_one_too_large():
    atoms = [f"x{i}" for i in range(20)]
    assert ncdp.prove(f"~({' & '.join(atoms)})", "table").countermodel == dict.fromkeys(atoms, True)
    assert ncdp.prove(ncdp.family("ft", 40), "table").cause == "too_large"
    assert ncdp.prove(ncdp.family("ft", 28), "table", timeout=0.01).cause == "timeout"


def test_cdcl_shows_what_it_learns():
    assert "learn" in dict(steps(ncdp.prove(ncdp.family("pigeon", 3), "cdcl", trace=True)))
