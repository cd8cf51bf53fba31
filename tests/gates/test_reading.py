"""The reading gate, for files, statements and rules. formats/test_misreading.py has it for single formulas."""

import pytest

import ncdp
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.writing import TYPED
from support import json_lines, run

OPPOSITES = "INPUT(a)\nOUTPUT(a)\nOUTPUT(n)\nn = NOT(a)\n"
AND = ".model m\n.inputs a b\n.outputs y\n.names a b y\n11 1\n"
FIRST = ".model n\n.inputs a b\n.outputs y\n.names a y\n1 1\n"
OPEN_WHERE_THEY_DIFFER = ".exdc\n.names a b y\n10 1\n"
END = ".end\n"
CONTRADICTORY_AXIOMS = "fof(a, axiom, p). fof(b, axiom, ~p). fof(c, conjecture, q)."
SEQUENTS = "sequents classical\n"


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    ("text", "is_valid"),
    [
        ("theorem t (p q : Prop) : p →\n -- q →\n q := by sorry", False),
        ("-- a note\n/- and /- one -/ more -/\ntheorem t (p : Prop) : p → /- ¬ -/ p := id", True),
        ("import Mathlib.Tactic\nopen Classical\nvariable (p q : Prop)\n\nexample (h : p) : p ∨ q := .inl h", True),
        ("variables p q : Prop\nlemma t (h : p) : q := sorry", False),
        ("theorem t (T : Prop) : T := sorry", False),
        ("∀ p q : Prop, p → -- q →\n q", False),
        (
            "Require Import Coq.Setoids.Setoid.\nVariables p q : Prop.\nLemma t : p -> (* q (* ~ *) -> *) q.\nProof.",
            False,
        ),
        ("Section S.\nContext (p : Prop).\nGoal p -> (* ~ *) p.", True),
    ],
)
def test_comments_and_variables_in_lean_and_coq(text, is_valid):
    result = ncdp.prove(text, "table")
    assert (bool(result), result.warnings) == (is_valid, ())


@pytest.mark.parametrize(
    ("command", "name", "text", "cause"),
    [
        ("prove", "a.lean", "variable (p : Prop) (h : p)\ntheorem t : p := h", "put a hypothesis into the statement"),
        ("prove", "a.v", "Variable p : Prop.\nHypothesis h : p.\nGoal p.", "put a hypothesis into the statement"),
        ("prove", "a.lean", "theorem t (p h : Prop) : p → p\n  | h => h", "not understood"),
        ("prove", "a.lean", "theorem t (p q : Prop) : p → p % q := sorry", "not understood"),
        ("prove", "a.lean", "def x := 1\ntheorem t (p : Prop) : p → p := id", ""),
        ("prove", "a.txt", "#a\na", "quantifier"),
        ("sat", "a.lean", "theorem t (p : Prop) : p := sorry", "use prove"),
        ("sat", "a.p", CONTRADICTORY_AXIOMS, "ncdp prove"),
        ("prove", "a.p", "", "no formula"),
        ("prove", "a.p", "% only a comment\n", "no formula"),
        ("prove", "a.cnf", "p cnf 1 2\n1 0\n-1 0\n", "ncdp sat"),
        ("sat", "a.cnf", "p cnf 2 2\n1 0\n-1", "cut short"),
        ("sat", "a.cnf", "0\n", "header"),
        ("prove", "a.aag", "aag 0 0 0 0 0\n", "no output"),
        ("sat", "a.blif", AND.rstrip(), "cut short"),
        ("prove", "a.bench", OPPOSITES, "2 outputs"),
        ("count", "a.bench", OPPOSITES, "2 outputs"),
        ("models", "a.bench", OPPOSITES, "2 outputs"),
        ("count", "a.blif", AND + END + FIRST + END, "Nothing uses the models"),
        ("count", "a.blif", AND + OPEN_WHERE_THEY_DIFFER + END, ".exdc"),
        ("count", "a.cnf", "p cnf 2 1\nc w 1 0.3\n1 2 0\n", "weighted"),
        ("count", "a.cnf", "c t wmc\np cnf 2 1\n1 2 0\n", "weighted"),
    ],
)
def test_refused_with_the_cause(command, name, text, cause, tmp_path):
    path = saved(tmp_path, name, text)
    process = run(command, path)
    assert (process.returncode, process.stdout, cause in process.stderr) == (2, "", True), process.stderr
    with pytest.raises(ncdp.InputError, match=cause or None):
        getattr(ncdp, command)(path)


@pytest.mark.parametrize(
    ("command", "text", "first_line"),
    [
        ("prove", "cnf(a, axiom, p). cnf(c, negated_conjecture, ~p).", "valid"),
        ("prove", "cnf(a, axiom, p). cnf(c, negated_conjecture, ~q).", "not valid"),
        ("sat", "cnf(a, axiom, p). cnf(c, negated_conjecture, ~p).", "unsatisfiable"),
        ("sat", "fof(a, axiom, p). fof(c, conjecture, q).", "satisfiable"),
        ("sat", "p cnf 2 2\n1 0\n-1 2\n", "satisfiable"),
        ("sat", "p cnf 1 2\n1 0\n-1 0\n0\n", "unsatisfiable"),
        ("sat", AND + END + FIRST + END, "satisfiable"),
        ("count", "c t pmc\np cnf 6 4 2\nc p show 1 2 0\n-1 -2 0\n2 3 -4 0\n4 5 0\n4 6 0\n", "3"),
        ("count", "p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 1 0\n", "3"),
        ("prove", r"(\enot A \eor B) \eiff ((A \eand A) \eif B)", "valid"),
    ],
)
def test_answered(command, text, first_line):
    assert run(command, text).stdout.splitlines()[0] == first_line


def test_a_proof_of_a_negated_conjecture_is_checked_against_its_file(tmp_path):
    path = saved(tmp_path, "a.p", "cnf(a, axiom, p). cnf(c, negated_conjecture, ~p).")
    assert ncdp.prove(path, proof=tmp_path / "proof").verdict == "valid"
    assert ncdp.check(tmp_path / "proof", path)


def test_lenient_answers_the_question_that_was_asked(tmp_path):
    assert ncdp.prove(saved(tmp_path, "a.cnf", "p cnf 1 2\n1 0\n-1 0\n"), lenient=True).verdict == "not_valid"
    assert ncdp.sat(CONTRADICTORY_AXIOMS, lenient=True).verdict == "sat"


def test_sat_says_which_output_is_true():
    (result,) = json_lines(run("sat", OPPOSITES, "--json"))
    assert result["true_outputs"] == ["a" if result["model"]["a"] else "n"]
    assert "true outputs: " in run("sat", OPPOSITES).stdout


def test_equiv_honours_dont_cares():
    assert not ncdp.equiv(AND + END, FIRST + END)
    assert ncdp.equiv(AND + OPEN_WHERE_THEY_DIFFER + END, FIRST + END)
    assert ncdp.equiv(FIRST + END, AND + OPEN_WHERE_THEY_DIFFER + END, by_position=True)
    assert ncdp.equiv(AND + OPEN_WHERE_THEY_DIFFER + END, "b").assignment == {"a": False, "b": True}


def test_a_translation_loses_nothing_in_silence():
    projected = "p cnf 2 1\nc p show 1 0\n1 2 0\n"
    for words in ((projected, "--output", "smtlib"), (OPPOSITES, "--to", "nnf"), (OPPOSITES, "--output", "infix")):
        assert [run("translate", *words, *more).returncode for more in ((), ("--lenient",))] == [2, 0]
    assert run("translate", OPPOSITES, "--to", "tseitin", "--output", "dimacs").returncode == 0


def test_a_lone_word_is_a_mistyped_file(tmp_path):
    for words in (("sat", "problem1"), ("equiv", "spec", "impl"), ("count", "--lines", "problems")):
        process = run(*words, cwd=tmp_path)
        assert (process.returncode, "no such file" in process.stderr) == (2, True)
    for ask in (ncdp.sat, ncdp.count, ncdp.translate):
        with pytest.raises(ncdp.InputError, match=r"pathlib\.Path"):
            ask("problem1")
    assert ncdp.sat("(rain)") and ncdp.sat("p1") and ncdp.sat("true") and ncdp.sat("rain", lenient=True)


def test_a_formula_that_is_also_a_files_name(tmp_path):
    for name in ("p", "problem"):
        saved(tmp_path, name, "q | ~q")
    statuses = [run("prove", name, cwd=tmp_path).returncode for name in ("p", "./p", "(p)", "problem")]
    assert statuses == [2, 0, 1, 0]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (SEQUENTS + "r: Γ, _|_ |- Δ", "Γ, false |- Δ"),
        (SEQUENTS + "r: gamma, A |- A, delta", "Γ, A |- A, Δ"),
        (SEQUENTS + "r: Γ, A |- A, \N{INCREMENT}", "Γ, A |- A, Δ"),
        (SEQUENTS + "r: Γ, A & B |- C ~> Γ, A |- C.", "Γ, A & B |- C ~> Γ, A |- C"),
        (SEQUENTS + "left and: Γ, A & B |- C ~> Γ, A |- C", "Γ, A & B |- C ~> Γ, A |- C"),
        (SEQUENTS + "Γ, A |- C\n----- (left and)\nΓ, A & B |- C", "Γ, A & B |- C ~> Γ, A |- C"),
        (SEQUENTS + "formulas G\nr: G, A |- A", "formulas G\nG, A |- A"),
        (SEQUENTS + "r: Γ, F & G |- C ~> Γ, F |- C", "Γ, F & G |- C ~> Γ, F |- C"),
        ("tableau classical\nr: T A, F A ~> ×", "T A, F A ~> closed"),
    ],
)
def test_a_rule_is_read_as_in_a_book(text, meant):
    found, wanted = load_calculus(text), load_calculus(f"{text.splitlines()[0]}\n{meant}")
    assert TYPED.rule(found.kind, *found.rules) == TYPED.rule(found.kind, *wanted.rules)


def test_greek_letters_stand_for_formulas():
    assert ncdp.prove("(p & q) -> (p & q)", rules=SEQUENTS + "Γ, φ |- φ\nΓ |- φ -> ψ ~> Γ, φ |- ψ")
    assert ncdp.check_rules(rule="A | _|_ ~> A")[0].status == "equivalence"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SEQUENTS + "r: Γ, A |- AvB", "two readings"),
        (SEQUENTS + "r: Γ, bot |- C", "two readings"),
        (SEQUENTS + "r: Γ |- T", "write true"),
        (SEQUENTS + "r: G, A & B |- C ~> G, A, B |- C", "contexts G"),
        (SEQUENTS + "Γ |- A\nΓ |- B\n------ and-R\nΓ |- A & B", "axiom or a premise"),
        (SEQUENTS + "r: Γ, A ^ B |- A", "write & or xor"),
        ("rewriting classical\nA & T ~> A", "write true"),
        ("A & T ~> A", "write true"),
        ("A | F ~> A", "write false"),
        ("AvB ~> AvB", "two readings"),
        ("A + A ~> A", "'A | B' for A + B"),
    ],
)
def test_a_rule_with_two_readings_is_refused(text, cause, tmp_path):
    process = run("rules", "check", "--rules", saved(tmp_path, "my.rules", text))
    assert (process.returncode, cause in process.stderr, "--notation" in process.stderr) == (2, True, False), process


def test_a_model_that_lacks_an_atom():
    with pytest.raises(ncdp.InputError, match="no value for the atom q"):
        ncdp.evaluate(ncdp.parse("p & q"), {"p": True})
