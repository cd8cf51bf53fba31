import re
import shutil
import subprocess

import pytest

import ncdp
from g4ip import is_theorem
from ncdp.logics.classical.explaining import find_case_analysis
from ncdp.logics.intuitionistic import coq
from ncdp.logics.intuitionistic.explaining import derive_sequents
from ncdp.questions.summary import summarize_proof
from ncdp_translations import latex
from ncdp_translations.formula import atom, conjunction, disjunction, implies
from support import is_valid, json_lines, random_formulas, run, theorems

LOGIC = {"logic": "intuitionistic"}
ODD = [atom(name) for name in ("a_b", r"\end{document}%", '*) "x', "fun", "é→$", "H_3", "conj", "I", "F_1", "[1]")]
ODD_THEOREM = implies(conjunction(ODD), disjunction(ODD[::-1]))


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def stated(fact):
    return fact.formula if fact.value else ~fact.formula


def require_sound(branch, visible):
    for fact in branch.facts:
        assert set(fact.reasons) <= visible
        assert fact is branch.facts[0] or is_valid(implies(conjunction(map(stated, fact.reasons)), stated(fact)))
        visible = visible | {fact}
    one, other = (case.facts[0] for case in branch.cases) if branch.cases else (branch.facts[-1], branch.contradicts)
    assert (one.formula, one.value) == (other.formula, not other.value)
    assert branch.cases or other in visible
    for case in branch.cases:
        require_sound(case, visible)


@pytest.mark.sweep
def test_each_step_of_a_case_analysis_follows_and_the_cases_are_complete():
    valid = [formula for formula in random_formulas(31, 400, largest=10) if is_valid(formula)]
    for formula in (*valid, ncdp.family("pigeon", 2), ncdp.family("ft", 3)):
        require_sound(find_case_analysis(formula, False), set())
        require_sound(find_case_analysis(~formula, True), set())
    assert len(valid) > 25


def test_forced_values_are_steps_and_what_is_not_needed_is_left_out():
    text = ncdp.explain("a, a -> b, b -> c, x | y |- c").text
    assert "Case" not in text
    assert not re.search(r"\. x ∨ y", text)
    assert ncdp.explain("(p <-> q) | (p <-> ~q)").text.count("Case:") == 2


def test_each_sequent_is_a_theorem():
    for formula in theorems(32, 40, largest=6):
        names, sequents = derive_sequents(formula)
        for sequent in sequents:
            left, right = ([names.gates[gate].formula for gate in side] for side in (sequent.left, sequent.right))
            assert is_theorem(implies(conjunction(left), disjunction(right))), formula
        assert (left, sequents[-1].right) == ([], (names.root,))


def test_a_non_theorem_shows_its_subformulas():
    assert re.search(r"p ∨ q +true\n +\(p ∨ q\) → p +false", ncdp.explain("p | q -> p").text)
    assert re.search(r"World 0:\n +¬p +not forced", ncdp.explain("p | ~p", **LOGIC).text)
    (answer,) = json_lines(run("explain", "p cnf 1 1\n1 0\n", "--json"))
    assert (answer["verdict"], "is satisfiable" in answer["text"]) == ("sat", True)


@pytest.mark.parametrize("engine", ["cdcl", "tuned"])
def test_the_lemmas_of_a_summary_hold(engine, tmp_path):
    """They are read for another input, so that nothing is supposed and each must be valid by itself."""
    formula = ncdp.family("pigeon", 3)
    ncdp.prove(formula, engine, proof=tmp_path / "p")
    lemmas = summarize_proof(tmp_path / "p", atom("other"), False).lemmas
    assert len(lemmas) > 5
    assert all(ncdp.prove(implies(conjunction(one.left), disjunction(one.right)), "table") for one in lemmas)
    found = ncdp.explain("pigeon:5", engine)
    assert (found.is_summary, "summary" in found.text, found.exit_status) == (True, True, 0)


def test_what_cannot_be_explained_says_so():
    assert ncdp.explain("pigeon:30", timeout=0.3).exit_status == 3
    found = ncdp.explain("pigeon:5", "obdd")
    assert (found.verdict, found.text, found.exit_status) == ("valid", None, 3)
    with pytest.raises(ncdp.InputError, match="--logic intuitionistic"):
        ncdp.explain("p", output="coq")


@needs("coqc")
@pytest.mark.parametrize("count", [25, pytest.param(200, marks=pytest.mark.sweep)])
def test_coq_accepts_the_scripts_without_axioms(count, tmp_path):
    shared = atom("p")
    for _ in range(14):
        shared = shared & (shared | atom("q"))
    formulas = [*theorems(count, count), ODD_THEOREM, ~~ncdp.family("pigeon", 3), implies(shared, atom("p"))]
    scripts = [coq.write_script(formula, derive_sequents(formula)) for formula in formulas]
    modules = (f"Module M{n}.\n{text}Print Assumptions input.\nEnd M{n}.\n" for n, text in enumerate(scripts))
    (tmp_path / "all.v").write_text("".join(modules) + ncdp.explain(ODD[2], output="coq", **LOGIC).text)
    checked = subprocess.run(["coqc", "all.v"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert checked.stdout.count("Closed under the global context") == count + 3, checked.stderr
    assert not re.search(r"auto|intuition|firstorder|easy|trivial|admit|Axiom|Require", "".join(scripts))


def test_greek_letters_are_written_as_they_are_read():
    pasted = r"\omega \lor \Gamma \lor \epsilon_1 \lor \phi \lor \varphi"
    document = ncdp.draw(pasted, "formula").render("latex").decode()
    assert re.findall(r"\\ensuremath\{\{\\(\w+)", document) == ["omega", "Gamma", "epsilon", "phi", "varphi"]


@needs("pdflatex")
@pytest.mark.sweep
def test_pdflatex_compiles_each_output(tmp_path):
    odd_refuted, large = disjunction([*ODD, ~ODD[1]]), ncdp.family("pigeon", 5)
    inputs = [(f, logic) for f in (ODD_THEOREM, odd_refuted, ~odd_refuted, ~~large) for logic in ({}, LOGIC)]
    documents = [ncdp.explain(formula, output="latex", **logic).text.encode() for formula, logic in inputs]
    views = [(f, view) for f in (ODD_THEOREM, large, ncdp.family("ft", 2)) for view in ("formula", "search", "trvld")]
    documents += [ncdp.draw(f, view).render("latex") for f, view in (*views, (odd_refuted, "kripke"))]
    documents.append(ncdp.draw(disjunction(map(atom, latex.GREEK_COMMANDS)), "formula").render("latex"))
    for number, document in enumerate(documents):
        (tmp_path / f"{number}.tex").write_bytes(document)
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", f"{number}.tex"]
        compiled = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
        assert compiled.returncode == 0, compiled.stdout[-600:]
