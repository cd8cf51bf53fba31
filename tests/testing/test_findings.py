"""Planted faults are found, shrunk and blamed, and sound engines are left in peace."""

import itertools
import random
import shlex
import subprocess
import sys

import pytest

import ncdp
from mutants import PROLOG, RULES, planted
from ncdp.samples.formula_passes import FORMULA_PASSES, measure
from ncdp.samples.shrinking import reductions
from ncdp.samples.small import small_case, small_formula
from ncdp.testing.cases import cnf
from ncdp.testing.cases.calls import list_additions
from ncdp.testing.cases.profiles import Shape, make_case
from ncdp.testing.shrinking.clause_passes import Cnf, eliminate
from ncdp_translations.formula import subformulas
from support import OWN_PROGRAM, is_valid, json_lines, mutated, random_formulas, run, value

SOUND = ("empty clause: first place only", "subset: nested children too")


@pytest.mark.parametrize("name", [name for name, _, _ in PROLOG + RULES if name not in SOUND][::3])
@pytest.mark.sweep
def test_a_planted_fault_is_found_and_shrunk(name, tmp_path):
    engine, options = planted(name, tmp_path)
    campaign = ncdp.fuzz([engine], seed=1, jobs=1, first=True, check_steps=True, **options)
    finding = campaign.findings[0]
    assert finding.engine == engine and finding.blame and measure(finding.formula)[0] <= 10
    if finding.kind == "wrong_verdict":
        assert ncdp.prove(finding.formula, engine, **options).exit_status == 4


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("beta: no second call", "beta splitting"),
        ("splitting: no false case", "splitting"),
        ("reduce: assign false gives true", "reduce"),
        ("stronger: weaker for negative", "split-conjunction"),
        ("delta: union for a disjunction's 0", "delta"),
    ],
)
@pytest.mark.sweep_but_first
def test_blame_names_the_changed_rule(name, rule, tmp_path):
    engine, options = planted(name, tmp_path)
    campaign = ncdp.fuzz([engine], seed=2, jobs=1, first=True, **options)
    assert campaign.findings[0].blame.rule == rule


def test_a_step_is_caught_although_the_verdict_is_right(tmp_path):
    engine, options = planted("subset: no complements", tmp_path)
    result = ncdp.prove("p | q | (~p & ~q)", engine, check_steps=True, **options)
    assert result.verdict == "valid" and result.blame is None  # this step happens to be sound
    result = ncdp.prove("(p | q) & (~p | ~q) & (p | ~p | q) & ~p", engine, check_steps=True, **options)
    blame = result.blame
    assert result.verdict == "not_valid" and result.exit_status == 4 and blame.rule == "subset"
    assert value(ncdp.parse(blame.before), blame.assignment) != value(ncdp.parse(blame.after), blame.assignment)


@pytest.mark.parametrize("faithful", [False, True])
@pytest.mark.sweep
def test_sound_engines_give_no_finding(faithful):
    campaign = ncdp.fuzz("otten,trvld", seed=5, count=700, jobs=1, check_steps=True, faithful=faithful)
    assert campaign.findings == () and campaign.cases == 700 and 0.4 < campaign.valid / 700 < 0.65


@pytest.mark.sweep
def test_a_crash_and_a_hang_are_classed(tmp_path):
    for kind, goal in (("crash", "atom_length(_, _)"), ("hang", "repeat, fail")):
        listing = mutated(OWN_PROGRAM, tmp_path / f"{kind}.pl", "Matrix \\== [],", f"Matrix \\== [], {goal},")
        finding = ncdp.shrink("(p & q & r) | (~p & ~q & ~r)", "otten", listing=listing, timeout=0.3, time=3)
        assert finding.kind == kind and measure(finding.formula)[0] < 6


@pytest.mark.sweep
def test_the_script_of_a_listing_that_hangs_ends_by_itself(tmp_path):
    (listing := tmp_path / "stuck.pl").write_text("prove((_ ; _)) :- repeat, fail.\nprove(_) :- throw(gave_up).")
    options = {"timeout": 0.5, "shrink_time": 0, "seed": 1, "first": True, "jobs": 1, "out": tmp_path / "out"}
    (found,) = ncdp.fuzz(listing=listing, entry="prove", **options).findings
    shown = subprocess.run(["swipl", tmp_path / "out" / "finding_1.pl"], capture_output=True, text=True, timeout=60)
    assert (found.kind, shown.returncode, shown.stdout) == ("hang", 1, "raises(time_limit_exceeded)\n")


@pytest.mark.sweep
def test_the_command_prints_findings_then_a_summary_and_stores_a_failing_test(tmp_path):
    _, options = planted("splitting: no false case", tmp_path)
    process = run(
        "fuzz", "--seed", 1, "--count", 60, "--listing", options["listing"], "--json", "--out", tmp_path / "c"
    )
    *findings, summary = json_lines(process)
    assert process.returncode == 4 and summary["cases"] == 60 and summary["findings"] == len(findings) == 1
    assert (findings[0]["kind"], findings[0]["engine"]) == ("wrong_verdict", "otten")
    assert not is_valid(ncdp.parse(findings[0]["formula"]))
    assert run(*shlex.split(findings[0]["replay"])[1:]).returncode == 4
    pytest_run = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", tmp_path / "c"]
    assert subprocess.run(pytest_run, capture_output=True, cwd=tmp_path).returncode == 1
    (tmp_path / "mutant.pl").write_text(OWN_PROGRAM.read_text())
    assert subprocess.run(pytest_run, capture_output=True, cwd=tmp_path).returncode == 0


@pytest.mark.sweep
def test_shrinking_saves_its_result_and_keeps_slowness(tmp_path):
    saved = tmp_path / "small.txt"
    process = run("shrink", str(ncdp.family("ft", 8)), "--slower", 5, "--time", 3, "-o", saved)
    formula = ncdp.read(saved).formula
    steps = [ncdp.prove(formula, engine).stats["steps"] for engine in ("otten", "trvld")]
    assert process.returncode == 0 and steps[0] >= 5 * steps[1] and measure(formula)[0] < 16
    assert run("shrink", "p | ~p").returncode == 0


def test_each_reduction_is_smaller_and_keeps_the_property():
    for formula in random_formulas(3, 60):
        if not is_valid(formula):
            chain = [formula, *reductions(formula, FORMULA_PASSES, lambda candidate: not is_valid(candidate))]
            assert all(measure(a) > measure(b) and not is_valid(b) for a, b in itertools.pairwise(chain))
            assert measure(chain[-1])[0] <= 1


def test_small_formulas_come_once_each_in_order_of_size():
    formulas = [small_formula(rank) for rank in range(2000)]
    sizes = [measure(formula)[1] for formula in formulas]
    assert len(set(formulas)) == 2000 and sizes == sorted(sizes)


def test_few_cases_are_trivial_and_rewrites_keep_the_verdict():
    assert sum(len(subformulas(small_case(1, index))) < 6 for index in range(500)) < 100
    for given in random_formulas(4, 30):
        assert {is_valid(make_case(7, index, Shape(), given=[given]).problem.formula) for index in range(0, 15, 3)} == {
            is_valid(given)
        }


def test_resolving_a_variable_away_keeps_the_models_of_the_others():
    def list_models(clauses, names):
        rows = itertools.product(*((-name, name) for name in range(1, 6)))
        models = (row for row in rows if all({*clause} & {*row} for clause in clauses))
        return {tuple(x for x in row if abs(x) in names) for row in models}

    rng, tried = random.Random(1), 0
    for _ in range(100):
        clauses = cnf.few(rng, 5)
        names = {abs(x) for clause in clauses for x in clause}
        for literal in (sign * name for name in names for sign in (1, -1)):
            left = [each for _, each in eliminate(Cnf(list_additions(clauses), 5), literal).calls]
            assert list_models(left, names - {abs(literal)}) == list_models(clauses, names - {abs(literal)})
            assert not any(abs(x) == abs(literal) for clause in left for x in clause)
            tried += 1
    assert tried > 100
