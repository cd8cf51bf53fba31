"""Incremental solvers: as targets, and as programs that read iCNF."""

import json
import shlex
import subprocess
import sys

import pytest

import ncdp
from support import json_lines, resumed, run

SOLVERS = """\
from __future__ import annotations
import itertools, os, sys
import ncdp

class Solver:
    def __init__(self, fault):
        self.fault, self.clauses = fault, []

    def add_clause(self, literals):
        self.clauses.append(literals)

    def solve(self, assumptions):
        from pysat.solvers import Minisat22
        if self.fault == "aborts" and len(set(assumptions)) < len(assumptions):
            os.abort()
        if self.fault == "last":
            assumptions = list({abs(x): x for x in assumptions}.values())
        self.inner = Minisat22(self.clauses)
        return self.inner.solve(assumptions)

    def get_model(self):
        return [abs(x) if self.fault == "model" else x for x in self.inner.get_model()]

    def get_core(self):
        core = self.inner.get_core() or []
        return {"short": core[1:], "negated": [-x for x in core]}.get(self.fault, core)

@ncdp.target("incremental")
def solver(fault=None):
    return Solver(fault)

def repeats(calls):
    return any(name == "solve" and len(set(literals)) < len(literals) for name, literals in calls)

if __name__ == "__main__":
    sys.exit("a script must leave this out")
"""
PROGRAM = """\
import sys
from pysat.solvers import Minisat22
solver = Minisat22()
for words in [line.split() for line in open(sys.argv[1])][1:]:
    literals = [int(word) for word in words[:-1] if word != "a"]
    if words[0] != "a":
        solver.add_clause(literals)
    elif solver.solve(literals[: int(sys.argv[2])]):
        print("s SATISFIABLE\\nv", *solver.get_model(), 0)
    else:
        print("s UNSATISFIABLE\\nf", *solver.get_core() or [], 0)
"""


@pytest.fixture
def file(tmp_path):
    (tmp_path / "solvers.py").write_text(SOLVERS)
    return tmp_path / "solvers.py"


def without_ncdp(script):
    program = "import runpy, sys; sys.modules['ncdp'] = None; runpy.run_path(sys.argv[1], run_name='__main__')"
    return subprocess.run([sys.executable, "-c", program, script], capture_output=True, text=True)


def test_a_sound_solver_passes_on_assumptions_of_every_kind(file, tmp_path):
    log = tmp_path / "log"

    def record(calls):
        with log.open("a") as stream:
            print(json.dumps(calls), file=stream)

    campaign = ncdp.fuzz(target=f"{file}::solver", skip=lambda calls: record(calls), seed=1, count=150, jobs=1)
    assert (campaign.exit_status, campaign.undecided, campaign.profile) == (0, 0, "incremental")
    assumed = [each for line in log.read_text().splitlines() for name, each in json.loads(line) if name == "solve"]
    assert [] in assumed and any(len(set(each)) < len(each) for each in assumed)
    assert any(-x in each for each in assumed for x in each)


@pytest.mark.parametrize(
    ("fault", "kind", "literals"),
    [("last", "wrong_verdict", 2), ("model", "bad_model", 1), ("short", "bad_core", 2)],
)
@pytest.mark.sweep_but_first
def test_a_fault_is_shrunk_and_becomes_a_script(file, tmp_path, fault, kind, literals):
    out, target = tmp_path / "out", f"{file}::solver:fault={fault}"
    (finding,) = ncdp.fuzz(target=target, seed=2, first=True, jobs=1, out=out).findings
    assert (finding.kind, sum(len(each) for _, each in finding.calls)) == (kind, literals)
    assert ncdp.read_campaign(out).findings == (finding,) and finding.to_json()["calls"]
    assert ncdp.shrink(out / "finding_1.icnf", target=target, time=0).calls == finding.calls
    assert ncdp.shrink(out / "finding_1.icnf", target=f"{file}::solver") is None
    assert "AssertionError" in without_ncdp(out / "finding_1.py").stderr
    (out / "mended.py").write_text((out / "finding_1.py").read_text().replace(f"fault={fault!r}", ""))
    assert without_ncdp(out / "mended.py").returncode == 0


def test_a_core_must_be_of_the_assumptions(file):
    finding = ncdp.shrink("p inccnf\n-1 0\n2 3 0\na 2 1 0", target=f"{file}::solver:fault=negated")
    assert (finding.detail, len(finding.calls)) == ("its core has a literal that is no assumption: [-1] in call 2", 2)


def test_an_abort_is_a_finding_and_can_be_skipped(file, tmp_path):
    words = "fuzz", "--target", f"{file}::solver:fault=aborts", "--seed", 1, "--jobs", 1, "--json"
    finding, _ = json_lines(run(*words, "--first", "--shrink-time", 0))
    assert finding["kind"] == "crash" and "signal 6" in finding["detail"] and finding["calls"][-1][0] == "solve"
    (summary,) = json_lines(run(*words, "--count", 40, "--skip", f"{file}::repeats", "--out", tmp_path / "out"))
    assert 0 < summary["skipped"] < 40
    assert resumed(tmp_path / "out", "--count", 60, "--jobs", 1).findings == ()


def test_a_program_that_reads_icnf(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    command = shlex.join([sys.executable, str(tmp_path / "program.py")]) + " {icnf} "
    assert ncdp.fuzz(external=command + "99", seed=1, count=10, jobs=1).exit_status == 0
    finding = ncdp.shrink("p inccnf\n1 2 0\na -1 -2 0", external=command + "1", time=0)
    assert (finding.kind, finding.file) == ("wrong_verdict", "p inccnf\n1 2 0\na -1 -2 0\n")
    finding = ncdp.shrink("p inccnf\na 0\na 0", external="sh -c 'echo s SATISFIABLE' {icnf}", time=0)
    assert "printed 1 's' lines for 2 calls" in finding.detail


@pytest.mark.parametrize(
    ("text", "cause"), [("1 a 0", "2:3: expected a literal"), ("a 1", "no closing 0"), ("1 -0", "found '-0'")]
)
def test_bad_icnf(file, text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.shrink(f"p inccnf\n{text}", target=f"{file}::solver")


def test_a_sequence_gets_no_single_verdict():
    with pytest.raises(ncdp.ParseError, match="asks a question for each"):
        ncdp.sat("p inccnf\n1 0\na -1 0")
