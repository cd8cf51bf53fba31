import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import ncdp
from support import random_formulas

SPELLINGS = {
    "~p": r"~ ! - ¬ not NOT \neg \lnot −",
    "p & q": r"& && ∧ /\ and And \land \wedge ,",
    "p <~> q": "<~> ⊕ xor XOR",
    "p | q": r"| || ∨ \/ or \lor \vee ; v",
    "p => q": r"=> -> ==> → ⇒ ⊃ implies \to \rightarrow \Rightarrow |- ⊢ ⊨ −>",
    "q => p": "<= <- ←",
    "p <=> q": r"<=> <-> ↔ ⇔ ≡ iff \leftrightarrow \Leftrightarrow",
}


@pytest.mark.parametrize("meaning", SPELLINGS)
def test_spellings(meaning):
    for sign in SPELLINGS[meaning].split():
        assert str(ncdp.parse(f"{sign} p" if meaning == "~p" else f"p {sign} q", lenient=True)) == meaning


@pytest.mark.parametrize(
    ("text", "bracketed"),
    [
        ("~a & b xor c | d -> e <-> f", "((((~a & b) <~> c) | d) => e) <=> f"),
        ("a <-> b -> c | d xor e & ~f", "a <=> (b => (c | (d <~> (e & ~f))))"),
        ("a -> b -> c", "a => (b => c)"),
        ("a <-> b <-> c", "a <=> (b <=> c)"),
        ("a | b, c |- d", "((a | b) & c) => d"),
        ("(a, b) | c ⊢ d", "((a & b) | c) => d"),
        ("|-a", "a"),
        ("a, b |-", "(a & b) => false"),
        ("(a|-b)", "a | ~b"),
        ("v v v", "v | v"),
        ("⊤ & $true & 1 & True | ⊥ | $false | 0", "(true & true & true & true) | false | false | false"),
        ("p % one\n| q. # two", "p | q"),
        ("[p | q] & {r}", "(p | q) & r"),
        ("[p | q]", "p | q"),
        ("P | p | p' | p₁ | 雨 | T | F", "P | p | p' | p₁ | 雨 | T | F"),
        ("वर्षा", '"वर्षा"'),
        ("'and' & \"a b\" & “c” & 'it''s'", '"and" & "a b" & c & "it\'s"'),
        ("e\u0301 & é", "é & é"),
        ("--p", "~~p"),
    ],
)
def test_reading(text, bracketed):
    assert str(ncdp.parse(text, lenient=True)) == bracketed


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("p ^ q", 1, 3, "and in some books and xor in code"),
        ("p &", 1, 4, "expected a formula, found the end"),
        ("p &\r\n (q | r", 2, 2, "never closed"),
        ("p)", 1, 2, "closes no bracket"),
        ("(p]", 1, 3, r"expected '\)'"),
        ("p q", 1, 3, "expected a connective"),
        ("p\n-q", 2, 1, "a second formula"),
        ("p. q", 1, 2, "follows the final"),
        ("p|-q", 1, 2, "turnstile or 'or not'"),
        ("p |- q, r", 1, 7, "comma after the turnstile"),
        ("p |- q |- r", 1, 8, "one turnstile"),
        ("p <- q -> r", 1, 8, "needs brackets"),
        ("f(x)", 1, 2, "takes arguments"),
        ("7 | p", 1, 1, "needs quotes"),
        ("p & 'q", 1, 5, "not closed"),
        ("% nothing", 1, 1, "no formula"),
        ("[[a & b],[c]]", 1, 9, "suggests a list"),
    ],
)
def test_errors_name_place_and_cause(text, line, column, cause):
    with pytest.raises(ncdp.ParseError, match=cause) as caught:
        ncdp.parse(text)
    assert (caught.value.line, caught.value.column) == (line, column)


def test_the_caret_is_under_the_fault():
    with pytest.raises(ncdp.ParseError) as caught:
        ncdp.parse("p & & q")
    assert str(caught.value).splitlines()[1:] == ["  p & & q", "      ^"]


def test_what_is_written_reads_back():
    for formula in random_formulas(4, 300, atoms=["p", "v", "not", "7", 'a"\\b', "%", "Ω", "p'"]):
        assert ncdp.parse(str(formula), lenient=True) is formula


PIECES = [*"pqv()[],.|&~-01'\"%\n ", "|-", "->", "<-", "<=>", "fof(a,axiom,", ").", "p cnf 2 1\n", "![X]:", "/*"]


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12), st.sampled_from([None, "infix", "matrix", "tptp", "dimacs"]))
@pytest.mark.sweep
def test_any_text_gives_a_formula_or_a_located_error(pieces, format):
    text = "".join(pieces)
    try:
        formula = ncdp.parse(text, format, lenient=True)
    except ncdp.ParseError as error:
        assert 1 <= error.line <= text.count("\n") + 1
    else:
        assert ncdp.parse(str(formula), lenient=True) is formula
