"""A user's function is an equal of the bundled engines."""

import functools
import itertools
import os
import subprocess
import sys

import pytest

import ncdp
from support import is_valid, json_lines, random_formulas, resumed, run

IN_FILE = """
import itertools, ncdp

def decide(formula, skip=0):
    rows = itertools.product((False, True), repeat=len(formula.atoms))
    return all(ncdp.evaluate(formula, dict(zip(formula.atoms, row))) for row in list(rows)[skip:])

if __name__ == "__main__":
    raise SystemExit("a demonstration")
"""


def by_rows(formula, trace):
    for row in itertools.product((False, True), repeat=len(formula.atoms)):
        model = dict(zip(formula.atoms, row, strict=True))
        trace.step("row", assignment=model, before=formula)
        if not ncdp.evaluate(formula, model):
            return model
    return True


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(IN_FILE)
    return f"{tmp_path}/mine.py::decide"


def test_a_function_decides_with_checked_models(mine):
    for formula, engine in itertools.product(random_formulas(31, 40), (mine, by_rows)):
        result = ncdp.prove(formula, engine)
        assert bool(result) == is_valid(formula)
        assert result or not ncdp.evaluate(formula, result.countermodel)
    assert ncdp.sat("a & ~b", mine).model == {"a": True, "b": False}
    assert ncdp.prove("p | ~p", by_rows, logic="intuitionistic").kripke
    (comparison,) = json_lines(run("compare", "p", "--engines", f"table,{mine}", "--json"))
    assert [result["engine"] for result in comparison["results"]] == ["table", "decide"]


def test_a_function_traces_and_counts():
    result = ncdp.prove("p | ~p", by_rows, trace=True)
    assert result.stats["steps"] == 2
    assert [(step.rule, step.assignment) for step in result.trace[1:]] == [("row", {"p": False}), ("row", {"p": True})]
    assert b"row" in ncdp.draw("p | ~p", "search", by_rows).render("dot")


def spin(formula):
    while True:
        pass


@pytest.mark.parametrize(
    ("function", "cause", "reason"),
    [
        (spin, "timeout", "0.5 s"),
        (lambda formula: [bytearray(10**7) for _ in itertools.count()], "memory", "memory"),
        (lambda formula: 1 / 0, "crash", "lambda raised ZeroDivisionError"),
        (lambda formula: os._exit(3), "crash", ""),
        (lambda formula: sys.exit(0), "crash", "SystemExit"),
        (lambda formula: None, "crash", "must return True, False"),
        (lambda formula: "no", "crash", "must return True, False"),
        (lambda formula: False, "refuted", "says not valid, but the input is valid"),
        (lambda formula: {"p": True}, "bad_model", ""),
    ],
)
def test_a_failure_is_never_a_verdict(function, cause, reason):
    result = ncdp.prove("p | ~p", function, timeout=0.5 if cause == "timeout" else 30, memory=200)
    assert (result.decided, result.cause) == (False, cause)
    assert reason in result.reason


def test_a_function_that_is_defined_again_runs_as_it_is_now():
    script = """if True:
        import ncdp
        def helper(): return True
        def decide(formula):
            print("noise"); return helper()
        print(ncdp.prove("p", decide).verdict)
        def helper(): return False
        print(ncdp.prove("p", decide).verdict)
    """
    process = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert process.stdout == "error\nnot_valid\n"


@pytest.mark.sweep
def test_a_faulty_function_is_fuzzed_shrunk_and_replayed(mine, tmp_path):
    campaign = ncdp.fuzz(f"table,bad={mine}:skip=1", seed=1, count=60, jobs=2, out=tmp_path / "out")
    finding = campaign.findings[0]
    assert (finding.kind, finding.engine, len(finding.formula.atoms) <= 1) == ("wrong_verdict", "bad", True)
    replay = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "test_finding_1.py"]
    assert subprocess.run(replay, cwd=tmp_path / "out", capture_output=True).returncode == 1
    assert resumed(tmp_path / "out", "--count", 70).cases == 70
    hopeful = functools.partial(lambda formula, answer: answer, answer=True)
    assert len(ncdp.shrink("(p & q) | (r -> s)", [hopeful, "table"]).formula.atoms) <= 1


@pytest.mark.sweep
def test_a_package_registers_an_engine(tmp_path):
    (tmp_path / "their_prover.py").write_text(IN_FILE)
    (tmp_path / "theirs-1.2.dist-info").mkdir()
    (tmp_path / "theirs-1.2.dist-info/METADATA").write_text("Metadata-Version: 2.1\nName: theirs\nVersion: 1.2\n")
    entries = "[ncdp.engines]\nrows = their_prover:decide\notten = their_prover:decide\nbroken = absent:decide\n"
    (tmp_path / "theirs-1.2.dist-info/entry_points.txt").write_text(entries)
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    listed = {info["engine"]: info for info in json_lines(run("engines", "--json", env=environment))}
    assert (listed["rows"]["versions"], "Otten" in listed["otten"]["summary"]) == ({"theirs": "1.2"}, True)
    assert run("prove", "p", "--engine", "rows", env=environment).stdout == "not valid\ncountermodel: p = false\n"
    assert run("prove", "p", "--engine", "rows:skip=1", env=environment).returncode == 4
    process = run("prove", "p", "--engine", "broken", env=environment)
    assert (process.returncode, "ModuleNotFoundError" in process.stderr) == (2, True)
