import csv
import random
import shutil

import pytest

import ncdp
from g4ip import is_forced, is_theorem, term
from ncdp.catalog.registry import ENGINES
from ncdp.logics.intuitionistic.translation import forced_below, two_worlds
from support import SHARED, all_formulas, assignments, is_valid, json_lines, needs_shared, random_formula, run, value

ARROWS = ("implies", "implies", "implies", "and", "or", "or", "iff", "xor")


def tautologies(seed, count, largest):
    """Only these can tell the two logics apart."""
    rng = random.Random(seed)
    while count:
        formula = random_formula(rng, rng.randint(2, largest), "pqr", ARROWS)
        if is_valid(formula):
            count -= 1
            yield formula


def agrees(formula, engine=None, **options):
    result = ncdp.prove(formula, engine, logic="intuitionistic", **options)
    assert result.verdict == ("valid" if is_theorem(formula) else "not_valid"), formula
    if result.kripke:
        assert not is_forced(result.kripke, 0, term(formula))
        assert all(set(result.kripke[world.parent].true) <= set(world.true) for world in result.kripke[1:])
    return result


@pytest.mark.sweep
def test_lazy_deepening_agrees_with_g4ip():
    results = [agrees(formula, "cdcl") for formula in (*all_formulas(4), *tautologies(1, 1200, 12))]
    assert all(result.kripke for result in results if not result)
    assert {len(result.kripke or ()) for result in results} >= {0, 1, 2, 3}
    assert max(result.stats["rounds"] for result in results) > 3


def test_the_full_translation_agrees_with_g4ip():
    for formula in tautologies(2, 300, 6):
        assert bool(ncdp.prove(ncdp.translate(formula, "classical").formula, "cdcl")) == is_theorem(formula), formula


def test_the_formula_for_two_worlds_says_what_forcing_does():
    rng = random.Random(6)
    for formula in (random_formula(rng, rng.randint(1, 8), "pq", ARROWS) for _ in range(300)):
        for row in assignments(["p_w0", "p_w1", "q_w0", "q_w1"]):
            assert value(forced_below(formula), row) == is_forced(two_worlds(formula, row), 0, term(formula)), formula


@pytest.mark.sweep
def test_a_countermodel_of_two_worlds_is_found_before_the_tree_explodes():
    links = " & ".join(f"((~~b{i} => a{i + 1}) => a{i})" for i in range(30))
    formula = ncdp.parse(f"((a0 => f) & ((~~b30 => b0) => a30) & {links}) => f")
    result = ncdp.prove(formula, "cdcl", logic="intuitionistic")
    assert (len(result.kripke), result.stats["rounds"]) == (2, 5)
    assert not ncdp.forces(result.kripke, formula)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.sweep_but_first
def test_every_engine_serves(engine):
    for formula in tautologies(3, 25, 4):
        agrees(formula, engine)


@pytest.mark.skipif(not shutil.which("minisat"), reason="minisat is not installed")
def test_a_prover_that_shows_no_assignment_serves():
    for formula in tautologies(4, 15, 4):
        agrees(formula, "external:minisat", external="minisat {dimacs}")


@pytest.mark.parametrize(
    ("text", "worlds"),
    [
        ("p => q", 1),
        ("p | ~p", 2),
        ("~~p => p", 2),
        ("~p | ~~p", 3),
        ("q | (q => (p | ~p))", 3),
        ("fof(c, conjecture, ~ ~ p => p).", 2),
        ("fof(c, conjecture, (p ~& q) => (~p | ~q)).", 3),
        ("(p xor q) => (p | q)", 3),
    ],
)
def test_countermodels_are_small(text, worlds):
    assert len(agrees(ncdp.parse(text)).kripke) <= worlds


def test_forcing_refuses_what_is_no_model():
    with pytest.raises(ValueError, match="atoms stay true"):
        ncdp.forces([ncdp.World(None, ("p",)), ncdp.World(0, ())], ncdp.atom("p"))


def test_a_faulty_engine_is_caught(tmp_path):
    listing = tmp_path / "never.pl"
    listing.write_text("dp(_) :- fail.\n")
    results = [(ncdp.prove(f, listing=listing, logic="intuitionistic"), f) for f in tautologies(5, 60, 7)]
    assert all(bool(result) == is_theorem(formula) for result, formula in results if result.decided)
    assert "bad_model" in {result.cause for result, _ in results}


def test_the_command_line():
    process = run("prove", "p | ~p", "--logic", "intuitionistic", "--json")
    (entry,) = json_lines(process)
    assert (process.returncode, entry["logic"]) == (1, "intuitionistic")
    assert entry["kripke"] == [{"parent": None, "true": []}, {"parent": 0, "true": ["p"]}]
    assert run("compare", "~~p => p", "--logic", "intuitionistic").returncode == 0
    assert run("sat", "~~p", "--logic", "intuitionistic").stdout.startswith("satisfiable\nmodel: p = true\n")


@pytest.mark.sweep
def test_depth_is_no_limit():
    assert ncdp.prove("p => " * 20_000 + "p", logic="intuitionistic")
    with pytest.raises(ncdp.TooLargeError, match="builds only those"):
        ncdp.translate("(" + " & ".join(f"((p{i} => q{i}) => r{i})" for i in range(14)) + ") => q", "classical")


@needs_shared
@pytest.mark.sweep
def test_the_small_problems_of_iltp():
    with (SHARED / "corpus/expected.tsv").open() as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["intuitionistic"] in ("yes", "no")]
    rows = [row for row in rows if row["path"].startswith("iltp")]
    rows = [row for row in rows if "SYJ2" not in row["path"] or row["path"][-5:-2] <= "004"]
    assert len(rows) > 70
    for row in rows:
        result = ncdp.prove(SHARED / "corpus" / row["path"], logic="intuitionistic")
        assert bool(result) == (row["intuitionistic"] == "yes"), row
