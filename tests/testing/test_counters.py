"""Model counters, and failures that must not hide each other."""

import shlex
import sys
from fractions import Fraction

import pytest

import ncdp
from ncdp.engines.external.output import count_in
from support import resumed, run

PROGRAM = """\
import itertools, sys
lines = [line.split() for line in open(sys.argv[1])]
variables = next(int(words[2]) for words in lines if words[0] == "p")
shown = next((words[3:-1] for words in lines if words[:3] == ["c", "p", "show"]), range(1, variables + 1))
clauses = [set(map(int, words[:-1])) for words in lines if words[0] not in "cp"]
rows = itertools.product(*([x, -x] for x in range(1, variables + 1)))
count = len({tuple(row[int(x) - 1] for x in shown) for row in rows if all(c & {*row} for c in clauses)})
print("c s exact arb int", count * int(sys.argv[2]))
"""
QUICK = {"seed": 1, "count": 120, "jobs": 1, "shrink_time": 2}


def counted(formula, over=None):
    from itertools import product

    rows = (dict(zip(formula.atoms, row, strict=True)) for row in product((False, True), repeat=len(formula.atoms)))
    return len({tuple(row[name] for name in over or row) for row in rows if ncdp.evaluate(formula, row)})


def by_solver(clauses, over):
    from pysat.solvers import Minisat22

    solver, count = Minisat22([*clauses, *([x, -x] for x in over)]), 0
    while solver.solve():
        solver.add_clause([-x for x in solver.get_model() if abs(x) in over])
        count += 1
    return count


def test_two_bugs_are_two_findings_and_each_stays_itself():
    @ncdp.target("count")
    def counter(formula):
        count = counted(formula)
        return 1 if not count else count - (count > 20)

    none, many = sorted(ncdp.fuzz(target=counter, profile="small", **QUICK).findings, key=lambda f: counted(f.formula))
    assert str(none.formula) == "false" and counted(many.formula) > 20 and len(many.formula.atoms) == 5
    skipping = ncdp.fuzz(target=counter, profile="small", skip=lambda formula: not counted(formula), **QUICK)
    assert [counted(finding.formula) > 20 for finding in skipping.findings] == [True] and skipping.skipped


def test_what_is_skipped_is_not_reached_by_shrinking():
    zero = ncdp.target("count")(lambda formula: 0)
    finding = ncdp.shrink("p & q | r & s", target=zero, skip=lambda formula: len(formula.atoms) < 2)
    assert len(finding.formula.atoms) == 2
    with pytest.raises(ncdp.InputError, match="ZeroDivisionError"):
        ncdp.shrink("p", target=zero, skip=lambda formula: 1 / 0)


def test_a_projection_is_judged_shrunk_and_replayed(tmp_path):
    small = {"profile": "small", **QUICK}
    assert not ncdp.fuzz(
        target=ncdp.target("count", projected=True)(lambda f, over: counted(f, over)), **small
    ).findings
    (tmp_path / "t.py").write_text(
        "import ncdp\n@ncdp.target('count', projected=True)\ndef f(formula, over):\n    return ncdp.count(formula)"
    )
    campaign = ncdp.fuzz(target=f"{tmp_path}/t.py::f", first=True, **small)
    assert (len(campaign.findings[0].formula.atoms), len(campaign.findings[0].over)) == (2, 1)
    assert run(*shlex.split(campaign.to_json()[0]["replay"])[1:]).returncode == 4


@pytest.mark.parametrize(("factor", "is_found"), [(1.8, False), (1 / 1.79, False), (1.81, True), (0.55, True)])
def test_a_tolerance(factor, is_found):
    counter = ncdp.target("count", tolerance=0.8)(lambda formula: Fraction(str(factor)) * counted(formula))
    assert bool(ncdp.shrink("p | q", target=counter, time=0)) == is_found


def test_clauses_keep_their_numbers_and_a_finding_has_them(tmp_path):
    @ncdp.target("count", dimacs=True, projected=True)
    def forgetful(clauses, over):
        return by_solver(clauses, [x for x in over if any(x in map(abs, clause) for clause in clauses)])

    (finding,) = ncdp.fuzz(target=forgetful, first=True, out=tmp_path, **QUICK).findings
    assert (tmp_path / "finding_1.cnf").read_text() == finding.file == "c t pmc\np cnf 1 0\nc p show 1 0\n"
    whole = ncdp.target("count", dimacs=True)(lambda clauses: by_solver(clauses, range(1, clauses.variables + 1)))
    assert ncdp.shrink("p cnf 5 1\n4 -2 0", target=whole) is None
    seen = ncdp.target("property", dimacs=True)(lambda clauses: (clauses, clauses.variables) != ([[4, -2]], 5))
    assert ncdp.shrink("p cnf 5 1\n4 -2 0", target=seen, time=0)
    released = ncdp.target("property")(lambda formula: ncdp.to_clauses(formula) != [[1, -2]])
    assert ncdp.shrink("p cnf 5 1\n4 -2 0", target=released, time=0)


def test_a_solver_on_numbered_clauses():
    def solve(clauses):
        from pysat.solvers import Minisat22

        return (solver := Minisat22(clauses)).solve() and solver.get_model()

    sound = ncdp.target("sat", dimacs=True)(lambda clauses: solve(clauses))
    assert ncdp.fuzz(target=sound, seed=1, count=20, jobs=1).exit_status == 0
    dense = ncdp.target("sat", dimacs=True)(lambda clauses: [-x for x in solve(clauses)])
    assert ncdp.shrink("p cnf 3 1\n3 0", target=dense, time=0).kind == "bad_model"


@pytest.mark.parametrize("expect", ["count", "projected-count"])
@pytest.mark.sweep_but_first
def test_an_external_counter(tmp_path, expect):
    (tmp_path / "count.py").write_text(PROGRAM)
    command = shlex.join([sys.executable, "-S", str(tmp_path / "count.py")]) + " {dimacs} "
    few = {"expect": expect, "seed": 1, "count": 12, "jobs": 1, "atoms": "2..6", "shrink_time": 0}
    assert ncdp.fuzz(external=command + "1", **few).exit_status == 0
    assert ncdp.fuzz(external=command + "2", tolerance=1, **few).exit_status == 0
    finding, _ = ncdp.fuzz(external=command + "2", tolerance=0.8, out=tmp_path / "out", **few).to_json()
    assert ("c p show" in finding["file"]) == (expect != "count")
    assert run(*shlex.split(finding["replay"])[1:]).returncode == 4
    assert resumed(tmp_path / "out", "--count", 14, "--jobs", 1, "--shrink-time", 0).cases == 14


def test_a_projection_in_the_input_is_not_passed_over():
    with pytest.raises(ncdp.InputError, match="is projected"):
        ncdp.shrink("p cnf 2 1\nc p show 1 0\n1 2 0", external="true {dimacs}", expect="count")


@pytest.mark.parametrize(
    ("output", "count"),
    [
        ("s SATISFIABLE\nc s type mc\nc s log10-estimate 1.3\nc s exact arb int 22\n", 22),
        ("c s approx arb int 1" + "0" * 5000, 10**5000),
        ("c s exact double prec-sci 2.25e+01\r\n", 22.5),
        ("s mc 7", 7),
        ("s SATISFIABLE\nc s log10-estimate 1.3", None),
    ],
    ids=range(5),
)
def test_the_competitions_output(output, count):
    assert count_in(output) == count
