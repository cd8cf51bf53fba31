"""A logic is a value: one class is enough to add one, and a connective of another logic never gets a verdict."""

import ast
import re
import subprocess
import sys

import pytest

import ncdp
from further_logics import Careless, Contrary
from g4ip import is_theorem
from ncdp.catalog.registry import ENGINES
from ncdp.logics import LOGICS
from ncdp.questions.translating import FORMS
from ncdp_translations.formula import apply_sign
from support import ROOT, random_formulas

p, q = ncdp.atom("p"), ncdp.atom("q")


@pytest.fixture(autouse=True)
def further(monkeypatch):
    for logic in (Contrary(), Careless()):
        monkeypatch.setitem(LOGICS, logic.name, logic)


def test_two_methods_make_a_logic_that_every_engine_decides():
    assert ncdp.compare("p & ~p", ["otten", "trvld", "auto"], logic="contrary")
    assert ncdp.prove("p & ~q", "table", logic="contrary").countermodel == {"p": True, "q": False}
    assert "has no such explanation" in ncdp.explain("p & ~p", "table", logic="contrary").reason
    uncertified = ncdp.prove("p & ~p", "cdcl", logic="contrary", certify=True)
    assert (uncertified.verdict, uncertified.certified, uncertified.exit_status) == ("valid", False, 3)


def test_a_wrong_reduction_gives_no_verdict():
    assert ncdp.prove("p & ~p", "table", logic="careless").cause == "bad_model"


@pytest.mark.parametrize("logic", ["classical", "intuitionistic"])
@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.sweep_but_first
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
