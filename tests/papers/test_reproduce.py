import csv
import json
import shutil
from dataclasses import replace

import pytest

import ncdp
from g4ip import is_theorem
from ncdp.papers.cells import Cell
from ncdp.papers.claims import claims
from ncdp.papers.tables import ROWS
from ncdp.views import plots
from support import STORED_FILES, run

STORED = STORED_FILES / "reproduction" / "reproduction.json"


def stored_cells():
    return {(cell["problem"], cell["engine"]): Cell(**cell) for cell in json.loads(STORED.read_text())["cells"]}


def statuses(found):
    return {claim.claim: claim.status for claim in found}


def test_the_third_tables_labels_are_right():
    assert len(ROWS) == 25
    assert all(is_theorem(ncdp.parse(row.source)) == row.valid for row in ROWS if row.source)


def test_an_interrupted_run_resumes_and_reproduces_the_papers(tmp_path):
    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ncdp.reproduce(tmp_path, on_progress=interrupt)
    before = json.loads((tmp_path / "reproduction.json").read_text())["cells"]
    found = ncdp.reproduce(tmp_path, timeout=5)
    assert json.loads((tmp_path / "reproduction.json").read_text())["cells"][:4] == before
    for claim in found:
        if claim.paper != "Otten" or any(
            word in claim.claim for word in ("verdicts", "pigeon, inf", "ft, inf", "Beta")
        ):
            assert claim.status == "reproduced", claim
    with (tmp_path / "otten.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert len(rows) == 100
    assert all(row["verdict"] in (row["expected"], "unknown") for row in rows)
    page = (tmp_path / "index.html").read_text()
    assert page.count("<img") == 2
    assert "http" not in page
    assert run("reproduce", "--out", tmp_path, "--listing", tmp_path / "without_beta.pl").returncode == 2


def test_claims_follow_the_measurements():
    cells = stored_cells()
    before = statuses(claims(cells, []))
    cells["pigeon6", "otten"] = replace(cells["pigeon6", "otten"], inferences=10**7)
    cells["dan1", "otten"] = replace(cells["dan1", "otten"], verdict="valid")
    cells["com9", "otten"] = replace(cells["com9", "otten"], seconds=50.0)
    cells["ft8", "otten"] = replace(cells["ft8", "otten"], verdict="unknown", inferences=None)
    changed = {claim[:15]: status for claim, status in statuses(claims(cells, [])).items() if before[claim] != status}
    assert changed == {
        "ncDP gives the ": "not reproduced",
        "On pigeon, infe": "not reproduced",
        "On com, the thr": "not reproduced",
        "On ft, inferenc": "not comparable",
    }


def test_version_1_opens_and_the_tables_need_no_plots(tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "available", lambda: False)
    shutil.copy(STORED, tmp_path / "reproduction.json")
    ncdp.reproduce(tmp_path, quick=True)
    assert (tmp_path / "reproduction.json").read_text() == STORED.read_text()
    page = (tmp_path / "index.html").read_text()
    assert ("<img" in page, "4,411,990" in page, "need matplotlib" in page) == (False, True, True)


def test_a_report_on_own_problems_keeps_text_as_text(tmp_path):
    hostile = "-p | '<script>&\"$x$'"
    process = run("compare", hostile, "p | ~p", "(", "--engines", "otten,table,cdcl", "--report", tmp_path)
    page = (tmp_path / "index.html").read_text()
    assert (process.returncode, page.count("<img"), "<script" in page, "&lt;script" in page) == (2, 2, False, True)
    with (tmp_path / "results.csv").open() as table:
        assert [row["problem"] for row in csv.DictReader(table)] == ["'" + hostile] * 3 + ["p | ~p"] * 3
    record = json.loads((tmp_path / "results.json").read_text())
    assert (record["version"], record["comparisons"][0]["input"]) == (1, hostile)
