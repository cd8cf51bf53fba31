"""Identity, weakening, contraction and cut: against the literature, and against brute force for mutants."""

import json
import random
import shutil
import subprocess
from dataclasses import replace

import pytest

import ncdp
from brute_sequents import BruteSequents, make_sequent
from ncdp.calculi.admissibility.checker import as_repeated, check_case
from ncdp.calculi.admissibility.claims import PROPERTIES
from ncdp.calculi.admissibility.judging import judge_admissibility
from ncdp.calculi.admissibility.schemas import KEY, Height, Inference, apply_rule
from ncdp.calculi.admissibility.theorems import theory_of
from ncdp.calculi.heading import CALCULI
from ncdp.calculi.reading import load_calculus, read_rules
from ncdp.calculi.writing import TYPED
from ncdp.logics import find_logic
from ncdp.rules.language.rule import Sequent, with_atoms
from ncdp.study.laboratory.bench import Bench
from ncdp_translations.formula import apply_sign, atom
from support import ROOT

FILES = {path.stem: path for path in (ROOT / "tests/calculi").glob("*/*.rules")} | CALCULI
WITHOUT_REPETITION = FILES["g3ip"].read_text().replace("~>  A ⊃ B, Γ ⇒ A", "~>  Γ ⇒ A")
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def sweep(*values):
    return pytest.param(*values, marks=pytest.mark.sweep)


def require_witnesses(text, found):
    """Brute force derives the premises of each witness, and not its conclusion."""
    calculus = load_calculus(text)
    brute, heading = BruteSequents(calculus), text[: text.index("\n")]
    declared = [line for line in text.splitlines() if line.startswith("connectives")]

    def read(sequent):
        sides = load_calculus("\n".join([heading, *declared, f"r: {sequent}"])).rules[0].conclusion
        return make_sequent(*(map(calculus.prepare, side) for side in sides))

    assert {*found} <= {*PROPERTIES}
    for witness in found.values():
        assert all(brute.is_derived(read(premise), 9) for premise in witness["premises"]), (text, witness)
        assert not brute.is_derived(read(witness["conclusion"]), 8), (text, witness)


@pytest.mark.parametrize(
    "name", ["g3cp", "g3ip", "g3s4", *map(sweep, ["g3k", "g3t", "maehara", "one-sided", "lk", "lj", "g3d4"])]
)
def test_all_is_proved(name):
    found = ncdp.check_calculus(FILES[name])
    assert (found.admissible, found.complete) == (dict.fromkeys(PROPERTIES, True), True)


@pytest.mark.parametrize(
    "name, answers, complete",
    [
        ("mll", [True, False, False, True], None),
        ("affine", [True, True, False, True], None),
        sweep("s5", [True, True, None, False], False),
        sweep("g4ip", [True, True, None, None], None),
        ("davis-putnam", [True] * 4, True),
        ("natural-deduction", [True] * 4, True),
        ("hilbert", [None] * 4, True),
    ],
)
def test_what_is_not_admissible_has_a_witness(name, answers, complete):
    found = ncdp.check_calculus(FILES[name])
    assert (list(found.admissible.values()), found.complete) == (answers, complete)
    assert list(found.inadmissible) == [each for each, holds in found.admissible.items() if holds is False]
    require_witnesses(FILES[name].read_text(), found.inadmissible)


def test_g3ip_needs_its_repeated_implication():
    summary = json.loads(json.dumps(ncdp.check_calculus(WITHOUT_REPETITION).to_json()[-1]))
    assert summary["admissible"] == {"identity": True, "weakening": True, "contraction": False, "cut": False}
    require_witnesses(WITHOUT_REPETITION, summary["inadmissible"])


def test_contraction_for_some_formulas_is_not_for_all():
    text = FILES["mll"].read_text().replace("~A, A ⊗", "~A, !A, A ⊗") + "copy: Γ, !A |- Δ ~> Γ, !A, !A |- Δ"
    bench = Bench(text, None, None, True)
    assert bench.run(judge_admissibility, "contraction").reason.endswith("but p |- p ⊗ p has none")


def test_tonk_has_no_cut():
    text = "sequents\nconnectives A * B\nid: Γ, A |- A\nr: Γ |- A * B ~> Γ |- A\nl: Γ, A * B |- C ~> Γ, B |- C"
    found = ncdp.check_calculus(text)
    assert found.inadmissible["cut"] == {"premises": ["p |- p * q", "p * q |- q"], "conclusion": "p |- q"}


def test_a_rule_that_is_not_invertible_has_its_instance_and_model():
    (check,) = ncdp.check_rules(rule="box", rules=FILES["g3k"])
    (failed,) = check.not_invertible
    conclusion, premise = (ncdp.prove(each, rules=FILES["g3k"]) for each in failed.instance.split("~>"))
    assert (conclusion.verdict, premise.verdict) == ("valid", "not_valid")
    assert check.to_json()["not_invertible"][0]["kripke"] and "Kripke countermodel" in str(check)


@pytest.mark.parametrize(
    "logic", ["classical", "intuitionistic", "minimal", "KC", "LC", "K", "D", "B", "S5", "GL", "KD45"]
)
def test_the_complete_systems_are_sound(logic):
    for system in find_logic(logic).list_systems():
        for rule in read_rules("\n".join(system.rules.values())):
            *premises, conclusion = with_atoms(*(each.formula() for each in (*rule.premises, rule.conclusion)))
            if rule.name != "necessitation":
                assert find_logic(logic).is_valid(Sequent(tuple(premises), (conclusion,)).formula()), rule.name


def test_a_hilbert_system_is_not_complete_for_a_stronger_logic():
    found = ncdp.check_calculus(FILES["hilbert"].read_text().replace("intuitionistic", "classical"), timeout=2)
    assert found.complete is None


class TestTheChecker:
    calculus = load_calculus("g3cp")
    theory = theory_of(calculus)

    def accepts(self, theorem, case, proof, lemmas=None):
        known = [*self.theory.weakening.claims, *self.theory.contraction.claims] if lemmas is None else lemmas
        known = [*known, *(each.claims[0] for each in self.theory.inversions), *self.theory.identity.claims]
        return check_case(case._replace(proof=proof), theorem, self.calculus.rules, known)

    def test_the_claim_cannot_prove_itself(self):
        for theorem in (self.theory.weakening, self.theory.identity, self.theory.contraction, self.theory.cut):
            for case in theorem.cases:
                above = [Inference(each.sequent, height=Height(n, 0)) for n, each in enumerate(case.given.above)]
                assert not self.accepts(theorem, case, case.given._replace(above=tuple(above)))

    def test_a_lemma_must_be_proved(self):
        cases = self.theory.cut.cases
        assert all(self.accepts(self.theory.cut, case, case.proof) for case in cases)
        assert not all(self.accepts(self.theory.cut, case, case.proof, lemmas=[]) for case in cases)

    def test_no_step_can_be_changed(self):
        def change(step):
            yield step._replace(sequent=Sequent((*step.sequent.left, atom("Z")), step.sequent.right))
            yield from [step._replace(above=step.above[:-1])] if step.above else []
            yield from [step._replace(rule=None, height=Height(0, -2))] if step.rule else []
            for place, premise in enumerate(step.above):
                for other in change(premise):
                    yield step._replace(above=(*step.above[:place], other, *step.above[place + 1 :]))

        for case in self.theory.cut.cases:
            assert not any(self.accepts(self.theory.cut, case, proof) for proof in change(case.proof))

    def test_an_axiom_for_atoms_is_not_for_all_formulas(self):
        theorem, axiom = self.theory.identity, self.calculus.rules[0]
        for case in theorem.cases:
            values = {atom("p"): case.given.values[KEY], atom("Γ"): (), atom("Δ"): ()}
            assert self.accepts(theorem, case, apply_rule(axiom, values, ())) == bool(case.given.values[KEY][0].name)

    @pytest.mark.parametrize(
        "rule, can",
        [
            ("Γ, []A |- Δ ~> Γ, A, []A |- Δ", True),
            ("Γ, ~A |- Δ ~> Γ |- A, Δ", True),
            ("Γ, []A |- Δ ~> Γ, A |-", False),
            ("[]Γ |- []A ~> []Γ |- A", False),
            ("Γ, ~A |- C ~> Γ |- A", False),
            ("Γ, []A |- A ~> Γ, A |- A", False),
            ("Γ, []A |- Δ ~> Γ, Γ, A |- Δ", False),
            ("Γ, ~p |- Δ ~> Γ, p |- Δ", False),
        ],
    )
    def test_which_rules_can_be_repeated(self, rule, can):
        assert bool(as_repeated(*read_rules(rule))) == can


def list_mutants(name):
    """The calculus with one rule dropped, or with one item of a rule dropped, doubled, moved, or put under a sign."""
    calculus, text = load_calculus(FILES[name].read_text()), FILES[name].read_text()
    heading = [line for line in text.splitlines() if line.startswith(("sequents", "connectives"))]
    prefixes = [op for op, arity in calculus.connectives.items() if arity == 1]

    def change_sequent(sequent):
        for side in (0, 1):
            for place, item in enumerate(sequent[side]):
                without = (*sequent[side][:place], *sequent[side][place + 1 :])
                changes = [(without, ()), ((*sequent[side], item), ()), (without, (item,))]
                changes += [((*without, apply_sign(op, (item,))), ()) for op in prefixes]
                changes += [((*without, operand), ()) for operand in item.args]
                for own, moved in changes:
                    other = (*sequent[1 - side], *moved)
                    yield Sequent(own, other) if side == 0 else Sequent(other, own)

    for place, rule in enumerate(calculus.rules):
        changed = [replace(rule, conclusion=each) for each in change_sequent(rule.conclusion)]
        for number, premise in enumerate(rule.premises):
            before, after = rule.premises[:number], rule.premises[number + 1 :]
            changed += [replace(rule, premises=(*before, each, *after)) for each in change_sequent(premise)]
        for rules in ([], *([each] for each in changed)):
            rules = [*calculus.rules[:place], *rules, *calculus.rules[place + 1 :]]
            yield "\n".join([*heading, *(f"r{n}: {TYPED.rule('sequents', each)}" for n, each in enumerate(rules))])


def is_plain(text):
    """Whether it can be read, and brute force applies to it."""
    try:
        calculus = load_calculus(text)
    except ncdp.InputError:
        return False
    return not calculus.has_unknowns and calculus.succedents != "at most one"


def require_agreement(text, instances):
    """Brute force refutes nothing that is called proved, and confirms each witness."""
    brute, rng, bench = BruteSequents(load_calculus(text)), random.Random(text), Bench(text, 20, None, True)
    witnesses, tested = {}, 0
    for name in PROPERTIES:
        try:
            holds, _, witness = bench.run(judge_admissibility, name)
        except ncdp.NoAnswerError:
            continue
        if witness:
            spelled = [TYPED.sequent("sequents", each) for each in (witness.conclusion, *witness.premises)]
            witnesses[name] = {"conclusion": spelled[0], "premises": spelled[1:]}
        for premises, conclusion in brute.list_instances(name, rng, instances) if holds else ():
            if all(brute.is_derived(premise, 4) for premise in premises):
                tested += 1
                assert brute.is_derived(conclusion, 10), (text, name, premises, conclusion)
    require_witnesses(text, witnesses)
    return tested, len(witnesses)


MUTATED = ["g3cp", "g3ip", "g3k", "g3s4", "mll", "s5"]


@pytest.mark.parametrize("name, count", [("g3cp", 1), *(sweep(name, 6) for name in MUTATED)])
def test_mutants_against_brute_force(name, count):
    mutants = list(list_mutants(name))
    random.Random(name).shuffle(mutants)
    plain = (text for text in mutants if is_plain(text))
    counts = [require_agreement(next(plain), 150) for _ in range(count)]
    assert sum(tested for tested, _ in counts) > 10 * count
    assert count == 1 or any(witnesses for _, witnesses in counts)


def compile_latex(folder, name):
    process = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", name], cwd=folder, capture_output=True, timeout=99
    )
    assert process.returncode == 0 and b"Overfull" not in process.stdout, process.stdout[-2000:]


@needs_latex
@pytest.mark.parametrize(
    "name, package",
    [
        ("g3ip", None),
        *(sweep(name, package) for name in ("g3s4", "mll", "g4ip") for package in ("bussproofs", "ebproof")),
        *(sweep(name, None) for name in ("lk", "hilbert", "davis-putnam", "s5")),
    ],
)
def test_the_appendix_compiles(folder, name, package):
    found = ncdp.check_calculus(FILES[name], out="cases.tex", latex=package)
    text = (folder / "cases.tex").read_text()
    assert (r"\emph{Proof.}" in text, "not admissible" in text or "not all admissible" in text) == (
        True in found.admissible.values(),
        False in found.admissible.values(),
    )
    assert name != "g3ip" or (r"\supset" in text and r"\Rightarrow" in text and r"\vdash" not in text)
    compile_latex(folder, "cases.tex")


def test_the_appendix_does_not_replace_the_rules(folder):
    (folder / "mine.rules").write_text(WITHOUT_REPETITION)
    with pytest.raises(ncdp.InputError):
        ncdp.check_calculus("mine.rules", out="mine.rules")
    assert (folder / "mine.rules").read_text() == WITHOUT_REPETITION
