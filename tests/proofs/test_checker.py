import copy
import json
import random

import pytest

import ncdp
from ncdp.differential.cases.mutations import near_miss
from ncdp.proofs import checker
from support import STORED_FILES, altered, assignments, is_valid, random_formulas, run

HEADER = {"format": "ncdp-proof", "version": 1, "claim": "valid"}
STORED = STORED_FILES / "pigeon3.proof"


def encoded(steps):
    return [json.dumps(step).encode() for step in steps]


def accepts(steps, formula):
    try:
        return checker.check(encoded(steps), formula).verdict == "valid"
    except (checker.WrongProofError, checker.NoProofError):
        return False


def proofs(tmp_path, count):
    formulas = [f for f in random_formulas(81, count, largest=8, atoms="pqrs") if is_valid(f) and f.atoms]
    for index, formula in enumerate([*formulas, ncdp.family("pigeon", 3), ncdp.family("ft", 4)][::-1]):
        ncdp.prove(formula, ("tuned", "tuned", "otten", "trvld", "cdcl")[index % 5], proof=tmp_path / "p")
        yield formula, [json.loads(line) for line in (tmp_path / "p").read_text().splitlines()]


def all_lemmas_are_valid(steps):
    """The checker's invariant, by truth tables, for as many lines as it accepts."""
    proof = checker.Proof()
    try:
        for line, step in enumerate(steps[1:], 2):
            proof.add(line, step)
    except checker._Invalid:
        steps = steps[: line - 1]
    for model in assignments([step[1] for step in steps[1:] if step[0] == "atom"]):
        true = {1}
        for line, (kind, *rest) in enumerate(steps[1:], 2):
            if kind == "atom":
                true.add(line if model[rest[0]] else -line)
            elif kind in ("and", "iff"):
                holds = true.issuperset(rest[0]) if kind == "and" else (rest[0] in true) == (rest[1] in true)
                true.add(line if holds else -line)
        if not all(lemma & true for lemma in proof.lemmas.values()):
            return False
    return True


def test_no_alteration_proves_what_is_not_valid(tmp_path):
    rng, refused, invalid = random.Random(8), 0, 0
    for formula, steps in proofs(tmp_path, 120):
        assert accepts(steps, formula)
        for _ in range(25):
            changed, other = altered(rng, steps), near_miss(rng, formula)
            refused += not accepts(changed, formula)
            assert len(formula.atoms) > 4 or all_lemmas_are_valid(changed)
            if len(other.atoms) < 6 and not is_valid(other):
                invalid += 1
                assert not accepts(steps, other)
                assert not accepts(changed, other)
    assert refused > 500
    assert invalid > 200


def test_a_proof_with_its_formula_changed_inside_fails(tmp_path):
    """The gates are edited to match the new input, so only the lemmas can tell."""
    tried = 0
    for formula, steps in proofs(tmp_path, 60):
        for index, step in enumerate(steps[1:], 1):
            for place in range(len(step[1])) if step[0] == "and" and len(formula.atoms) < 5 else ():
                changed = copy.deepcopy(steps)
                changed[index][1][place] *= -1
                assert all_lemmas_are_valid(changed)
                tried += 1
    assert tried > 300


P, Q = ["atom", "p"], ["atom", "q"]


@pytest.mark.parametrize(
    ("steps", "text", "line", "reason"),
    [
        ([P, ["lemma", [2], []]], "p", 3, "does not follow"),
        ([P, ["lemma", [2], [3]]], "p", 3, "no earlier lemma"),
        ([P, ["lemma", [2], [-2]]], "p", 3, "no earlier lemma"),
        ([P, ["lemma", [2], [[1, 2]]]], "p", 3, "no operand"),
        ([P, ["and", [-3]]], "p", 3, "no literal of an earlier gate"),
        ([P, ["and", [True]]], "p", 3, "no literal"),
        ([P, P], "p", 3, "no step"),
        ([P, Q, ["iff", 2, -3]], "p", 4, "no step"),
        ([P, ["lemma", [2, -2], []], ["qed", 3]], "p", 4, "not this input"),
        ([["lemma", [1], []], ["qed", 2]], "p", 3, "not this input"),
        ([P, ["lemma", [1], []], ["instance", 3, [1], [2]]], "p", 4, "only atoms"),
        ([P, ["lemma", [2, -2], []], ["instance", 3, [-2], [2]]], "p", 4, "only atoms"),
        ([["lemma", [1], []], ["qed", 2], P], "true", 3, "text follows"),
        ([["lemma", [1], []]], "true", 2, "before its conclusion"),
    ],
)
def test_the_first_bad_step_is_named(steps, text, line, reason):
    with pytest.raises(checker.WrongProofError, match=reason) as caught:
        checker.check(encoded([HEADER, *steps]), ncdp.parse(text))
    assert caught.value.line == line


def test_exit_statuses_and_the_stored_format(tmp_path):
    formula, path = str(ncdp.family("pigeon", 3)), tmp_path / "proof"
    assert '"instance"' in STORED.read_text()
    assert [run("check", STORED, text).returncode for text in (formula, "p | ~p", "(")] == [0, 1, 2]
    for content, status in [
        (STORED.read_bytes().replace(b"\n", b"\r\n"), 0),
        (STORED.read_bytes()[:-30], 1),
        (STORED.read_bytes().replace(b'"valid"', b'"unsat"'), 1),
        (STORED.read_bytes().replace(b'"version": 1', b'"version": 2'), 2),
        (b"", 2),
        (b"[" * 100_000, 2),
        (bytes(range(256)), 2),
    ]:
        path.write_bytes(content)
        process = run("check", path, formula)
        assert (process.returncode, "Traceback" in process.stderr) == (status, False)
