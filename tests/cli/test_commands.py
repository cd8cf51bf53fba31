import os
import pty
import subprocess

import pytest

import ncdp
from support import COMMAND, OWN_PROGRAM, json_lines, mutated, run


@pytest.mark.parametrize(
    ("arguments", "status", "output"),
    [
        (["prove", "-p | p"], 0, "valid\n"),
        (["prove", "--p", "--engine=trvld"], 1, "not valid\ncountermodel: p = false\n"),
        (["sat", "--engine", "trvld", "-help & q"], 0, "satisfiable\nmodel: help = false, q = true\n"),
        (["sat", "p & ~p"], 1, "unsatisfiable\n"),
        (["translate", "~(p -> q)", "--to", "nnf"], 0, "p & ~q\n"),
        (["family", "samp", "2"], 0, "(p1 => p1) & (p2 => p2)\n"),
    ],
)
def test_output_and_status(arguments, status, output):
    process = run(*arguments)
    assert (process.returncode, process.stdout, process.stderr) == (status, output, "")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["prove", "missing.cnf"], 2, "missing.cnf: no such file"),
        (["prove", "no/such"], 2, "no such file"),
        (["prove", "p", "--jsno"], 2, "No such option"),
        (["prove", "p", "--timeout"], 2, "requires an argument"),
        (["prove", "p", "--memory", "lots"], 2, "not a size"),
        (["compare", "p", "--engines", "otten,x"], 2, "no engine 'x'"),
        (["compare", "p &"], 2, "1:4: expected a formula"),
        (["translate", str(ncdp.family("ft", 60)), "--to", "matrix"], 3, "too large: the matrix would have"),
    ],
)
def test_errors(arguments, status, message):
    process = run(*arguments)
    assert (process.returncode, process.stdout) == (status, "")
    assert message in process.stderr
    assert "Traceback" not in process.stderr


def test_json_in_input_order_and_one_bad_input_does_not_stop_the_others(tmp_path):
    (tmp_path / "b.txt").write_text("p &")
    (tmp_path / "a.p").write_text("fof(c,conjecture,p|~p).")
    (tmp_path / "README.md").write_text("Some problems.")
    process = run("prove", "--json", "p => q", tmp_path, "-", input="q -> q")
    first, *rest = json_lines(process)
    assert min(first.pop("seconds"), first.pop("cpu_seconds")) >= 0
    assert first == {
        "input": "p => q",
        "engine": "otten",
        "verdict": "not_valid",
        "countermodel": {"p": True, "q": False},
        "stats": {"steps": 1},
    }
    assert [line["verdict"] for line in rest] == ["valid", "error", "valid"]
    assert "b.txt:1:4" in rest[1]["reason"]
    assert process.returncode == 2


@pytest.mark.parametrize(
    ("option", "engine"),
    [(["--rules", "lecture"], "trvld"), (["--order", "p"], "obdd"), (["--without", "unit"], "tuned")],
)
def test_an_engines_option_chooses_that_engine(option, engine):
    process = run("prove", "p", "--json", *option, env=os.environ | {"NCDP_LISTING": str(OWN_PROGRAM)})
    assert (json_lines(process)[0]["engine"], process.stderr) == (engine, "")


@pytest.mark.parametrize(
    "words",
    [
        "prove p --engine table",
        "compare p --engines table",
        "equiv p p --engine auto",
        "shrink p --engines table",
        "fuzz --count 5 --engines table",
    ],
)
def test_an_option_that_no_engine_reads_is_refused(words):
    assert (
        run(*words.split(), "--rules", "printed").stderr
        == "error: --rules has no effect here: it is for trvld or calculus\n"
    )


@pytest.mark.sweep
def test_fuzz_reports_a_listings_harmless_errors_once(tmp_path):
    (tmp_path / "x.pl").write_text("unused(.\n" + OWN_PROGRAM.read_text().split("\n", 2)[2])
    process = run("fuzz", "--count", "20", "--listing", tmp_path / "x.pl")
    assert (process.returncode, process.stderr.count("x.pl:1: syntax error")) == (0, 1)


def test_compare_asks_each_files_own_question():
    process = run("compare", "--json", "p cnf 1 1\n1 0", "p")
    assert [[result["verdict"] for result in line["results"]] for line in json_lines(process)] == [
        ["sat", "sat"],
        ["not_valid", "not_valid"],
    ]
    assert process.returncode == 0


def test_compare_names_the_engine_that_the_evidence_contradicts(tmp_path):
    listing = mutated(
        OWN_PROGRAM, tmp_path / "x.pl", "Leaf == False -> Reduced = []", "Leaf == False -> Reduced = [[]]"
    )
    process = run("compare", "p & ~p", "--listing", listing)
    assert process.returncode == 4
    assert "the evidence contradicts otten" in process.stdout


def test_compare_is_undecided_with_one_verdict():
    assert run("compare", ncdp.family("ft", 40)).returncode == 3


def test_without_swi_prolog_the_other_engines_run(tmp_path):
    environment = {**os.environ, "PATH": str(tmp_path), "LIBSWIPL_PATH": "/absent", "SWI_HOME_DIR": "/absent"}
    process = run("compare", "--json", "p", env=environment)
    otten, trvld = json_lines(process)[0]["results"]
    assert "apt-get install swi-prolog-nox" in otten["reason"]
    assert (trvld["verdict"], process.returncode) == ("not_valid", 3)
    assert [line["available"] for line in json_lines(run("engines", "--json", env=environment))][:2] == [False, True]


def test_a_terminal_gets_a_progress_bar_and_a_pipe_clean_output():
    master, terminal = pty.openpty()
    process = subprocess.run(
        [*COMMAND, "prove", "p -> p", "q -> q"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm"},
    )
    assert b"/2" in os.read(master, 1 << 16)
    assert process.stdout == b"p -> p: valid\nq -> q: valid\n"


def test_every_help_has_an_example():
    from ncdp.cli import commands

    for name in commands.list_commands(None):
        command = commands.get_command(None, name)
        for words, each in [
            (name, command),
            *((f"{name} {n}", c) for n, c in getattr(command, "commands", {}).items()),
        ]:
            assert f"ncdp {words}" in each.help.partition("Example: ")[2]
