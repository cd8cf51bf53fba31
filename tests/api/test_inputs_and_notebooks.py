"""Families of one's own, the paper's problems by name, and what a notebook or a paper gets."""

import pickle
from xml.etree import ElementTree

import pandas as pd
import pytest

import ncdp
from ncdp.views import graphs
from support import json_lines, random_formulas, run

CHAIN = """\
def chain(n):
    assert n < 9, "too long"
    return " & ".join(f"(p{i} -> p{i + 1})" for i in range(n)) + f" -> p0 -> p{n}"
"""


@pytest.mark.sweep
def test_a_family_in_a_file(tmp_path):
    (tmp_path / "mine.py").write_text(CHAIN)
    found = json_lines(run("compare", "mine.py::chain:2..8..3", "--report", "out", "--json", cwd=tmp_path))
    assert [(each["input"], each["family"], each["size"]) for each in found] == [
        (f"chain {n}", "chain", n) for n in (2, 5, 8)
    ]
    assert (tmp_path / "out/growth-chain.svg").exists()
    failing = run("prove", "mine.py::chain:8..9", cwd=tmp_path)
    assert failing.returncode == 2 and "valid" in failing.stdout and "mine.py:2: too long" in failing.stderr
    assert run("prove", "mine.py::chain:2", "--proof", "mine.py", cwd=tmp_path).returncode == 2


def test_a_function_with_a_range_is_skipped_once_it_is_too_hard():
    found = ncdp.experiment((lambda n: ncdp.family("pigeon", 4 * n - 2), range(1, 5)), "table,table")
    assert [each.results[0].cause for each in found.comparisons] == [None, "too_large", "skipped", "skipped"]
    with pytest.raises(ncdp.InputError, match="must return a formula"):
        ncdp.prove((lambda n: None, range(1)))


def test_all_functions_take_the_same_inputs():
    formula = ncdp.family("pigeon", 2)
    assert ncdp.ablate(["pigeon:1..2", (lambda n: "p | ~p", range(1))])[0].inputs == 3
    for function in (ncdp.translate, ncdp.form_sizes, ncdp.successors):
        assert len(repr(function("pigeon:2"))) > 99
    assert ncdp.translate("pigeon:2").formula is formula and ncdp.successors("pigeon:2") == ncdp.successors(formula)


def test_the_third_tables_problems_have_names():
    assert ncdp.parse(run("family", "ipell", "71a").stdout) is ncdp.family("ipell", "71a")
    assert (ncdp.prove("ipell:12").verdict, ncdp.prove(ncdp.family("dan", 2)).verdict) == ("not_valid", "valid")
    assert [each.input for each in ncdp.experiment("ipell:2..11", "cdcl").comparisons] == ["ipell 4", "ipell 10"]
    assert "it has 1, 4, 10" in run("family", "ipell", 2).stderr and run("family", "com", "x").returncode == 2


def test_latex_reads_back():
    for formula in random_formulas(2, 60):
        assert ncdp.parse(ncdp.translate(formula).text("latex")) is formula
    assert run("translate", "~(p_1 & q)", "--to", "nnf", "--output", "latex").stdout == "\\neg p_{1} \\lor \\neg q\n"


def test_a_table_has_its_names_and_plain_rows():
    table = ncdp.table("p -> q")
    assert list(pd.DataFrame(table).columns) == ["p", "q", "p => q"]
    assert repr(list(table)) == repr(pickle.loads(pickle.dumps(list(table)))) == repr([tuple(row) for row in table])


def test_what_a_notebook_shows_is_mathematics_and_keeps_names_as_text():
    formula = ncdp.parse('"<b>" & p_1 -> p_1')
    assert "".join(ElementTree.fromstring(formula._repr_html_()).itertext()) == "(<b>∧p1)→p1"
    assert formula._repr_latex_().endswith("\\to p_{1}$")
    for shown, rows in ((ncdp.table(formula), 5), (ncdp.explain(formula), 6)):
        table = ElementTree.fromstring(shown._repr_html_())
        assert len(table) == rows and list(table.iter("math")) and not list(table.iter("b"))


def test_the_rewrites_of_trvld_are_one_branch():
    trace = ncdp.prove(ncdp.family("pigeon", 2), "trvld", trace=True).trace
    assert graphs.parents(trace) == [None, *range(len(trace) - 1)] and len(trace) > 9
