import contextlib
import copy
import json
import random

import pytest

import ncdp
from ncdp.proofs import checker
from ncdp.samples.mutations import near_miss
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
        ncdp.prove(formula, ("tuned", "tuned", "otten", "trvld", "cdcl", "obdd")[index % 6], proof=tmp_path / "p")
        yield formula, [json.loads(line) for line in (tmp_path / "p").read_text().splitlines()]


def all_lemmas_are_valid(steps):
    """The checker's invariant, by truth tables, for as many lines as it accepts."""
    proof, lemmas = checker.LongProof(), []
    try:
        for line, step in enumerate(steps[1:], 2):
            proof.add(line, step)
            lemmas += [proof.lemmas[line]] if line in proof.lemmas else []
    except checker.WrongLineError:
        steps = steps[: line - 1]
    for model in assignments([step[1] for step in steps[1:] if step[0] == "atom"]):
        true = {1}
        for line, (kind, *rest) in enumerate(steps[1:], 2):
            if kind == "atom":
                true.add(line if model[rest[0]] else -line)
            elif kind in ("and", "iff"):
                holds = true.issuperset(rest[0]) if kind == "and" else (rest[0] in true) == (rest[1] in true)
                true.add(line if holds else -line)
            elif kind == "if":
                true.add(line if rest[1 if rest[0] in true else 2] in true else -line)
        if not all(lemma & true for lemma in lemmas):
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


def test_no_step_by_cases_gives_a_lemma_that_is_not_valid():
    rng, accepted = random.Random(3), 0
    for _ in range(150):
        steps, proof, lemmas = [HEADER, P, Q, ["atom", "r"]], checker.LongProof(), [0]
        for _ in range(6):
            literals = [sign * gate for gate in range(1, len(steps) + 1) for sign in (1, -1)]
            steps.append(["if", rng.choice((2, 2, 3, -2, literals[-2])), *rng.choices(literals, k=2)])
        for line, step in enumerate(steps[1:], 2):
            proof.add(line, step)
        for _ in range(150):
            step = ["cases", rng.choice((2, 3, -2, 1, 5)), rng.choices(literals, k=3), *rng.choices(lemmas, k=2)]
            with contextlib.suppress(checker.WrongLineError):
                proof.add(len(steps) + 1, step)
                steps.append(step)
                lemmas.append(len(steps))
                accepted += any(step[3:])
        assert all_lemmas_are_valid(steps)
    assert accepted > 40


@pytest.mark.parametrize(
    ("steps", "version", "reason"),
    [
        ([["if", 2, 1, -1]], 1, "no step"),
        ([["if", 2, 1, 3]], 3, "no literal"),
        ([["if", 2, 1, -1], ["cases", 2, [3], 0, 0]], 3, "two cases"),
        ([["if", 2, 1, -1], ["cases", 2, [3, -2], 0, 0], ["cases", 2, [3], 0, 4]], 3, "two cases"),
        ([["if", 2, 1, -1], ["cases", 2, [3, -2], 0, 0], ["instance", 4, [2], [-2]]], 3, "no instance"),
        ([["lemma", [1], []], ["forget", [3]], ["qed", 3]], 3, "no earlier lemma"),
        ([["forget", [2]]], 3, "no earlier lemma"),
    ],
)
def test_forged_lines_of_a_long_proof(steps, version, reason):
    with pytest.raises(checker.WrongProofError, match=reason) as caught:
        checker.check(encoded([HEADER | {"version": version}, P, *steps]), ncdp.parse("true"))
    assert caught.value.line == len(steps) + 2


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
