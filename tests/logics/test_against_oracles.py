"""Each logic's verdicts, countermodels and proofs, against oracles that share no code with it."""

import itertools
import random
import re
import shutil
import subprocess
from collections import Counter

import pytest

import ncdp
from logic_oracles import (
    FRAMES,
    MATRICES,
    ORDERS,
    holds_in_matrix,
    holds_on_small_frames,
    is_certified,
    is_countermodel,
    is_valid_in_matrix,
)
from modal_peers import write_for_spass
from ncdp.logics import LOGIC_NAMES, find_logic
from ncdp.logics.logic import Logic
from ncdp.logics.modal.frames import CONDITIONS, with_consequences
from ncdp_translations.language import sides_of

COUNTS = [60, pytest.param(10_000, marks=pytest.mark.sweep)]
CUBE = {
    with_consequences(some): " ".join(some) for n in (3, 2, 1, 0) for some in itertools.combinations(CONDITIONS[:5], n)
}


def by_translation(logic, formula):
    """What every classical engine would do, with the in-process judge as the engine."""
    return Logic.decide(logic, formula)


def hold_against_matrix(logic, matrix, cases):
    verdicts = Counter()
    for number, formula in enumerate(cases):
        expected = is_valid_in_matrix(matrix, formula)
        for truth in (logic.search(formula, None).truth, by_translation(logic, formula)):
            assert truth.valid == expected, formula
            assert expected or not holds_in_matrix(matrix, formula, truth.assignment), formula
        assert not expected or number % 5 or is_certified(logic, formula)
        verdicts[expected] += 1
    return verdicts


def hold_against_frames(logic, conditions, cases, is_order=False):
    """A countermodel may need more worlds than brute force has, so each is checked instead."""
    verdicts = Counter()
    for number, formula in enumerate(cases):
        truths = [logic.decide(formula), *([by_translation(logic, formula)] if number % 5 == 0 else [])]
        assert len({truth.valid for truth in truths}) == 1, formula
        if truths[0].valid:
            assert holds_on_small_frames(conditions, formula, is_order) and is_certified(logic, formula), formula
        for model in (truth.kripke for truth in truths if not truth.valid):
            assert is_countermodel(conditions, formula, [world.to_json() for world in model], is_order), formula
            assert logic.refutes(model, formula), formula
        verdicts[truths[0].valid] += 1
    return verdicts


def test_each_bundled_logic_has_an_oracle():
    assert {*LOGIC_NAMES} - {*MATRICES, *FRAMES, *ORDERS} == {"classical", "intuitionistic"}


@pytest.mark.parametrize("count", COUNTS)
@pytest.mark.parametrize("name", [*MATRICES, *FRAMES, *ORDERS])
def test_a_bundled_logic_agrees_with_its_oracle(name, count):
    logic, cases = find_logic(name), ncdp.cases(count, seed=count, logic=name)
    if name in MATRICES:
        verdicts = hold_against_matrix(logic, MATRICES[name], cases)
    else:
        verdicts = hold_against_frames(logic, (FRAMES | ORDERS)[name], cases, name in ORDERS and name)
    assert min(verdicts[True], verdicts[False]) > count / 8, verdicts


@pytest.mark.parametrize("count", [30, pytest.param(2_000, marks=pytest.mark.sweep)])
@pytest.mark.parametrize("conditions", CUBE.values())
def test_each_logic_of_the_modal_cube_agrees_with_brute_force(conditions, count, tmp_path):
    assert len(CUBE) == 15
    (file := tmp_path / "mine.logic").write_text(f"frames {conditions}")
    verdicts = hold_against_frames(find_logic(file), conditions, ncdp.cases(count, seed=3, logic=file))
    assert len(verdicts) == 2


def write_random_matrix(rng, file):
    values = [f"v{number}" for number in range(rng.choice((2, 3, 3, 4, 5, 7)))]
    designated = rng.sample(values, rng.randint(1, len(values) - 1))
    heads = {"~A": ("not", 1), "A -> B": ("implies", 2), "A ⊛ B": ("⊛", 2), "f(A, B, C)": ("f(", 3), "½": ("½", 0)}
    lines, functions = ["matrix", f"values {' '.join(values)}", f"designated {' '.join(designated)}"], {}
    for head, (op, arity) in rng.sample(list(heads.items()), rng.randint(2, len(heads))):
        table = {row: rng.randrange(len(values)) for row in itertools.product(range(len(values)), repeat=arity)}
        functions[op] = lambda *row, table=table: table[row]
        lines.append(f"table {head}: {' '.join(values[value] for value in table.values())}")
    file.write_text("\n".join(lines))
    return values, designated, functions


@pytest.mark.parametrize("count", [4, pytest.param(150, marks=pytest.mark.sweep)])
def test_random_matrices_agree_with_their_own_tables(count, tmp_path):
    verdicts = Counter()
    for seed in range(count):
        matrix = write_random_matrix(random.Random(seed), file := tmp_path / f"{seed}.logic")
        cases = list(ncdp.cases(20, seed=seed, logic=file))
        assert all(ncdp.parse(str(case), logic=file) is case for case in cases)
        verdicts += hold_against_matrix(find_logic(file), matrix, cases)
    assert min(verdicts[True], verdicts[False]) > count


@pytest.mark.sweep
@pytest.mark.parametrize("seed", range(12))
def test_the_tableau_of_a_random_matrix_is_proved_sound_and_complete(seed, tmp_path):
    matrix = write_random_matrix(random.Random(seed), file := tmp_path / "random.logic")
    (rules := tmp_path / "random.rules").write_text(ncdp.export_rules(logic=file))
    found = ncdp.check_calculus(rules)
    assert {rule.status for rule in found.rules} == {"sound"} and found.complete and found.terminates
    for formula in ncdp.cases(10, seed=seed, logic=file, size=3, atoms=2):
        assert bool(ncdp.prove(formula, rules=rules)) == is_valid_in_matrix(matrix, formula)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["K3", "LP", "FDE", "RM3"])
def test_the_package_logics_agrees(name):
    theirs = pytest.importorskip("logics.instances.propositional.many_valued_semantics")
    from logics.classes.propositional import Formula, Inference

    signs = {"not": "~", "and": "∧", "or": "∨", "implies": "→"}

    def convert(node, parts):
        return Formula([f"p{ord(node.name)}"] if node.name else [signs[node.op], *parts])

    for formula in ncdp.cases(1_000, seed=5, logic=name, connectives=list(signs)):
        inference = Inference(*([each.fold(convert) for each in side] for side in sides_of(formula)))
        expected = getattr(theirs, f"{name}_mvl_semantics").is_locally_valid(inference)
        assert bool(ncdp.prove(formula, "cdcl", logic=name)) == expected, formula


@pytest.mark.sweep
@pytest.mark.skipif(not shutil.which("SPASS"), reason="SPASS is not installed")
@pytest.mark.parametrize("name", ["K", "T", "S4"])
def test_spass_agrees(name, tmp_path):
    verdicts = Counter()
    for formula in ncdp.cases(400, seed=6, logic=name):
        command = write_for_spass(formula, name, tmp_path)
        printed = subprocess.run([*command, "-TimeLimit=1"], capture_output=True, text=True, timeout=30).stdout
        said = re.search(r"SPASS beiseite: (Proof|Completion)", printed)  # it aborts on some, such as false <-> false
        verdicts[said and said[1]] += 1
        assert not said or bool(ncdp.prove(formula, logic=name)) == (said[1] == "Proof"), formula
    assert min(verdicts["Proof"], verdicts["Completion"]) > 50, verdicts
