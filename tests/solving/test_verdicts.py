"""Every engine against the oracle."""

import pytest

import ncdp
from ncdp.catalog.registry import ENGINES
from support import all_formulas, assignments, is_valid, random_formulas, value

DEPTH = 100_000
DEEP = {
    "negations": ("~" * DEPTH + "(p | ~p)", "valid"),
    "brackets": ("(" * DEPTH + "p" + ")" * DEPTH, "not_valid"),
    "left arrows": ("(" * DEPTH + "p" + " -> p)" * DEPTH, "not_valid"),
    "alternating": ("(p | (q & (~p | (~q & " * (DEPTH // 4) + "r" + ")" * DEPTH, "not_valid"),
    "distinct atoms": ("".join(f"(p{i} -> " for i in range(DEPTH)) + "p0" + ")" * DEPTH, "valid"),
}


FORMULAS = list(random_formulas(5, 500))


def test_the_oracles_two_forms_agree():
    for formula in FORMULAS:
        assert is_valid(formula) == all(value(formula, model) for model in assignments(formula.atoms)), formula


def assert_right(formula, result):
    assert result.verdict == ("valid" if is_valid(formula) else "not_valid"), (formula, result)
    if result.verdict == "not_valid":
        assert tuple(result.countermodel) == formula.atoms
        assert not value(formula, result.countermodel)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.sweep
def test_every_small_formula(engine):
    for formula in all_formulas(5 if engine in ("otten", "trvld") else 4):
        assert_right(formula, ncdp.prove(formula, engine))


@pytest.mark.parametrize(
    ("engine", "options"), [*((engine, {}) for engine in ENGINES), ("trvld", {"faithful": True})], ids=str
)
def test_random_formulas(engine, options):
    verdicts = []
    for formula in FORMULAS:
        result = ncdp.prove(formula, engine, **options)
        if (engine, result.cause) != ("dp-normal", "too_large"):
            assert_right(formula, result)
            verdicts.append(result.verdict)
    assert min(verdicts.count("valid"), verdicts.count("not_valid")) > 100


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.sweep_but_first
def test_satisfiability_and_names_that_mean_something_elsewhere(engine):
    names = ["halt", "fail", "S", "[]", "'), halt, ('", "v2", "%p", "é\\"]
    for formula in random_formulas(6, 60, largest=8, atoms=names):
        result = ncdp.sat(formula, engine, trace=True)
        if (engine, result.cause) == ("dp-normal", "too_large"):
            continue
        assert result.verdict == ("unsat" if is_valid(~formula) else "sat")
        assert result.verdict == "unsat" or value(formula, result.model)
        assert len(result.trace) > 2


@pytest.mark.parametrize("shape", DEEP)
@pytest.mark.sweep
def test_deep_input_is_read_printed_and_decided(shape):
    text, verdict = DEEP[shape]
    formula = ncdp.parse(text)
    assert ncdp.parse(str(formula)) is formula
    assert [result.verdict for result in ncdp.compare(formula).results] == [verdict, verdict]
