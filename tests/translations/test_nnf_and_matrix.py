import pytest

import ncdp
from ncdp_translations.formula import is_literal, subformulas
from ncdp_translations.nnf import pure_literals, push_negations
from support import equivalent, random_formulas


def test_nnf_is_equivalent_and_alternates():
    for formula in random_formulas(2, 200):
        form = ncdp.translate(formula, "nnf").formula
        assert equivalent(form, formula)
        for node in subformulas(form):
            assert is_literal(node) or node.op in ("and", "or") or (node is form and not node.args)
            assert all(operand.op != node.op for operand in node.args)


def test_a_matrix_reads_back_as_the_normal_form():
    for formula in random_formulas(3, 200):
        assert ncdp.parse(ncdp.translate(formula, "matrix").text()) is ncdp.translate(formula, "nnf").formula


@pytest.mark.parametrize(
    ("formula", "matrix"),
    [
        ("(a & (a => (b & ~b))) | (c & d) => c & d", "[[[[-a],[a,[[-b],[b]]]],[[-c],[-d]]],[c,d]]"),
        ("a", "[[a]]"),
        ("~(a & b)", "[[-a],[-b]]"),
        ("~(a | b)", "[[-a,-b]]"),
        ("~(a => b)", "[[a,-b]]"),
        ("a <=> b", "[[[[-a],[b]],[[-b],[a]]]]"),
        ("a | a", "[[a],[a]]"),
        ("true", "[[]]"),
        ("false & a", "[]"),
        ('A | "it\'s"', "[['A'],['it\\'s']]"),
    ],
)
def test_matrices(formula, matrix):
    assert ncdp.translate(formula, "matrix").text() == matrix


def test_a_chain_of_equivalences_is_a_small_graph_and_too_large_a_matrix():
    assert len(subformulas(push_negations(ncdp.family("ft", 100)))) < 1500
    with pytest.raises(ncdp.TooLargeError, match="the matrix would have about"):
        ncdp.translate(ncdp.family("ft", 100), "matrix")


def test_pure_literals():
    assert pure_literals(ncdp.parse("(a => b) & (c <=> d) & ~~e & (f | ~f)")) == {"a": True, "b": False, "e": False}
