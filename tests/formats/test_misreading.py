"""Text that may mean something else gets one warning, ordinary text gets none, and advice does not mislead."""

import csv

import pytest

import ncdp
from ncdp.formats.problem import details, used_for
from ncdp.formats.reading import read_text
from support import SHARED, needs_shared, random_formulas, run


def warnings_for(question, text):
    return (ncdp.prove if question == "valid" else ncdp.sat)(text, "table").warnings


MISREAD = [
    ("valid", "p → q ⇒ q → p", "p => (q => (q => p))", "heavier"),
    ("valid", "p <-> q ==> p -> q", "p <=> (q => (p => q))", "heavier"),
    ("valid", "p ≡ p ≡ p", "p <=> (p <=> p)", "each step"),
    ("sat", "p -> q, p, ~q", "p => (q & p & ~q)", "list of formulas"),
    ("sat", "(p -> q, p, ~q)", "p => (q & p & ~q)", "list of formulas"),
    ("sat", "p; ~p", "p | ~p", "list of formulas"),
    ("valid", "p -> q; p |- q", "(p => (q | p)) => q", "separate premises"),
    ("valid", "p -> q, p => q", "p => ((q & p) => q)", "heavier"),
    ("sat", "[[1, 2], [-1], [-2]]", '("1" & "2") | ~"1" | ~"2"', "DIMACS"),
    ("sat", "[[a], [-a]]", "a | ~a", "--format matrix"),
    ("valid", "[[p] | true]", 'p | "true"', "true and false are atoms"),
    ("sat", "C# & ~C#", "C", "starts a comment"),
    ("valid", "p # ~p", "p", "for xor"),
    ("valid", "#a\na", "a", "quantifier"),
    ("valid", "(p & q) | T", "(p & q) | T", "write true or false"),
    ("sat", "p & bot", "p & bot", "write true or false"),
    ("valid", "_|_ -> p", "(_ | _) => p", "write false"),
    ("sat", "X & X'", "X & X'", "negation"),
    ("valid", "A | Ā", "A | Ā", "negation"),
    ("valid", "p | p\u0305", 'p | "p\u0305"', "negation"),
    ("valid", "(X | X') & T", "(X | X') & T", "negation"),
    ("valid", "~(PvQ) -> ~P", "~PvQ => ~P", "'PvQ' is one atom"),
    ("valid", "notp | p", "notp | p", "'notp' is one atom"),
    ("valid", "AB -> BA", "AB => BA", "'AB' is one atom"),
    ("valid", "AB | A' | B'", "AB | A' | B'", "'AB' is one atom"),
    ("valid", "x1x2 -> x1", "x1x2 => x1", "'x1x2' is one atom"),
    ("valid", "𝑝 ∨ ¬p", "𝑝 | ~p", "U+1D45D"),
    ("valid", "р | ~p", "р | ~p", "CYRILLIC"),
    ("valid", "Α -> A", "Α => A", "GREEK"),
    ("valid", "p₁ -> p1", "p₁ => p1", "SUBSCRIPT"),
    ("valid", '"P ∧ Q ⟶ P"', '"P ∧ Q ⟶ P"', "remove the quotes"),
    ("valid", "(p and q) <= p", "p => (p & q)", "Python"),
    ("valid", r"p \to~p", "p => ~p", "LaTeX"),
]


@pytest.mark.parametrize(("question", "text", "reading", "cause"), MISREAD)
def test_one_warning_gives_the_reading_and_the_remedy(question, text, reading, cause):
    (warning,) = warnings_for(question, text)
    assert f"read as {reading}  (" in warning
    assert cause in warning
    assert str(ncdp.parse(text)) == reading
    with pytest.raises(ncdp.InputError, match="read as"):
        (ncdp.prove if question == "valid" else ncdp.sat)(text, strict=True)


@pytest.mark.parametrize(
    "text",
    [
        *("p -> q <-> ~q -> ~p", "(a, b) => a", "(F -> G) & F -> G", "a, b => a", "p ; ~p", "p -> q -> p"),
        *("((p ; q) , ~p) => q", "p, p -> q |- q", "(s <-> a <-> b) -> s", "p & p' -> p", "p | q # note", '"T" | p'),
        *("[[a],[-a]]", "cover -> c", "rain -> a", "'rain or snow' -> rain", "α -> a", "p -> q <=> ~p | q"),
    ],
)
def test_ordinary_input_gets_no_warning(text):
    assert warnings_for("valid", text) == ()


def test_what_ncdp_writes_gets_no_warning():
    for formula in random_formulas(12, 300):
        assert details(read_text(str(formula))).doubts == ()


def test_a_warning_depends_on_what_is_asked():
    problem = read_text("p | T")
    assert [bool(used_for(problem, use).warnings) for use in ("valid", "sat", "meaning")] == [True, False, True]
    assert ncdp.prove("p -> ((p -> F) -> F)", logic="intuitionistic").warnings
    assert ncdp.equiv("p | T", "true").result.warnings
    with pytest.warns(ncdp.InputWarning, match="not a constant"):
        ncdp.parse("p | T")


def test_a_formula_too_large_to_compare_is_warned_of():
    assert ncdp.prove(" | ".join(f"x{n}" for n in range(30)) + " | ~x1 | T", "cdcl").warnings


@needs_shared
def test_every_misread_row_gets_the_meant_answer_or_a_warning():
    with (SHARED / "misread.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) >= 15
    for row in rows:
        assert len(warnings_for(row["question"], row["input"])) == 1, row


@pytest.mark.parametrize("command", ["prove", "compare", "translate", "draw", "shrink", "fuzz", "rules ablate"])
def test_strict_makes_a_warning_an_error(command):
    process = run(*command.split(), "p | T", "--strict")
    assert (process.returncode, "error: <formula>: read as p | T" in process.stderr) == (2, True)


@pytest.mark.parametrize(
    ("text", "wanted", "unwanted"),
    [
        ("a = b", "(A) <=> (B)", "xor"),
        ("Mux(p, q, r) | p", "between their operands", "quote"),
        ("{p, q} & r", "(A) & (B)", "quote"),
        ("a <> b", "xor", "<=>"),
        ("A + A'", "'~A' for A'", "quote"),
        ("(A | B)'", "~(A)", "quote"),
        ("f(p => p)", "give that formula alone", "quote"),
        ("P(a) | ~P(a)", "quote all of it", "wraps"),
        ("fof(c, conjecture, ? [X] : X).", "quantifier", "quotes"),
    ],
)
def test_advice_leads_to_the_meant_formula(text, wanted, unwanted):
    with pytest.raises(ncdp.ParseError) as caught:
        ncdp.parse(text)
    assert (wanted in caught.value.cause, unwanted in caught.value.cause) == (True, False)


def test_minus_h_is_a_formula_with_a_pointer_to_help():
    process = run("prove", "-h")
    assert (process.stdout.split("\n")[0], "--help" in process.stderr) == ("not valid", True)
    assert run("prove", "--", "-h").stderr == ""
