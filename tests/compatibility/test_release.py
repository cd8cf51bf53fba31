"""What was released keeps working. Add to this file, and never loosen it."""

import csv
import json
import platform
import subprocess
import sys

import pytest

import ncdp
from compatibility import release
from ncdp import relations
from ncdp.rules import goals

PROMISES = [json.loads((record / "promises.json").read_text()) for record in release.RECORDS]


def promised(part):
    """For each name in this part of any record: what each of those records says."""
    found = {}
    for name, promise in (item for record in PROMISES for item in record[part].items()):
        found.setdefault(name, []).append(promise)
    return found


OPTIONS = {
    "timeout": 30,
    "memory": 1000,
    "stats": True,
    "trace": True,
    "listing": None,
    "faithful": True,
    "interpreted": False,
    "order": "p",
    "rules": "trvld",
    "external": (),
    "check_steps": True,
    "logic": "classical",
    "without": "cache",
    "proof": None,
    "certify": False,
    "strict": True,
    "sat_pattern": None,
    "unsat_pattern": None,
    "entry": None,
    "takes": None,
    "builder": "python",
    "keep_contradictions": True,
    "solver": "minisat22",
    "members": "table",
}
PROSE_AND_MEASUREMENTS = {
    *("reason", "warnings", "summary", "detail", "replay", "source", "example", "paper", "versions"),
    *("seconds", "stats", "trace", "before", "after", "formula", "proof", "evidence", "assignment"),
}
"""Of these fields the shape is promised, and of all others the value too."""


@pytest.fixture
def folder(tmp_path):
    release.lay_out(tmp_path)
    return tmp_path


def assert_kept(old, new, path="", exactly=True):
    """Objects may gain fields."""
    assert type(new) is type(old) or {type(old), type(new)} == {int, float}, path
    if isinstance(old, dict):
        for key, value in old.items():
            if exactly or not path.endswith(("rules", "evidence", "assignment")):
                assert key in new, f"{path}.{key}"
                assert_kept(value, new[key], f"{path}.{key}", exactly and key not in PROSE_AND_MEASUREMENTS)
    elif isinstance(old, list):
        assert len(old) == len(new) or (not exactly and new), path
        for index, (one, other) in enumerate(zip(old, new, strict=False)):
            assert_kept(one, other, f"{path}[{index}]", exactly)
    elif exactly:
        assert new == old, path


def assert_accepts_the_same_calls(old, new):
    by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert by_name[name][:2] == (place, kind), name
        if kind != "VAR_KEYWORD" and default != "required":
            assert by_name[name][2] == default, name
        assert kind == "VAR_KEYWORD" or name in by_name
    required = {name for name, kind, default in new if default == "required" and not kind.startswith("VAR")}
    assert required <= {name for name, _, default in old if default == "required"}


@pytest.mark.parametrize(("name", "old"), [item for record in PROMISES for item in record["api"].items()])
def test_public_names_and_signatures(name, old):
    new = release.description(getattr(ncdp, name))
    assert name in ncdp.__all__
    assert_accepts_the_same_calls(old["parameters"], new["parameters"])
    for part in ("attributes", "bases"):
        assert set(old.get(part, ())) <= set(new.get(part, ()))
    for method, parameters in old.get("methods", {}).items():
        assert_accepts_the_same_calls(parameters, new["methods"][method])


@pytest.mark.filterwarnings("ignore:.*has no effect")
def test_every_function_takes_every_option():
    assert ncdp.prove("p | ~p", "trvld", **OPTIONS)
    assert ncdp.sat("p", "obdd", **OPTIONS)
    assert ncdp.compare("p", ["table", "tuned"], **OPTIONS).agree
    assert ncdp.equiv("p", "~~p", "table", **OPTIONS)
    assert ncdp.shrink("p", "table,trvld", **OPTIONS) is None
    assert ncdp.fuzz("table", count=5, jobs=1, **OPTIONS).cases == 5
    assert ncdp.draw("p", "obdd", **OPTIONS).render("dot").startswith(b"digraph")
    with pytest.raises(TypeError):
        ncdp.prove("p", no_such_option=1)


@pytest.mark.parametrize(("part", "module"), [("goals", goals), ("relations", relations)])
def test_the_vocabulary_of_rules(part, module):
    names = {name for record in PROMISES for name in record.get(part, ())}
    assert names <= set(module.__all__)
    assert all(hasattr(module, name) for name in names)


def test_flags():
    now = release.flags()
    for command, flags in (item for record in PROMISES for item in record["flags"].items()):
        for flag, takes in flags.items():
            new = now[command][flag]
            assert new == takes or (isinstance(takes, list) and (new is None or set(takes) <= set(new))), flag


@pytest.mark.parametrize("command", promised("commands"), ids=lambda command: command[:50])
def test_json_and_exit_statuses(command, folder):
    now = release.outcome(command, folder)
    for old in promised("commands")[command]:
        new = dict(now)
        if command.startswith(("engines", "rules list")):  # these lists may grow
            key = "engine" if command.startswith("engines") else "rule"
            names = {entry[key] for entry in old["output"]}
            new["output"] = [entry for entry in new["output"] if entry[key] in names]
        assert_kept(old, new)


@pytest.mark.parametrize("name", promised("campaigns"))
def test_a_campaign_opens_whole_and_resumes_with_the_same_cases(name, folder):
    stored = json.loads((folder / name / "campaign.json").read_text())
    *findings, summary = ncdp.read_campaign(folder / name).to_json()
    assert findings == stored["findings"]
    assert all(summary[key] == stored[key] for key in ("count", "cases", "valid", "undecided", "fired"))
    assert release.resumed(name, folder) == promised("campaigns")[name][0]
    assert ncdp.read_campaign(folder / name).cases == release.RESUMED_CASES


@pytest.mark.parametrize(
    ("name", "file", "mended"),
    [
        ("faulty_listing", "always.pl", "dp(M) :- M == [[]]."),
        ("faulty_rules", "hope.rules", "hope: A | A ~> A"),
        ("target", "mine.py", "import ncdp\nforgetful = ncdp.target('equivalent')(lambda formula: formula)"),
        ("solver", "denies.sh", "echo 's SATISFIABLE'"),
    ],
)
def test_a_generated_test_fails_until_the_fault_is_mended(name, file, mended, folder):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"{name}/test_finding_1.py"]
    failing = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (failing.returncode, "AssertionError" in failing.stdout) == (1, True)
    (folder / file).write_text(mended)
    assert subprocess.run(command, cwd=folder, capture_output=True).returncode == 0


@pytest.mark.parametrize("name", [pytest.param("reproduction", marks=pytest.mark.sweep), "reproduction_2"])
def test_a_reproduction_keeps_its_cells(name, folder):
    path = folder / name / "reproduction.json"
    before = json.loads(path.read_text())["cells"]
    assert ncdp.reproduce(path.parent, quick=True)[0].status == "reproduced"
    after = json.loads(path.read_text())["cells"]
    assert all(any(old.items() <= new.items() for new in after) for old in before)


def test_results_have_the_released_fields_and_columns(folder):
    def table():
        with (folder / "results" / "results.csv").open() as stream:
            return [row[:3] if number else row[:6] for number, row in enumerate(csv.reader(stream))]

    before, rows = json.loads((folder / "results" / "results.json").read_text()), table()
    release.outcome("compare one.p two.cnf 'p & ~p' --listing always.pl --trace --report results", folder)
    after = json.loads((folder / "results" / "results.json").read_text())
    assert after["version"] >= before.pop("version")
    assert_kept(before, after)
    assert table() == rows


def test_an_interrupted_experiment_opens_and_resumes_with_its_finished_cells(folder, monkeypatch):
    monkeypatch.setattr(platform, "python_version", lambda: PROMISES[1]["python"])  # another would measure again
    report = folder / "interrupted"
    cells = [json.loads(line)["result"] for line in (report / "progress.jsonl").read_text().splitlines()[1:]]
    stored = json.loads((report / "results.json").read_text())["comparisons"]
    assert [comparison.to_json() for comparison in ncdp.read_results(report).comparisons] == stored
    comparisons = ncdp.experiment(*release.INTERRUPTED, report=report).comparisons
    results = [result.to_json() for comparison in comparisons for result in comparison.results]
    assert (results[: len(cells)], len(cells), len(results)) == (cells, 4, 6)
