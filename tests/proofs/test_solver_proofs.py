"""DRAT and LRAT, against the definitions and against truth tables."""

import random
import shutil
import subprocess
from itertools import product

import pytest
from pysat.solvers import Solver

import ncdp
from ncdp.proofs.checker import NoProofError, WrongProofError
from ncdp.proofs.solver_proofs import check_solver_proof
from support import run

CLAUSES = [[1, 2, -3], [-1, -2, 3], [2, 3, -4], [-2, -3, 4], [-1, -3, -4], [1, 3, 4], [-1, 2, 4], [1, -2, -4]]
DRAT = "-1 0\nd -1 -2 3 0\nd -1 -3 -4 0\nd -1 2 4 0\n2 0\n0\n"
LRAT = "9 -1 0 -1 5 7 -6 2 7 -8 2 5 0\n9 d 2 5 7 0\n10 2 0 9 1 6 3 0\n12 0 9 10 8 6 4 0\n"


def binary(text):
    made = bytearray()
    for words in map(str.split, text.splitlines()):
        made += b"d" if "d" in words else b"a"
        for number in map(int, words[words.index("d") + 1 :] if "d" in words else words):
            code = 2 * abs(number) + (number < 0)
            while code > 127:
                made.append(code & 127 | 128)
                code >>= 7
            made.append(code)
    return bytes(made)


def outcome(data, clauses=CLAUSES):
    try:
        return check_solver_proof(data.encode() if isinstance(data, str) else data, clauses)
    except WrongProofError as error:
        return error.line
    except NoProofError:
        return None


def is_satisfiable(clauses):
    return any(all({*row} & {*clause} for clause in clauses) for row in product(*([x, -x] for x in range(1, 7))))


def refutes(clauses):
    true = set()
    while True:
        left = [{x for x in clause if -x not in true} for clause in clauses if not true & {*clause}]
        if not all(left) or not (units := [each for each in left if len(each) == 1]):
            return not all(left)
        true |= units[0]


def is_rat(clause, clauses):
    def is_rup(literals):
        return refutes(clauses + [[-x] for x in literals])

    others = [[x for x in other if x != -clause[0]] for other in clauses if clause and -clause[0] in other]
    return is_rup(clause) or (bool(clause) and all(is_rup(clause + other) for other in others))


@pytest.mark.parametrize("saved", [str, binary, lambda text: "c a remark\r\n" + text.replace("\n", " \r\n")])
def test_a_proof_that_needs_rat(saved):
    assert (outcome(saved(DRAT)), outcome(saved(LRAT))) == ("DRAT", "LRAT")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("0\n", 1),
        ("-1 0\nd 2 3 -4 0\nd 1 2 -3 0\n2 0\n0\n", 4),
        ("-1 0\n", 1),
        ("-1 0\n2 x 0\n", 2),
        ("-1 0\n2", 2),
        (LRAT.replace(" -8 2 5", ""), 1),
        (LRAT.replace("d 2 5", "d 3 5"), 3),
        (LRAT.replace("10 2 0", "9 2 0"), 3),
        (LRAT.replace("8 6 4", "8 6"), 4),
        (binary(DRAT)[:3] + b"x", 2),
        ("no proof", None),
    ],
)
def test_the_first_wrong_line_is_named(text, line):
    assert outcome(text) == line


def test_random_steps_are_judged_as_the_definition_says():
    rng, outcomes = random.Random(1), set()

    def clause(width):
        return [rng.randint(1, 6) * rng.choice((1, -1)) for _ in range(width)]

    for _ in range(500):
        clauses = [clause(rng.choice((2, 3, 3))) for _ in range(rng.randint(8, 26))]
        steps, known, expected = [*([*{*clause(rng.randint(1, 2))}] for _ in range(4)), []], list(clauses), "DRAT"
        for line, step in enumerate(steps, 1):
            if not is_rat(step, known):
                expected = line
                break
            known.append(step)
        found = outcome("".join(" ".join(map(str, [*step, 0])) + "\n" for step in steps), clauses)
        assert found == expected and (found != "DRAT" or not is_satisfiable(clauses))
        outcomes.add(found)
    assert outcomes == {1, 2, 3, 4, 5, "DRAT"}


def test_no_damage_refutes_what_has_a_model():
    rng, clauses = random.Random(2), [*CLAUSES[:-1], [1, -2, -4, 5]]
    assert is_satisfiable(clauses)
    for _ in range(1500):
        words = rng.choice((DRAT, LRAT)).replace("\n", " \n ").split(" ")
        for _ in range(rng.randint(0, 3)):
            words[rng.randrange(len(words))] = rng.choice(["", "d", "\n", *map(str, range(-9, 11))])
        assert outcome(" ".join(words), clauses) not in ("DRAT", "LRAT")
        data = bytearray(binary(rng.choice((DRAT, LRAT))))
        data[rng.randrange(len(data))] = rng.randrange(256)
        assert outcome(bytes(data), clauses) not in ("DRAT", "LRAT")


def test_the_command_takes_them(tmp_path):
    clauses = ncdp.to_clauses(~ncdp.family("pigeon", 4))
    lines = [f"p cnf {max(map(max, clauses))} {len(clauses)}", *(" ".join(map(str, [*each, 0])) for each in clauses)]
    (tmp_path / "f.cnf").write_text("\n".join(lines))
    with Solver("glucose4", clauses, with_proof=True) as solver:
        assert not solver.solve()
        (tmp_path / "p").write_text("\n".join(solver.get_proof()))
    assert run("check", "p", "f.cnf", cwd=tmp_path).stdout == "good proof: the input is unsatisfiable\nformat: DRAT\n"
    assert not ncdp.check(tmp_path / "p", tmp_path / "f.cnf", logic="intuitionistic")
    assert run("check", "p", "p cnf 2 1\n1 2 0", cwd=tmp_path).returncode == 1
    assert run("check", "f.cnf", "f.cnf", cwd=tmp_path).returncode == 2


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not installed")
@pytest.mark.parametrize("count", [30, pytest.param(1000, marks=pytest.mark.sweep)])
def test_cadicals_proofs_pass(count):
    has_lrat = "--lrat" in subprocess.run(["cadical", "--help"], capture_output=True, text=True).stdout
    options = "{choose:|--no-binary} {choose:|--plain|--sat|--unsat} --chrono={choose:1|0|2} --seed={seed}"
    command = f"cadical -q {options} {'{choose:|--lrat}' * has_lrat} {{dimacs}} {{proof}}"
    campaign = ncdp.fuzz([], external=command, seed=3, count=count, jobs=1)
    assert campaign.findings == () and campaign.proofs > count / 5
