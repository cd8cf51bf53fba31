import pytest

import ncdp
from ncdp.rules.trvld.loading import TRVLD
from ncdp.rules.trvld.procedure import Derivation, Observer
from ncdp_translations.formula import FALSE, TRUE, atom, substitute
from support import equivalent, is_valid, random_formulas, value


class Recorder(Observer):
    def __init__(self, store):
        self.store, self.steps = store, []

    def on_rule(self, rule, before, after, variable):
        name = variable and self.store.name(variable)
        self.steps.append((rule, self.store.formula(before), self.store.formula(after), name))


def derive(formula, **options):
    derivation = Derivation(formula, TRVLD, **options)
    derivation.observer = recorder = Recorder(derivation.store)
    return derivation, derivation.run(), recorder.steps


@pytest.mark.parametrize("faithful", [False, True])
def test_each_step_keeps_what_it_claims_and_the_trail_gives_a_countermodel(faithful):
    fired = set()
    for formula in random_formulas(10, 500, largest=20):
        derivation, valid, steps = derive(formula, faithful=faithful)
        assert valid == is_valid(formula)
        assert valid or not value(formula, derivation.countermodel())
        for rule, before, after, name in steps:
            fired.add(rule)
            if name:
                before = substitute(before, {atom(name): TRUE}) & substitute(before, {atom(name): FALSE})
            assert is_valid(before) == is_valid(after) if rule.step == 1 else equivalent(before, after)
    assert fired == {rule for rule in TRVLD.rules if rule.step}


@pytest.mark.parametrize("faithful", [False, True])
@pytest.mark.sweep
def test_kanrens_interpreter_takes_the_same_steps(faithful):
    for formula in [ncdp.family("pigeon", 2), *random_formulas(11, 100)]:
        assert derive(formula, faithful=faithful, interpreted=True)[1:] == derive(formula, faithful=faithful)[1:]


def test_every_bundled_relation_is_compiled():
    assert not any(rule.runnable.obstacle for rule in TRVLD.rules)


@pytest.mark.parametrize(
    "text",
    [
        "p | q",
        "p | (~p & (q | r))",
        "p | ~p",
        "p | p",
        "(p | ~p) & (p | q)",
        "(p & q) | (p & r)",
        "((~p|(r&(~p|r|s)))&(s|q))|(~r&~s&~p)|(~q&~s)|(p&~r)",
        "(~q&~p)|r|(q&(~p|r))|(~p&p)",
    ],
)
@pytest.mark.parametrize("faithful", [False, True])
def test_formulas_on_which_the_printed_rules_fail(text, faithful):
    assert derive(ncdp.parse(text), faithful=faithful)[1] == is_valid(ncdp.parse(text))


def unordered(formula):
    return formula.op, formula.name, sorted(map(unordered, formula.args))


EXAMPLES = [
    (
        "(p | q) => ((p | q | r) & (r => ((q => r) & (~r | p | q))))",
        ["(~p & ~q) | ((p | q | r) & (~r | p | q))", "(~p & ~q) | ((p | q) & (p | q))", "true"],
        [("r", {"p 13/11", "q 13/11", "r 9/8"})],
    ),
    (
        "(q | r | ~s) & ((q | r) => s) & ((p => (q => r)) => ((p => q) => (p => r)))",
        [
            "(q | r | ~s) & ((~q & ~r) | s) & ((q & ~r) | ~q | r)",
            "(q | r | ~s) & ((~q & ~r) | s) & (q | ~q | r)",
            "(q | r) & ~q & ~r & (q | ~q | r)",
            "false",
        ],
        [("s", {"q 14/11", "r 14/11", "s 10/9"})],
    ),
    (
        "(((p => ~s) => (q & ~r)) & (q => r)) => ((p => (~s & q)) => (r & ~s))",
        [
            "((~p | ~s | ~s) & (((~p | ~s) & ~q) | q)) | (p & (s | ~q))",
            "((~p | ~s) & (~p | ~s | q)) | (p & (s | ~q))",
            "(~s & (~s | q)) | s | ~q",
            "true",
        ],
        [("r", {"p 13/8", "q 16/9", "r 14/9", "s 16/9"}), ("p", {"p 14/12", "q 14/7", "s 14/10"})],
    ),
]


@pytest.mark.parametrize(("text", "stages", "selections"), EXAMPLES)
def test_the_papers_examples(text, stages, selections):
    trace = ncdp.prove(text, "trvld", faithful=True, trace=True).trace
    reached = [unordered(ncdp.parse(step.text)) for step in trace if step.rule == "now"]
    assert reached == [unordered(ncdp.parse(stage)) for stage in stages]
    chosen = [step.text.split(", by footprint/weight: ") for step in trace if step.rule == "step 5 selection"]
    assert [(name, set(measures.split(", "))) for name, measures in chosen] == selections


def test_many_pure_atoms_still_get_a_countermodel():
    text = " | ".join(f"(a{i} & ~b{i} & q)" for i in range(1500)) + " | ~q"
    assert ncdp.prove(text, "trvld").countermodel["q"] is True
