"""Derivations of sequents: with unification, by deepening, with the fewest steps, and in LaTeX's packages."""

import random
import re
import shutil
import subprocess

import pytest

import ncdp
from brute_sequents import BruteSequents, make_sequent
from ncdp.calculi.reading import load_calculus
from support import ROOT, SWIPL, all_formulas, is_valid

FILES = {path.stem: path for path in (ROOT / "tests/calculi").glob("*/*.rules")}
PEIRCE = "((p -> q) -> p) -> p"


def list_rows(goal, rules):
    """Each row's sequent and rule."""
    text = ncdp.explain(goal, rules=FILES.get(rules, rules)).text
    return re.findall(r"^ +\d+\. (.*?)  +([^\s,]+)", text, re.MULTILINE)


def count_steps(text):
    """Those of the tree, in which a row counts each time that it is used."""
    counts = []
    for row in re.findall(r"^ +\d+\. .*", text, re.MULTILINE):
        counts.append(1 + sum(counts[int(number) - 1] for number in re.findall(r"\d+", row.partition(", from")[2])))
    return counts[-1]


def test_k_s_and_modus_ponens_derive_the_identity():
    assert sorted(rule for _, rule in list_rows("p -> p", "hilbert")) == ["K", "K", "S", "mp", "mp"]


def test_natural_deduction_finds_its_major_premises():
    rows = list_rows("p & q -> r, q, p |- r & p", "natural-deduction")
    assert rows[-1] == ("(p ∧ q) → r, q, p ⊢ r ∧ p", "and-I") and len(rows) == 6
    assert ncdp.prove("~~(p | ~p)", rules=FILES["natural-deduction"]).verdict == "valid"
    assert ncdp.prove(PEIRCE, rules=FILES["natural-deduction"]).verdict == "not_valid"


def test_lk_derives_peirces_law_in_seven_steps():
    assert count_steps(ncdp.explain(PEIRCE, rules=FILES["lk"]).text) == 7


def test_unification_has_the_occurs_check():
    """Without it, `A -> ~A` would fit `B -> B`."""
    rules = "sequents\nconnectives A -> B, ~A\nx: |- (B -> B) -> p\ny: |- A -> ~A\nmp: |- q ~> |- A -> q ; |- A"
    assert ncdp.prove("p", rules=rules, timeout=1).verdict == "unknown"


def test_an_unknown_stays_an_atom_where_a_rule_asks_for_one():
    rules = "sequents\nconnectives A -> B, ~A\nx: |- p -> q\ny: |- ~A\nmp: |- B ~> |- A -> B ; |- A"
    result = ncdp.prove("p", rules=rules, timeout=1)
    assert result.verdict == "unknown" and "none has fewer than" in result.reason


@pytest.mark.sweep
def test_a_short_derivation_is_found_behind_a_rule_that_never_ends():
    rules = (
        "sequents classical\ngrow: Γ |- A, Δ ~> Γ |- A & A, A, Δ\n"
        + ncdp.export_rules("g3cp", "rules").partition("\n")[2]
    )
    assert ncdp.prove("p -> p", rules=rules).verdict == "valid"
    assert ncdp.prove("p -> q", rules=rules).verdict == "not_valid"
    assert len(list_rows("p -> p", rules)) == 2


def test_the_exported_prover_unifies_too(folder):
    (folder / "prover.pl").write_text(ncdp.export_rules(FILES["hilbert"]))
    goal = "term_to_atom(F, '(p => p)'), prove(F), term_to_atom(G, '(p => q)'), \\+ prove(G)"
    process = subprocess.run([*SWIPL, "-g", goal, "-t", "halt", "prover.pl"], capture_output=True, timeout=60)
    assert (process.returncode, process.stderr) == (0, b"")


@pytest.mark.parametrize(
    "goal, rules, last",
    [
        ("p & q |- q", "g3cp", "p ∧ q ⊢ q"),
        ("p & q, r |- q", "g3cp", "p ∧ q, r ⊢ q"),
        ("p | q |- q, p", "g3cp", "p ∨ q ⊢ q, p"),
        ("p, ~p |-", "g3cp", "p, p → ⊥ ⊢"),
        ("|- p, ~p", "one-sided", "⊢ p, ¬p"),
        ("p |- p", "one-sided", "⊢ ¬p ∨ p"),
        ("p | q |- q, p", "g4ip", "p ∨ q ⊢ q ∨ p"),
        ("p, ~p |-", "g4ip", "p, p → ⊥ ⊢ ⊥"),
        ("[]p |- p", "g3t", "□p ⊢ p"),
        ("q |- p -> q", "hilbert", "⊢ q → (p → q)"),
    ],
)
def test_a_sequent_stays_one_as_far_as_the_rules_have_room(goal, rules, last):
    assert list_rows(goal, rules)[-1][0] == last


def test_a_sequent_needs_no_implication_in_the_language():
    rules = "sequents classical\nconnectives A & B\nid: Γ, p |- p\nl: Γ, A & B |- C ~> Γ, A, B |- C"
    assert [ncdp.prove(goal, rules=rules).verdict for goal in ("p & q |- q", "p |- q")] == ["valid", "not_valid"]


def test_no_conclusion_is_lost():
    assert [ncdp.prove(goal, rules="g3cp").verdict for goal in ("|- p, ~p", "|- p, q")] == ["valid", "not_valid"]


def test_several_conclusions_need_a_calculus():
    with pytest.raises(ncdp.InputError):
        ncdp.prove("p |- p, q")


@pytest.mark.parametrize("name, count", [("g3ip", 10), pytest.param("lk", 15, marks=pytest.mark.sweep)])
def test_no_derivation_has_fewer_steps(name, count):
    calculus = load_calculus(str(FILES[name]))
    small = [formula for formula in all_formulas(5) if is_valid(formula) and "<=>" not in str(formula)]
    compared = 0
    for formula in random.Random(name).sample([each for each in small if "xor" not in str(each)], count):
        found = ncdp.explain(formula, rules=FILES[name])
        if found.verdict == "valid" and (steps := count_steps(found.text)) <= 6:
            goal = make_sequent([], [calculus.prepare(formula)])
            assert BruteSequents(calculus).count_fewest_steps(goal, steps) == steps, formula
            compared += 1
    assert compared > count // 3


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.sweep
@pytest.mark.parametrize("package, command", [("bussproofs", r"\BinaryInfC"), ("ebproof", r"\infer{2}")])
def test_the_packages_for_derivations(folder, package, command):
    many = "sequents\nconnectives A & B\nid_$: p |- p\nsix]{: A |- A & A ~> " + " ; ".join(["A |- A"] * 7)
    many += "\ntwo: A & A |- A ~> A |- A ; A |- A"
    texts = [
        ncdp.explain(PEIRCE, rules=FILES["lk"], latex=package).text,
        ncdp.explain("p ⊗ q |- q ⊗ p", rules=FILES["mll"], latex=package).text,
        *(ncdp.export_rules(rules, latex=package) for rules in (FILES["hudelmaier"], FILES["g3k"], many)),
    ]
    for text in texts:
        assert command in text and rf"\usepackage{{{package}}}" in text
        (folder / "one.tex").write_text(text)
        assert subprocess.run(["pdflatex", "-interaction=nonstopmode", "one.tex"], capture_output=True).returncode == 0


@pytest.mark.parametrize("options", [{"rules": "smullyan"}, {}, {"rules": "g3cp", "output": "text"}])
def test_a_package_is_refused_where_it_draws_nothing(options):
    with pytest.raises(ncdp.InputError, match="ebproof"):
        ncdp.explain("p -> p", latex="ebproof", **options)


@pytest.mark.parametrize(
    "text, kind",
    [
        ("hypersequents S5\nid: p |- p", "hypersequent"),
        ("sequents S5\nid: G | Γ, p |- p", "hypersequent"),
        ("sequents LC\ncom: A |- B | B |- A ~> A |- A", "hypersequent"),
        ("deep inference classical\ns: (A | B) & C ~> A | (B & C)", "deep inference"),
        ("rewriting classical\ns: S{A & B} ~> S{A}", "deep inference"),
        ("refutation classical\nid: p |- q", "refutation"),
        ("sequents classical\nid: p -| q", "refutation"),
        ("sequents intuitionistic\nid: p ⊬ q", "refutation"),
    ],
)
def test_other_kinds_are_refused_by_name(folder, text, kind):
    (folder / "mine.rules").write_text(text)
    for call in (lambda: ncdp.check_calculus("mine.rules"), lambda: ncdp.prove("p", rules="mine.rules")):
        with pytest.raises(ncdp.InputError, match=f"mine.rules:.*{kind}.* not supported"):
            call()
