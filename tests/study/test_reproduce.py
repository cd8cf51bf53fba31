import csv
import hashlib
import json
import re
import shutil
import subprocess
from itertools import groupby, product

import pytest
from msgspec.structs import replace

import ncdp
from g4ip import is_theorem
from ncdp.engines.clausal import ClauseForm
from ncdp.study import plots
from ncdp.study.papers.cells import KEEPING, Cell
from ncdp.study.papers.claims import judge_claims
from ncdp.study.papers.tables import ROWS
from ncdp.swipl.terms import Goal
from ncdp_prolog import FOLDER
from ncdp_translations.formula import complement, conjunction, disjunction
from support import PAPER, STORED_FILES, needs_shared, printed_by_swipl, run

STORED = STORED_FILES / "reproduction" / "reproduction.json"


def stored_cells():
    cells = {(cell["problem"], cell["engine"]): Cell(**cell) for cell in json.loads(STORED.read_text())["cells"]}
    for (problem, engine), cell in list(cells.items()):
        cells[problem, KEEPING.get(engine, engine)] = cell
        cells[problem.replace("No clause form:", "No clause form, with contradictory clauses kept:"), engine] = cell
    return cells


def statuses(found):
    return {claim.claim: claim.status for claim in found}


def test_the_third_tables_labels_are_right():
    assert len(ROWS) == 25
    assert all(is_theorem(ncdp.parse(row.source)) == row.valid for row in ROWS if row.source)


@pytest.mark.sweep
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
    assert all(int(row["inferences"]) > int(row["search_inferences"]) for row in rows if row["inferences"])
    if shutil.which("pdflatex"):
        subprocess.run(["pdflatex", "-halt-on-error", "otten.tex"], cwd=tmp_path, check=True, capture_output=True)
    assert run("reproduce", "--out", tmp_path, "--listing", tmp_path / "without_beta.pl").returncode == 2


@pytest.mark.parametrize(
    ("inferences", "status", "words"),
    [
        (100, "reproduced", "clearly in the same order"),
        (100_000, "not comparable", "too close to call"),
        (10**9, "not reproduced", "dp-normal does less work than otten"),
    ],
)
def test_a_ranking_rests_on_counted_work(inferences, status, words):
    cells = stored_cells()
    for row in ("com8", "com9", "com10"):
        cells[row, "otten"] = replace(cells[row, "otten"], inferences=inferences)
    other_times = {key: replace(cell, seconds=cell.seconds and 1 / cell.seconds) for key, cell in cells.items()}
    cells["com10", "dp-defini"] = other_times["com10", "dp-defini"] = replace(cells["com10", "dp-defini"], limit=1)
    found = judge_claims(cells, [], "x.pl")
    ranking = next(claim for claim in found if claim.claim == "On com, the three provers rank as published")
    assert ranking.status == status and words in ranking.evidence
    assert judge_claims(other_times, [], "x.pl") == found


def test_the_papers_claims_lead_and_stand_ins_are_judged_apart_and_alike():
    found = judge_claims(stored_cells(), [], "x.pl")
    assert [kind for kind, _ in groupby(claim.kind for claim in found)] == ["claim", "stand-in", "guess", "own check"]
    assert all(bool(claim.place) == (claim.kind != "own check") for claim in found)
    verdicts = [claim.evidence.split("verdict on ")[1] for claim in found if "verdicts" in claim.claim]
    assert verdicts == ["12 of 12 rows.", "9 of 9 rows.", "4 of 4 rows."]
    growth = {claim.status for claim in found if claim.kind == "stand-in" and "grows" in claim.claim}
    assert {"reproduced", "not reproduced"} <= growth


@pytest.mark.parametrize("kept", ["kept", "deleted"])
def test_the_counted_translation_makes_the_clauses_that_are_searched(kept):
    formulas = [ncdp.family(*member) for member in (("com", 3), ("pigeon", 2), ("ft", 4), ("samp", 3), ("ipell", 14))]
    for formula, form in product(formulas, ("distributed", "definitional")):
        goal = Goal.of_formula(formula)
        query = f"use_module('{FOLDER}/terms.pl'), input_term({goal}, F), clause_form({form}, {kept}, F, M), print(M)"
        printed, _ = printed_by_swipl(FOLDER / "clause_form.pl", query)
        found = {frozenset(clause.split(",")) for clause in re.findall(r"\[([^\[\]]+)\]", printed)}
        wanted = ClauseForm(form, kept == "kept").translate(formula).clauses
        if (formula, form) != (formulas[-1], "definitional"):  # it has a conjunction inside a conjunction
            assert sorted(map(len, found)) == sorted(map(len, wanted)), (formula, form)
        text = " | ".join(f"({' & '.join(clause)})" for clause in found).replace("-", "~")
        assert bool(ncdp.prove(re.sub(r"d\((\d+)\)", r"d\1", text), "cdcl")) == bool(ncdp.prove(formula, "cdcl"))


def test_why_the_stand_in_for_dpdefini_is_linear_on_samp():
    def steps(n, order):
        clauses = ncdp.translate(ncdp.family("samp", n), "polarity", negate=True).formula.args
        matrix = disjunction(
            conjunction(map(complement, (each.args if each.op == "or" else [each])[::order])) for each in clauses
        )
        return ncdp.prove(matrix, "dp-normal").stats["steps"]

    assert steps(10, 1) < 2 * steps(8, 1) and 3.9 < steps(10, -1) / steps(8, -1) < 4.7


def test_claims_follow_the_measurements():
    cells = stored_cells()
    before = statuses(judge_claims(cells, [], "x.pl"))
    cells["pigeon6", "otten"] = replace(cells["pigeon6", "otten"], inferences=10**7)
    cells["dan1", "otten"] = replace(cells["dan1", "otten"], verdict="valid")
    cells["com9", "otten"] = replace(cells["com9", "otten"], inferences=10**8)
    cells["ft8", "otten"] = replace(cells["ft8", "otten"], verdict="unknown", inferences=None)
    changed = {
        claim[:15]: status
        for claim, status in statuses(judge_claims(cells, [], "x.pl")).items()
        if before[claim] != status
    }
    assert changed == {
        "ncDP gives the ": "not reproduced",
        "On pigeon, infe": "not reproduced",
        "On com, the thr": "not reproduced",
        "On ft, inferenc": "not comparable",
    }


@pytest.mark.sweep
def test_version_1_opens_and_its_counts_are_kept_apart(tmp_path, monkeypatch):
    monkeypatch.setattr(plots, "has_matplotlib", lambda: False)
    shutil.copy(STORED, tmp_path / "reproduction.json")
    ncdp.reproduce(tmp_path, quick=True)
    old, new = (json.loads(path.read_text())["cells"] for path in (STORED, tmp_path / "reproduction.json"))
    marked = [cell | {"search_inferences": None, "outdated": cell["engine"] != "trvld"} for cell in old]
    assert [cell for cell in marked if cell not in new] == []
    page = (tmp_path / "index.html").read_text()
    assert ("<img" in page, "the bundled otten.pl" in page, "need matplotlib" in page) == (False, True, True)


@needs_shared
@pytest.mark.sweep
def test_the_papers_text_reproduces_the_papers_tables(tmp_path):
    found = ncdp.reproduce(tmp_path, listing=PAPER, timeout=20)
    assert "otten-non-clausal-dp.txt gives the paper's verdict on 12 of 12 rows" in found[0].evidence
    growth = {claim.claim.split(",")[0]: claim.status for claim in found if "inferences grow" in claim.claim}
    assert growth["On pigeon"] == growth["On ft"] == "reproduced"
    assert hashlib.sha256(PAPER.read_bytes()).hexdigest() in (tmp_path / "index.html").read_text()
