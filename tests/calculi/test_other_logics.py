"""Calculi from the literature, for matrices, frames, intermediate logics and none: each is read and judged rightly."""

import re
from pathlib import Path

import pytest
from kanren import run, var

import ncdp
from logic_oracles import FRAMES, MATRICES, holds_on_small_frames, is_countermodel, is_valid_in_matrix
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.writing import TYPED
from ncdp.relations import calculus
from support import printed_by_swipl

FILES = Path(__file__).parent / "other_logics"
COMPLETE = dict.fromkeys(("l3", "fde", "unsigned", "sheffer"), True) | {"s5": False}
COMPLETE |= dict.fromkeys(("g3k", "g3t", "g3s4", "gls", "fitting", "hudelmaier", "lc"))
QUICK = ("l3", "s5")


def text_of(name):
    return (FILES / f"{name}.rules").read_text()


def some(names):
    return [name if name in QUICK else pytest.param(name, marks=pytest.mark.sweep) for name in names]


@pytest.mark.parametrize("name", some(COMPLETE))
@pytest.mark.sweep
def test_each_is_sound_and_complete_only_where_that_is_so(name):
    found = ncdp.check_calculus(text_of(name), timeout=20)
    assert {rule.status for rule in found.rules} == {"sound"}
    assert found.complete in ((True, None) if COMPLETE[name] is None else (COMPLETE[name],))
    assert found.unprovable == ("p => □◇p" if name == "s5" else None)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [name for name in COMPLETE if name not in ("s5", "lc")])
def test_each_generated_prover_agrees_with_the_semantics_and_keeps_to_its_connectives(name):
    campaign = ncdp.fuzz(rules=FILES / f"{name}.rules", seed=1, count=200, timeout=2)
    assert not campaign.findings and campaign.valid > 20 and campaign.undecided < 20


@pytest.mark.parametrize(
    ("name", "rule", "logic"),
    [("g3t", "box-L", "K4"), ("g3s4", "box-R", "B"), ("gls", "GLR", "S4"), ("s5", "box-R", "S4")],
)
def test_a_rule_that_is_sound_only_on_other_frames_gets_a_kripke_model(name, rule, logic):
    (found,) = ncdp.check_rules(re.sub(r"sequents \w+", f"sequents {logic}", text_of(name), count=1), rule=rule)
    conclusion, premise = (ncdp.parse(side, logic=logic) for side in ask_sides(found.instance))
    assert found.status == "unsound" and holds_on_small_frames(FRAMES[logic], premise)
    assert is_countermodel(FRAMES[logic], conclusion, found.to_json()["kripke"])


def ask_sides(instance):
    """The two sequents of an instance, as implications."""
    for sequent in instance.split("~>"):
        left, right = ([f"({each})" for each in side.split(",") if each.strip()] for side in sequent.split("|-"))
        yield f"({' & '.join(['true', *left])}) -> ({' | '.join(['false', *right])})"


@pytest.mark.parametrize(
    ("rules", "status"),
    [
        ("sequents K\n|- []A ~> |- A", "sound"),
        ("sequents K\nΓ |- []A ~> Γ |- A", "unsound"),
        ("sequents K\nΣ, []Γ, <>A |- <>Δ, Π ~> Γ, A |- Δ", "sound"),
        ("sequents K\nΣ, <>Γ |- <>A ~> Γ |- A", "unsound"),
        ("sequents D\nΣ, []Γ |- Δ ~> Γ |-", "sound"),
        ("sequents K\nΣ, []Γ |- Δ ~> Γ |-", "unsound"),
        ("sequents B\n[]Γ |- []A, Δ ~> Γ |- A, []Δ", "sound"),
        ("sequents S4\n[]Γ |- []A, Δ ~> Γ |- A, []Δ", "unsound"),
        ("sequents K\nΓ |- []Δ ~> |- Δ", "unsound"),
        ("sequents K3\nΓ, ~A |- Δ ~> Γ |- A, Δ", "sound"),
        ("sequents LP\nΓ, ~A |- Δ ~> Γ |- A, Δ", "unsound"),
        ("sequents K3\nΓ |- ~A, Δ ~> Γ, A |- Δ", "unsound"),
        ("tableau L3\n{0,h} A -> B ~> {1} A", "unsound"),
        ("tableau intuitionistic\nS, F A -> B ~> S, T A, F B", "unsound"),
        ("tableau classical\nA -> B ~> ~A", "unsound"),
        ("sequents intuitionistic\nΓ |- A | B ~> Γ, A -> p, B -> p |- p  where p is new", "sound"),
        ("sequents intuitionistic\nΓ |- A | B ~> Γ, p |- p  where p is new", "unsound"),
        ("sequents LC\nΓ |- C ~> Γ, A -> B |- C ; Γ, B -> A |- C", "sound"),
        ("sequents minimal\nΓ, false |- C", "unsound"),
    ],
)
@pytest.mark.sweep_but_first
def test_single_rules(rules, status):
    assert [found.status for found in ncdp.check_rules(rules)] == [status]


@pytest.mark.sweep_but_first
@pytest.mark.parametrize("name", MATRICES)
def test_the_generated_tableau_is_proved_sound_and_complete_and_decides_its_matrix(name):
    rules = ncdp.export_rules(logic=name)
    found = ncdp.check_calculus(rules)
    assert {rule.status for rule in found.rules} == {"sound"} and found.complete and found.terminates
    for formula in ncdp.cases(15, seed=1, logic=name):
        assert bool(ncdp.prove(formula, rules=rules)) == is_valid_in_matrix(MATRICES[name], formula)


def list_mutants(text):
    """The tableau without one rule, or with one sign changed."""
    lines = text.splitlines()
    for number, line in enumerate(lines):
        if "~>" in line:
            yield "\n".join(lines[:number] + lines[number + 1 :])
            for sign in re.finditer(r"\{.\}", line):
                changed = (
                    line[: sign.start()] + {"{0}": "{h}", "{h}": "{1}", "{1}": "{0,1}"}[sign[0]] + line[sign.end() :]
                )
                yield "\n".join([*lines[:number], changed, *lines[number + 1 :]])


@pytest.mark.sweep
def test_no_mutant_of_a_signed_tableau_is_called_what_it_is_not():
    cases, refuted = list(ncdp.cases(60, seed=2, logic="L3", connectives="not,implies")), 0
    for rules in list_mutants(text_of("l3")):
        found = ncdp.check_calculus(rules)
        is_sound = all(rule.status == "sound" for rule in found.rules)
        assert is_sound or any(rule.status == "unsound" for rule in found.rules), rules
        causes = {ncdp.prove(case, rules=rules).cause for case in cases}
        assert not (is_sound and "refuted" in causes) and not (found.complete and "incomplete" in causes), rules
        assert found.complete is not False or ncdp.prove(found.unprovable, rules=rules).cause == "incomplete"
        refuted += not is_sound or found.complete is False
    assert refuted > 20


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("p ⊗ (p ⊸ q) |- q", "valid"),
        ("p ⊗ (q ⅋ r) |- (p ⊗ q) ⅋ r", "valid"),
        ("|- p, ~p", "valid"),
        ("1 ⊸ (p ⅋ ⊥) |- p", "valid"),
        ("p |- p ⊗ p", "not_valid"),
        ("p, q |- p", "not_valid"),
        ("(p ⊗ q) ⅋ r |- p ⊗ (q ⅋ r)", "not_valid"),
    ],
)
def test_multiplicative_linear_logic_needs_no_semantics(text, verdict):
    found = ncdp.prove(text, rules=FILES / "mll.rules")
    assert (found.verdict, found.logic, found.exit_status) == (verdict, "none", int(verdict != "valid"))


def test_a_calculus_without_a_logic_is_not_judged_and_has_no_oracle():
    found = ncdp.check_calculus(FILES / "mll.rules")
    assert ({rule.status for rule in found.rules}, found.terminates, found.complete) == ({"unjudged"}, True, None)
    for call in (lambda: ncdp.fuzz(rules=FILES / "mll.rules"), lambda: ncdp.sat("p", rules=FILES / "mll.rules")):
        with pytest.raises(ncdp.InputError, match="without a logic"):
            call()
    with pytest.raises(ncdp.ParseError, match="this calculus has no connective '&'"):
        ncdp.prove("p & q |- p", rules=FILES / "mll.rules")


def test_a_marked_context_of_a_sign_of_ones_own():
    rules = "sequents\nconnectives !A\nA |- A\n!Γ |- !A ~> !Γ |- A\nΓ, !A |- B ~> Γ, A |- B"
    assert ncdp.prove("!p |- !!p", rules=rules) and not ncdp.prove("p |- !p", rules=rules)


@pytest.mark.parametrize("name", [*COMPLETE, "mll"])
def test_the_rules_are_printed_so_that_they_read_back(name):
    def printed(rules):
        found = load_calculus(rules)
        return [f"{rule.name}: {TYPED.rule(found.layout, rule)}" for rule in found.rules if rule.place]

    heading = re.findall(r"^(?:sequents|tableau|connectives).*", text_of(name), re.MULTILINE)
    assert printed("\n".join([*heading, *printed(text_of(name))])) == printed(text_of(name))


@pytest.mark.sweep_but_first
@pytest.mark.parametrize(
    ("name", "theorem", "other"),
    [
        ("g3s4", "('□'(p) => '□'('□'(p)))", "(p => '□'(p))"),
        ("l3", "[p, (p => q)] ==> [q]", "((~p => p) => p)"),
        ("mll", "['⊗'(p, q)] ==> ['⊗'(q, p)]", "[p] ==> ['⊗'(p, p)]"),
        ("fitting", "~ ~ (p ; ~p)", "(p ; ~p)"),
        ("unsigned", "(p ; ~p)", "p"),
    ],
)
def test_the_exported_prover_runs_in_plain_prolog(name, theorem, other, tmp_path):
    (program := tmp_path / "prover.pl").write_text(ncdp.export_rules(FILES / f"{name}.rules"))
    with program.open("a") as stream:
        stream.write(f"main :- prove({theorem}), \\+ prove({other}), write(right).\n")
    assert printed_by_swipl(program, "main") == ("right", "")


@pytest.mark.parametrize(
    ("name", "theorem", "other"),
    [
        ("g3k", "[](p & q) -> []p", "[]p -> p"),
        ("l3", "p -> (q -> p)", "(~p -> p) -> p"),
        ("fitting", "~~(p | ~p)", "p | ~p"),
        ("hudelmaier", "((p | q) -> r) -> (p -> r)", "((p -> q) -> p) -> p"),
        ("mll", "(p ⊗ q) ⊸ (q ⊗ p)", "p ⊸ (p ⊗ p)"),
    ],
)
def test_the_rules_mean_the_same_as_relations(name, theorem, other):
    relations, x = calculus(FILES / f"{name}.rules"), var()
    assert [len(run(1, x, relations.theoremo(relations.term(text)))) for text in (theorem, other)] == [1, 0]


@pytest.mark.parametrize(
    ("rules", "place", "cause"),
    [
        ("sequents S9\nA |- A", "1:10", "there is no logic 'S9'"),
        ("sequents absent.logic\nA |- A", "1:10", "there is no file 'absent.logic'"),
        ("tableau\nT A, F A ~> closed", "1:8", "followed by the name or the file of a logic"),
        ("sequents K3\nconnectives ~A, A ⊸ B\nA |- A", "2:17", "has no such connective '⊸'"),
        ("sequents K\nconnectives ~A, []A\nΓ, A & B |- A", "3:6", "this calculus has no connective '&'"),
        ("tableau K3\n{0,2} ~A ~> {1} A", "2:1", "'2' is no value"),
        ("tableau K3\nA & B ~> A, B", "2:1", "needs signs"),
        ("tableau intuitionistic\nS, F A -> B ~> T A, F B", "2:1", "whether it keeps S or S_T"),
        ("sequents classical\np |- A ~> |- A where p is new", "2:1", "is to be new"),
        ("sequents K\n[](Γ & A) |- A", "2:4", "Γ is a context"),
        ("sequents K\n|- A ~> |- A[p := true]", "2:1", "substitution"),
        ("rewriting S4\n[][]A ~> []A", "1:1", "a rewrite system has all the usual connectives"),
    ],
)
def test_a_bad_calculus_is_refused_with_its_place_and_cause(rules, place, cause):
    with pytest.raises(ncdp.ParseError) as refusal:
        load_calculus(rules)
    assert (f"{refusal.value.line}:{refusal.value.column}", cause in refusal.value.cause) == (place, True), (
        refusal.value
    )
