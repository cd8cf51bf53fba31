from pathlib import Path

import pytest

import ncdp
from ncdp.calculi.reading import source_of
from support import equivalent, is_valid, json_lines, run

FILES = Path(__file__).parent / "files"
CLASSICAL, INTUITIONISTIC = "sequents classical\n", "sequents intuitionistic\n"
TABLEAU, REWRITING = "tableau classical\n", "rewriting classical\n"


@pytest.mark.parametrize(
    ("heading", "rule", "status", "invertible"),
    [
        (CLASSICAL, "Γ |- A -> B, Δ ~> Γ, A |- B, Δ", "sound", True),
        (INTUITIONISTIC, "Γ |- A -> B, Δ ~> Γ, A |- B, Δ", "unsound", True),
        (INTUITIONISTIC, "Γ |- A -> B, Δ ~> Γ, A |- B", "sound", False),
        (INTUITIONISTIC, "Γ |- A ~> Γ, ~A |- false", "unsound", True),
        (INTUITIONISTIC, "Γ |- ~B ~> Γ, A |- ~B ; Γ, ~A |- ~B", "sound", True),
        # Harrop's rule keeps validity, but only without a context.
        (INTUITIONISTIC, "|- (~A -> B) | (~A -> C) ~> |- ~A -> B | C", "undecided", True),
        (INTUITIONISTIC, "Γ |- (~A -> B) | (~A -> C) ~> Γ |- ~A -> B | C", "unsound", True),
        (CLASSICAL, "Γ, Σ |- Δ, Π ~> Γ |- A, Δ ; Σ, A |- Π", "sound", False),
        (CLASSICAL, "Γ |- p, Δ ~> Γ |- Δ where p not in Γ, Δ", "sound", True),
        (CLASSICAL, "Γ |- p, Δ ~> Γ |- Δ where p not in Γ", "sound", False),
        (CLASSICAL, "|- p, Δ ~> |- Δ[p := false]", "sound", True),
        (CLASSICAL, "|- p, Δ ~> |- Δ[p := true]", "unsound", False),
        (CLASSICAL, "|- Δ ~> |- Δ[p := true]", "unsound", True),
        (CLASSICAL, "|- A, B ~> |- A, B[A := false]", "sound", True),
        (CLASSICAL, "|- Δ ~> |- Δ[A := true] ; |- Δ[A := false]", "sound", False),
        (INTUITIONISTIC, "|- C ~> |- C[p := true] ; |- C[p := false]", "unsound", True),
        (INTUITIONISTIC, "Γ, p |- C ~> Γ[p := true] |- C[p := true]", "sound", True),
        # It holds for two atoms, and fails where p and q are one.
        (CLASSICAL, "|- p, ~q, A ~> |- A[q := true][p := false]", "sound", False),
        (CLASSICAL, "|- p & ~q ~> |- p -> q ; |- q -> p", "unsound", True),
        (TABLEAU, "T A, T B ~> T B[A := true]", "sound", True),
        (TABLEAU, "T A ~> T A & B, T B", "unsound", True),
        (TABLEAU, "T A | B ~> T A", "unsound", True),
        (REWRITING, "A ~> (p & A[p := true]) | (~p & A[p := false])", "equivalence", True),
        (REWRITING, "A & B ~> A & B[A := false]", "unsound", False),
        ("rewriting intuitionistic\n", "~~~A ~> ~A", "equivalence", True),
        ("rewriting intuitionistic\n", "~~A ~> A", "unsound", False),
    ],
)
def test_single_rules(heading, rule, status, invertible):
    (check,) = ncdp.check_rules(f"{heading}r: {rule}")
    assert (check.status, check.invertible) == (status, invertible)
    assert (check.counterexample is not None) == (status == "unsound")
    if check.assignment is not None:
        values = {
            ncdp.evaluate(ncdp.parse(side), check.assignment) for side in (check.counterexample, check.result or "true")
        }
        assert values == {False, True}


def test_a_definition_is_checked_and_blamed():
    text = source_of("g3cp").text + "define A <-> B = A -> B"
    found = ncdp.check_calculus(text)
    assert (found.rules[0].rule, found.rules[0].status, found.complete) == ("define ↔", "unsound", False)
    assert ncdp.prove("false <-> p", rules=text, check_steps=True).blame.rule == "define ↔"


@pytest.mark.parametrize("name", ["g3cp", "smullyan", "ke", "davis-putnam", FILES / "one-sided.rules"])
def test_completeness_is_proved(name):
    found = ncdp.check_calculus(name)
    assert (found.terminates, found.complete, found.confluent) == (True, True, None)
    assert all(rule.status in ("sound", "equivalence") and rule.invertible for rule in found.rules)


def test_further_rules_do_not_spoil_completeness():
    found = ncdp.check_calculus(source_of("g3cp").text + "cut: Γ |- Δ ~> Γ |- A, Δ ; Γ, A |- Δ")
    assert (found.terminates, found.complete) == (False, True) and "even without cut" in found.reasons["complete"]


def test_ke_needs_its_cut():
    found = ncdp.check_calculus(source_of("ke").text.replace("cut:", "#"))
    assert found.complete is False and is_valid(ncdp.parse(found.unprovable))


@pytest.mark.parametrize(
    ("rules", "terminates", "confluent"),
    [
        ("(A & B) & C ~> A & (B & C)", True, True),
        ("A & (B & C) ~> (A & B) & C", True, True),
        ("A | (B & C) ~> (A | B) & (A | C)\n(A & B) | C ~> (A | C) & (B | C)", True, False),
        ("~~A ~> A\n~(A & B) ~> ~A | ~B", True, False),
        ("p & p ~> p\n~(A & A) ~> ~A", True, True),
        # The overlap of the last two can be joined if A is an atom, and else not.
        ("p & p ~> p\n~(A | A) ~> ~A\nA | A ~> A & A", True, False),
        ("A & B ~> B & A", False, None),
        ("A & B ~> A & ~~B", False, None),
        ("A | (B & C) ~> (A | B) & (A | C)\nA & (B | C) ~> (A & B) | (A & C)", False, None),
        ("modulo order\nA & B ~> B & A", False, None),
        ("modulo order\nA | (B & C) ~> (A | B) & (A | C)", True, None),
        ("modulo order\nA & ~A ~> false", True, False),
    ],
)
@pytest.mark.sweep_but_first
def test_rewrite_systems(rules, terminates, confluent):
    found = ncdp.check_calculus(REWRITING + rules)
    assert (found.terminates, found.confluent) == (terminates, confluent)
    assert (bool(found.measure), bool(found.loop)) == (terminates is True, terminates is False)
    if confluent is False:
        assert all(equivalent(ncdp.parse(form), ncdp.parse(found.diverges)) for form in found.normal_forms)


def test_json_and_exit_status(tmp_path):
    (tmp_path / "f").write_text(source_of("g3cp").text.replace("Γ, A |- B, Δ", "Γ, B |- A, Δ"))
    process = run("rules", "check", "--rules", tmp_path / "f", "--json")
    *rules, summary = json_lines(process)
    assert process.returncode == 1 and [rule["rule"] for rule in rules if rule["counterexample"]] == ["imp-R"]
    assert all({"rule", "status", "invertible", "counterexample"} <= set(rule) for rule in rules)
    assert (summary["summary"], summary["terminates"], summary["complete"], summary["confluent"]) == (
        True,
        True,
        False,
        None,
    )
    assert run("rules", "check", "--rules", "nnf").returncode == 0


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "terminates", "choices"),
    [
        ("g4ip", True, ["or-R1", "or-R2", "imp-imp-L"]),
        (FILES / "g3ip.rules", False, ["R∨1", "R∨2", "L⊃"]),
        (FILES / "maehara.rules", False, ["R-imp"]),
        (FILES / "lk.rules", False, ["or-R1", "or-R2", "imp-L", "WL", "WR"]),
    ],
)
def test_with_choices_completeness_needs_cut(name, terminates, choices):
    """Cut is proved for all but G4ip, whose completeness therefore stays open."""
    found = ncdp.check_calculus(name)
    assert (found.terminates, found.complete) == (terminates, None if name == "g4ip" else True)
    assert {rule.status for rule in found.rules} == {"sound"}
    assert [rule.rule for rule in found.rules if not rule.invertible] == choices


@pytest.mark.sweep
def test_g3ip_must_repeat_its_implication():
    found = ncdp.check_calculus((FILES / "g3ip.rules").read_text().replace("~>  A ⊃ B, Γ ⇒ A", "~>  Γ ⇒ A"))
    assert (found.terminates, found.complete) == (True, False)
    assert ncdp.prove(found.unprovable, "flat", logic="intuitionistic")
