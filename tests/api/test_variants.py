"""Engines are values, and any variant runs beside any other."""

import inspect
import subprocess
import sys

import pytest

import ncdp
from ncdp.api.request import Keywords
from ncdp.catalog.engine import spec_of
from ncdp.catalog.registry import SHARED_SETTINGS
from ncdp.tasks.options import RUN_OPTIONS
from support import OWN_PROGRAM, ROOT, json_lines, run

PIGEON = ncdp.family("pigeon", 4)


@pytest.fixture
def listings(tmp_path):
    (tmp_path / "a.pl").write_text(OWN_PROGRAM.read_text())
    (tmp_path / "b.pl").write_text("dp(_).")
    return tmp_path / "a.pl", tmp_path / "b.pl"


def verdicts(process):
    return {result["engine"]: result["verdict"] for result in json_lines(process)[0]["results"]}


def test_each_listing_and_each_set_of_rules_is_an_engine(listings):
    process = run("compare", "p", "--listing", listings[0], "--listing", listings[1], "--json")
    assert verdicts(process) == {"a": "not_valid", "b": "valid", "trvld": "not_valid"}
    assert json_lines(process)[0]["contradicted"] == ["b"]
    found = ncdp.compare("p", rules=["trvld", "lecture"])
    assert [result.engine for result in found.results] == ["otten", "trvld", "lecture"]


def test_an_engine_that_is_named_twice_runs_twice():
    assert list(verdicts(run("compare", "p", "--engines", "otten,otten", "--json"))) == ["otten", "otten-2"]
    with pytest.raises(ncdp.InputError, match="two engines have the label 'x'"):
        ncdp.compare("p", "x=otten,x=table")


def test_workers_are_told_apart_by_all_their_settings():
    found = ncdp.compare(PIGEON, "tuned,plain=tuned:without=heuristic+cache,tuned:without=renaming")
    assert [result.engine for result in found.results] == ["tuned", "plain", "tuned:without=renaming"]
    assert len({result.stats["steps"] for result in found.results}) == 3
    assert found.results[1].stats["steps"] == ncdp.prove(PIGEON, without="heuristic,cache").stats["steps"]


@pytest.mark.parametrize("command", ["prove", "sat", "shrink", "draw", "fuzz"])
def test_every_command_takes_a_variant(command, listings):
    spec = f"bad=otten:listing={listings[1]}"
    words, wanted = {
        "prove": (("p | (~p & q)", "--engine", spec, "--json"), "bad says valid, but"),
        "sat": (("~p & (p | q)", "--engine", spec, "--json"), "bad says unsatisfiable, but"),
        "shrink": (("p | (~p & q)", "--engines", f"{spec},otten", "--json"), '"engine": "bad"'),
        "fuzz": (("--count", 30, "--seed", 1, "--first", "--engines", f"{spec},otten", "--json"), '"engine": "bad"'),
        "draw": (("p | ~p", "--view", "search", "--engine", spec, "--output", "dot"), "empty clause"),
    }[command]
    assert wanted in run(command, *words).stdout


def test_nothing_given_is_dropped_in_silence(listings):
    process = run("prove", "p", "--listing", listings[1], "--listing", listings[0])
    assert (process.returncode, "takes one value" in process.stderr) == (2, True)
    for call in (ncdp.prove, ncdp.sat, ncdp.compare, ncdp.experiment, ncdp.shrink):
        with pytest.raises(ncdp.InputError, match="--faithful has no effect"):
            call("p", "table" if call in (ncdp.prove, ncdp.sat) else "table,dpll", faithful=True)
    with pytest.raises(ncdp.InputError, match="each engine that reads it has its own"):
        ncdp.prove("p", "tuned:without=cache", without="beta")


def test_an_engines_text_reads_back_whatever_its_files_are_called(tmp_path):
    path = tmp_path / "a,b:c=d+e.pl"
    path.write_text("dp(_).")
    for engine in (ncdp.engine("otten", label="x", listing=path), ncdp.engine("obdd", label="y", order=["a+b", "c"])):
        assert ncdp.engine(spec_of(engine)) == engine
        assert [result.engine for result in ncdp.compare("c | 'a+b'", f"{spec_of(engine)},table").results][1] == "table"


def test_the_typed_options_are_those_that_are_declared():
    assert set(Keywords.__annotations__) == {*RUN_OPTIONS, *SHARED_SETTINGS, "external", "notation", "lenient"}
    assert "listing" in inspect.signature(ncdp.prove).parameters


@pytest.mark.sweep
def test_mypy_checks_the_options(tmp_path):
    (tmp_path / "x.py").write_text("import ncdp\nncdp.prove('p', timeout=1)\nncdp.prove('p', timout=1, stats='x')\n")
    process = subprocess.run([sys.executable, "-m", "mypy", tmp_path / "x.py"], cwd=ROOT, capture_output=True)
    assert [line.split(b":")[1] for line in process.stdout.splitlines() if b"error:" in line] == [b"3", b"3"]


@pytest.mark.parametrize("engine", ["otten", "tuned", "trvld", "dpll"])
def test_a_step_is_data(engine):
    formula = ncdp.parse("(p & q) | (~p & q) | (p & ~q) | (~p & ~q)")
    steps = ncdp.prove(formula, engine, trace=True).trace
    assert steps[0].after is formula
    assert any(step.assignment or step.variable for step in steps)
