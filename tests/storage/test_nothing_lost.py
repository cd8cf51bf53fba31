"""No output replaces an input, and a file is replaced whole or not at all."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

import ncdp
from support import COMMAND, OWN_PROGRAM, run, wait_for

TAUTOLOGY = "p | ~p\n"


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("in.txt", ["draw", "in.txt", "-o", "{}"]),
        ("in.html", ["prove", "in.html", "-o", "{}"]),
        ("in.txt", ["prove", "in.txt", "--proof", "{}"]),
        ("in.txt", ["prove", "-", "--proof", "{}"]),
        ("in.txt", ["prove", "p | ~p", "--listing", "x.pl", "--proof", "x.pl"]),
        ("in.txt", ["prove", "p | ~p", "--listing", "outer.pl", "--proof", "x.pl"]),
        ("in.txt", ["prove", "tptp.p", "--proof", "part.ax"]),
        ("a.drup.cnf", ("prove", "a.drup.cnf", "--drup", "a.drup")),
        ("results.csv", ["compare", "results.csv", "--engines", "table,dpll", "--report", "."]),
        ("finding_1.txt", ["fuzz", "finding_1.txt", "--engines", "table,dpll", "--count", "3", "--out", "."]),
    ],
)
@pytest.mark.sweep_but_first
def test_an_output_that_is_an_input_is_refused(name, words, tmp_path):
    (tmp_path / name).write_text(TAUTOLOGY)
    (tmp_path / "x.pl").write_text(OWN_PROGRAM.read_text().partition("base(system)).\n")[2])
    (tmp_path / "outer.pl").write_text(":- include(x).")
    (tmp_path / "tptp.p").write_text("include('part.ax'). fof(c, conjecture, p).")
    (tmp_path / "part.ax").write_text("fof(a, axiom, p).")
    (tmp_path / f"soft-{name}").symlink_to(name)
    (tmp_path / f"hard-{name}").hardlink_to(tmp_path / name)
    before = snapshot(tmp_path)
    for spelling in (f"../{tmp_path.name}/{name}", f"soft-{name}", f"hard-{name}") if "{}" in words else [name]:
        with (tmp_path / name).open() as stdin:
            process = run(*(word.format(spelling) for word in words), cwd=tmp_path, stdin=stdin)
        assert (process.returncode, "replace" in process.stderr) == (2, True), process.stderr
        assert snapshot(tmp_path) == before


def test_in_python_too(tmp_path):
    path = tmp_path / "in.svg"
    path.write_text(TAUTOLOGY)
    for attempt in (lambda: ncdp.draw(path).save(path), lambda: ncdp.write_trace(ncdp.prove(path, trace=True), path)):
        with pytest.raises(ncdp.InputError, match="would replace the input"):
            attempt()
    assert path.read_text() == TAUTOLOGY


def test_a_replaced_file_keeps_its_mode_and_its_link(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link.svg"
    real.touch(mode=0o640)
    link.symlink_to(real)
    ncdp.draw("p").save(link)
    real.write_text("")
    assert ncdp.prove(TAUTOLOGY, proof=link).proof
    assert (link.is_symlink(), real.stat().st_mode & 0o777, ncdp.check(real, TAUTOLOGY).good) == (True, 0o640, True)


def test_a_report_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    ncdp.write_report([ncdp.compare("p", "table,dpll")], tmp_path)
    before, replace = snapshot(tmp_path), Path.replace

    def failing(path, target):
        if target.name == "index.html" and path.suffix == ".partial":
            raise OSError(28, "No space left on device")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(OSError, match=r"index\.html"):
        ncdp.write_report([ncdp.compare("p", "table,dpll,obdd")], tmp_path)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_no_scratch_folder_is_left_behind(ending, tmp_path):
    words = ["compare", "p", "--engines", "table", "--external", "tail -f {dimacs}"]
    with subprocess.Popen([*COMMAND, *words], env=os.environ | {"TMPDIR": str(tmp_path)}) as process:
        wait_for(lambda: list(tmp_path.rglob("*.cnf")))
        process.send_signal(ending)
    assert process.returncode in (-ending, 128 + ending)
    wait_for(lambda: not list(tmp_path.iterdir()))


WRITING = {
    "compare": lambda folder: ncdp.experiment("p", "table,dpll", report=folder),
    "write_report": lambda folder: ncdp.write_report([], folder),
    "reproduce": lambda folder: ncdp.reproduce(folder, quick=True),
    "fuzz": lambda folder: ncdp.fuzz("table", out=folder, count=1, jobs=1),
}


@pytest.mark.parametrize(
    ("job", "name"),
    [
        *(("compare", name) for name in ("index.html", "results.csv", "results.json", "cactus.svg", "progress.jsonl")),
        ("write_report", "index.html"),
        ("reproduce", "index.html"),
        ("reproduce", "otten.csv"),
        ("fuzz", "finding_1.txt"),
        ("fuzz", "test_finding_2.py"),
    ],
)
def test_a_file_that_ncdp_did_not_write_is_not_replaced(job, name, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ncdp.InputError, match=name):
        WRITING[job](tmp_path)
    assert snapshot(tmp_path) == {tmp_path / name: b"mine"}


def test_junit_cannot_replace_the_campaign(tmp_path):
    def fuzz(junit):
        ncdp.fuzz("table", out=tmp_path / "k", count=1, jobs=1, junit=tmp_path / junit)

    with pytest.raises(ncdp.InputError, match="the campaign"):
        fuzz("k/campaign.json")
    assert not list(tmp_path.iterdir())
    fuzz("k/junit.xml")
    (tmp_path / "link").hardlink_to(tmp_path / "k/campaign.json")
    before = snapshot(tmp_path)
    for junit, error in (("link", ncdp.InputError), ("k/finding_1.txt", ncdp.InputError), ("no/folder", OSError)):
        with pytest.raises(error):
            fuzz(junit)
    assert snapshot(tmp_path) == before
