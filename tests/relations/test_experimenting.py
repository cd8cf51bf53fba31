import json
import re

import pytest

import ncdp
from ncdp.rules import goals as g
from ncdp.rules.sets.trvld import pureo
from support import is_valid, random_formulas

ABSORB = "absorb: A | (A & B) ~> A"
FORMULA = "((p | ~q) | ((p | ~q) & r)) & (~p | q | ~r)"


def assert_decides(rules, count=60):
    for formula in random_formulas(51, count):
        result = ncdp.prove(formula, rules=rules, check_steps=True)
        assert (result.verdict, result.blame) == ("valid" if is_valid(formula) else "not_valid", None), result.reason


@g.rule("pair")
def pairo(b, result):
    x, y = g.fresh(2)
    return g.lall(g.eq(b, ("or", x, y)), g.negationo(x, y), g.eq(result, ("true",)))


@g.rule("hope")
def hopeo(b, result):
    return g.lall(g.kindo(b, g.OR), g.eq(result, g.TRUE))


@pytest.mark.sweep
def test_rules_can_be_given_in_memory(tmp_path):
    for given, own in (
        (ABSORB, ["absorb"]),
        ([ABSORB, "remove pure"], ["absorb"]),
        (hopeo, ["hope"]),
        ([hopeo, ABSORB], ["absorb", "hope"]),
    ):
        assert [check.rule for check in ncdp.check_rules(given)] == own
        assert ncdp.prove("p | q", rules=given).unsound_rules == (("hope",) if "hope" in own else ())
    assert "hope" in [step.rule for step in ncdp.successors("p | q", hopeo)]
    assert len(ncdp.compare(FORMULA, "trvld", rules=[ABSORB, hopeo]).results) == 1
    campaign = ncdp.fuzz([ncdp.engine("trvld", rules=hopeo), "table"], seed=1, count=40, jobs=2, out=tmp_path)
    assert campaign.findings[0].blame.rule == "hope"
    with pytest.raises(ncdp.InputError, match="give them again"):
        ncdp.fuzz(out=tmp_path, count=50)
    assert len(list(hopeo(("or", "p", "q"), g.TRUE)({}))) == 1
    assert ncdp.fuzz([ncdp.engine("trvld", rules=hopeo), "table"], out=tmp_path, count=50).cases == 50


def test_a_rule_may_spell_out_its_formulas_and_is_said_to_be_interpreted():
    assert ("pair", "true") in [
        (step.rule, str(step.formula))
        for step in ncdp.successors("(p & q) | (~p | ~q) & 1 | 0", pairo) + ncdp.successors("p | ~p", pairo)
    ]
    result = ncdp.prove("p", rules=[pairo, "order pair"])
    assert ["'pair' is interpreted" in warning and "as tuples" in warning for warning in result.warnings] == [True]


def test_rules_compose():
    @g.rule("pure-twice", step=1)
    def twiceo(a, result):
        (between,) = g.fresh(1)
        return g.lall(pureo(a, between), pureo(between, result))

    assert [rule.compiled for rule in ncdp.list_rules(twiceo) if rule.rule == "pure-twice"] == [True]
    assert ncdp.check_rules(twiceo)[0].status == "validity"


def descendanto(a, b):
    children, child = g.fresh(2)
    return g.conde([g.eq(a, b)], [g.childreno(a, children), g.eacho(children, child), descendanto(child, b)])


@g.relation
def parto(a, b):
    children, child = g.fresh(2)
    return g.conde([g.eq(a, b)], [g.childreno(a, children), g.eacho(children, child), parto(child, b)])


def test_a_recursive_relation_works_or_is_told_how_to_delay_itself():
    part = g.rule("part")(lambda b, result: parto(b, result))
    assert {str(step.after) for step in ncdp.successors("p | (q & r)", part) if step.rule == "part"} == {
        "p",
        "q",
        "r",
        "q & r",
    }
    assert [rule.compiled for rule in ncdp.list_rules(part) if rule.rule == "part"] == [True]
    with pytest.raises(ncdp.InputError, match="needs @relation"):
        ncdp.prove("p", rules=g.rule("eager")(lambda b, result: descendanto(b, result)))
    assert "needs @relation" in ncdp.prove("p", lambda a: descendanto(a, g.TRUE)).reason


@pytest.mark.parametrize("name", ["minimal-tree", "footprint", "weight"])
@pytest.mark.sweep_but_first
def test_a_measure_can_be_replaced(name):
    relation = {
        "minimal-tree": lambda a, v, tree: g.eq(tree, a),
        "footprint": lambda b, v, n: g.eq(n, 0),
        "weight": lambda a, v, n: g.occurrenceso(a, v, n),
    }[name]
    replaced = g.definition(name)(relation)
    assert_decides(replaced)
    problem = ncdp.family("ft", 5) | ncdp.family("pigeon", 3)
    assert ncdp.prove(problem, rules=replaced, certify=True).certified
    assert ncdp.prove(problem, rules=replaced, trace=True).trace != ncdp.prove(problem, "trvld", trace=True).trace


@pytest.mark.parametrize("name", ["tableau", "otten"])
@pytest.mark.sweep_but_first
def test_a_relation_is_an_engine(name):
    engine = f"ncdp.relations.{name}::valido"
    for formula in random_formulas(52, 60, largest=7, atoms="pqr"):
        assert ncdp.prove(formula, engine).verdict == ("valid" if is_valid(formula) else "not_valid"), formula


def test_a_faulty_relation_is_shrunk():
    def hasty(a):
        return g.kindo(a, g.OR)

    finding = ncdp.shrink("(p & q) | (r & s) | t", [hasty, "table"])
    assert (finding.kind, finding.engine, len(finding.formula.atoms) <= 2) == ("wrong_verdict", "hasty", True)


def test_a_released_campaign_resumes_with_rules_in_memory_of_the_same_names(tmp_path):
    def fuzz(rule, count):
        return ncdp.fuzz([ncdp.engine("trvld", rules=rule)], seed=1, count=count, jobs=1, shrink_time=0, out=tmp_path)

    fuzz(hopeo, 2)
    stored = tmp_path / "campaign.json"
    content = json.loads(re.sub(r"in memory, \w{16}>", "in memory, 526a9da3a309>", stored.read_text()))
    content["settings"]["has_earlier_hashes"] = True  # as the migration marks it
    stored.write_text(json.dumps(content))
    with pytest.raises(ncdp.InputError, match="differs in its engines"):
        fuzz(pairo, 4)
    with pytest.warns(ncdp.InputWarning, match="by name alone"):
        assert fuzz(hopeo, 4).cases == 4
