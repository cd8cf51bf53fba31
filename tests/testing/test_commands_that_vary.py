"""Placeholders, failures that come and go, and what a finding needs in order to travel."""

import json
import shlex
import shutil
import subprocess
import sys

import pytest

import ncdp
from ncdp.testing.findings import size_of
from support import ROOT, resumed, run

QUICK = {"seed": 1, "jobs": 1, "profile": "small"}


def script(folder, text):
    (folder / "prover.sh").write_text(text)
    return shlex.join(["sh", str(folder / "prover.sh")])


def test_choices_are_stored_and_shrunk_to_the_first_words(tmp_path):
    text = f'echo "$@" >> {tmp_path}/log; case "$*" in *--bad*) echo unsat;; *) echo s UNKNOWN;; esac'
    command = script(tmp_path, text) + " {choose:|--one --two} {choose:--good|--bad} -r{choose:0|1|2} {seed} {dimacs}"
    campaign = ncdp.fuzz([], external=command, count=30, out=tmp_path / "out", **QUICK)
    lines = [line.split()[:-1] for line in (tmp_path / "log").read_text().splitlines()[1:31]]
    assert len({tuple(words[:-1]) for words in lines}) > 8 and len({words[-1] for words in lines}) > 15
    (finding,) = ncdp.read_campaign(tmp_path / "out").findings
    assert (finding.choices, finding.seed, finding.sometimes) == (("", "--bad", "0"), 1, None)
    assert run(*shlex.split(campaign.to_json()[0]["replay"])[1:]).returncode == 4
    assert ncdp.shrink("p", [], external=command).choices == ("", "--bad", "0")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("{dimacs} {prof}", "unknown placeholder {prof}"),
        ("{dimacs} --seed={rand:1}", "unknown placeholder {rand:1}"),
        ("{dimacs} {choose:a|b", "a choice is"),
        ("{dimacs} {choose:a|'b}", "no closing quotation"),
        ("{tptp} {proof}", "needs {dimacs}"),
    ],
)
def test_a_bad_placeholder_is_refused(words, cause):
    process = run("fuzz", "--external", f"true {words}")
    assert process.returncode == 2 and cause in process.stderr


def test_other_braces_reach_the_program_and_older_campaigns_resume(tmp_path):
    command = script(tmp_path, f'echo "$1 $2 $3" > {tmp_path}/log; echo s UNKNOWN') + " {{x}} '${y}' 'a {z}' {dimacs}"
    ncdp.fuzz([], external=command, count=2, out=tmp_path / "out", **QUICK)
    path = tmp_path / "out" / "campaign.json"
    older = json.loads(path.read_text().replace("{{x}}", "{x}")) | {"version": 2}
    older["settings"]["generation"] = 2
    path.write_text(json.dumps(older))
    assert resumed(path.parent, "--count", 4, "--jobs", 1).cases == 4
    assert (tmp_path / "log").read_text() == "{x} ${y} a {z}\n"


@pytest.mark.parametrize(
    ("writing", "detail"), [("echo 0 > $2", "the empty clause does not follow"), ("", "wrote no proof")]
)
def test_a_right_verdict_with_a_wrong_proof(tmp_path, writing, detail):
    command = script(tmp_path, f"{writing}\necho s UNSATISFIABLE") + " {dimacs} {proof}"
    finding = ncdp.shrink("p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0", [], external=command, time=0)
    assert finding.kind == "bad_proof" and detail in finding.detail


def test_a_failure_that_comes_and_goes_is_said_to(tmp_path):
    turns = f"echo >> {tmp_path}/log; [ $(($(wc -l < {tmp_path}/log) % 2)) = 0 ] && echo unsat || echo s UNKNOWN"
    words = "--engines", "table", "--external", script(tmp_path, turns) + " {dimacs}", "--seed", 1, "--jobs", 1
    assert "it fails only sometimes: in 5 of 10 further runs" in run("fuzz", *words, "--count", 12).stdout


def test_two_assertions_are_two_findings(tmp_path):
    text = (
        'if grep -q -- -3 $1; then echo "a.c:1: Assertion x failed" >&2; else echo "a.c:9: Assertion y failed" >&2; fi'
    )
    campaign = ncdp.fuzz([], external=script(tmp_path, f"{text}; kill -6 $$") + " {dimacs}", count=20, **QUICK)
    assert sorted(finding.detail.split()[-2] for finding in campaign.findings) == ["x", "y"]


def test_a_later_and_smaller_occurrence_replaces_the_stored_one():
    sizes = []

    def watch(campaign):
        sizes.extend(map(size_of, campaign.findings))

    ncdp.fuzz(
        target=ncdp.target("property")(lambda formula: len(formula.atoms) < 2),
        count=60,
        shrink_time=0,
        on_progress=watch,
        **QUICK,
    )
    assert sizes == sorted(sizes, reverse=True) and sizes[0] > sizes[-1]


def test_shrinking_leaves_a_local_minimum_whatever_the_number_of_jobs():
    hard = ncdp.target("property", dimacs=True)(lambda clauses: len(clauses) != 40 and len(clauses) != 3)
    start = "p cnf 40 40\n" + "".join(f"{number} 0\n" for number in range(1, 41))
    assert {ncdp.shrink(start, target=hard, jobs=jobs).text for jobs in (1, 2)} == {"p cnf 0 3\n0\n0\n0"}


def test_an_engine_that_sits_out_is_no_failure():
    command = shlex.join([sys.executable, "-S", str(ROOT / "tests/bench/targets/cdcl.py"), "{dimacs}"])
    campaign = ncdp.fuzz("table", external=command, atoms="30..40", seed=1, count=6, jobs=1)
    assert (campaign.exit_status, campaign.undecided) == (0, 0)


def test_a_silent_provers_standard_error_is_shown(tmp_path):
    command = script(tmp_path, "echo 'no licence file' >&2") + " {dimacs}"
    process = run("fuzz", "--engines", "table", "--external", command, "--count", 3, "--jobs", 1)
    assert process.returncode == 3 and "its standard error ends: no licence file" in process.stdout


def test_a_campaign_that_runs_again_notices_that_its_prover_has_gone_silent(tmp_path):
    def campaign(text):
        return ncdp.fuzz([], external=script(tmp_path, text) + " {dimacs}", count=10, out=tmp_path / "out", **QUICK)

    assert campaign("echo unsat").silent == ()
    again = campaign("echo s UNKNOWN")
    assert (again.exit_status, again.silent) == (3, again.engines)


@pytest.mark.parametrize("subject", [("--target", "src/t.py::f"), ("--external", "./prover.sh {dimacs}")], ids=str)
@pytest.mark.sweep_but_first
def test_a_generated_test_works_in_another_checkout(tmp_path, subject):
    (tmp_path / "one/src").mkdir(parents=True)
    (tmp_path / "one/src/t.py").write_text("def f(formula):\n    assert False")
    (tmp_path / "one/prover.sh").write_text("#!/bin/sh\necho unsat")
    (tmp_path / "one/prover.sh").chmod(0o755)
    run("fuzz", *subject, "--first", "--jobs", 1, "--shrink-time", 0, "--out", "tests/found", cwd=tmp_path / "one")
    shutil.move(tmp_path / "one", tmp_path / "two")
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", tmp_path / "two/tests/found"]
    assert "AssertionError" in subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
