"""What users stored with a release opens whole. Each folder here has a few files that the release of its name wrote."""

import hashlib
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ncdp
from ncdp.study.papers.cells import REPRODUCTION
from ncdp.testing.campaign import CAMPAIGN
from support import resumed

RELEASES = [Path(__file__).parent / commit for commit in ("f3fe48d", "4a96c74", "db1a610", "81828d0", "63f55d7")]
CAMPAIGNS = sorted(path.parent.name for release in RELEASES for path in release.glob("stored/*/campaign.json"))
AFTER_60_CASES = {
    "faulty_listing": (38, [[0, 22]]),
    "faulty_rules": (22, [[5, 11]]),
    "recorded_cases": (29, []),
    "crashing_prover": (36, [[0, 60]]),
    "variants": (38, [[0, 22]]),
    "target": (0, [[11, 6]]),
    "solver": (20, [[0, 37], [15, 3]]),
    "intuitionistic": (25, [[2, 35]]),
    "some_connectives": (7, [[15, 1]]),
}
"""By the release that stored it: the valid cases, and each finding's first case and its occurrences."""


@pytest.fixture
def folder(tmp_path):
    """All releases' files, with this machine's paths in the place of their marks."""
    for part in (part for release in RELEASES for name in ("files", "stored") for part in release.glob(name)):
        shutil.copytree(part, tmp_path, dirs_exist_ok=True)
    shell = Path(shutil.which("sh"))
    known_shell = f'"{shell}": "{hashlib.sha256(shell.read_bytes()).hexdigest()}"'
    for path in filter(Path.is_file, tmp_path.glob("*/*")):
        path.write_text(path.read_text().replace("/FOLDER", str(tmp_path)).replace('"/SHELL": "HASH"', known_shell))
    return tmp_path


def stored(path):
    return json.loads(path.read_text())


def test_there_is_a_sample_of_each_earlier_version(folder):
    for format, name in ((CAMPAIGN, "campaign.json"), (REPRODUCTION, "reproduction.json")):
        assert {stored(path)["version"] for path in folder.glob(f"*/{name}")} >= set(range(1, format.version))


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_a_campaign_opens_whole(name, folder):
    before = stored(folder / name / "campaign.json")
    *findings, summary = ncdp.read_campaign(folder / name).to_json()
    assert findings == before["findings"]
    assert all(summary[key] == before[key] for key in ("count", "cases", "valid", "undecided"))


def test_the_rules_that_never_fired_are_kept(folder):
    counts = stored(folder / "rules_fired" / "campaign.json")["fired"]
    campaign = ncdp.read_campaign(folder / "rules_fired")
    assert campaign.never_fired and campaign.fired | dict.fromkeys(campaign.never_fired, 0) == counts
    assert all(campaign.fired.values())


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.sweep] * (n == "calculus")) for n in CAMPAIGNS])
@pytest.mark.sweep_but_first
def test_a_campaign_resumes_with_the_same_cases(name, folder):
    before = ncdp.read_campaign(folder / name)
    if name in ("faulty_rules", "calculus", "components", "rules_fired", "some_connectives"):  # no code of the user's
        campaign = ncdp.fuzz(out=folder / name, count=60, jobs=1)
    else:
        campaign = resumed(folder / name, "--count", 60, "--jobs", 1)
    findings = [[entry["case"], entry["occurrences"]] for entry in campaign.to_json()[:-1]]
    assert (campaign.cases, campaign.mended) == (60, ())
    assert len(findings) >= len(before.findings)
    if name in AFTER_60_CASES:
        assert (campaign.valid, findings) == AFTER_60_CASES[name]


@pytest.mark.parametrize(
    ("name", "file", "mended"),
    [
        ("faulty_listing", "always.pl", "dp(M) :- M == [[]]."),
        ("faulty_rules", "hope.rules", "hope: A | A ~> A"),
        ("target", "mine.py", "import ncdp\nforgetful = ncdp.target('equivalent')(lambda formula: formula)"),
        ("solver", "denies.sh", "echo 's SATISFIABLE'"),
        ("property", "counter.py", "is_small = lambda formula: True"),
    ],
)
@pytest.mark.sweep_but_first
def test_a_generated_test_fails_until_the_fault_is_mended(name, file, mended, folder):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"{name}/test_finding_1.py"]
    failing = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (failing.returncode, "AssertionError" in failing.stdout) == (1, True)
    (folder / file).write_text(mended)
    assert subprocess.run(command, cwd=folder, capture_output=True).returncode == 0


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["reproduction", "reproduction_2", "reproduction_3"])
def test_a_reproduction_keeps_its_cells(name, folder):
    path = folder / name / "reproduction.json"
    before = stored(path)["cells"]
    assert ncdp.reproduce(path.parent, quick=True)[0].status == "reproduced"
    after = stored(path)["cells"]
    unmarked = [{field: figure for field, figure in cell.items() if field != "outdated"} for cell in before]
    assert all(any(old.items() <= new.items() for new in after) for old in unmarked)
    assert all(cell["search_inferences"] for cell in after if cell["engine"] == "dp-normal" and is_counted(cell))


def is_counted(cell):
    return cell["inferences"] and not cell["outdated"]


def test_only_cells_that_left_the_translation_out_are_outdated(folder):
    cells = REPRODUCTION.read(folder / "reproduction_3" / "reproduction.json").cells
    outdated = {(cell.problem, cell.engine): cell.outdated for cell in cells}
    assert [outdated["ft6", engine] for engine in ("otten", "trvld", "dp-normal")] == [False, False, True]


@pytest.mark.parametrize("name", ["results", "interrupted"])
def test_results_open_whole(name, folder):
    opened = [comparison.to_json() for comparison in ncdp.read_results(folder / name).comparisons]
    assert opened == stored(folder / name / "results.json")["comparisons"]


def test_an_interrupted_experiment_is_finished(folder):
    comparisons = ncdp.experiment(
        ["p -> q", "p | ~p", "q & ~q"], "table,trvld", report=folder / "interrupted"
    ).comparisons
    assert [comparison.exit_status for comparison in comparisons] == [0, 0, 0]


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("pigeon3.proof", ncdp.family("pigeon", 3)),
        ("intuitionistic.proof", "~~(p | ~p)"),
        ("long.proof", "(p xor q) <-> (q xor p)"),
    ],
    ids=["1", "2", "3"],
)
def test_a_proof_is_good(name, formula, folder):
    assert ncdp.check(folder / name, formula)


@pytest.mark.parametrize("name", ["all_rules.py", "factor.py", "hope.rules", "no-and.rules"])
def test_a_rules_file_runs(name, folder):
    assert ncdp.prove("p | ~p", rules=folder / name)


@pytest.mark.parametrize("version", [3, CAMPAIGN.version])
def test_only_an_earlier_releases_function_in_memory_is_known_by_its_name(version, tmp_path):
    """Its hash covers the names of ncdp's own modules, and those change between releases."""

    @ncdp.target("equivalent")
    def twice(formula):
        return ~~formula

    ncdp.fuzz(target=twice, seed=1, count=3, jobs=1, out=tmp_path)
    content = stored(tmp_path / "campaign.json") | {"version": version}
    content["settings"]["variants"][0]["settings"]["fingerprint"] = "0" * 64
    (tmp_path / "campaign.json").write_text(json.dumps(content))
    if version == CAMPAIGN.version:
        with pytest.raises(ncdp.InputError, match="differs in its engines"):
            ncdp.fuzz(target=twice, count=6, jobs=1, out=tmp_path)
    else:
        with pytest.warns(ncdp.InputWarning, match="known by name alone"):
            assert ncdp.fuzz(target=twice, count=6, jobs=1, out=tmp_path).cases == 6
