"""The metatheory of every mutant of the bundled calculi, against brute force on small formulas."""

import random
import subprocess
import tempfile
from dataclasses import replace
from itertools import combinations

import pytest

import ncdp
from brute_calculus import Brute, parts, replaced
from ncdp.calculi.heading import CALCULI
from ncdp.calculi.reading import load_calculus
from ncdp.calculi.writing import TYPED
from ncdp.rules.language.rule import Sequent
from ncdp_translations.formula import iff
from support import SWIPL, all_formulas

SMALL = all_formulas(4)
SAMPLE = SMALL + random.Random(1).sample(all_formulas(5)[len(SMALL) :], 60)
DEFINITIONS = [
    *("false = ~true", "true = ~false", "true = false -> false", "~A = A -> false", "~A = A xor true", "~A = A"),
    *("A -> B = ~A | B", "A -> B = A | B", "A & B = ~(~A | ~B)", "A | B = ~A -> B", "A <-> B = A -> B"),
]


def changed_rules(rule, kind):
    """With a premise dropped, and with two formulas swapped: two of its own, or two names in its conclusion."""
    for place in range(len(rule.premises)) if kind != "rewriting" else ():
        yield replace(rule, premises=rule.premises[:place] + rule.premises[place + 1 :])
    sequents = [rule.conclusion, *rule.premises]
    places = [
        (n, s, k)
        for n, each in enumerate(sequents)
        for s in (0, 1)
        for k, f in enumerate(each[s])
        if f not in rule.contexts
    ]
    for (n, s, k), (m, t, j) in combinations(places, 2):
        sides = [[list(side) for side in sequent] for sequent in sequents]
        sides[n][s][k], sides[m][t][j] = sides[m][t][j], sides[n][s][k]
        if (n, s) != (m, t) and sides[n][s][k] is not sides[m][t][j]:
            conclusion, *premises = (Sequent(*map(tuple, each)) for each in sides)
            yield replace(rule, conclusion=conclusion, premises=tuple(premises))
    for one, other in combinations([name for name in rule.formulas(rule.names) if name not in rule.chosen], 2):
        swapped = (tuple(replaced(item, {one: other, other: one}) for item in side) for side in rule.conclusion)
        yield replace(rule, conclusion=Sequent(*swapped))


def text_of(calculus, rules):
    lines = [f"{calculus.kind} {calculus.logic}", "modulo order" * calculus.is_modulo_order]
    return "\n".join([*lines, *(f"{rule.name}: {TYPED.rule(calculus.kind, rule)}" for rule in rules)])


def mutants(name):
    calculus, found = load_calculus(name), {}
    for place, rule in enumerate(calculus.rules):
        for changed in ([], *([each] for each in changed_rules(rule, calculus.kind))):
            text = text_of(calculus, [*calculus.rules[:place], *changed, *calculus.rules[place + 1 :]])
            found.setdefault(text, rule.name if changed else None)
    return list(found.items())


def with_definitions(name):
    """The calculus with each definition, sound or not. Its rules for that connective are then expanded."""
    calculus = load_calculus(name)
    return [f"{text_of(calculus, calculus.rules)}\ndefine {definition}" for definition in DEFINITIONS]


def require_no_wrong_verdict(text, brute):
    for formula in random.Random(text).sample(SAMPLE, 6):
        result = ncdp.prove(formula, rules=text, timeout=0.5)
        assert result.exit_status > 1 or bool(result) == brute.is_valid(formula), (text, formula)


def in_prolog(formula):
    signs = {"and": ",", "or": ";", "implies": "=>", "iff": "<=>", "xor": "<~>"}
    operands = [f"({in_prolog(operand)})" for operand in formula.args]
    return f"~{operands[0]}" if formula.op == "not" else f" {signs.get(formula.op)} ".join(operands) or str(formula)


def require_export_derives_all(text, brute):
    """A search that reaches the limit has not failed."""
    theorems = [formula for formula in random.Random(text).sample(SAMPLE, 60) if brute.is_derivable(formula)]
    tried = "catch(call_with_inference_limit(prove(F), 200000, _), _, true)"
    listed = ", ".join(f"({in_prolog(formula)})" for formula in theorems)
    main = f"main :- forall((member(F, [{listed}]), \\+ {tried}), (print(F), nl)), write(done)."
    with tempfile.NamedTemporaryFile("w", suffix=".pl", encoding="utf-8") as file:
        print(ncdp.export_rules(text), main, file=file, flush=True)
        process = subprocess.run(
            [*SWIPL, "-g", "main", "-t", "halt", file.name], capture_output=True, text=True, timeout=120
        )
    assert process.stdout == "done", (text, process.stdout, process.stderr)


def require_agreement(text, changed):
    brute, found = Brute(load_calculus(text)), ncdp.check_calculus(text)
    for rule, check in zip(brute.calculus.rules, found.rules, strict=True):
        if rule.name == changed or changed == "all":
            assert check.status != "undecided", text
            assert brute.judged(rule) == (check.status != "unsound", check.invertible), (text, rule.name)
        else:
            assert check.status in ("sound", "equivalence"), (text, rule.name)
        if check.status == "unsound" and found.kind != "rewriting":
            assert not brute.is_valid(ncdp.parse(check.counterexample)), text

    lacking = [formula for formula in SAMPLE if brute.is_valid(formula) and brute.is_derivable(formula) is False]
    assert not lacking or found.complete is False or "was found, but" in found.reasons["complete"], (text, lacking[0])
    if changed == "all" or random.Random(text).random() < 1 / 3:
        require_no_wrong_verdict(text, brute)
        require_export_derives_all(text, brute)
    if found.complete is False:
        witness = ncdp.parse(found.unprovable)
        assert brute.is_valid(witness) and not brute.is_derivable(witness), text
        assert all(len(parts(witness)) <= len(parts(other)) for other in lacking), text

    if any(brute.terminates(brute.start(formula)) is False for formula in SAMPLE):
        assert found.terminates is False, text
    if found.terminates is False and found.kind == "rewriting":
        assert not brute.terminates(brute.start(ncdp.parse(found.loop))), text
    elif found.terminates is False:
        sides = load_calculus(f"sequents classical\nloop: {found.loop}").rules[0].conclusion
        assert not brute.terminates(tuple(tuple(sorted(map(brute.tidy, side), key=str)) for side in sides)), text

    if found.kind == "rewriting" and any(len(brute.normal_forms(formula) or ()) > 1 for formula in SAMPLE):
        assert found.confluent is False, text
    if found.confluent is False:
        forms = brute.normal_forms(ncdp.parse(found.diverges))
        assert forms is None or {brute.tidy(ncdp.parse(form)) for form in found.normal_forms} <= {*forms}, text
        assert len(set(found.normal_forms)) == 2


def test_one_mutant():
    require_agreement(*random.Random(3).choice(mutants("nnf")))


@pytest.mark.sweep
@pytest.mark.parametrize("name", CALCULI)
def test_the_calculus_itself(name):
    require_agreement(text_of(load_calculus(name), load_calculus(name).rules), "all")


@pytest.mark.sweep
@pytest.mark.parametrize("share", range(4))
@pytest.mark.parametrize("name", CALCULI)
def test_every_mutant(name, share):
    for text, changed in mutants(name)[share::4]:
        require_agreement(text, changed)


@pytest.mark.sweep
@pytest.mark.parametrize("name", CALCULI)
def test_every_definition(name):
    for text in with_definitions(name):
        brute, found = Brute(load_calculus(text)), ncdp.check_calculus(text, timeout=10)
        (definition,) = (rule for rule in brute.calculus.definitions.values() if rule.place)
        assert (found.rules[0].status == "equivalence") == brute.is_valid(iff(*definition.sides)), text
        if found.complete:
            assert not [f for f in SAMPLE if brute.is_valid(f) and brute.is_derivable(f) is False], text
        if found.terminates:
            assert not [f for f in SAMPLE if brute.terminates(brute.start(f)) is False], text
        require_no_wrong_verdict(text, brute)
        require_export_derives_all(text, brute)
