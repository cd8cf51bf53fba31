"""A logic is a value: one class is enough to add one, and a connective of another logic never gets a verdict."""

import ast
import itertools
import re
import subprocess
import sys

import pytest

import further_logics
import ncdp
from g4ip import is_theorem
from ncdp.catalog.registry import ENGINES
from ncdp.formats.reading import read_text
from ncdp.formats.source import Syntax
from ncdp.logics import LOGICS
from ncdp.questions.translating import FORMS
from ncdp_translations.formula import apply_sign
from support import ROOT, random_formulas

FURTHER = [further_logics.KC(), further_logics.Lukasiewicz3(), further_logics.K(), further_logics.Careless()]
p, q = ncdp.atom("p"), ncdp.atom("q")


@pytest.fixture(autouse=True)
def further(monkeypatch):
    for logic in FURTHER:
        monkeypatch.setitem(LOGICS, logic.name, logic)


def read(text, logic):
    return read_text(text, Syntax(connectives=LOGICS[logic].connectives)).formula


@pytest.mark.parametrize("engine", ["otten", "trvld", None])
@pytest.mark.parametrize(
    ("logic", "valid", "not_valid"),
    [
        ("KC", ["~p | ~~p", "~(p & q) -> (~p | ~q)"], ["p | ~p", "(p -> q) | (q -> p)"]),
        ("L3", ["p -> p", r"(p \otimes (p -> q)) -> q", "p, p -> q |- q"], ["p | ~p", "(p & (p -> q)) -> q", "half"]),
        ("K", ["[](p -> q) -> ([]p -> []q)", r"\Box(p | ~p)"], ["[]p -> p", "□p -> □□p", "[](p | q) -> ([]p | []q)"]),
    ],
)
def test_every_engine_decides_a_new_logic_with_checked_countermodels(logic, valid, not_valid, engine):
    for text in valid:
        assert ncdp.prove(text, engine, logic=logic).verdict == "valid", text
    for text in not_valid:
        result = ncdp.prove(text, engine, logic=logic)
        assert (result.verdict, result.logic) == ("not_valid", logic), text
        assert LOGICS[logic].refutes(result.kripke or result.countermodel, read(text, logic))


def test_a_matrix_agrees_with_its_own_tables():
    logic = LOGICS["L3"]
    for formula in random_formulas(1, 40, largest=6, atoms="pqr"):
        rows = itertools.product(logic.values, repeat=len(formula.atoms))
        is_refuted = any(logic.refutes(dict(zip(formula.atoms, row, strict=True)), formula) for row in rows)
        assert bool(ncdp.prove(formula, "cdcl", logic="L3")) != is_refuted, formula


def test_a_wrong_reduction_gives_no_verdict():
    assert ncdp.prove("p -> p", "table", logic="careless").cause == "bad_model"


def test_a_new_logic_is_compared_fuzzed_and_stored(tmp_path):
    assert ncdp.compare("[]p -> [][]p", ["otten", "cdcl"], logic="K").agree
    campaign = ncdp.fuzz(["cdcl", "dpll"], logic="KC", seed=1, count=10, jobs=1, out=tmp_path / "campaign")
    assert (campaign.cases, campaign.undecided, campaign.findings) == (10, 0, ())
    assert ncdp.read_campaign(tmp_path / "campaign").settings.options["logic"] == "KC"


def test_what_a_logic_lacks_is_said():
    with pytest.raises(ncdp.InputError, match="equiv is classical"):
        ncdp.equiv("p", "p", logic="L3")
    assert "has no such explanation" in ncdp.explain("p -> p", "table", logic="L3").reason
    uncertified = ncdp.prove("p -> p", "cdcl", logic="L3", certify=True)
    assert (uncertified.certified, uncertified.exit_status) == (False, 3)


def test_a_sign_is_read_only_in_its_logic_and_reads_back():
    formula = read(r"~[]p & \Box(p -> []q)", "K")
    assert str(formula) == "~□p & □(p => □q)" and read(str(formula), "K") is formula
    assert read(str(consequence := read("p ⊗ q, half |- q", "L3")), "L3") is consequence
    for text in ("□p", "p ⊗ q"):
        with pytest.raises(ncdp.ParseError):
            ncdp.prove(text)
    for text in ("p ⊗ q & r", "p | ~q ⊗ r", "p ⊗ q ⊗ r"):
        with pytest.raises(ncdp.ParseError, match="needs brackets beside"):
            read(text, "L3")


@pytest.mark.parametrize("logic", ["classical", "intuitionistic"])
@pytest.mark.parametrize("engine", ENGINES)
def test_no_engine_answers_for_a_connective_of_another_logic(engine, logic):
    both = apply_sign("⊗", (p, p))
    result = ncdp.prove(both | ~both, engine, logic=logic)
    assert result.verdict == "error" and "'⊗' has no meaning here" in result.reason


def test_no_evaluator_answers_for_a_connective_of_another_logic():
    formula = apply_sign("⊗", (p, q))
    calls = [
        lambda: ncdp.evaluate(formula, {"p": True, "q": True}),
        lambda: ncdp.forces([ncdp.World(None, ("p", "q"))], formula),
        *(lambda form=form: ncdp.translate(formula, form) for form in FORMS),
        lambda: ncdp.to_clauses(formula),
        lambda: ncdp.count(formula),
        lambda: ncdp.simplify(formula),
        lambda: list(ncdp.table(formula)),
    ]
    for call in calls:
        with pytest.raises((ValueError, ncdp.NoAnswerError), match="'⊗' has no meaning here"):
            call()


def test_the_ways_to_decide_a_logic_agree_with_an_independent_prover():
    logic = LOGICS["intuitionistic"]
    for formula in random_formulas(7, 150, largest=7, atoms="pqr"):
        truth, expected = logic.decide(formula), is_theorem(formula)
        assert truth.valid == logic.is_valid(formula) == expected, formula
        assert expected or logic.refutes(truth.kripke, formula)
        assert {logic.decide_quickly(formula), logic.decide_by_table(formula).valid} <= {None, expected}


def test_few_files_outside_logics_name_a_logic():
    """In their code, that is. A docstring may use one as an example."""

    def names_a_logic(path):
        tree = ast.parse(path.read_text())
        for node in ast.walk(tree):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                node.value.value = ""
        return re.search("classical|intuitionistic", ast.unparse(tree), re.IGNORECASE)

    files = [path for folder in ("pyside", "translations") for path in (ROOT / folder).rglob("*.py")]
    naming = [path.name for path in files if "logics" not in path.relative_to(ROOT).parts and names_a_logic(path)]
    assert "checker.py" in naming and len(naming) <= 8, naming


def test_the_helpers_for_a_users_prover_load_no_prover_of_ncdps():
    names = "Formula InputError Tracer atom evaluate from_sympy parse target to_clauses to_sympy translate"
    script = f"import ncdp, sys; [getattr(ncdp, name) for name in {names!r}.split()]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "ncdp.logics" in loaded and not {"pysat", "oxidd", "kanren", "pyswip", "sympy"} & set(loaded)
