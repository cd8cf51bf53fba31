"""Everything that ncdp writes as a formula reads back as that formula."""

import csv
import json
import re

import pytest

import ncdp
from ncdp_translations.formula import make
from ncdp_translations.latex import math
from ncdp_translations.notation import symbolic, with_sharing
from support import equivalent, random_formulas, theorems

PLAIN = ["p", "rain", "x1", "v", "T", "p_12", "φ", "ϕ_i", "p'", "é", "雨"]
ODD = [
    "and",
    "True",
    "Or",
    "7",
    "a b",
    "a|b",
    "50% & #1",
    "it's \\ {x}",
    '"q"',
    "x^2~-`",
    "e\u0301",
    "\uffff",
    "𝑝",
    "→",
]


def heading(formula, output):
    return ncdp.table(formula).text(output).splitlines()[output == "latex"]


WRITERS = {
    "infix": str,
    "with definitions": with_sharing,
    "symbols": lambda formula: symbolic(formula, 10**6),
    "latex": lambda formula: f"${math(formula, None)}$",
    "tptp": lambda formula: ncdp.translate(formula, None).text("tptp"),
    "smtlib": lambda formula: ncdp.translate(formula, None).text("smtlib"),
    "latex table": lambda formula: re.split(r"\$ & \$", heading(formula, "latex"))[-1].removesuffix(r"\\ \hline"),
    "csv table": lambda formula: next(csv.reader([heading(~formula, "csv")]))[-1].removeprefix("~"),
}


def formulas():
    for seed, start in enumerate(range(0, len(PLAIN + ODD), 3)):
        yield from random_formulas(seed, 15, largest=5, atoms=(PLAIN + ODD + PLAIN)[start : start + 3])


@pytest.mark.parametrize("output", WRITERS)
def test_the_same_formula(output):
    for formula in formulas():
        text = WRITERS[output](formula)
        assert ("table" in output and "..." in text) or ncdp.parse(text, lenient=True) is formula, text


@pytest.mark.parametrize("form", ["matrix", "nnf", "cnf", "dnf"])
def test_a_normal_form_is_equivalent(form):
    for formula in formulas():
        text = ncdp.translate(formula, form).text()
        assert equivalent(ncdp.parse(text, "matrix" if form == "matrix" else None, lenient=True), formula), text


def test_dimacs_with_its_names():
    for formula in formulas():
        translation = ncdp.translate(formula, "polarity")
        text = translation.text("dimacs")
        names = {n: ncdp.atom(json.loads(name)) for n, name in re.findall(r"^c \w+ (\d+) (.*)", text, re.MULTILINE)}
        assert ncdp.parse(text).substitute(names) is translation.formula


def test_a_coq_script_states_its_input():
    for formula in theorems(5, 12):
        script = ncdp.explain(formula, "flat", output="coq", logic="intuitionistic").text
        without_xor = formula.fold(
            lambda node, parts: ~parts[0].iff(parts[1]) if node.op == "xor" else rebuilt(node, parts)
        )
        assert ncdp.parse(script) is without_xor, script


def rebuilt(node, parts):
    return make(node.op, tuple(parts), node.name)
