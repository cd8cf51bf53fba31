import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import z3

import ncdp
from ncdp_translations.formula import conjunction
from support import is_valid, random_formulas, value

NAMES = ["p", "Q", "and", "let", "a|b", "it's \\", "s1", "7", "é x"]
FORMULAS = list(random_formulas(31, 80, largest=9, atoms=NAMES))


def test_tptp_reads_back_as_the_same_formula():
    for formula in FORMULAS:
        assert ncdp.parse(ncdp.translate(formula, None).text("tptp")) is formula
        clauses = ncdp.translate(formula, "tseitin")
        assert ncdp.parse(clauses.text("tptp")) is clauses.formula


def test_z3_reads_smtlib():
    for formula in FORMULAS:
        solver = z3.Solver()
        solver.from_string(ncdp.translate(formula, None, negate=True).text("smtlib"))
        assert (solver.check() == z3.unsat) == is_valid(formula)
    assert len(ncdp.translate(ncdp.family("ft", 100), "triplets").text("smtlib")) < 100_000


@pytest.mark.parametrize("form", ["tseitin", "optimized", "triplets"])
def test_a_dimacs_model_maps_back(form):
    for formula in FORMULAS:
        translation = ncdp.translate(formula, form)
        text = translation.text("dimacs")
        result = ncdp.sat(text, "cdcl")
        assert (result.verdict == "unsat") == is_valid(~formula)
        if result.model is not None:
            model = translation.map_back(result.model, dimacs=True)
            assert value(formula, model)
            for _, kind, number, name in (line.split(" ", 3) for line in text.splitlines() if line[0] == "c"):
                assert kind == "helper" or model[json.loads(name)] == result.model[number]


def test_dimacs_needs_clauses():
    with pytest.raises(ncdp.InputError, match="tseitin"):
        ncdp.translate("p | (q & r)", "nnf").text("dimacs")


AWKWARD = [
    "as",
    "_",
    "!",
    "include",
    "simplify",
    "let",
    "and",
    "Bool",
    "+",
    "@a",
    "é",
    "雨",
    "a\tb",
    "$true",
    "fof",
    "7",
]


@pytest.mark.parametrize(
    ("command", "output", "answers"),
    [
        ([str(Path(sys.executable).with_name("z3"))], "smtlib", ("unsat", "sat")),
        (["cvc5"], "smtlib", ("unsat", "sat")),
        (["eprover", "--auto", "--silent"], "tptp", ("Theorem", "CounterSatisfiable")),
    ],
    ids=["z3", "cvc5", "E"],
)
def test_other_provers_read_any_name(command, output, answers, tmp_path):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    path = tmp_path / ("problem.smt2" if output == "smtlib" else "problem.p")
    everything = conjunction(map(ncdp.atom, AWKWARD))
    for formula, answer in zip((everything >> ncdp.atom("as"), everything >> ncdp.atom("a1")), answers, strict=True):
        path.write_text(ncdp.translate(formula, None, negate=output == "smtlib").text(output))
        process = subprocess.run([*command, path], capture_output=True, text=True)
        assert answer in process.stdout.split(), process
        assert "error" not in (process.stdout + process.stderr).lower()
