"""Each translation keeps what it claims, and the lecture's examples come out as printed."""

import itertools

import pytest

import ncdp
from ncdp_translations.clausal.distribution import cnf, predicted_size, six_steps
from ncdp_translations.clausal.optimized import rename_subformulas, simplify
from ncdp_translations.clausal.triplets import triplets
from ncdp_translations.formula import subformulas
from support import all_formulas, assignments, equivalent, random_formulas, value, z3_models

SAMPLE = [*all_formulas(3), *random_formulas(21, 150, largest=7, atoms=["p", "d1", "b1", "d_2"])]


def clause_set(formula):
    parts = formula.args if formula.op == "and" else [formula]
    return {frozenset(map(str, part.args if part.op == "or" else [part])) for part in parts}


@pytest.mark.parametrize(("form", "outer", "inner"), [("cnf", "and", "or"), ("dnf", "or", "and")])
def test_cnf_and_dnf_are_equivalent_and_flat(form, outer, inner):
    for formula in SAMPLE:
        if predicted_size(formula if form == "cnf" else ~formula).clauses < 5000:
            result = ncdp.translate(formula, form).formula
            assert equivalent(formula, result)
            for node in subformulas(result):
                assert node.op in (outer, inner, "atom", "not", "true", "false")
                assert node.op != "not" or node.args[0].op == "atom"
                assert node.op != outer or node is result
            for _, step in six_steps(formula, conjunctive=form == "cnf"):
                assert step is None or equivalent(formula, step)


@pytest.mark.parametrize("form", ["tseitin", "polarity", "optimized", "triplets"])
@pytest.mark.sweep_but_first
def test_models_map_back_and_every_model_extends(form):
    for formula in SAMPLE:
        translation = ncdp.translate(formula, form)
        assert not set(translation.helpers) & set(formula.atoms)
        wanted = [model for model in assignments(formula.atoms) if value(formula, model)]
        unique = form in ("tseitin", "triplets")
        found = z3_models(translation.formula, formula.atoms + (translation.helpers if unique else ()))
        assert sorted(list(translation.map_back(m).values()) for m in found) == [list(m.values()) for m in wanted]


def test_the_table_of_counts_bounds_the_clauses_and_is_exact_without_repeated_atoms():
    for formula in random_formulas(22, 200, largest=7):
        if predicted_size(formula).fits:
            assert len(cnf(formula).clauses) <= predicted_size(formula).clauses
    for text in ["(a <=> b) <=> (c <=> d)", "~((a & b) <=> c) | (d => e & f)", "(a xor b) => (c | d & e)"]:
        clauses = cnf(ncdp.parse(text)).clauses
        assert predicted_size(ncdp.parse(text)) == (len(clauses), sum(map(len, clauses)))


def test_the_lectures_cnf_examples():
    translation = ncdp.translate("(P | Q) <=> R", "cnf", trace=True)
    assert [step.text for step in translation.trace[1:]] == [
        "((P | Q) => R) & (R => (P | Q))",
        "(~(P | Q) | R) & (~R | (P | Q))",
        *["((~P & ~Q) | R) & (~R | (P | Q))"] * 2,
        *["(~P | R) & (~Q | R) & (~R | P | Q)"] * 2,
    ]
    eight = clause_set(ncdp.translate("(P <=> Q) <=> (R <=> S)", "cnf").formula)
    signs = [s for s in itertools.product(("", "~"), repeat=4) if s.count("~") % 2]
    assert eight == {frozenset(map(str.__add__, s, "PQRS")) for s in signs}


def test_the_lectures_tseitin_example():
    printed = ncdp.translate("d2 & (d2 <=> (d1 <=> R)) & (d1 <=> P | Q)", "cnf").formula
    assert clause_set(ncdp.translate("(P | Q) <=> R", "tseitin").formula) == clause_set(printed)


def test_polarity_keeps_one_direction():
    assert ncdp.translate("(a & b) | c", "polarity").text() == "(~d1 | a) & (~d1 | b) & (~d2 | d1 | c) & d2"


@pytest.mark.parametrize(
    ("text", "simple"),
    [
        ("a & (b | a) & true", "a"),
        ("(a | b) & c & (b | d | a)", "(a | b) & c"),
        ("a & b & ~(b & a)", "false"),
        ("(a <=> false) | (true => b) | (c => false)", "~a | b | ~c"),
        ("(a <=> b) | (b <=> a)", "a <=> b"),
    ],
)
def test_simplification(text, simple):
    assert str(simplify(ncdp.parse(text))) == simple


def test_renaming_happens_only_where_the_count_falls():
    assert ncdp.translate("(a & b) | (c & d)", "optimized").helpers == ()
    assert len(ncdp.translate("(a & b & c) | (d & e & f)", "optimized").helpers) == 1
    for formula in map(simplify, random_formulas(23, 200, largest=12)):
        whole, helpers = rename_subformulas(formula, formula.atoms)
        assert predicted_size(whole).clauses <= predicted_size(formula).clauses - len(helpers)
    assert ncdp.form_sizes(ncdp.family("ft", 500))[6].clauses < 8 * 1000


@pytest.mark.parametrize("form", ["cnf", "tseitin", "polarity", "optimized"])
def test_clauses_are_left_alone(form):
    text = "p cnf 9 4\n9 -2 0\n2 -2 2 0\n9 -2 0\n0"
    assert ncdp.translate(text, form).text("dimacs") == text


def test_triplets_without_an_arrow_and_with_a_double_negation():
    assert triplets(ncdp.parse("p")).triplets == triplets(ncdp.parse("~~p")).triplets == [(3, 1, 2)]


def test_a_blow_up_is_refused_with_its_size_and_a_remedy():
    text = " | ".join(f"(x{i} & y{i})" for i in range(40))
    with pytest.raises(ncdp.TooLargeError, match=r"1,099,511,627,776 clauses.*tseitin would fit"):
        ncdp.translate(text, "cnf")
    assert [size.form for size in ncdp.form_sizes(text) if not size.fits] == ["cnf"]


@pytest.mark.parametrize("form", ["cnf", "dnf", "tseitin", "polarity", "optimized", "triplets"])
@pytest.mark.sweep
def test_depth_is_no_limit(form):
    formula = ncdp.parse("".join(f"(p{i} -> " for i in range(5000)) + "q" + ")" * 5000)
    assert "p4999" in ncdp.translate(formula, form).text("smtlib")
