"""A count is over the atoms that the file says, also after a translation."""

import json
import random

import pytest

import ncdp
from support import assignments, random_formula, run, value

CLAUSES = "1 3 0\n-2 4 5 0\n"


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("p cnf 5 2\n" + CLAUSES, 21),
        ("p cnf 5 2\nc p show 1 2 0\n" + CLAUSES, 4),
        ("c t pmc\np cnf 5 2\n" + CLAUSES + "c p show 1 0\n  c  p show 2 0\n", 4),
        ("c ind 1 2 0\np cnf 5 2\n" + CLAUSES + "%\n0\n", 4),
        ("c ind is short for independent; public p show 1 0\nc t mc\np cnf 5 2\n" + CLAUSES, 21),
        ("p cnf 5 2\nc p show 0\n" + CLAUSES, 1),
        ("p cnf 1000001 1\nc p show 1 2 99 0\n1 2 0\n", 6),
        ("(declare-const a Bool)(push 1)(declare-const b Bool)(pop 1)(assert a)(check-sat)", 1),
        ("(declare-const b Bool)(reset)(declare-const a Bool)(assert a)(check-sat)(declare-const c Bool)", 1),
        ("(set-option :global-declarations true)(push 1)(declare-const b Bool)(pop 1)(check-sat)", 2),
    ],
)
def test_counts_and_models(text, count):
    assert ncdp.count(text) == len(list(ncdp.models(text))) == count


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("c p weight 1 0.3 0", "2:1: this asks for a weighted count"),
        ("c MUST MULTIPLY BY 4", "weighted count"),
        ("c t pmc", "no 'c p show'"),
        ("c t mc\nc p show 1 0", "not projected"),
        ("c p show 1 6 0", "2:12: expected a variable up to 5"),
    ],
)
def test_what_leaves_the_count_open_is_refused_only_for_counting(line, cause):
    text = f"p cnf 5 2\n{line}\n{CLAUSES}"
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.count(text)
    assert ncdp.sat(text, "table", strict=True)


def test_over_overrides_the_file():
    assert ncdp.count("p cnf 5 2\nc p show 1 2 0\n" + CLAUSES, over="1,3") == 3
    with pytest.raises(ncdp.ParseError, match="1,000,001 variables are too many"):
        ncdp.count("p cnf 1000001 1\n1 2 0\n")
    assert ncdp.count("p cnf 1000001 1\n1 2 0\n", over="1,2") == 3


def declaring(formula, names):
    declarations = "".join(f"(declare-const |{name}| Bool)" for name in names if name not in formula.atoms)
    return declarations + ncdp.translate(formula, None).text("smtlib")


@pytest.mark.parametrize("form", ["tseitin", "triplets"])
def test_translate_keeps_the_count(form):
    rng = random.Random(form)
    for _ in range(40):
        names = rng.sample(rng.choice([["p", "d1", "d2", "b1", "d_1", "s1"], ["2", "3", "5", "9"]]), 4)
        formula = random_formula(rng, rng.randint(1, 4), names[:3])
        count = sum(value(formula, model) for model in assignments(names))
        translation = ncdp.translate(declaring(formula, names), form)
        assert set(translation.helpers).isdisjoint(names)
        for output in ("infix", "dimacs", "tptp", "smtlib"):
            assert ncdp.count(translation.text(output)) == count, (formula, names, output)


@pytest.mark.parametrize("form", [None, "cnf", "tseitin", "triplets"])
def test_dimacs_keeps_its_variables_and_its_projection(form):
    assert ncdp.count(ncdp.translate("p cnf 5 1\n1 -3 0\n", form).text("dimacs")) == 24
    projected = ncdp.translate("p cnf 5 2\nc p show 1 2 0\n" + CLAUSES, form)
    assert ncdp.count(projected.text("dimacs")) == 4
    with pytest.raises(ncdp.InputError, match="write DIMACS"):
        projected.text("smtlib")


def test_helpers_take_no_declared_number():
    text = ncdp.translate("p cnf 1000001 1\nx1 2 0\n", "tseitin").text("dimacs")
    assert 'c helper 1000002 "d1"' in text


def test_map_back_takes_what_a_solver_gives():
    translation = ncdp.translate("p & q", "tseitin")
    for model in ({1: True, 2: True}, {"1": True, "2": 1}, [1, 2, 0]):
        assert translation.map_back(model, dimacs=True) == {"p": True, "q": True}
    for model, dimacs in (({"p": True}, True), ({1: True}, False)):
        with pytest.raises(ncdp.InputError, match="names no atom"):
            translation.map_back(model, dimacs=dimacs)


HALF_ADDER = "INPUT(a)\nINPUT(b)\nOUTPUT(s)\nOUTPUT(c)\nn = NAND(a, b, vdd)\ns = XOR(a, b)\nc = NOR(n, gnd)\n"


def test_a_circuit_is_answered_for_each_output():
    found = ncdp.simplify(HALF_ADDER)
    assert {name: str(output) for name, output in found.outputs.items()} == {"s": "a <~> b", "c": "a & b"}
    assert run("simplify", HALF_ADDER).stdout.splitlines()[:2] == ["s: a <~> b", "c: a & b"]
    table = ncdp.table(HALF_ADDER)
    assert table.text("csv").split() == ["a,b,s,c", "0,0,0,0", "0,1,1,0", "1,0,1,0", "1,1,0,1"]
    last = json.loads(run("table", HALF_ADDER, "--json", "--subformulas").stdout.splitlines()[-1])
    assert last["outputs"] == {"s": False, "c": True}
    assert (found.formula, ncdp.count(HALF_ADDER, lenient=True)) == (None, 3)


@pytest.mark.parametrize(
    ("text", "verdict", "core"),
    [
        ("p -> q, r, p, ~q", "unsat", (1, 3, 4)),
        ("p | q, ~p, ~q.", "unsat", (1, 2, 3)),
        ("p, ~q, p -> q", "unsat", (1, 2, 3)),
        ("p, q => p", "valid", (1,)),
    ],
)
def test_core_takes_commas_between_premises(text, verdict, core):
    found = ncdp.core(text, "table", strict=True)
    assert (found.result.verdict, found.core) == (verdict, core)
