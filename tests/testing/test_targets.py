"""Any Python function can be tested."""

import itertools
import json
import subprocess
import sys
from xml.etree import ElementTree

import hypothesis
import pytest

import ncdp
from support import assignments, is_valid, resumed, run, value


def models(formula):
    return [model for model in assignments(formula.atoms) if value(formula, model)]


def as_literals(formula):
    found = models(formula)
    return [n if true else -n for n, true in enumerate(found[0].values(), 1)] if found else None


def without_xor(formula):
    return str(formula).replace("<~>", "|")


RIGHT = [
    ("valid", is_valid),
    ("sat", lambda formula: next(iter(models(formula)), False)),
    ("sat", as_literals),
    ("equivalent", lambda formula: str(ncdp.translate(formula, "nnf").formula)),
    ("equivalent", ncdp.to_sympy),
    ("equisatisfiable", ncdp.to_clauses),
    ("equisatisfiable", lambda formula: ncdp.translate(formula, "polarity").text("dimacs")),
    ("count", lambda formula: len(models(formula))),
    ("property", lambda formula: None),
]
WRONG = [
    ("valid", lambda formula: bool(models(formula)), "wrong_verdict"),
    ("sat", lambda formula: dict.fromkeys(formula.atoms, True) if models(formula) else False, "bad_model"),
    ("equivalent", without_xor, "wrong_result"),
    ("equivalent", lambda formula: "p &", "wrong_result"),
    ("equivalent", lambda formula: None, "crash"),
    ("equisatisfiable", lambda formula: ncdp.to_clauses(formula)[1:], "wrong_result"),
    ("count", lambda formula: min(len(models(formula)), 2), "wrong_result"),
    ("property", lambda formula: formula.op != "iff", "property"),
]
SMALL = {"seed": 1, "count": 60, "jobs": 1, "profile": "small"}


@pytest.mark.parametrize(("kind", "function"), RIGHT)
@pytest.mark.sweep_but_first
def test_a_right_function_has_no_finding(kind, function):
    campaign = ncdp.fuzz(target=ncdp.target(kind)(lambda formula: function(formula)), **SMALL)
    assert (campaign.findings, campaign.undecided, campaign.exit_status) == ((), 0, 0)


@pytest.mark.parametrize(("kind", "function", "found"), WRONG)
@pytest.mark.sweep_but_first
def test_a_wrong_function_is_found_and_shrunk(kind, function, found):
    target = ncdp.target(kind)(function)
    (finding,) = ncdp.fuzz(target=target, first=True, **SMALL).findings
    assert (finding.kind, len(finding.formula.atoms) <= 2) == (found, True)
    assert ncdp.shrink(finding.formula, target=target, time=0).kind == found


RAISING = """
import sys, ncdp
with open(__file__ + ".loads", "a") as log:
    log.write("x")

@ncdp.target("property")
def fragile(formula):
    ncdp.to_clauses(formula), ncdp.translate(formula, "nnf")
    assert not {"pysat", "kanren", "click", "psutil", "sympy"} & set(sys.modules)
    if formula.op == "or":
        raise ValueError(f"no {formula}")
    if formula.op == "implies":
        raise ValueError(f"no {formula}")
"""


def test_exceptions_are_told_apart_by_their_place(tmp_path):
    (tmp_path / "t.py").write_text(RAISING)
    words = ("--count", 80, "--seed", 1, "--jobs", 1, "--out", "out", "--junit", "j.xml")
    process = run("fuzz", "--target", "t.py::fragile", *words, cwd=tmp_path)
    findings = ncdp.read_campaign(tmp_path / "out").findings
    assert (process.returncode, sorted(finding.formula.op for finding in findings)) == (4, ["implies", "or"])
    assert all('t.py", line' in finding.output for finding in findings)
    assert (tmp_path / "t.py.loads").read_text() == "x"
    assert len(list(ElementTree.parse(tmp_path / "j.xml").iter("failure"))) == 2
    replay = json.loads((tmp_path / "out/campaign.json").read_text())["findings"][0]["replay"]
    assert subprocess.run(f"{sys.executable} -m {replay}", shell=True, capture_output=True).returncode == 4
    assert resumed(tmp_path / "out", "--count", 90, "--jobs", 2).cases == 90


@pytest.mark.sweep
def test_a_large_case_is_judged_elsewhere():
    @ncdp.target("sat")
    def solver(formula):
        from pysat.solvers import Solver

        with Solver(bootstrap_with=[clause[:21] for clause in ncdp.to_clauses(formula)]) as instance:
            return instance.solve()

    (finding,) = ncdp.fuzz(target=solver, seed=1, count=200, jobs=1, first=True, shrink_time=3).findings
    assert (finding.kind, max(map(len, ncdp.to_clauses(finding.formula))) >= 22) == ("wrong_verdict", True)
    assert ncdp.evaluate(finding.formula, finding.evidence)


@pytest.mark.sweep
def test_sizes_follow_the_subjects_speed_and_can_be_repeated():
    @ncdp.target("property")
    def slow(formula):
        import time

        time.sleep(0.11 * (len(formula.atoms) > 12))
        return len(formula.atoms) % 7 != 5

    arguments = {"target": slow, "seed": 1, "count": 90, "timeout": 0.5, "profile": "cnf", "shrink_time": 0}
    first = ncdp.fuzz(jobs=1, **arguments)
    again = ncdp.fuzz(jobs=2, sizes=first.sizes, **arguments)
    assert first.sizes[-1][1] < 20
    assert first.to_json()[:-1] == again.to_json()[:-1] != []


@pytest.mark.parametrize("profile", ["formulas", "cnf", "mixed"])
def test_the_options_shape_the_cases(profile):
    assert all(20 <= len(case.atoms) <= 100 for case in ncdp.cases(40, profile=profile, atoms="20..100"))
    for case in ncdp.cases(20, profile="formulas", connectives="xor,iff", size=9):
        assert case.fold(lambda node, parts: sum(parts) or 1) == 9
        assert case.fold(lambda node, parts: {node.op}.union(*parts)) <= {"xor", "iff", "atom"}
    assert list(ncdp.cases(30, profile=profile, seed=3)) == list(
        itertools.islice(ncdp.cases(profile=profile, seed=3), 30)
    )


@pytest.mark.sweep
def test_the_clauses_have_what_breaks_solvers():
    sets = [ncdp.to_clauses(case) for case in ncdp.cases(130, profile="cnf")]
    clauses = [clause for each in sets for clause in each]
    assert max(abs(literal) for clause in clauses for literal in clause) > 200
    assert max(map(len, clauses)) > 64
    assert any(len(set(clause)) < len(clause) for clause in clauses)
    assert any(-literal in clause for clause in clauses for literal in clause)
    assert 30 < sum(bool(ncdp.sat(case, "cdcl")) for case in ncdp.cases(130, profile="cnf")) < 100


@pytest.mark.parametrize(
    "arguments", [{"atoms": "9..2"}, {"size": 0}, {"connectives": "nand"}, {"profile": "x"}, {"sizes": "x"}]
)
def test_a_faulty_shape_is_refused(arguments):
    with pytest.raises(ncdp.InputError):
        ncdp.fuzz("table", **arguments)


def test_one_line_for_pytest():
    ncdp.assert_no_findings(ncdp.target("equivalent")(lambda formula: ~~formula), count=40)
    with pytest.raises(AssertionError, match="not equivalent"):
        ncdp.assert_no_findings(ncdp.target("equivalent")(lambda formula: without_xor(formula)))


def test_a_strategy_for_hypothesis():
    settings = hypothesis.settings(derandomize=True, database=None)
    found = hypothesis.find(ncdp.formulas(2, constants=False), is_valid, settings=settings)
    assert len(found.atoms) == 1


def test_any_predicate_can_be_the_test():
    finding = ncdp.shrink("(a & b) | (c -> (d xor e))", test=lambda formula: "<~>" in str(formula))
    assert (finding.formula.op, len(finding.formula.atoms)) == ("xor", 0)
