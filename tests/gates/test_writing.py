"""The writing gate: every command that writes, against inputs and strangers' files under the names that it uses."""

import json
import shlex

import click
import pytest

import ncdp
from ncdp.cli import commands
from support import run

TAUTOLOGY = "(p & q) | ~p | ~q\n"
FAULTY = "--engines table --rules yes.rules --seed 1 --count 5 --jobs 1 --shrink-time 0"
WRITERS = {
    "prove --proof": "prove IN --engine cdcl --proof out",
    "prove --drup": "prove IN --drup out",
    "prove --out": "prove IN -o out.html",
    "sat --proof": "sat 'p & ~p' --engine auto --proof out",
    "sat --drup": "sat 'p & ~p' --drup out",
    "sat --out": "sat IN -o out.html",
    "compare --report": "compare IN --engines table,dpll --report out",
    "explain --out": "explain IN -o out",
    "draw --out": "draw IN -o out.txt",
    "fuzz --out": f"fuzz IN {FAULTY} --out out",
    "fuzz --junit": f"fuzz IN {FAULTY} --junit out",
    "shrink --out": "shrink IN --test small.py::holds --time 1 -o out",
    "rules check --out": "rules check --rules yes.rules -o out",
    "rules export --out": "rules export --rules g3cp -o out",
    "rules generate --out": "rules generate --specialization IN --count 2 --out out",
    "rules discover --out": "rules discover IN --size 2 -o out",
}
"""`IN` is an input. What they write begins with `out`."""
REPLACE_WHAT_IS_NAMED = {name for name in WRITERS if name.split()[-1] in ("--out", "--junit")} - {
    "fuzz --out",
    "rules generate --out",
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "problem.txt").write_text(TAUTOLOGY)
    (tmp_path / "yes.rules").write_text("sequents classical\n|- A\n")
    (tmp_path / "small.py").write_text("def holds(formula):\n    return True\n")
    return tmp_path


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts}


def call(command, input="problem.txt"):
    return run(*(str(input) if word == "IN" else word for word in shlex.split(command)))


def options_that_write(group=commands, prefix=""):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from options_that_write(command, f"{name} ")
        for option in command.params:
            if option.name in ("out", "proof", "drup", "report", "junit") and isinstance(option, click.Option):
                yield f"{prefix}{name} --{option.name}"


def test_every_option_that_writes_is_tried():
    assert set(options_that_write()) == {*WRITERS, "reproduce --out"}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.sweep_but_first
def test_no_input_and_no_strangers_file_is_replaced(name, folder):
    command, before = WRITERS[name], snapshot(folder)
    assert call(command).returncode in (0, 1, 4)
    written = sorted(snapshot(folder).keys() - before.keys())
    assert written and call(command).returncode in (0, 1, 4), "the same job may replace its own output"
    for path in written:
        for other in written:
            other.unlink(missing_ok=True)
        path.write_text(TAUTOLOGY)
        for input in [path] * ("IN" in command) + ["problem.txt"] * (name not in REPLACE_WHAT_IS_NAMED):
            process = call(command, input)
            assert process.returncode == 2, (path, input, process)
            assert snapshot(folder) == before | {path: TAUTOLOGY.encode()}


@pytest.mark.parametrize("name", ["index.html", "otten.csv", "growth.svg", "reproduction.json"])
def test_a_reproduction_replaces_no_strangers_file(name, folder):
    (folder / name).write_text("mine")
    assert (run("reproduce", "--quick", "--out", ".").returncode, (folder / name).read_text()) == (2, "mine")


def test_a_proof_has_no_companions(folder):
    before = snapshot(folder)
    ncdp.prove("p | ~p", "cdcl", proof="y")
    assert snapshot(folder).keys() - before.keys() == {folder / "y"}


def test_a_members_file_is_an_input(folder):
    (folder / "page.html").write_text("sequents classical\n|- A, ~A\n")
    before = snapshot(folder)
    for words in (
        ("cdcl,calculus:rules=yes.rules", "--proof", "yes.rules"),
        ("cdcl,calculus:rules=page.html", "-o", "page.html"),
    ):
        process = run("prove", "p | ~p", "--members", *words)
        assert (process.returncode, "would replace the input" in process.stderr) == (2, True)
    assert snapshot(folder) == before


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("compare p --engines table,dpll --report out", "compare q --engines table,dpll --report out"),
        ("compare p --engines table,dpll --report out", "compare p --engines table,cdcl --report out"),
        ("compare p --engines a=tuned,table --report out", "compare p --engines a=dpll,table --report out"),
        ("rules generate --rule once --count 3 --out out", "rules generate --rule once --count 2 --out out"),
        ("rules generate --rule once --count 2 --out out", "rules generate --rule subset --count 2 --out out"),
    ],
)
@pytest.mark.sweep_but_first
def test_another_job_is_not_mixed_in(first, second, folder):
    assert call(first).returncode == 0
    before = snapshot(folder)
    assert (call(second).returncode, snapshot(folder)) == (2, before)


@pytest.mark.parametrize(
    "subject", [("--external", "sh mark.sh {dimacs}"), ("--target", "mark.py::f"), ("--listing", "mark.pl")]
)
@pytest.mark.parametrize("more", [(), ("--seed", 2), ("--engines", "otten")], ids=str)
@pytest.mark.sweep_but_first
def test_a_stored_campaign_runs_no_code_that_the_call_does_not_name(subject, more, folder):
    (folder / "mark.sh").write_text("touch mark; echo s UNKNOWN")
    (folder / "mark.py").write_text("open('mark', 'w').close()\ndef f(formula):\n    pass\n")
    (folder / "mark.pl").write_text(":- open(mark, write, S), close(S).\ndp(_) :- fail.\n")
    run("fuzz", *subject, "--seed", 1, "--count", 1, "--jobs", 1, "--shrink-time", 0, "--out", "out")
    (folder / "mark").unlink()
    process = run("fuzz", "--out", "out", *more, env=None)
    assert (process.returncode, (folder / "mark").exists()) == (2, False)
    assert subject[0] in process.stderr.partition("To run it: ncdp fuzz")[2] or "differs in its" in process.stderr


def test_printing_a_listing_runs_nothing(folder):
    (folder / "paper.md").write_text("```prolog\n:- open(mark, write, S), close(S).\ndp(_).\n```\n")
    assert "dp(_)." in run("listing", "paper.md").stdout
    assert "dp(_)." in json.loads(run("listing", "paper.md", "--json").stdout)["program"]
    assert "dp(_)." in ncdp.listing("paper.md").program
    assert not (folder / "mark").exists()
