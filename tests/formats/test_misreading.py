"""Text with two readings is refused where that matters, ordinary text is answered, and advice does not mislead."""

import csv
import warnings

import pytest

import ncdp
from ncdp import relations
from ncdp.formats.problem import details
from ncdp.formats.reading import read_text
from ncdp.study.papers.tables import FAMILIES, TRANSLATED
from support import SHARED, needs_shared, random_formulas, run


def asked(question, text, **options):
    return (ncdp.prove if question == "valid" else ncdp.sat)(text, "table", **options)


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
    ("valid", "p ->\n-- q ->\nq", "p => (~~q => q)", "starts a comment"),
    ("valid", r"p \to~p", "p => ~p", "LaTeX"),
]


@pytest.mark.parametrize(("question", "text", "reading", "cause"), MISREAD)
def test_a_refusal_gives_both_readings_and_the_remedy(question, text, reading, cause):
    with pytest.raises(ncdp.InputError) as caught:
        asked(question, text)
    _, first, second, remedy, _ = str(caught.value).split("\n")
    assert (first.startswith(f"  first:   {reading}  ("), second.startswith("  second:"), cause in remedy) == (
        True,
    ) * 3
    process = run("prove" if question == "valid" else "sat", text)
    assert (process.returncode, process.stdout, cause in process.stderr) == (2, "", True)
    (warning,) = asked(question, text, lenient=True).warnings
    assert f"read as {reading}  (" in warning


@pytest.mark.parametrize(
    "text",
    [
        *("p -> q <-> ~q -> ~p", "(a, b) => a", "(F -> G) & F -> G", "a, b => a", "p ; ~p", "p -> q -> p"),
        *("((p ; q) , ~p) => q", "p, p -> q |- q", "(s <-> a <-> b) -> s", "p & p' -> p", "p | q # note", '"T" | p'),
        *("[[a],[-a]]", "cover -> c", "rain -> a", "'rain or snow' -> rain", "α -> a", "p -> q <=> ~p | q"),
        *("rain & rainy -> rain", "p | ~p | T", "p & T"),
    ],
)
def test_ordinary_input_is_answered_in_silence(text):
    assert asked("valid", text).warnings == ()


def test_what_ncdp_writes_is_not_doubted():
    members = [ncdp.family(name, 4) for name in FAMILIES] + [ncdp.family(*name.split()) for name in TRANSLATED]
    for formula in (*random_formulas(12, 300), *members):
        assert ncdp.parse(str(formula)) is formula
    assert all(details(read_text(str(formula))).doubts == () for formula in random_formulas(12, 300))


@pytest.mark.parametrize(
    ("ask", "refused", "answered"),
    [
        (ncdp.sat, "p & F", "p | T"),
        (ncdp.parse, "p | T", "p | ~p | T"),
        (ncdp.count, "p | ~p | T", "p ≡ q"),
        (ncdp.simplify, "p & T", "p | ~p | T"),
        (ncdp.core, "T, p |- T", "T, p |- q"),
        (lambda text: ncdp.equiv(text, "p"), "p & T", "q & T"),
        (lambda text: ncdp.equiv(text, "T"), "true", "T & T"),
        (lambda text: ncdp.prove(text, logic="intuitionistic"), "F -> p", "p -> ((p -> F) -> F)"),
        (relations.term, "p | T", "p | ~p | T"),
    ],
)
def test_a_refusal_depends_on_what_is_asked(ask, refused, answered):
    with pytest.raises(ncdp.InputError, match="two readings"):
        ask(refused)
    with warnings.catch_warnings(action="error"):
        ask(answered)


def test_readings_with_many_atoms_are_compared_too():
    wide = " | ".join(f"x{n}" for n in range(30))
    assert ncdp.prove(f"{wide} | ~x1 | T", "cdcl").warnings == ()
    assert run("prove", f"{wide} | T").returncode == 2


@needs_shared
def test_every_misread_row_is_refused():
    with (SHARED / "misread.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    assert len(rows) >= 15
    for row in rows:
        with pytest.raises(ncdp.InputError, match="two readings"):
            asked(row["question"], row["input"])
        assert run("prove" if row["question"] == "valid" else "sat", row["input"]).returncode == 2


@pytest.mark.parametrize(
    "command",
    [
        *("prove", "compare", "explain", "equiv true", "models", "count", "table", "simplify", "translate"),
        *("draw", "shrink", "fuzz --count 1", "rules ablate", "rules discover --size 2"),
    ],
)
def test_every_command_passes_the_gate(command):
    process = run(*command.split(), "p | T")
    assert (process.returncode, "two readings" in process.stderr) == (2, True)
    process = run(*command.split(), "p | T", "--lenient")
    assert (process.returncode in (0, 1), "warning: " in process.stderr) == (True, True), process.stderr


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


def test_minus_h_is_a_formula_only_after_two_dashes():
    assert run("prove", "-h").stdout.startswith("Usage:")
    assert run("prove", "--", "-h").stdout.startswith("not valid")
