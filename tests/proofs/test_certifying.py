import random

import pytest

import ncdp
from mutants import planted
from ncdp.catalog.bundled import TECHNIQUES
from ncdp.testing.cases import cnf
from ncdp_translations.clausal.verbatim import formula_of
from support import LISTING, adders, is_valid, json_lines, needs_shared, random_formulas, run, shuffled

SETTINGS = [
    *({"engine": engine} for engine in ("otten", "tuned", "trvld", "cdcl", "obdd", "auto")),
    {"engine": "trvld", "faithful": True},
    {"engine": "tuned", "without": "renaming,beta"},
    {"engine": "tuned", "without": TECHNIQUES},
    pytest.param({"listing": LISTING}, marks=needs_shared),
]


@pytest.mark.parametrize("options", SETTINGS, ids=lambda options: ",".join(options) + options.get("engine", ""))
def test_every_valid_formula_is_certified_by_the_engines_own_steps(options):
    for formula in random_formulas(82, 200, largest=12):
        result = ncdp.prove(formula, certify=True, **options)
        assert result.certified == (is_valid(formula) or None), formula
        assert "solver_steps" not in result.stats, formula
    assert ncdp.sat("p cnf 2 4\n1 2 1 0 -1 2 0 -2 0 1 -1 0", certify=True, **options).certified


@pytest.mark.parametrize(
    ("engine", "formula"),
    [
        ("tuned", ncdp.family("pigeon", 12)),
        ("tuned", shuffled(ncdp.family("ft", 30))),
        ("tuned", shuffled(adders(10)) | ncdp.parse("(a <=> b) & (b <=> c)")),
        ("otten", ncdp.family("ft", 6)),
        ("trvld", ncdp.family("urquhart", 20)),
        ("cdcl", ncdp.family("pigeon", 7)),
        ("obdd", shuffled(ncdp.family("pigeon", 5))),
        ("obdd", adders(12)),
        ("obdd", ncdp.parse(" | ".join(f"(x{i} & ~x{i + 1})" for i in range(1500)) + " | ~x0 | x1500")),
        ("cdcl", ncdp.parse("~((a | (b | a)) & (~a | (b | ~a)) & (c | (~b | c)) & (~c | (~b | ~c)))")),
        ("tuned", ncdp.parse("~" * 20_001 + "(" + "p & (" * 5000 + "~p" + ")" * 5001)),
        ("trvld", ncdp.parse(" | ".join(f"x{i}" for i in range(2500)) + " | ~x1")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@pytest.mark.sweep_but_first
def test_larger_proofs(tmp_path, engine, formula):
    result = ncdp.prove(formula, engine, proof=tmp_path / "proof")
    assert "solver_steps" not in result.stats
    assert ncdp.check(result.proof, formula).verdict == "valid"


@pytest.mark.parametrize("engine", ["cdcl", "obdd"])
def test_oddly_written_clauses_are_certified(engine):
    """CaDiCaL numbers the clauses that it derives from units and repeats in between the given ones."""
    rng, refuted = random.Random(5), 0
    for _ in range(120):
        problem = ncdp.Problem(formula_of(cnf.odd(rng, 20)), "sat")
        result = ncdp.sat(problem, engine, certify=True)
        assert result.certified == (result.verdict == "unsat" or None)
        refuted += bool(result.certified)
    assert refuted > 30


def test_another_member_proves_what_the_winner_cannot(tmp_path):
    (tmp_path / "m.pl").write_text("dp(_) :- flag(calls, N, N + 1), ( N > 0 -> sleep(60) ; true ).")
    members, formula = [ncdp.engine("otten", listing=tmp_path / "m.pl"), "obdd"], ncdp.family("pigeon", 3)
    result = ncdp.prove(formula, "auto", members=members, proof=tmp_path / "p")
    assert result.answered_by.startswith("otten") and result.stats["proved_by"] == "obdd"
    assert ncdp.check(tmp_path / "p", formula) and sorted(path.name for path in tmp_path.iterdir()) == ["m.pl", "p"]


def test_an_outside_checker_accepts_the_drup(tmp_path):
    drup = pytest.importorskip("drup", reason="the verified DRUP checker is built for Linux on x86-64 only")
    clauses = ncdp.translate(ncdp.family("pigeon", 4), "cnf", negate=True).text("dimacs")
    for ask, problem in ((ncdp.prove, ncdp.family("ft", 5)), (ncdp.sat, clauses)):
        (tmp_path / "p.drup.cnf").unlink(missing_ok=True)
        ask(problem, "cdcl", drup=tmp_path / "p.drup")
        files = [str(tmp_path / name) for name in ("p.drup.cnf", "p.drup")]
        assert drup.check_proof_from_files(*files).outcome.name == "VALID"
    (tmp_path / "p.drup").write_text("0\n")
    assert drup.check_proof_from_files(*files).outcome.name != "VALID"


@pytest.mark.sweep
def test_users_rules_are_certified_where_they_can_be(tmp_path):
    for formula in random_formulas(83, 100):
        assert ncdp.prove(formula, "trvld", rules="lecture", certify=True).certified == (is_valid(formula) or None)
    (tmp_path / "flip.py").write_text(
        "from ncdp.rules.goals import *\n"
        'ORDER = ["flip"]\n'
        '@rule("flip", step=3)\n'
        "def flipo(b, v, result):\n"
        "    t, f, leaf, other, left, right = fresh(6)\n"
        "    return lall(sizeo(b, 7), trueo(b, v, t), falseo(b, v, f), leaveso(v, (leaf,)), negationo(leaf, other),\n"
        "        joino(AND, (other, t), left), joino(AND, (leaf, f), right), joino(OR, (left, right), result))\n"
    )
    formula = "(((p & q) | (~p & r)) & s) | (~q & s) | (~r & s) | (~s & t) | (~s & ~t)"
    result = ncdp.prove(formula, "trvld", rules=tmp_path / "flip.py", certify=True)
    assert (result.verdict, result.exit_status, result.unsound_rules) == ("valid", 3, ())
    assert "the rule 'flip'" in result.reason


@pytest.mark.parametrize("fault", ["beta: no second call", "splitting: no false case", "both: true only"])
def test_a_wrong_verdict_gets_no_proof(tmp_path, fault):
    engine, options = planted(fault, tmp_path)
    wrong = next(
        f for f in random_formulas(84, 900) if not is_valid(f) and ncdp.prove(f, engine, **options).cause == "refuted"
    )
    before = set(tmp_path.iterdir())
    for certify, cause in ((False, "refuted"), (True, "bad_proof")):
        result = ncdp.prove(wrong, engine, proof=tmp_path / "proof", certify=certify, **options)
        assert (result.verdict, result.cause, result.exit_status) == ("error", cause, 4)
    assert set(tmp_path.iterdir()) == before


def test_a_proof_is_written_whole_or_not_at_all(tmp_path):
    (tmp_path / "proof").write_text('{"format": "ncdp-proof"}')
    listing = tmp_path / "once.pl"
    listing.write_text("dp(_) :- flag(runs, Count, Count + 1), ( Count > 0 -> halt ; true ).\n")
    result = ncdp.prove("p | ~p", listing=listing, proof=tmp_path / "proof")
    assert (result.verdict, result.certified, result.cause, result.exit_status) == ("valid", False, "crash", 3)
    assert {path.name for path in tmp_path.iterdir()} == {"proof", "once.pl"}
    assert (tmp_path / "proof").read_text() == '{"format": "ncdp-proof"}'
    process = run("prove", "p | ~p", "--proof", tmp_path / "no" / "folder")
    assert (process.returncode, process.stdout[:24]) == (2, "valid: there is no proof")


@pytest.mark.sweep
def test_the_commands():
    (comparison,) = json_lines(run("compare", "p | ~p", "--engines", "otten,table", "--certify", "--json"))
    assert [result.get("certified") for result in comparison["results"]] == [True, None]
    assert (
        run("fuzz", "--engines", "otten,tuned,trvld,cdcl", "--certify", "--count", "150", "--seed", "2").returncode == 0
    )
    assert run("prove", "p => p", "--certify", "--engine", "table").returncode == 2
