import shutil
from xml.etree import ElementTree

import pytest

import ncdp
from g4ip import is_theorem
from support import is_valid

INTUITIONISTIC = {"logic": "intuitionistic"}


def test_a_function_must_say_its_logic():
    with pytest.raises(ncdp.InputError, match="logic=intuitionistic"):
        ncdp.fuzz([is_theorem], count=1, jobs=1, **INTUITIONISTIC)


def test_an_intuitionistic_function_gets_the_formula_itself():
    right, classical = (ncdp.engine(function, **INTUITIONISTIC) for function in (is_theorem, is_valid))
    result = ncdp.prove("p | ~p", right, **INTUITIONISTIC)
    assert (result.verdict, result.warnings, len(result.kripke)) == ("not_valid", (), 2)
    assert [ncdp.sat(text, right, **INTUITIONISTIC).verdict for text in ("~(p | ~p)", "p")] == ["unsat", "sat"]
    campaign = ncdp.fuzz([right, classical], seed=1, count=30, jobs=1, shrink_time=1, **INTUITIONISTIC)
    assert [(finding.engine, finding.kind) for finding in campaign.findings] == [(classical.label, "wrong_verdict")]
    with pytest.raises(ncdp.InputError, match="give --logic intuitionistic"):
        ncdp.prove("p", right)


def test_its_kripke_model_is_checked():
    worlds = [ncdp.World(None, ()), ncdp.World(0, ("p",))]
    engine = ncdp.engine(lambda formula: worlds, **INTUITIONISTIC)
    assert ncdp.prove("p | ~p", engine, **INTUITIONISTIC).kripke == tuple(worlds)
    assert ncdp.prove("p -> p", engine, **INTUITIONISTIC).cause == "bad_model"


@pytest.mark.parametrize(
    ("status", "patterns", "verdict"),
    [
        ("Unsatisfiable", {}, "unknown"),
        ("Satisfiable", {}, "unknown"),
        ("Unsatisfiable", {"sat_pattern": "Unsatisfiable"}, "not_valid"),
        ("CounterSatisfiable", {}, "not_valid"),
    ],
)
def test_an_szs_status_about_a_conjecture(status, patterns, verdict):
    command = f"sh -c 'echo % SZS status {status}' {{tptp}}"
    assert ncdp.compare("p & ~p", [], external=command, **patterns).results[0].verdict == verdict


def test_only_the_first_of_several_models_counts():
    commands = ["sh -c 'echo s SATISFIABLE; echo v 1 -2 0; echo s SATISFIABLE; echo v -1; echo v 2 0' {dimacs}"]
    commands += ["picosat --all {dimacs}"] if shutil.which("picosat") else []
    results = ncdp.compare("p cnf 2 2\n1 2 0\n-1 -2 0\n", [], external=commands).results
    assert {result.verdict for result in results} == {"sat"}


def test_xml_holds_any_message(tmp_path):
    def target(formula):
        raise ValueError("\uffff\ufffe\x01\udc80")

    ncdp.fuzz(target=target, count=1, jobs=1, shrink_time=0, junit=tmp_path / "junit.xml")
    assert r"\uffff" in ElementTree.parse(tmp_path / "junit.xml").find(".//failure").get("message")
    ElementTree.fromstring(ncdp.draw(ncdp.atom("\uffff")).render())
