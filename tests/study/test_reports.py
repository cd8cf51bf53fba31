import csv
import hashlib
import json
import shlex
import shutil
import subprocess

import pytest

import ncdp
from support import OWN_PROGRAM, run

HOSTILE = "-p | '<script>&\"$x$_%#{^~é→'"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "x.pl").write_text(OWN_PROGRAM.read_text())
    engines = f"otten,$a_&=otten:listing={folder}/x.pl,tuned:without=cache+beta"
    process = run("compare", "pigeon:2..4", HOSTILE, "p | ~p", "(", "--engines", engines, "--report", folder / "out")
    assert process.returncode == 2
    return folder / "out"


def test_each_figure_lies_beside_the_page(report):
    names = [f"{name}.{ending}" for name in ("cactus", "growth-pigeon", "scatter") for ending in ("pdf", "svg")]
    assert sorted(path.name for path in report.iterdir() if path.suffix in (".pdf", ".svg")) == names
    assert (report / "cactus.pdf").read_bytes().startswith(b"%PDF")
    assert (report / "index.html").read_text().count("<img") == 3


def test_text_stays_text(report):
    page = (report / "index.html").read_text()
    assert ("<script" in page, "&lt;script" in page) == (False, True)
    with (report / "results.csv").open() as table:
        rows = list(csv.DictReader(table))
    assert [row["problem"] for row in rows][9:] == ["'" + HOSTILE] * 3 + ["p | ~p"] * 3
    assert (rows[6]["problem"], rows[6]["steps"], int(rows[6]["inferences"]) > 268) == ("pigeon 4", "268", True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_compiles_the_table(report, tmp_path):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", report / "results.tex"]
    process = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout
    assert all(piece in (report / "results.tex").read_text() for piece in (r"\toprule", "pigeon 4", "268"))


@pytest.mark.sweep
def test_the_record_names_the_variants_and_its_command_repeats_the_run(report, tmp_path):
    record = json.loads((report / "results.json").read_text())
    _, listed, tuned = record["engines"]
    assert listed["files"] == {str(report.parent / "x.pl"): hashlib.sha256(OWN_PROGRAM.read_bytes()).hexdigest()}
    assert tuned["settings"] == {"without": ["cache", "beta"]}
    run(*shlex.split(record["command"])[1:-1], tmp_path)
    first, second = (
        [(r["engine"], r["verdict"], r["steps"]) for r in ncdp.read_results(f)] for f in (report, tmp_path)
    )
    assert first == second
