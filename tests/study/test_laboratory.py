import random

import pytest

import ncdp
from mutants import RULES, planted
from ncdp.rules.trvld.loading import TRVLD, load_rules
from ncdp.rules.trvld.samples import ATOMS, small_nodes
from ncdp.rules.trvld.soundness import find_unsound_rules
from ncdp.rules.vocabulary.ruleset import CHOICES
from ncdp_translations.formula import FALSE, atom, substitute
from support import equivalent, is_valid, json_lines, random_formula, run


@pytest.mark.sweep
def test_the_bundled_rules_pass_and_the_printed_ones_fail():
    process = run("rules", "check", "--json")
    statuses = {entry["rule"]: entry["status"] for entry in json_lines(process)}
    assert process.returncode == 0
    assert statuses == {
        rule.name: "validity" if rule.step in (1, 3, 6, 7) or rule.name in CHOICES else "equivalence"
        for rule in TRVLD.rules
    }
    process = run("rules", "check", "--rules", "printed", "--json")
    unsound = {entry["rule"]: entry for entry in json_lines(process) if entry["status"] == "unsound"}
    assert (process.returncode, set(unsound)) == (1, {"subset", "child-removal", "6a", "7a"})
    assert unsound["subset"]["counterexample"] == "p | q"
    for entry in unsound.values():
        before, after, context = (ncdp.parse(entry[key]) for key in ("counterexample", "result", "context"))
        assert is_valid(context) != is_valid(substitute(context, {before: after}))


@pytest.mark.parametrize(
    ("rule", "text", "result"),
    [
        ("subset", "p | q", "true"),
        ("child-removal", "p | ~p", "~p"),
        ("6a", "(p | ~p) & (p | q)", "false"),
        ("7a", "(p & q) | (p & r)", "q | r"),
    ],
)
def test_the_printed_rules_go_wrong_as_documented(rule, text, result):
    assert (rule, result) in [(step.rule, str(step.formula)) for step in ncdp.successors(text, "printed")]


@pytest.mark.sweep
def test_every_unsound_mutant_fails_the_quick_check(tmp_path):
    passing = [name for name, _, _ in RULES if not find_unsound_rules(load_rules(planted(name, tmp_path)[1]["rules"]))]
    assert passing == ["subset: nested children too"]


def test_patterns_are_decided_exactly(tmp_path):
    rng, pairs = random.Random(4), []
    while len(pairs) < 300:
        left, right = (random_formula(rng, rng.randint(1, 4), "AB") for _ in range(2))
        if set(right.atoms) <= set(left.atoms):
            pairs.append((left, right))
    (tmp_path / "all.rules").write_text("".join(f"r{n}: {a} ~> {b}\n" for n, (a, b) in enumerate(pairs)))
    found = [check.status for check in ncdp.check_rules(tmp_path / "all.rules")]
    assert found == ["equivalence" if equivalent(*pair) else "unsound" for pair in pairs]
    assert found.count("equivalence") > 20


@pytest.mark.sweep
def test_a_rule_that_never_fires_or_never_ends_is_undecided(tmp_path):
    (tmp_path / "idle.py").write_text(
        "from ncdp.rules.goals import *\n"
        '@rule("endless")\n'
        "def endlesso(b, result):\n"
        "    return lambda state: (state for _ in iter(int, 1) if False)\n"
        '@rule("idle")\n'
        "def idleo(b, result):\n"
        "    return lall(sizeo(b, 1000), eq(result, TRUE))\n"
    )
    process = run("rules", "check", "--rules", tmp_path / "idle.py", "--timeout", "6", "--json")
    assert process.returncode == 3
    assert [(entry["status"], entry["reason"][:14]) for entry in json_lines(process)] == [
        ("undecided", "the time limit"),
        ("undecided", "it never fired"),
    ]


def test_small_formulas_are_all_there():
    counts = [len(set(small_nodes(TRVLD.store(ATOMS), most))) for most in (1, 2, 3, 4)]
    assert counts == [6, 6 + 30, 36 + 2 * (20 + 6 * 15), 256 + 2 * (15 + 15 * 15 + 105 + 6 * 110)]


def test_ablation_agrees_with_proving_without_the_rule(tmp_path):
    problems = [ncdp.family("pigeon", 3), ncdp.family("com", 3)]
    effects = {effect.rule: effect for effect in ncdp.ablate(problems)}
    (tmp_path / "less.rules").write_text("remove extraction\n")
    full = [ncdp.prove(problem, "trvld").stats for problem in problems]
    less = [ncdp.prove(problem, "trvld", rules=tmp_path / "less.rules").stats for problem in problems]
    assert effects["extraction"].fired == sum(stats["rules"].get("extraction", 0) for stats in full) > 0
    for key in ("steps", "peak_size"):
        assert getattr(effects[None], key) == sum(stats[key] for stats in full)
        assert getattr(effects["extraction"], key) == sum(stats[key] for stats in less)
    assert effects["split-disjunction"].decided < 2


@pytest.mark.parametrize("name", [rule.name for rule in TRVLD.rules if rule.step])
def test_generated_formulas_make_their_rule_fire(name):
    formulas = ncdp.generate(name, count=4, seed=1)
    assert len(set(formulas)) == 4
    assert all(name in ncdp.prove(formula, "trvld").stats["rules"] for formula in formulas)


@pytest.mark.parametrize("text", ["q | (r & ~s)", "q", "true", "false", "q <=> r"])
@pytest.mark.sweep
def test_specialization_runs_backwards(text):
    formulas = ncdp.generate(specialization=text, literal="~p", count=15)
    assert len(set(formulas)) == 15
    for formula in formulas:
        assert "p" in formula.atoms
        assert equivalent(substitute(formula, {atom("p"): FALSE}), ncdp.parse(text))


@pytest.mark.sweep
def test_generated_formulas_feed_a_campaign(tmp_path):
    lines = run("rules", "generate", "--rule", "once", "--count", "20", "--out", tmp_path).stdout
    for source in ("-", tmp_path):
        (summary,) = json_lines(run("fuzz", source, "--count", "60", "--seed", "1", "--json", input=lines))
        assert summary["fired"]["once"] >= 20


@pytest.mark.parametrize("base", ["trvld", "python"])
@pytest.mark.sweep_but_first
def test_discovered_rules_are_sound_new_and_usable(tmp_path, base):
    if base == "python":
        base = tmp_path / "base.py"
        base.write_text('PATTERNS = ["mine: (A | B) & (A | ~B) ~> A"]\n')
    out, problem = tmp_path / "found.py" if base != "trvld" else tmp_path / "found.rules", ncdp.family("com", 4)
    found = ncdp.discover_rules([problem], base, out=out, size=4)
    patterns = [discovery.pattern for discovery in found]
    assert all(equivalent(*map(ncdp.parse, pattern.split("~>"))) for pattern in patterns)
    assert "(A & B) | (A & C) ~> A & (B | C)" in patterns
    assert "A | (A & B) ~> A" not in patterns
    assert ("(A | B) & (A | ~B) ~> A" in patterns) == (base == "trvld")
    assert [discovery.work for discovery in found] == sorted(discovery.work for discovery in found)
    helpful = {discovery.rule for discovery in found if discovery.helps}
    assert helpful == {rule.rule for rule in ncdp.list_rules(out) if rule.rule.startswith("found")} != set()
    assert ncdp.prove(problem, "trvld", rules=out)
