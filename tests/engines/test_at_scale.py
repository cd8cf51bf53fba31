"""The paths that only large inputs take: diagrams of the package, and clauses that stay packed."""

import dataclasses
import pickle
import random

import pytest

import ncdp
from ncdp.catalog.bundled import SOLVERS
from ncdp.engines.obdd import prover, quantifying
from ncdp.formats import dimacs
from ncdp.formats.source import Source
from ncdp.logics import DEFAULT_LOGIC
from ncdp.solving.asking import check_verdict
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Trace
from ncdp_translations.formula import conjunction, disjunction
from support import is_valid, random_formula, random_formulas, shuffled, tseitin_cycle


def test_early_quantification_agrees_with_truth_tables():
    rng, names = random.Random(4), [f"x{index}" for index in range(9)]
    wide = [disjunction(random_formula(rng, 2, names) for _ in range(rng.randint(2, 9))) for _ in range(150)]
    cases = [conjunction(pair) for pair in zip(wide[::2], wide[1::2], strict=True)]
    for formula in (*random_formulas(4, 150), *wide, *cases):
        answer = quantifying.decide(Task(formula, Options()))
        assert answer.valid == is_valid(formula), formula
        assert answer.valid or not ncdp.evaluate(formula, dict.fromkeys(formula.atoms, False) | answer.countermodel)


@pytest.mark.parametrize("negated", [False, True])
def test_the_fast_path_counts_as_the_plain_version_does(negated, monkeypatch):
    for formula in random_formulas(9, 60):
        task, counts = Task(formula, Options(), negated=negated, declared=("unused",)), []
        for steps in (10**6, 0):
            monkeypatch.setattr(prover, "_PLAIN_STEPS", steps)
            answer = prover._decide((), task, Trace())
            stats = (answer.follow_up() if answer.follow_up else answer).stats
            counts.append((stats["nodes"], stats["models"]))
        assert counts[0] == counts[1], formula


@pytest.mark.sweep
def test_diagrams_decide_what_has_no_small_diagram():
    assert ncdp.prove(shuffled(tseitin_cycle(120)), "obdd").verdict == "valid"
    assert ncdp.prove(shuffled(tseitin_cycle(120, charge=0)), "auto", members="obdd").verdict == "not_valid"
    assert ncdp.prove(ncdp.family("pigeon", 25), "obdd", memory=70).cause == "memory"


@pytest.mark.parametrize("solver", SOLVERS)
def test_each_solver_agrees_with_truth_tables(solver):
    for formula in random_formulas(11, 40):
        assert bool(ncdp.prove(formula, solver=solver)) == is_valid(formula), formula
    assert ncdp.sat("p cnf 1 2\n1 0\n-1 0\n", solver=solver, certify=True).certified


def random_dimacs(rng):
    words = ["0", "0", "1", "-1", "2", "-2", "3", "-3", "\n", "\n"] * 6 + ["-0", "4", "+1", "\nc 1 0\n", "%", "-", "1-"]
    body = " ".join(rng.choices(words, k=rng.randint(0, 12))) + rng.choice([" 0\n", " 0", ""])
    return f"c made up\np cnf 3 {body.split().count('0') + rng.choice([0, 0, 0, 1])}\n{body}"


def test_packed_clauses_are_what_the_careful_reader_reads():
    rng, packed = random.Random(2), 0
    for text in (random_dimacs(rng) for _ in range(1500)):
        if dimacs.plain_clauses(text):
            source, packed = Source(text, "f"), packed + 1
            problem = pickle.loads(pickle.dumps(dimacs.read_dimacs(source)))
            assert "formula" not in vars(problem)
            assert problem == dimacs._Reader(source).read(), text
    assert 300 < packed < 1200


def test_a_model_of_packed_clauses_is_checked(tmp_path):
    (path := tmp_path / "f.cnf").write_text("p cnf 3 2\n1 -2 0\n2 0\n")
    problem = ncdp.read(path)
    assert ncdp.sat(problem, "cdcl").model == {"1": True, "2": True, "3": False}
    assert check_verdict("x", problem, Answer(False, {"2": True}), DEFAULT_LOGIC)["cause"] == "bad_model"
    assert "formula" not in vars(problem)
    assert ncdp.prove(problem, "cdcl").verdict == "not_valid"
    assert ncdp.sat(dataclasses.replace(problem, formula=ncdp.parse("p & ~p")), "cdcl").verdict == "unsat"
