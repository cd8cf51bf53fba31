import json
import os
import resource
import shlex
import signal
import subprocess
import time

import psutil
import pytest

import ncdp
from support import COMMAND, is_valid, random_formulas, run


@pytest.mark.parametrize(
    ("arguments", "line", "status"),
    [
        (["prove", "p => p"], "% SZS status Theorem for input", 0),
        (["prove", "p"], "% SZS status CounterSatisfiable for input", 1),
        (["sat", "p"], "% SZS status Satisfiable for input", 0),
        (["prove", "cnf(a, axiom, p). cnf(b, axiom, ~p)."], "% SZS status Unsatisfiable for input", 1),
        (["prove", str(ncdp.family("pigeon", 12)), "--timeout", "0.2"], "% SZS status Timeout for input", 3),
        (["prove", "p &"], "% SZS status InputError for input", 2),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_szs_statuses(arguments, line, status):
    process = run(*arguments, "--output", "szs", "--trace")
    assert ([text for text in process.stdout.splitlines() if "SZS status" in text], process.returncode) == (
        [line],
        status,
    )
    assert all(text.startswith(("%", "fof(")) for text in process.stdout.splitlines())


def test_the_competitions_lines():
    def outcome(*arguments):
        process = run("sat", *arguments, "--output", "dimacs")
        return [line for line in process.stdout.splitlines() if line[0] != "c"], process.returncode

    assert outcome("p cnf 3 2\n-1 0 3 0", "--stats") == (["s SATISFIABLE", "v -1 -2 3 0"], 10)
    assert outcome("a & ~a") == (["s UNSATISFIABLE"], 20)
    assert outcome(f"~({ncdp.family('pigeon', 12)})", "--timeout", "0.2") == (["s UNKNOWN"], 0)
    assert outcome("a &") == ([], 2)


@pytest.mark.parametrize(
    "words", ["sat {dimacs} --output dimacs", "prove {tptp} --output szs", "sat {smtlib} --output szs"]
)
@pytest.mark.sweep_but_first
def test_ncdp_as_its_own_external_prover(words):
    for formula in random_formulas(95, 6):
        comparison = ncdp.compare(formula, "table", external=f"{shlex.join(COMMAND)} {words}")
        assert [bool(result) for result in comparison.results] == [is_valid(formula)] * 2


@pytest.mark.parametrize(("words", "status"), [("family com 14", 0), ("prove --trace -", 141)])
def test_a_closed_pipe_is_quiet_and_never_a_verdict(words, status):
    script = f"set -o pipefail; {shlex.join(COMMAND)} {words} | head -c 1"
    process = subprocess.run(
        ["bash", "-c", script], input=str(ncdp.family("pigeon", 5)), capture_output=True, text=True
    )
    assert (process.returncode, process.stderr) == (status, "")


def test_an_ascii_locale():
    process = run("prove", "é ∨ 雨", env=os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"})
    assert process.stdout == "not valid\ncountermodel: é = false, 雨 = false\n"


def test_a_killed_worker_costs_one_answer_and_leaves_nothing_behind():
    command = [*COMMAND, "prove", "p | ~p", str(ncdp.family("pigeon", 12)), "q", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        first = json.loads(process.stdout.readline())
        (worker,) = psutil.Process(process.pid).children()
        busy = worker.cpu_times().user + 0.1
        while worker.cpu_times().user < busy:
            time.sleep(0.02)
        worker.send_signal(signal.SIGKILL)
        rest = [json.loads(line) for line in process.stdout]
    assert [entry["verdict"] for entry in (first, *rest)] == ["valid", "error", "not_valid"]
    with pytest.raises(ProcessLookupError):
        os.killpg(worker.pid, 0)


def full_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (600, 600))


@pytest.mark.sweep
def test_a_full_disk_loses_nothing_finished(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # or Python would leave a cut-off .pyc for the other tests
    marker = {"env": os.environ | {"NCDP_TEST_MARK": str(tmp_path), "TMPDIR": str(tmp_path)}}
    run("fuzz", "--out", tmp_path / "campaign", "--count", "20")
    (tmp_path / "old.proof").write_text('{"format": "ncdp-proof"}')
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    formula = str(ncdp.family("pigeon", 3))
    for arguments, printed in [
        (["fuzz", "--out", tmp_path / "campaign", "--count", "40"], ""),
        *(
            (["prove", formula, "--engine", e, "--proof", tmp_path / "old.proof"], "valid")
            for e in ("otten", "tuned", "cdcl")
        ),
        (["compare", formula, "--report", tmp_path / "report"], "The engines agree"),
    ]:
        process = run(*arguments, preexec_fn=full_disk, **marker)
        assert (process.returncode, printed in process.stdout) == (2, True), process
        assert "File too large" in process.stdout + process.stderr
    (tmp_path / "report/progress.jsonl").rename(tmp_path.with_suffix(".jsonl"))
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
    tmp_path.with_suffix(".jsonl").rename(tmp_path / "report/progress.jsonl")
    assert run("compare", formula, "--report", tmp_path / "report").returncode == 0
    assert ncdp.fuzz(out=tmp_path / "campaign", count=40).cases == 40
    marks = [(process.info["environ"] or {}).get("NCDP_TEST_MARK") for process in psutil.process_iter(["environ"])]
    assert str(tmp_path) not in marks


def test_the_exit_status_needs_no_output():
    process = subprocess.run(["bash", "-c", f"{shlex.join(COMMAND)} prove p <&- >&- 2>&-"])
    assert process.returncode == 1


def test_a_conjecture_for_a_sat_solver_is_refused():
    arguments = ("translate", "fof(c, conjecture, p | ~p).", "--output", "smtlib")
    assert "translate --negate" in run(*arguments).stderr
    assert run(*arguments, "--negate").stderr == ""
