import json
import random

import pytest

import ncdp
from g4ip import is_theorem
from ncdp.proofs import checker
from ncdp.proofs.other_logics import IntuitionisticProof
from ncdp_translations.formula import FALSE, TRUE, atom, conjunction, disjunction, implies, make
from support import SHARED, STORED_FILES, altered, needs_shared, random_formulas, run, theorems

HEADER = {"format": "ncdp-proof", "version": 2, "claim": "valid", "logic": "intuitionistic"}
LOGIC = {"logic": "intuitionistic"}


def checked(steps, formula):
    return checker.check([json.dumps(step).encode() for step in steps], formula, IntuitionisticProof())


def accepts(steps, formula):
    try:
        return checked(steps, formula)[:2] == ("valid", "intuitionistic")
    except (checker.WrongProofError, checker.NoProofError):
        return False


def test_flat_agrees_with_g4ip_and_certifies_each_theorem():
    for formula in (*random_formulas(21, 150, largest=9, atoms="pq"), *theorems(22, 60)):
        result = ncdp.prove(formula, "flat", certify=True, **LOGIC)
        assert (bool(result), bool(result.certified)) == (is_theorem(formula),) * 2, formula


def test_the_default_engine_keeps_its_released_statistics():
    assert ncdp.prove("p | ~p", **LOGIC).stats.keys() >= {"steps", "rounds", "worlds"}


def test_a_lemma_that_needs_more_than_propagation_is_certified():
    assert ncdp.prove(~~ncdp.family("pigeon", 4), "flat", certify=True, **LOGIC).certified


def sequents_accepted(steps):
    """As formulas, for as many lines as the checker takes."""
    proof, formulas = IntuitionisticProof(), {1: TRUE}
    for line, step in enumerate(steps[1:], 2):
        try:
            proof.add(line, step)
        except checker.WrongLineError:
            return
        match step:
            case ["atom", name]:
                formulas[line] = atom(str(name) or "_")
            case ["and" | "or" as kind, operands]:
                formulas[line] = (conjunction if kind == "and" else disjunction)(map(formulas.get, operands))
            case ["implies", premise, conclusion]:
                formulas[line] = implies(formulas[premise], formulas[conclusion])
            case _:
                literals = proof.lemmas[line]
                left = conjunction(formulas[-literal] for literal in literals if literal < 0)
                yield implies(left, disjunction(formulas[literal] for literal in literals if literal > 0))


def test_no_altered_proof_gives_a_sequent_that_g4ip_refutes(tmp_path):
    rng, seen, rejected = random.Random(5), set(), 0
    for formula in theorems(23, 25, largest=5):
        ncdp.prove(formula, "flat", proof=tmp_path / "p", **LOGIC)
        steps = [json.loads(line) for line in (tmp_path / "p").read_text().splitlines()]
        assert accepts(steps, formula)
        for other in random_formulas(rng.random(), 5, largest=5, atoms="pq"):
            assert is_theorem(other) or not accepts(steps, other)
        for changed in (altered(rng, steps) for _ in range(120)):
            rejected += not accepts(changed, formula)
            seen.update(sequents_accepted(changed))
    assert all(map(is_theorem, seen))
    assert rejected > 1500


EXCLUDED_MIDDLE = [["or", []], ["atom", "p"], ["implies", 3, 2], ["or", [3, 4]]]


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([["lemma", [-3, 3, 2], []], ["intro", 4, 6], ["lemma", [5], [5, 7]], ["qed", 8]], "no positive literal but"),
        ([["lemma", [5], [5, 4]], ["qed", 6]], "does not follow"),
        ([["and", [-3]]], "has no sign"),
        ([["implies", -3, 2]], "has no sign"),
        ([["iff", 3, 4]], "no step of an intuitionistic"),
        ([["lemma", [-3, 3], []], ["instance", 6, [3], [-3]]], "no step of an intuitionistic"),
        ([["lemma", [-3, 3], []], ["intro", 5, 6]], "no implication"),
    ],
)
def test_the_tempting_mistakes(steps, reason):
    with pytest.raises(checker.WrongProofError, match=reason):
        checked([HEADER, *EXCLUDED_MIDDLE, *steps], make("or", (atom("p"), implies(atom("p"), FALSE))))


def test_check_says_which_logic_and_keeps_them_apart(tmp_path):
    proof, text = tmp_path / "p", "~~(p | ~p)"
    assert run("prove", text, "--logic", "intuitionistic", "--proof", proof).returncode == 0
    assert "logic: intuitionistic" in run("check", proof, text, "--logic", "intuitionistic").stdout
    assert ncdp.check(proof, text, logic="classical").logic == "intuitionistic"
    ncdp.prove(text, proof=proof)
    assert ncdp.check(proof, text).logic == "classical"
    assert run("check", proof, text, "--logic", "intuitionistic").returncode == 1
    assert not ncdp.check(STORED_FILES / "pigeon3.proof", ncdp.family("pigeon", 3), **LOGIC)


@pytest.mark.sweep
def test_a_verdict_of_the_translation_is_certified_by_flat_or_said_not_to_be():
    assert ncdp.prove("~~(p | ~p)", "otten", certify=True, **LOGIC).certified
    result = ncdp.prove(~~ncdp.family("pigeon", 11), members="flat,tuned", certify=True, timeout=3, **LOGIC)
    assert (result.verdict, result.answered_by, result.certified) == ("valid", "tuned", False)


def test_missing_brackets_in_tptp_are_read_the_usual_way():
    with pytest.warns(ncdp.InputWarning, match="lacks the brackets"):
        assert ncdp.parse("fof(c,conjecture,a & b => c | d).") is ncdp.parse("(a & b) => (c | d)")


@needs_shared
@pytest.mark.sweep
def test_the_problems_of_intuitr():
    for path in sorted((SHARED / "corpus" / "intuitr").glob("*.p")):
        assert bool(ncdp.prove(path, **LOGIC)) == path.name.startswith(("EC", "portia", "SYJ205")), path
