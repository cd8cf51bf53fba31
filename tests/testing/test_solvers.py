"""Testing solvers and provers: their cases, their files, and what their silence means."""

import shlex
import shutil
import subprocess
import sys

import pytest

import ncdp
from g4ip import is_theorem
from support import ROOT, run

SOLVER = ROOT / "tests/bench/targets/cdcl.py"


def script(folder, text):
    (folder / "prover.sh").write_text(text)
    return shlex.join(["sh", str(folder / "prover.sh")])


def solver(fault):
    return shlex.join([sys.executable, "-S", str(SOLVER), "{dimacs}", fault])


@pytest.mark.sweep
def test_a_finding_has_the_file_that_the_solver_received_and_what_it_printed(tmp_path):
    command = solver("long-clause")
    arguments = {"external": command, "seed": 1, "count": 200, "jobs": 1, "first": True, "shrink_time": 2}
    (finding,) = ncdp.fuzz("table", out=tmp_path, **arguments).findings
    assert (finding.kind, finding.question, finding.file) == (
        "wrong_verdict",
        "sat",
        (tmp_path / "finding_1.cnf").read_text(),
    )
    again = subprocess.run(
        shlex.split(command.replace("{dimacs}", str(tmp_path / "finding_1.cnf"))), capture_output=True
    )
    assert again.stdout.decode() == finding.output == (tmp_path / "finding_1.out").read_text() == "s UNSATISFIABLE\n"
    assert ncdp.sat(tmp_path / "finding_1.cnf", "cdcl")


@pytest.mark.parametrize(
    ("name", "text", "placeholder", "wanted"),
    [
        ("one.cnf", "p cnf 9 3\n1 2 0\n-1 7 7 0\n3 0\n", "{dimacs}", "p cnf 0 0\n"),
        ("one.p", "fof(a, axiom, p | q).", "{tptp}", "fof(formula, axiom, $true).\n"),
        ("one.smt2", "(declare-const p Bool)(assert (or p p))(check-sat)", "{smtlib}", "(assert true)"),
    ],
)
def test_shrinking_keeps_the_question_and_the_format(tmp_path, name, text, placeholder, wanted):
    (tmp_path / name).write_text(text)
    words = ("--engines", "table", "--external", f"{script(tmp_path, 'echo unsat')} {placeholder}")
    assert run("shrink", name, *words, "-o", f"s-{name}", cwd=tmp_path).returncode == 4
    assert wanted in (tmp_path / f"s-{name}").read_text()
    assert run("shrink", f"s-{name}", *words, "--time", 0, cwd=tmp_path).returncode == 4


def test_clauses_shrink_by_a_pattern_on_the_output(tmp_path):
    command = script(tmp_path, "grep -E -- '(-[0-9]+ ){3}' $1 && echo 'warning: three'; echo s UNKNOWN") + " {dimacs}"
    given = next(case for case in ncdp.cases(profile="cnf", atoms=40) if "~" in str(case))
    problem = ncdp.Problem(given, "sat", format="dimacs")
    finding = ncdp.shrink(problem, [], external=command, match="warning: three")
    assert [sorted(clause) for clause in ncdp.to_clauses(finding.formula)] == [[-3, -2, -1]] or finding.text.count(
        "-"
    ) == 3
    assert finding.text.splitlines()[0] == "p cnf 3 1"


def test_a_users_clauses_stay_clauses(tmp_path):
    command = script(tmp_path, f"head -1 $1 >> {tmp_path}/heads; echo s UNKNOWN") + " {dimacs}"
    given = ["p cnf 3 3\n1 2 0\n-1 3 0\n-2 -3 0"]
    ncdp.fuzz([], external=command, inputs=given, profile="small", seed=1, count=60, jobs=1)
    heads = (tmp_path / "heads").read_text().splitlines()[1::3]
    assert (len(heads), max(int(head.split()[2]) for head in heads), len(set(heads)) > 2) == (20, 3, True)


@pytest.mark.parametrize("text", ["echo s UNKNOWN", "echo c giving up"])
def test_a_prover_that_never_answers_does_not_pass(tmp_path, text):
    command = script(tmp_path, text) + " {dimacs}"
    process = run("fuzz", "--engines", "table", "--external", command, "--count", 10, "--jobs", 1)
    assert (process.returncode, "decided no case" in process.stdout) == (3, True)
    with pytest.raises(ncdp.NoAnswerError, match="gave no verdict"):
        ncdp.shrink("p", "table", external=command, time=0)


def test_verdicts_in_other_words(tmp_path):
    def verdict(text, **options):
        return ncdp.compare("p | ~p", [], external=script(tmp_path, text) + " {tptp}", **options).results[0].verdict

    assert verdict("echo 'SPASS beiseite: Proof found.'") == "valid"
    assert verdict("echo 'SPASS beiseite: Completion found.'") == "not_valid"
    assert (verdict("echo QED"), verdict("echo QED", unsat_pattern="^QED$", sat_pattern="^NO")) == ("unknown", "valid")


def test_a_model_file_is_checked(tmp_path):
    command = script(tmp_path, "printf 'SAT\\n1 -2 0\\n' > $2; exit 10") + " {dimacs} {model}"
    assert ncdp.compare("p cnf 2 1\n1 0", [], external=command).results[0].model == {"1": True, "2": False}
    assert ncdp.shrink("p cnf 2 1\n2 0", [], external=command, time=0).kind == "bad_model"
    if shutil.which("minisat"):
        assert ncdp.compare("p cnf 1 1\n-1 0", [], external="minisat {dimacs} {model}").results[0].model == {"1": False}


@pytest.mark.sweep
def test_stored_tests_of_two_campaigns_run_together_and_from_anywhere(tmp_path):
    script(tmp_path, "echo unsat")
    for name in ("first-run", "second-run"):
        run(
            "fuzz",
            "--engines",
            "table",
            "--external",
            "sh prover.sh {dimacs}",
            "--first",
            "--jobs",
            1,
            "--out",
            name,
            cwd=tmp_path,
        )
    (tmp_path / "elsewhere").mkdir()

    def outcome():
        command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "../first-run", "../second-run"]
        return subprocess.run(command, cwd=tmp_path / "elsewhere", capture_output=True, text=True).stdout

    assert "2 failed" in outcome()
    script(tmp_path, "echo sat")
    assert "2 passed" in outcome()


def test_intuitionistic_engines_are_judged_by_their_own_logic(tmp_path):
    assert not ncdp.fuzz("cdcl,tuned", logic="intuitionistic", seed=1, count=90, jobs=1).findings
    arguments = {"logic": "intuitionistic", "seed": 1, "count": 90, "jobs": 1}
    assert not ncdp.fuzz(target=ncdp.target("valid")(lambda formula: is_theorem(formula)), **arguments).findings
    command = script(tmp_path, "echo '% SZS status Theorem'") + " {tptp}"
    finding = ncdp.shrink("~~p -> p", [], external=command, logic="intuitionistic", time=0)
    assert (finding.kind, ncdp.forces(finding.kripke, finding.formula)) == ("wrong_verdict", False)
    assert finding.file == "fof(formula, conjecture, (~ ~ x0 => x0)).\n"
