import random
import re

import pytest

import ncdp
from ncdp.formats.choosing import _read_pasted
from ncdp.formats.infix import infix_formula
from ncdp.formats.source import NOTATIONS, Source
from ncdp_translations.latex import math
from support import SHARED, equivalent, json_lines, needs_shared, random_formulas, run

READINGS = {
    r"\[ \neg(\phi_1 \wedge \psi') \iff \neg\phi_{1} \]": "~(φ_1 & ψ') <=> ~φ_1",
    r"$\text{rain} \;\text{ and }\; \overline{p \lor q} \Longrightarrow \bot$": "(rain & ~(p | q)) => false",
    r"\left( p_{i,j} \right) \uparrow \mathit{q}": '~("p_i,j" & q)',
    r"\phi \land \varphi": "φ & ϕ",
    r"\{p, p \to q\} \vDash q": "(p & (p => q)) => q",
    "P -> Q\nP\n∴ Q": "((P => Q) & P) => Q",
    "p nand q -> r NOR nand": "~(p & q) => ~(r | nand)",
    "(p <= q) == (not p or q)": "(p => q) <=> (~p | q)",
    "p & q != q | p": "(p & q) <~> (q | p)",
    "Xor(a, b) ^ ITE(c, d, e)": "(a <~> b) <~> ((c => d) & (~c => e))",
    "Equivalent(a, b, c) | Nor(a, b)": "((a <=> b) & (b <=> c)) | ~(a | b)",
    "OneHot(x[0], x[1, 2])": '("x[0]" | "x[1,2]") & ~("x[0]" & "x[1,2]")',
    "∀ p q : Prop, p ↔ q → p": "p <=> (q => p)",
    "forall A B : Prop, A <-> B -> B <-> A.": "(A <=> B) => (B <=> A)",
    "theorem t (p q : Prop) (h : p → q) (hp : p) : q := by\n exact h hp": "((p => q) & p) => q",
    "Lemma t : forall (P Q : Prop), P /\\ Q -> P.\nProof. tauto. Qed.": "(P & Q) => P",
    "?- prove((p , q => p)).": "(p & q) => p",
    "dp([[a,b],[-a]]).": "(a & b) | ~a",
}


@pytest.mark.parametrize("text", READINGS)
def test_readings(text):
    assert str(ncdp.parse(text)) == READINGS[text]


@pytest.mark.parametrize(
    ("notation", "text", "meant"),
    [
        ("algebra", "A'B + C", "(~A & B) | C"),
        ("algebra", "(A+B)'C = Ā·x1 + 0", "(~(A | B) & C) <=> ((~A & x1) | false)"),
        ("textbook", '(PvQ) ^ ~R -> T v "F"', "((P | Q) & ~R) => (true | F)"),
        ("python", "p ^ q <= p", "(p <~> q) => p"),
    ],
)
def test_notations(notation, text, meant):
    assert str(ncdp.parse(text, notation=notation)) == meant


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p ^ q", "--notation textbook"),
        ("A + B", "--notation algebra"),
        ("p nand q nand r", "add brackets"),
        ("p and q == q and p", "add brackets"),
        ("p & q >> p", "add brackets"),
        ("Implies(p)", "takes 2 arguments"),
        ("prove(a) & (b)", "takes arguments"),
        ("∀ x : Nat, x", "over Prop"),
        ("∀ p : Prop, p → ∀ q : Prop, q", "quantifiers"),
        ("∀ (p : Prop) (h : p) (p : Prop), p", "bound twice"),
        ("module m(a, z);\nendmodule", "Verilog.*ABC"),
        (".i 2\n.o 1\n11 1\n", "PLA.*ABC"),
        ("#QCIR-G14\nexists(1)\noutput(2)\n2 = and(1)", "QCIR"),
        ("p wcnf 1 1 2\n2 1 0", "weighted CNF"),
        ("h 1 2 0\n3 -1 0", "weighted CNF"),
        ("p cnf 1 1\na 1 0\n1 0", "QDIMACS"),
        ("□p → p", "modal"),
        ("[]p -> <>p", "modal"),
    ],
)
def test_refusals_name_the_way_on(text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.parse(text)


@needs_shared
def test_the_shared_rows():
    for row in (SHARED / "pasted.tsv").read_text().splitlines()[1:]:
        question, text, answer, _ = row.split("\t")
        ask = ncdp.prove if question == "valid" else ncdp.sat
        assert bool(ask(re.sub(r"\\n(?!eg)", "\n", text), "table")) == (answer == "yes"), row


def test_what_others_print_reads_back():
    sympy = pytest.importorskip("sympy")
    for formula in random_formulas(8, 80, atoms=["p", "q", "r"]):
        term = ncdp.to_sympy(formula)
        assert ncdp.parse(f"${math(formula, None)}$") is formula
        assert equivalent(ncdp.parse(str(term), notation="python"), formula)
        assert equivalent(ncdp.parse(sympy.srepr(term)), formula)
        assert _read_pasted(Source(str(formula), "f")).formula is formula


@pytest.mark.parametrize("notation", [None, *NOTATIONS])
@pytest.mark.sweep_but_first
def test_damaged_text_gives_a_formula_or_a_located_error_and_plain_text_keeps_its_reading(notation):
    rng, outcomes = random.Random(str(notation)), set()
    samples = [re.findall(r"\\?\w+|\W", text) for text in (*READINGS, "(A+B)'C + 1", "p & ~(q -> r), s |- p")]
    for _ in range(2500):
        tokens = list(rng.choice(samples))
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(tokens) + 1)
            tokens[place : place + rng.choice((0, 1, 2, 8))] = rng.choices(rng.choice(samples), k=rng.randint(0, 2))
        text = "".join(tokens)
        try:
            formula = ncdp.parse(text, "infix", notation=notation, lenient=True)
        except ncdp.ParseError as error:
            assert 1 <= error.line <= text.count("\n") + 1
            outcomes.add("error")
            continue
        try:
            assert notation or infix_formula(Source(text, "f").composed()) is formula
        except ncdp.ParseError:
            outcomes.add("pasted")
    assert outcomes == ({"error"} if notation else {"error", "pasted"})


def test_one_formula_a_line(tmp_path):
    (path := tmp_path / "exercises.txt").write_text("# week 1\np ^ q -> p\n\np v\nT\n")
    process = run("prove", path, "--lines", "--notation", "textbook", "--json")
    assert [line["verdict"] for line in json_lines(process)] == ["valid", "error", "valid"]
    assert (process.returncode, "exercises.txt:4:4:" in process.stderr) == (2, True)
    assert "no such file" in run("count", "absent.txt", "--lines").stderr
    assert run("count", "a | b\na & b", "--lines").stdout == "a | b: 3\na & b: 1\n"
