"""The verdict gate: nothing that the user brought gets a wrong verdict shown."""

import collections
import random
import shlex
import subprocess

import kanren
import pytest
from kanren.goals import conso

import ncdp
from mutants import PROLOG, RULES, planted
from ncdp import relations
from ncdp.solving import confirming
from support import OWN_PROGRAM, SWIPL, is_valid, json_lines, random_formulas, resumed, run

FILES = {
    "yes.pl": "dp(_).",
    "yes.py": "def yes(formula):\n    return True\ndef no(formula):\n    return False\n",
    "yes.rules": "sequents classical\n|- A",
}
ALWAYS_YES = [
    {"rules": "A | B ~> true"},
    {"rules": "yes.rules"},
    {"listing": "yes.pl"},
    {"engine": "yes.py::yes"},
    {"engine": "auto", "members": "yes.py::yes"},
    {"engine": "external:command=sh -c 'echo unsat' {dimacs}"},
]
WIDE = " & ".join(f"(p{n} <-> q{n})" for n in range(10))
UNITS = "p cnf 2 3\n1 0\n-1 2 0\n-2 0\n"
SQUARE = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def flags(options):
    return [word for name, value in options.items() for word in (f"--{name}", value)]


@pytest.mark.parametrize("options", ALWAYS_YES, ids=str)
def test_a_wrong_verdict_is_not_shown(options):
    for formula in ("p <-> q", WIDE):
        result = ncdp.prove(formula, **options)
        assert (result.verdict, result.cause, result.exit_status) == ("error", "refuted", 4)
        assert not ncdp.evaluate(ncdp.parse(formula), result.countermodel)
    with pytest.raises(ValueError, match="neither yes nor no"):
        bool(result)
    process = run("prove", "p <-> q", *flags(options))
    assert (process.returncode, process.stdout[:6], "countermodel: " in process.stdout) == (4, "error:", True)
    assert "SZS status Error" in run("prove", "p <-> q", "--output", "szs", *flags(options)).stdout
    assert "s UNKNOWN" in run("sat", "p xor q", "--output", "dimacs", *flags(options)).stdout
    assert ncdp.prove("(p <-> q) | (p xor q)", **options).confirmed


@pytest.mark.parametrize(
    "words", [("equiv", "p", "q"), ("core", "p |- q"), ("explain", "p"), ("draw", "p", "--view", "search")]
)
def test_every_command_confirms(words):
    assert run(*words, "--engine", "yes.py::yes").returncode == 4


def test_a_no_is_confirmed_too_and_in_either_logic():
    assert ncdp.prove("p | ~p", "yes.py::no").cause == "refuted"
    assert ncdp.prove("p", "yes.py::no").countermodel == {"p": False}
    result = ncdp.prove("p | ~p", "yes.py::yes:logic=intuitionistic", logic="intuitionistic")
    assert (result.cause, bool(result.kripke)) == ("refuted", True)


def test_engines_that_agree_on_a_wrong_verdict_are_contradicted():
    comparison = ncdp.compare("p <-> q", "yes.py::yes,otten:listing=yes.pl")
    assert (comparison.exit_status, len(comparison.contradicted), bool(comparison)) == (4, 2, False)
    assert [result.confirmed for result in comparison.results] == [False, False]
    assert ncdp.compare("p | ~p", "yes.py::yes,otten:listing=yes.pl")


def test_a_verdict_that_cannot_be_confirmed_in_time():
    rng = random.Random(1)
    clauses = ([rng.choice((n, -n)) for n in rng.sample(range(1, 601), 3)] for _ in range(2700))
    hard = "p cnf 600 2700\n" + "".join("{} {} {} 0\n".format(*clause) for clause in clauses)
    (result,) = json_lines(process := run("sat", hard, "--engine", "yes.py::yes", "--timeout", 2, "--json"))
    assert (process.returncode, result.get("confirmed"), result["verdict"]) == (3, False, "unsat")


def test_a_bundled_engine_and_checked_evidence_cost_nothing(monkeypatch):
    monkeypatch.setattr(confirming, "ask_bundled_engine", None)
    for options in ({}, {"engine": "auto"}, {"rules": "lecture"}, {"rules": "g3cp"}):
        assert ncdp.prove("p | ~p", **options).confirmed is None
    assert ncdp.prove("p & q", listing=OWN_PROGRAM).countermodel
    assert ncdp.prove("p | ~p", listing=OWN_PROGRAM, certify=True).certified


def test_an_unsound_rewrite_gives_no_translation():
    process = run("translate", "p | q", "--rules", "rewriting classical\nA | B ~> A")
    assert (process.returncode, process.stdout, "p = false, q = true" in process.stderr) == (4, "", True)


def test_the_result_names_the_program_of_the_environment(monkeypatch, folder):
    monkeypatch.setenv("NCDP_LISTING", "yes.pl")
    assert ncdp.prove("p | ~p").program == str(folder / "yes.pl")
    assert "yes.pl, which NCDP_LISTING names" in run("prove", "p | ~p").stderr


def test_a_comparison_and_a_core_are_false_when_they_should_be():
    assert [bool(ncdp.core(text)) for text in ("p |- q", "p |- p", "p, q", "p, ~p")] == [False, True, False, True]
    assert not ncdp.compare("p", "table,yes.py::yes")


@pytest.mark.parametrize(
    ("clauses", "proof", "status", "words"),
    [
        (UNITS, "4 0 17 0\n", 1, "hint 17"),
        (UNITS, "4 0 1 2 3 0\n", 0, "LRAT"),
        (UNITS, "", 0, "good proof"),
        (UNITS, "d\x02\x04\0a\0", 0, "DRAT"),
        (SQUARE, "", 1, "has not refuted"),
        (SQUARE, "o proof DRUP\n1 0\n0\n", 0, "DRAT"),
        (SQUARE, "c a comment\r1 0\r0\r", 0, "DRAT"),
        ("p cnf 3 1\n1 2 3 0\n", "-1 -1 2 0\n0\n", 2, "in PR"),
        ("p cnf 3 1\n1 2 3 0\n", "2 -1 -1 2 0 0\n3 0 0\n", 2, "in LPR"),
        (UNITS, "o 1 1 0\no 2 -1 2 0\no 3 -2 0\na 4 0\nf 4 0\n", 2, "in FRAT"),
    ],
)
def test_a_solvers_proof(clauses, proof, status, words, folder):
    (folder / "proof").write_bytes(proof.encode())
    process = run("check", "proof", clauses)
    assert (process.returncode, words in process.stdout + process.stderr) == (status, True), process


def test_a_proof_and_a_listing_with_cr_line_ends(folder):
    ncdp.prove("p | ~p", proof="proof")
    (folder / "proof").write_bytes((folder / "proof").read_bytes().replace(b"\n", b"\r"))
    assert ncdp.check("proof", "p | ~p")
    (folder / "cr.pl").write_bytes(OWN_PROGRAM.read_bytes().replace(b"\n", b"\r"))
    assert [ncdp.prove(text, listing="cr.pl").verdict for text in ("p | ~p", "p")] == ["valid", "not_valid"]


def test_a_listing_loads_as_in_plain_swipl(folder):
    text = "prove($true).\nprove(F) :- maplist(p(F), [p]).\np(_, _).\np(X) :- absent(X).\n"
    (folder / "a.pl").write_text(text)
    assert ncdp.prove("p | ~p", listing="a.pl", entry="prove")
    (folder / "b.pl").write_text(text.replace("p(F), [p]", "p, [F]"))
    with pytest.raises(ncdp.InputError, match="absent/1"):
        ncdp.prove("p | ~p", listing="b.pl", entry="prove")


@pytest.mark.parametrize("script", ["echo s SATISFIABLE; echo v 1 -1 0", "echo s SATISFIABLE; echo v 1 0; exit 20"])
def test_a_solver_that_contradicts_itself_is_a_finding(script):
    assert ncdp.shrink("p cnf 1 1\n1 0\n", [], external=f"sh -c '{script}' {{dimacs}}", time=0)


@pytest.mark.sweep
def test_a_defined_constant_gives_no_false_proof_of_completeness():
    rules = "sequents classical\ndefine false = ~true\n|- true, Δ\n|- Δ ~> |- Δ[p := true] ; |- Δ[p := false]"
    assert ncdp.check_calculus(rules).complete is False
    assert ncdp.check_calculus(rules.replace("define false = ~true\n", "")).complete is True


def test_an_exported_prover_goes_on_where_the_usual_search_may_miss(folder):
    further = "more: Γ, (A & B) -> C, (A & B) -> D |- Δ ~> Γ, ((A & B) -> C) & ((A & B) -> D) |- Δ\n"
    rules = ncdp.export_rules("g3cp", "rules").replace("and-L:", further + "and-L:")
    (folder / "prover.pl").write_text(ncdp.export_rules(rules))
    goal = "term_to_atom(F, '(((p , q) => r) => (((p , q) => s) => (p => (q => r))))'), prove(F)"
    assert subprocess.run([*SWIPL, "-g", goal, "-t", "halt", "prover.pl"]).returncode == 0
    assert ["( is_sound, is_falsifiable(Start)" in ncdp.export_rules(each) for each in ("g3cp", "g4ip", rules)] == [
        False,
        False,
        True,
    ]


@pytest.mark.parametrize(
    "rules",
    [
        "Γ |- A -> B ~> Γ, A |- B\nΓ, " + "A, " * 60 + "A |- A\nΓ, A |- C ~> Γ, A, A |- C",
        "K: |- A -> (B -> A)\nS: |- (A -> (B -> C)) -> ((A -> B) -> (A -> C))\nmp: |- B ~> |- A ; |- A -> B",
    ],
)
@pytest.mark.sweep_but_first
def test_a_search_that_leaves_something_out_shows_no_incompleteness(rules):
    formula = "((p -> q) -> p) -> p" if "mp" in rules else "p -> p"
    result = ncdp.prove(formula, rules="sequents classical\n" + rules, timeout=3)
    assert (result.verdict, "not known" in result.reason, "incomplete" in result.reason) == ("unknown", True, False)


def test_relations_unify_what_kanren_does():
    x, y, formula = kanren.var(), kanren.var(), relations.term("p | ~p")
    for wrap in (lambda term: {"f": term}, collections.namedtuple("Box", "f")):
        goal = relations.lall(relations.eq(wrap(x), wrap(formula)), relations.valido(x))
        assert kanren.run(1, x, goal) == (formula,)
    assert kanren.run(1, x, conso("or", y, x), relations.valido(x), kanren.eq(y, formula[1:])) == (formula,)


def test_a_campaign_notices_an_edit_that_no_hash_shows(folder):
    (folder / "subject.py").write_text(
        "def holds(formula):\n    import late\n    assert len(formula.atoms) < late.MOST\n"
    )
    words = "fuzz", "--target", "subject.py::holds", "--count", 10, "--seed", 1, "--jobs", 1, "--out", "out"

    def campaign(most, *more):
        (folder / "late.py").write_text(f"MOST = {most}")
        return run(*words[: 3 if more else 5], *words[5:], *more, env=None)

    assert [campaign(most).returncode for most in (1000, 2)] == [0, 4]
    later = campaign(10000, "--count", 15)
    assert (later.returncode, "Finding 1 no longer fails" in later.stdout) == (0, True)
    assert "The first 10 cases are from an earlier run" in later.stdout
    assert (folder / "out" / "test_finding_1.py").exists()
    assert [finding.number for finding in resumed(folder / "out", "--jobs", 1).mended] == [1]


@pytest.mark.parametrize("atom", ["p", "p10", "ab", "rain"])
def test_a_finding_that_is_one_atom_can_be_replayed(atom, folder):
    (folder / "subject.py").write_text(f"def holds(formula):\n    assert {atom!r} not in formula.atoms\n")
    campaign = ncdp.fuzz(target="subject.py::holds", inputs=[f"({atom})"], count=30, seed=1, jobs=1, out="out")
    finding, _ = campaign.to_json()
    assert finding["formula"] == atom
    assert run(*shlex.split(finding["replay"])[1:]).returncode == 4


@pytest.mark.parametrize(
    "fault", [pytest.param(f[0], marks=[pytest.mark.sweep] * (n > 0)) for n, f in enumerate(PROLOG + RULES)]
)
def test_no_planted_fault_shows_a_wrong_verdict(fault, folder):
    engine, options = planted(fault, folder)
    for formula in random_formulas(7, 60):
        result = ncdp.prove(formula, engine, timeout=2, **options)
        assert not result.decided or bool(result) == is_valid(formula)
