"""Each command in the other logics, as a user gives it."""

import json
import shlex
import shutil
import subprocess

import pytest

import ncdp
from logic_oracles import FRAMES, is_countermodel
from ncdp.logics import find_logic
from ncdp_translations.formula import subformulas
from support import json_lines, run

KNOWN = {
    "K3": (["p, p -> q |- q", "p & ~p |- q", "~(p & q) |- ~p | ~q"], ["p | ~p", "p -> p", "p |- q | ~q"]),
    "LP": (["p | ~p", "p & q |- q, r"], ["p, p -> q |- q", "p, ~p |- q", "p & ~p |-"]),
    "FDE": (["p & (q | r) |- (p & q) | r"], ["p & ~p |- q | ~q", "p | q, ~p |- q"]),
    "L3": (["p -> p", r"(p \otimes (p -> q)) -> q"], ["(p & (p -> q)) -> q", "p | ~p"]),
    "K": (["[](p -> q) -> ([]p -> []q)", r"\Box p, <>q |- \Diamond(p & q)"], ["[]p -> <>p", "p |- □p"]),
    "B": (["p -> []<>p"], ["[]p -> [][]p"]),
    "S4": (["[]<>[]<>p <-> []<>p"], ["<>[]p -> []<>p", "[]([](p -> []p) -> p) -> p"]),
    "KD45": (["[]([]p -> p)", "<>p -> []<>p"], ["[]p -> p"]),
    "GL": (["[]([]p -> p) -> []p", "[]p -> [][]p", "~[]false -> ~[]~[]false"], ["~[]false", "[]p -> p"]),
    "minimal": (["p -> ~~p", "p, ~p |- ~q"], ["p, ~p |- q", "~~(~~p -> p)"]),
    "KC": (["~(p & q) -> (~p | ~q)"], ["p | ~p", "(p -> q) | (q -> p)"]),
    "LC": (["(p -> q) | (q -> p)", "~p | ~~p"], ["p | (p -> q) | ~q"]),
}
A_FEW = ["L3", "S4", "LC"]
SOME = [name if name in A_FEW else pytest.param(name, marks=pytest.mark.sweep) for name in KNOWN]


@pytest.mark.parametrize("logic", SOME)
def test_the_engines_agree_on_known_laws_and_each_theorem_is_certified(logic):
    for texts, verdict in zip(KNOWN[logic], ("valid", "not_valid"), strict=True):
        for text in texts:
            found = ncdp.compare(text, ["otten", "trvld", "table", "auto"], logic=logic.lower())
            assert [result.verdict for result in found.results] == [verdict] * 4, text
            assert bool(ncdp.prove(text, "otten", logic=logic, certify=True).certified) == (verdict == "valid")


@pytest.mark.parametrize("logic", SOME)
def test_a_proof_file_is_checked_in_its_own_logic_and_for_its_own_input(logic, tmp_path):
    (theorem, *_), (other, *_) = KNOWN[logic]
    assert run("prove", theorem, "--logic", logic, "--proof", "p", cwd=tmp_path).returncode == 0
    assert run("check", "p", theorem, cwd=tmp_path).stdout == f"good proof: the input is valid\nlogic: {logic}\n"
    assert run("check", "p", other, "--logic", logic, cwd=tmp_path).returncode == 1


@pytest.mark.parametrize(
    ("text", "own", "stronger", "weaker"),
    [
        ("[]p -> [][]p", "K4", "S5", "T"),
        ("p, p -> q |- q", "K3", "K3", "LP"),
        ("~p | ~~p", "KC", "classical", "intuitionistic"),
        ("false -> p", "intuitionistic", "LC", "minimal"),
    ],
)
def test_a_proof_holds_in_a_stronger_logic_and_never_in_one_that_refutes_it(text, own, stronger, weaker, tmp_path):
    ncdp.prove(text, logic=own, proof=(proof := tmp_path / "p"))
    assert ncdp.check(proof, text, logic=stronger) and not ncdp.check(proof, text, logic=weaker)
    proof.write_text(proof.read_text().replace(f'"{own}"', f'"{weaker}"').replace('"version": 2', '"version": 4'))
    assert not ncdp.check(proof, text)


def test_a_proof_in_the_users_logic_needs_that_file(tmp_path):
    (tmp_path / "mine.logic").write_text("frames euclidean")
    run("prove", "[]([]p -> p)", "--logic", "mine.logic", "--proof", "p", cwd=tmp_path)
    assert "give that file as --logic" in run("check", "p", "[]([]p -> p)", cwd=tmp_path).stderr
    assert run("check", "p", "[]([]p -> p)", "--logic", "mine.logic", cwd=tmp_path).returncode == 0
    assert str(tmp_path) not in (tmp_path / "p").read_text()


def test_the_json_has_values_by_name_and_the_whole_relation():
    assert json_lines(run("prove", "p | ~p", "--logic", "K3", "--json"))[0]["countermodel"] == {"p": "h"}
    worlds = json_lines(run("prove", "[]p -> [][]p", "--logic", "T", "--json"))[0]["kripke"]
    assert worlds == [{"true": ["p"], "sees": [0, 1]}, {"true": ["p"], "sees": [1, 2]}, {"true": [], "sees": [2]}]


@pytest.mark.parametrize("logic", FRAMES)
def test_no_world_or_true_atom_can_be_taken_from_a_countermodel(logic):
    for formula in ncdp.cases(25, seed=9, logic=logic):
        model = [world.to_json() for world in find_logic(logic).decide(formula).kripke or ()]
        for gone, world in enumerate(model):
            renumbered = [[n - (n > gone) for n in each["sees"] if n != gone] for each in model]
            fewer = [each | {"sees": sees} for each, sees in zip(model, renumbered, strict=True) if each is not world]
            assert not (gone and is_countermodel(FRAMES[logic], formula, fewer)), formula
            for name in world["true"]:
                poorer = [each | {"true": {*each["true"]} - {name}} if each is world else each for each in model]
                assert not is_countermodel(FRAMES[logic], formula, poorer), formula


@pytest.mark.parametrize(
    ("logic", "satisfiable", "not_so"),
    [("G3", "~~p", "~(p | ~p)"), ("K3", "p -> q", "p & ~p"), ("GL", "[]false", "[]<>true & <>true")],
)
def test_satisfiable_means_designated_or_true_at_a_world(logic, satisfiable, not_so):
    found = ncdp.sat(satisfiable, logic=logic)
    assert ncdp.evaluate(ncdp.parse(satisfiable, logic=logic), found.model or found.kripke, logic=logic) in (
        True,
        "h",
        "1",
    )
    assert ncdp.sat(not_so, logic=logic, certify=True).certified


def test_satisfiable_in_minimal_logic_means_forced_without_false():
    assert ncdp.sat("~(~~p -> p)", logic="minimal") and not ncdp.sat("~(~~p -> p)", logic="intuitionistic")
    assert ncdp.sat("p & ~p", logic="minimal", certify=True).certified
    assert ncdp.sat("~p", logic="minimal").kripke == (ncdp.World(None, ()),)


def test_equivalent_means_the_same_value_or_the_same_worlds():
    found = ncdp.equiv("p", "p ⊗ p", logic="L3")
    assert (found.assignment, found.values) == ({"p": "h"}, ("h", "0"))
    assert ncdp.prove("p |- p ⊗ p", logic="L3") and ncdp.prove("p ⊗ p |- p", logic="L3")
    assert ncdp.equiv("~(p & q)", "~p | ~q", logic="FDE", certify=True).result.certified
    assert ncdp.equiv("[]p", "[][]p", logic="S4") and ncdp.equiv("~p", "~~~p", logic="minimal")
    assert run("equiv", "[]p", "[][]p", "--logic", "T").stdout.endswith("the first is true, and the second is false\n")


def test_the_table_and_the_translation_of_a_matrix():
    assert list(ncdp.table("p ⊗ p", logic="L3")) == [("0", "0"), ("h", "0"), ("1", "1")]
    assert run("table", "p |- ~p", "--logic", "K3", "--output", "csv").stdout == "p,p,~p\n0,0,1\nh,h,h\n1,1,0\n"
    for text, expected in (("p -> p", True), ("p | ~p", False)):
        assert bool(ncdp.prove(ncdp.translate(text, "classical", logic="L3").formula)) == expected


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["count", "p", "--logic", "K3"], "count takes no --logic"),
        (["table", "p", "--logic", "S4"], "has no truth tables"),
        (["translate", "[]p", "--to", "classical", "--logic", "K"], "no one translation"),
        (["translate", "p", "--to", "cnf", "--logic", "K3"], "--logic has no effect"),
        (["draw", "p", "--view", "kripke", "--logic", "K3"], "shows nothing of the logic K3"),
        (["draw", "p", "--view", "obdd", "--logic", "K"], "shows nothing of the logic K"),
        (["explain", "p -> p", "--logic", "S4", "--output", "coq"], "intuitionistic"),
        (["fuzz", "--logic", "K3", "--profile", "cnf"], "does not keep to the connectives"),
        (["rules", "export", "--logic", "S4"], "only from a matrix"),
        (["prove", "p", "--logic", "S7"], "there is no logic 'S7'"),
        (["prove", "p", "--logic", "absent.logic"], "no such file"),
    ],
)
def test_a_command_that_makes_no_sense_in_a_logic_says_so(words, cause):
    process = run(*words)
    assert (process.returncode, cause in process.stderr) == (2, True), process.stderr


def test_no_output_replaces_the_logics_file(tmp_path):
    (tmp_path / "mine.logic").write_text(text := ncdp.export_rules(logic="K3", to="logic"))
    for words in (
        ["explain", "p"],
        ["draw", "p", "--output", "dot"],
        ["rules", "export", "--to", "rules"],
        ["shrink", "p"],
    ):
        assert run(*words, "--logic", "mine.logic", "--out", "mine.logic", cwd=tmp_path).returncode == 2, words
        assert (tmp_path / "mine.logic").read_text() == text


FAULTY = """
import ncdp
from ncdp.logics import find_logic

def as_k4(formula):
    return find_logic("K4").is_valid(formula)

def as_lp(formula):
    return find_logic("LP").decide(formula).assignment or True
"""


@pytest.mark.sweep_but_first
@pytest.mark.parametrize(
    ("name", "logic", "most_nodes"), [("as_k4", "frames", 7), ("as_lp", ncdp.export_rules(logic="K3", to="logic"), 4)]
)
def test_fuzzing_finds_a_prover_of_another_logic_and_stores_a_small_case(name, logic, most_nodes, tmp_path):
    (tmp_path / "faulty.py").write_text(FAULTY)
    (file := tmp_path / "mine.logic").write_text(logic)
    engines = [f"{tmp_path / 'faulty.py'}::{name}:logic={file}"]
    arguments = {"logic": file, "seed": 1, "count": 400, "jobs": 1, "first": True, "out": tmp_path / "campaign"}
    finding = ncdp.fuzz(engines, shrink_time=2, **arguments).findings[0]
    assert len(subformulas(finding.formula)) <= most_nodes, finding.formula
    assert run(*shlex.split(finding.replay)[1:]).returncode == 4
    file.write_text(logic + "\n# edited")
    with pytest.raises(ncdp.InputError, match="differs in its logic's file"):
        ncdp.fuzz(engines, **arguments)
    file.unlink()
    assert ncdp.read_campaign(tmp_path / "campaign").findings[0] == finding


@pytest.mark.sweep
@pytest.mark.parametrize("logic", KNOWN)
def test_fuzzing_the_engines_finds_nothing(logic):
    campaign = ncdp.fuzz(["otten", "trvld", "auto"], logic=logic, seed=2, count=150, certify=True)
    assert not campaign.findings and campaign.proofs and campaign.valid > 15


@pytest.mark.sweep
def test_results_in_another_logic_are_stored_and_read_back(tmp_path):
    for logic in ("FDE", "B", "KC"):
        found = ncdp.experiment(KNOWN[logic][1], ["table", "cdcl"], logic=logic)
        stored = json.loads(json.dumps([each.to_json() for each in found.comparisons]))
        ncdp.write_report(found, tmp_path / logic)
        assert [each.to_json() for each in ncdp.read_results(tmp_path / logic).comparisons] == stored


@pytest.mark.sweep
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_explanations_and_pictures_compile_with_odd_signs_and_values(tmp_path):
    (odd := tmp_path / "odd.logic").write_text(
        "matrix\nvalues $ _ ^&\ndesignated _\ntable A ⅋ B: $ _ ^& _ _ _ $ $ $\ntable @_1 A: _ $ $"
    )
    documents = [ncdp.explain(text, logic=logic, output="latex").text for logic in KNOWN for (text, *_) in KNOWN[logic]]
    documents += [ncdp.explain(text, logic=odd, output="latex").text for text in ("@_1 p ⅋ q", "p |- p ⅋ q")]
    documents += [
        ncdp.draw(KNOWN[logic][1][-1], logic=logic).render("latex").decode() for logic in ("S4", "KC", "minimal")
    ]
    for document in [*documents, ncdp.export_rules(logic=odd, to="latex")]:
        (tmp_path / "it.tex").write_text(document)
        run_latex = subprocess.run(["pdflatex", "-interaction=batchmode", "it.tex"], cwd=tmp_path, capture_output=True)
        assert run_latex.returncode == 0, document
