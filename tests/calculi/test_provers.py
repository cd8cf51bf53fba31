"""The generated prover, the exported one and the relations, against each other and against the oracles."""

import shutil
import subprocess
from collections import Counter
from pathlib import Path

import pytest
from kanren import run as query
from kanren import var

import ncdp
from brute_calculus import Brute
from g4ip import is_theorem
from ncdp import relations
from ncdp.calculi.heading import CALCULI
from ncdp.calculi.meaning import formula_of
from ncdp.calculi.meaning import term_of as plain_term
from ncdp.calculi.reading import load_calculus, source_of
from support import SWIPL, equivalent, is_valid, json_lines, random_formulas, run

FILES = Path(__file__).parent / "files"
OTHERS = [str(FILES / f"{name}.rules") for name in ("g3ip", "maehara", "one-sided")]
PROVERS = [*(name for name in CALCULI if name != "nnf"), *OTHERS]
SWAPPED = source_of("g3cp").text.replace("Γ, A |- B, Δ", "Γ, B |- A, Δ")
WITHOUT_OR = source_of("g3cp").text.replace("or-R:", "#")
SIGNS = {"and": ",", "or": ";", "implies": "=>", "iff": "<=>", "xor": "<~>"}
each_prover = pytest.mark.parametrize("rules", PROVERS, ids=lambda rules: Path(rules).stem)


def oracle(rules):
    return is_valid if load_calculus(rules).logic.name == "classical" else is_theorem


def in_prolog(formula):
    operands = [in_prolog(operand) for operand in formula.args]
    if formula.op == "not":
        return f"~({operands[0]})"
    return f"({f' {SIGNS[formula.op]} '.join(operands)})" if operands else formula.name or formula.op


def exported(rules, predicate, formulas, folder):
    (folder / "prover.pl").write_text(ncdp.export_rules(rules), encoding="utf-8")
    (folder / "cases.pl").write_text("".join(f"formula({in_prolog(formula)}).\n" for formula in formulas))
    goal = f"check, forall(formula(F), ({predicate}(F) -> write(1) ; write(0)))"
    command = [*SWIPL, "-q", "--on-warning=status", "-g", goal, "-t", "halt", "prover.pl", "cases.pl"]
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (process.stderr, process.returncode) == ("", 0)
    return [digit == "1" for digit in process.stdout]


def by_relations(rules, formulas):
    calculus = relations.calculus(rules)
    return [bool(query(1, True, calculus.theoremo(plain_term(formula)))) for formula in formulas]


@each_prover
def test_verdicts(rules):
    for formula in random_formulas(5, 30, 6, "pqr"):
        result = ncdp.prove(formula, rules=rules, check_steps=True)
        assert (bool(result), result.blame, result.warnings) == (oracle(rules)(formula), None, ()), formula
        assert result.stats["steps"] == sum(result.stats["rules"].values())


@pytest.mark.sweep
@pytest.mark.parametrize("rules", PROVERS[:-3])
def test_ten_thousand_fuzzed_cases(rules):
    peer = "table" if load_calculus(rules).logic.name == "classical" else "flat"
    campaign = ncdp.fuzz([peer], rules=rules, count=10_000, seed=7, jobs=1)
    assert (campaign.findings, campaign.never_fired) == ((), ()) and campaign.undecided <= 10


@pytest.mark.sweep
@pytest.mark.parametrize("rules", OTHERS)
def test_other_calculi_under_fuzzing(rules):
    campaign = ncdp.fuzz(rules=rules, count=400, seed=7, jobs=1, timeout=1)
    assert (campaign.findings, campaign.never_fired) == ((), ()) and campaign.undecided <= 12


@pytest.mark.parametrize("count", [40, pytest.param(10_000, marks=pytest.mark.sweep)])
def test_the_normal_form_is_one(count):
    for formula in ncdp.cases(count, seed=7, profile="small"):
        normal = ncdp.translate(formula, rules="nnf").formula
        assert ncdp.prove(formula.iff(normal), "table")
        assert normal.fold(
            lambda node, below: (
                all(below)
                and (node.op != "not" or bool(node.args[0].name))
                and node.op not in ("implies", "iff", "xor")
            )
        )


def test_the_conjunctive_normal_form_is_one():
    for formula in random_formulas(3, 30, 8):
        translation = ncdp.translate(formula, rules="cnf")
        assert equivalent(formula, translation.formula) and "p cnf" in translation.text("dimacs")


@pytest.mark.parametrize("count", [pytest.param(200, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("rules", [*PROVERS, "nnf"], ids=lambda rules: Path(rules).stem)
def test_the_relations_agree_with_the_exported_prolog(rules, count, tmp_path):
    formulas = list(random_formulas(8, count, 3, "pq"))
    expected = by_relations(rules, formulas)
    assert exported(rules, "prove", formulas, tmp_path) == expected
    assert rules == "nnf" or expected == list(map(oracle(rules), formulas))


@pytest.mark.parametrize("rules", ["smullyan", SWAPPED, WITHOUT_OR], ids=["smullyan", "unsound", "incomplete"])
def test_they_also_agree_on_what_faulty_rules_derive(rules, tmp_path):
    formulas = list(random_formulas(8, 25, 3, "pq"))
    expected = by_relations(rules, formulas)
    assert exported(rules, "prove", formulas, tmp_path) == expected == exported(rules, "derivable", formulas, tmp_path)
    assert (expected == list(map(is_valid, formulas))) == (rules == "smullyan")


@pytest.mark.parametrize("rules", [*CALCULI, str(FILES / "lk.rules")], ids=lambda rules: Path(rules).stem)
def test_each_step_of_the_relations_is_one_of_brute_force(rules):
    calculus, brute, (name, after) = relations.calculus(rules), Brute(load_calculus(rules)), (var(), var())

    def state(term):
        if brute.kind == "rewriting":
            return brute.tidy(formula_of(term))
        return tuple(tuple(sorted(map(formula_of, side), key=str)) for side in term)

    for formula in random_formulas(4, 8, 3, "pq"):
        term = calculus.term(formula) if brute.kind == "rewriting" else ((), (calculus.term(formula),))
        for _ in range(0 if len(str(formula)) > 40 else 3):
            steps = query(0, (name, after), calculus.stepo(term, name, after))
            listed = [(rule, (each,) if brute.kind == "rewriting" else each) for rule, each in steps]
            assert {(rule, tuple(map(state, each))) for rule, each in listed} == brute.steps(state(term))
            term = next((each[-1] for _, each in listed if each), term)


def test_the_relations_run_backwards():
    g4ip, x, y = relations.calculus("g4ip"), var(), var()
    theorems = [relations.formula(term) for term in query(25, x, g4ip.theoremo(x))]
    assert len(set(theorems)) == 25 and all(map(is_theorem, theorems)) and ncdp.parse("p -> p") in theorems[:3]
    assert query(2, x, g4ip.theoremo(("implies", ("and", "p", "q"), x))) == ("p", "q")
    assert query(0, x, g4ip["imp-R"](x, ((("p",), ("q",)),))) == (((), (("implies", "p", "q"),)),)
    assert not query(0, x, g4ip.theoremo(relations.term("p | ~p")))
    derivations = query(0, y, g4ip.derivationo(g4ip.term("p -> p | p"), y))
    assert [above[0][0] for _, _, above in derivations] == ["or-R1", "or-R2"]
    assert query(0, x, g4ip.derivationo(x, derivations[1])) == (g4ip.term("p -> p | p"),)
    assert not query(0, x, g4ip.derivationo(g4ip.term("q -> q | q"), derivations[1]))
    chain = (("imp", ("or", "p", ("not", "p"))), ("tautology", ("true",)))
    assert query(0, y, relations.calculus("cnf").derivationo(("implies", "p", "p"), y)) == (chain,)
    with pytest.raises(ncdp.InputError, match="is no term"):
        query(1, x, g4ip.theoremo("p -> p"))


def test_fuzz_blames_the_rule_and_resumes(tmp_path):
    (tmp_path / "swapped.rules").write_text(SWAPPED + "idle: Γ, A & A |- Δ ~> Γ, A |- Δ")
    arguments = "fuzz", "--seed", 1, "--jobs", 1, "--out", "campaign", "--json"
    *findings, summary = json_lines(run(*arguments, "--count", 60, "--rules", "swapped.rules", cwd=tmp_path))
    (wrong,) = (finding for finding in findings if finding["kind"] == "wrong_verdict")
    assert (wrong["blame"]["rule"], summary["never_fired"]) == ("imp-R", ["idle"]) and wrong["atoms"] <= 1
    assert "idle" not in summary["fired"] and summary["engines"] == ["otten", "calculus"]
    assert json_lines(run(*arguments, "--count", 70, cwd=tmp_path))[-1]["cases"] == 70


@pytest.mark.sweep
def test_a_failed_search_is_no_countermodel():
    result = ncdp.prove("p | ~p", rules=WITHOUT_OR)
    assert (result.verdict, result.cause, result.exit_status) == ("unknown", "incomplete", 3)
    assert ncdp.prove("p | q", rules=WITHOUT_OR).countermodel == {"p": False, "q": False}
    finding = ncdp.shrink("(q -> r) -> (p | ~p)", rules=WITHOUT_OR, time=2)
    assert finding.kind == "incomplete" and is_valid(finding.formula) and len(finding.formula.atoms) <= 1
    assert "stays open" in ncdp.explain("p | ~p", rules=WITHOUT_OR).text


def test_a_choice_that_the_usual_search_does_not_take_back():
    assert ncdp.prove("p | ~p", rules=FILES / "lk.rules").stats["rules"]["CR"] >= 1


@pytest.mark.parametrize(
    ("rules", "causes"),
    [
        ("rewriting classical\nA | B ~> B | A", {"gave_up"}),
        ("rewriting classical\nA | B ~> A | ~~B", {"memory", "timeout"}),
        ("sequents classical\n|- A, Δ ~> |- A | A, Δ", {"memory", "timeout"}),
        ("tableau classical\nF A ~> F A & A", {"memory", "timeout"}),
    ],
)
@pytest.mark.sweep_but_first
def test_loops_and_blow_ups_are_unknown(rules, causes):
    result = ncdp.prove("p | ~p", rules=rules, timeout=0.4, memory=300)
    assert result.verdict == "unknown" and result.cause in causes


def test_the_logic_follows_the_file():
    assert ncdp.prove("p | ~p", rules="g4ip").kripke and ncdp.prove("p | ~p", "g4ip").logic == "intuitionistic"
    assert ncdp.sat("p & ~p", rules="g4ip").verdict == "unsat" and ncdp.sat("~p", rules="g4ip").model == {"p": False}
    assert ncdp.prove("p | ~p", rules="g3cp", logic="intuitionistic").kripke
    with pytest.raises(ncdp.InputError, match="decides intuitionistic logic"):
        ncdp.prove("p | ~p", rules="g4ip", logic="classical")
    with pytest.raises(ncdp.InputError, match="are a calculus"):
        ncdp.prove("p | ~p", "trvld", rules="g3cp")
    comparison = ncdp.compare("p | ~p", ["trvld", "table"], rules=["ke", "smullyan", "lecture"])
    assert [result.engine for result in comparison.results] == ["trvld", "table", "ke", "smullyan"]


def test_trace_picture_and_ablation():
    result = ncdp.prove("p & q -> q & p", rules="g3cp", trace=True)
    assert Counter(step.rule for step in result.trace[1:]) == result.stats["rules"]
    assert [step.depth for step in result.trace[1:]] == [0, 1, 2, 3, 3]
    assert ncdp.prove("r -> p & q -> s -> r", rules="smullyan", trace=True)  # a conjunction amid a branch
    assert b"and-R" in ncdp.draw("p & q -> q & p", "search", rules="g4ip").render("dot")
    effects = {effect.rule: effect for effect in ncdp.ablate(["p & q -> q & p"], "g3cp")}
    assert [effects[name].decided for name in (None, "and-L", "or-L")] == [1, 0, 1] and effects["id"].fired == 2


def test_names_stay_text(tmp_path):
    name = "a'\\b\"),halt.${x}_&∀"
    rules = f"sequents classical\n{name}: Γ', É |- É, Δ_1\nimp: Γ |- A -> B ~> Γ, A |- B"
    formula = ncdp.parse('"a b" -> "a b"')
    assert ncdp.prove(formula, rules=rules).stats["rules"] == {name: 1, "imp": 1}
    assert exported(rules, "prove", [ncdp.parse("p -> p"), ncdp.parse("p -> q")], tmp_path) == [True, False]
    require_compiling(
        [ncdp.export_rules(rules, "latex"), ncdp.explain(formula, rules=rules, output="latex").text], tmp_path
    )


def require_compiling(documents, folder):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    for document in documents:
        (folder / "a.tex").write_text(document)
        process = subprocess.run(["pdflatex", "-halt-on-error", "a.tex"], cwd=folder, capture_output=True)
        assert process.returncode == 0, process.stdout[-800:]


@pytest.mark.sweep
@each_prover
def test_latex_compiles(rules, tmp_path):
    inputs = "~~((p -> q) | ~q)", "p | q -> p", "(p <-> q) & (q <-> r) & (r <-> s) -> (s <-> p)"
    explanations = [ncdp.explain(formula, rules=rules, output="latex").text for formula in inputs]
    require_compiling([ncdp.export_rules(rules, "latex"), *explanations], tmp_path)


@pytest.mark.parametrize("rules", ["g3cp", "g4ip", "davis-putnam", OTHERS[0]], ids=lambda rules: Path(rules).stem)
@pytest.mark.sweep_but_first
def test_a_printed_derivation_is_one(rules):
    brute = Brute(load_calculus(rules))
    for formula in filter(oracle(rules), random_formulas(6, 24, 3, "pq")):
        sequents = []
        for line in ncdp.explain(formula, rules=rules).text.split("\n\n")[-1].splitlines()[1:]:
            sequent, reason = line.partition(". ")[2].rsplit("   ", 1)
            sides = ([ncdp.parse(item) for item in side.split(",") if item.strip()] for side in sequent.split("⊢"))
            sequents.append(tuple(tuple(sorted(map(brute.tidy, side), key=str)) for side in sides))
            rule, _, numbers = reason.partition(", from ")
            premises = tuple(sequents[int(number) - 1] for number in numbers.split(",") if number)
            assert (rule, premises) in brute.steps(sequents[-1]), line
        assert sequents[-1] == brute.start(formula)


def test_a_tableau_is_printed_without_idle_steps():
    text = ncdp.explain("(r | s) & (p | q) & (r | s) -> q | p", rules="smullyan").text
    assert "T r\n" not in text.replace("  ", "\n") and text.count("closed ") == 3


def test_explain_says_whose_proof_it_shows():
    assert "The verdict is trvld's. This proof is ncdp's own" in run("explain", "p | ~p", "--engine", "trvld").stdout
    assert "This proof is flat's" in ncdp.explain("p -> p", "g3cp", logic="intuitionistic").notice
    assert ncdp.explain("p | ~p").notice is ncdp.explain("p | ~p", "g3cp").notice is None
