"""Provers that are run by their command lines."""

import shlex
import shutil
import sys
import time
from pathlib import Path

import psutil
import pytest

import ncdp
from support import json_lines, run

Z3 = shlex.quote(str(Path(sys.executable).with_name("z3")))


def prover(folder, body):
    script = folder / "prover.py"
    script.write_text(f"import os, subprocess, sys, time\n{body}\n")
    return shlex.join([sys.executable, "-S", str(script), "{dimacs}"])


@pytest.mark.parametrize(
    "command", ["minisat {dimacs}", "picosat {dimacs}", "cadical -q {dimacs}", f"{Z3} {{smtlib}}", f"{Z3} {{dimacs}}"]
)
@pytest.mark.sweep
def test_real_provers_agree(command):
    if not shutil.which(program := shlex.split(command)[0]):
        pytest.skip(f"{program} is not installed")
    campaign = ncdp.fuzz("table", seed=1, count=40, jobs=1, external=command)
    assert (campaign.findings, campaign.undecided, len(campaign.engines)) == ((), 0, 2)


@pytest.mark.parametrize(
    ("body", "formula", "kind"),
    [
        ("print('s UNSATISFIABLE')", "p & q", "wrong_verdict"),
        ("print('% SZS status CounterSatisfiable for it')", "p | ~p", "wrong_verdict"),
        ("print('s SATISFIABLE\\nv 1 2 0')", "p | q", "bad_model"),
        ("os.abort()", "p", "crash"),
        ("print('sat\\nunsat')", "p", "crash"),
    ],
)
def test_faults_are_classed(body, formula, kind, tmp_path):
    finding = ncdp.shrink(formula, "table", external=prover(tmp_path, body), time=0)
    assert finding.kind == kind and finding.engine.startswith("external:")


def test_evidence_outweighs_a_majority(tmp_path):
    liar = prover(tmp_path, "print('unsat')")
    process = run("compare", "p => q", "--engines", "table", "--external", liar, "--external", liar, "--json")
    (comparison,) = json_lines(process)
    assert (
        process.returncode == 4 and len(comparison["contradicted"]) == 2 and "table" not in comparison["contradicted"]
    )


def test_the_whole_process_group_ends_at_the_limit(tmp_path):
    pid_file = tmp_path / "pid"
    body = f"open({str(pid_file)!r}, 'w').write(str(subprocess.Popen(['sleep', '100']).pid)); time.sleep(100)"
    comparison = ncdp.compare("p", "table", external=prover(tmp_path, body), timeout=1.5)
    assert comparison.results[1].cause == "timeout"
    pid = int(pid_file.read_text())
    for _ in range(200):
        if not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
            return
        time.sleep(0.02)
    pytest.fail("the prover's child is still running")


def test_no_shell_reads_the_command(tmp_path):
    marker = tmp_path / "marker"
    result = ncdp.compare("p", "table", external=f"echo {{dimacs}} ; touch {marker} $(touch {marker})").results[1]
    assert result.cause == "gave_up" and not marker.exists()


@pytest.mark.parametrize(("command", "cause"), [("echo", "exactly one of"), ("no-such-prover {tptp}", "not found")])
def test_a_bad_command_is_refused(command, cause):
    with pytest.raises(ncdp.InputError, match=cause):
        ncdp.compare("p", external=command)
