"""The checker's rules for frames and for the intermediate logics accept no lemma that a small model refutes."""

import json
import random

import pytest

import ncdp
from logic_oracles import FRAMES, ORDERS, holds_on_small_frames, write_proof
from ncdp.logics import find_logic
from ncdp.proofs import checker
from ncdp_translations.formula import TRUE, apply_sign, atom, conjunction, disjunction, iff
from support import altered


def list_accepted_lemmas(logic, steps):
    """As formulas, for as many lines as the checker takes. Lemmas about the gate `seen` are left out."""
    proof, formulas = logic.start_checking(), {1: TRUE, -1: ~TRUE}
    for line, step in enumerate(steps[1:], 2):
        try:
            proof.add(line, step)
        except checker.WrongLineError:
            return
        match step:
            case ["atom", name]:
                formulas[line] = atom(str(name) or "_")
            case ["seen"]:
                formulas[line] = atom("seen")
            case ["and", operands]:
                formulas[line] = conjunction(map(formulas.get, operands))
            case ["iff", left, right]:
                formulas[line] = iff(formulas[left], formulas[right])
            case ["box", operand]:
                formulas[line] = apply_sign("□", (formulas[operand],))
            case _:
                lemma = disjunction(map(formulas.get, proof.lemmas[line]))
                yield from [] if "seen" in lemma.atoms else [lemma]
                continue
        formulas[-line] = ~formulas[line]


@pytest.mark.sweep_but_first
@pytest.mark.parametrize("conditions", ["transitive", *FRAMES.values(), "euclidean", "symmetric", "serial euclidean"])
def test_no_altered_modal_proof_gives_a_lemma_that_a_small_model_refutes(conditions, tmp_path):
    (file := tmp_path / "mine.logic").write_text(f"frames {conditions}")
    logic, rng, lemmas = find_logic(file), random.Random(1), set()
    for stronger in (logic, *map(find_logic, ("S5", "GL", "KD45", "B"))):
        for formula in filter(stronger.is_valid, ncdp.cases(30, seed=4, logic=file, connectives="not,and,or,[],<>")):
            steps = list(map(json.loads, write_proof(stronger, formula)))
            for changed in (steps, *(altered(rng, steps) for _ in range(15))):
                lemmas.update(list_accepted_lemmas(logic, changed))
    assert len(lemmas) > 40
    assert [lemma for lemma in lemmas if not holds_on_small_frames(conditions, lemma)] == []


@pytest.mark.parametrize(
    ("stronger", "weaker"),
    [
        ("S5", "S4"),
        ("S4", "T"),
        ("T", "D"),
        ("D", "K"),
        ("GL", "K4"),
        ("B", "T"),
        ("KD45", "K4"),
        ("LC", "KC"),
        ("KC", "minimal"),
    ],
)
def test_a_proof_is_rejected_in_a_logic_in_which_its_formula_fails(stronger, weaker):
    own, other, rejected = find_logic(stronger), find_logic(weaker), 0
    for formula in filter(own.is_valid, ncdp.cases(250, seed=8, logic=stronger)):
        if not holds_on_small_frames((FRAMES | ORDERS)[weaker], formula, weaker in ORDERS and weaker):
            with pytest.raises(checker.WrongProofError):
                checker.check(write_proof(own, formula), formula, other.start_checking())
            rejected += 1
    assert rejected
