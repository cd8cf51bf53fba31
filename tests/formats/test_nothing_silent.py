"""Readers hide no refusal, merge no names, and take linear time."""

import gzip
import unicodedata

import pytest

import ncdp
from ncdp_translations.formula import iff
from ncdp_translations.notation import with_sharing
from support import json_lines, random_formulas, run

COMPOSED, DECOMPOSED = "\u00e9", "e\u0301"


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize("trailer", ["\n%\n0\n", "\n%\n0\n\n0\nc end\n", " %\n0\n", "\n% 0\n", "\n%\n"])
def test_satlibs_trailer_is_never_a_clause(trailer, tmp_path):
    path = saved(tmp_path, "short.cnf", "p cnf 2 2\n1 2 0" + trailer)
    with pytest.raises(ncdp.ParseError, match="declares 2 clauses, but the file has 1"):
        ncdp.read(path)
    assert ncdp.sat(ncdp.read(path, lenient=True), certify=True).verdict == "sat"


@pytest.mark.parametrize(
    ("text", "verdict", "warning"),
    [
        ("p cnf 1 1\n1 0\n0\n", "sat", "A lone 0"),
        ("p cnf 1 1\n1 0\n%\n0\n", "sat", None),
        ("p cnf 1 2\n1 0\n0\n", "unsat", None),
        ("p cnf 1 2\n1 0\n0\n%\n0\n", "unsat", None),
        ("p cnf 1 2\n1 0\n% a remark\n-1 0\n", "unsat", "some solvers stop"),
    ],
)
def test_dimacs_is_refused_where_solvers_differ(text, verdict, warning):
    assert (run("sat", text).returncode == 2) == bool(warning)
    result = ncdp.sat(text, "table", lenient=True)
    assert result.verdict == verdict
    assert [warning in found for found in result.warnings] == ([True] if warning else [])


def test_no_refusal_is_hidden_by_another_reader(tmp_path):
    quantified = saved(tmp_path, "a.boole", "#a\na\n")
    with pytest.raises(ncdp.ParseError, match="quantifiers"):
        ncdp.read(quantified)
    assert "quantifiers" in run("fuzz", quantified).stderr
    for name, text, refusal in [
        ("b.boole", "a => a", "limboole refuses line 1, column 3"),
        ("c.cnf", "-1", "dimacs refuses line 1"),
        ("d.smt2", "(a & b)", "smtlib refuses line 1"),
        ("e.txt", "true | x[1]", "'true' is one atom, since infix refuses"),
    ]:
        assert refusal in ncdp.read(saved(tmp_path, name, text), lenient=True).warnings[0]
    assert "lines.txt:3:4: expected a formula" in run("fuzz", saved(tmp_path, "lines.txt", "p\nq\nr &\n")).stderr


@pytest.mark.parametrize(
    "template",
    [
        "(declare-const |{0}| Bool)(declare-const |{1}| Bool)(assert (and |{0}| (not |{1}|)))(check-sat)",
        "fof(f, axiom, '{0}' & ~ '{1}').",
        "INPUT({0})\nINPUT({1})\nOUTPUT(z)\nn = not({1})\nz = and({0}, n)",
        "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni0 {0}\ni1 {1}",
    ],
)
@pytest.mark.parametrize("names", [(COMPOSED, DECOMPOSED), ("\u212a", "K")], ids=["accent", "kelvin"])
def test_other_peoples_formats_keep_two_spellings_apart(template, names):
    result = ncdp.sat(template.format(*names), "table", lenient=True)
    assert result.model == {names[0]: True, names[1]: False}
    assert "look alike" in result.warnings[0]


def test_a_symbol_is_not_declared_by_its_other_spelling():
    with pytest.raises(ncdp.ParseError, match="is not declared"):
        ncdp.parse(f"(declare-const |{COMPOSED}| Bool)(assert |{DECOMPOSED}|)")


ODD_NAMES = [COMPOSED, DECOMPOSED, "a\x1b[2K", "\u202eevil", "\\u001b", "tab\tbed", "\0", "s1", "a1"]


@pytest.mark.parametrize("output", ["infix", "matrix", "tptp", "smtlib"])
def test_any_name_is_written_harmlessly_and_reads_back(output):
    for formula in random_formulas(13, 60, largest=6, atoms=ODD_NAMES):
        translation = ncdp.translate(formula, "matrix" if output == "matrix" else None)
        text = translation.text(output.replace("matrix", "infix"))
        assert all(unicodedata.category(char)[0] != "C" for char in text.replace("\n", ""))
        assert ncdp.equiv(ncdp.parse(text, lenient=True), formula, "table")


def test_definitions_keep_sharing():
    assert str(ncdp.parse("s := p & q. t := ~s. s, t |- r.")) == "((p & q) & ~(p & q)) => r"
    formula = ncdp.atom("s1")
    for _ in range(200):
        formula = iff(formula, ~formula | ncdp.atom("q"))
    assert len(with_sharing(formula)) < 8_000
    assert ncdp.parse(with_sharing(formula)) is formula
    assert with_sharing(ncdp.parse("(p & q) | ~(p & q)")) == "(p & q) | ~(p & q)"
    for text, cause in [("s := s. s", "in use"), ("s := p. s := q. s", "in use"), ("s := p", "must follow")]:
        with pytest.raises(ncdp.ParseError, match=cause):
            ncdp.parse(text)


MANY = 300_000
ONCE_QUADRATIC = {
    "TPTP comments": ("fof(a, axiom, p). " + "/* " * MANY, 2),
    "TPTP quotes": ("fof(a, axiom, p). " + "“" * MANY, 2),
    "matrix comments": ("[[a],[b]] " + "/* " * MANY, 2),
    "SMT-LIB quotes": ("(set-logic ALL)" + "“ " * MANY, 2),
    "combining marks": ("p" + "\u0301\u0316" * MANY, 0),
    "AIGER spaces": ("aag 1 1 0 1 0\n2\n2\ni0" + " " * MANY, 2),
    "bench spaces": ("INPUT(a)\nz = AND(" + " " * MANY, 2),
    "includes": ("include('axioms').\n" * 20_000, 0),
}


@pytest.mark.parametrize("shape", ONCE_QUADRATIC)
@pytest.mark.sweep
def test_no_shape_is_quadratic(shape, tmp_path):
    """Each would need many minutes, so it would reach the limit."""
    text, status = ONCE_QUADRATIC[shape]
    saved(tmp_path, "axioms", "".join(f"fof(a{n}, axiom, p{n}).\n" for n in range(10_000)))
    process = run("sat", saved(tmp_path, "input", text), "--engine", "cdcl", "--memory", "500")
    assert process.returncode == status, process.stderr[:200]


@pytest.mark.sweep
def test_obdd_on_a_long_disjunction():
    atoms = [ncdp.atom(f"x{n}") for n in range(100_000)]
    assert ncdp.prove(" | ".join(map(str, atoms)), "obdd", memory=400).stats["models"] == "about 10^30102"
    chain = atoms[0]
    for atom in atoms[1:20_000]:
        chain |= atom
    assert ncdp.sat(~chain, "obdd", memory=400).stats["models"] == 1


@pytest.mark.parametrize(("limit", "cause"), [({"timeout": 0.5}, "timeout"), ({"memory": 150}, "memory")])
@pytest.mark.sweep_but_first
def test_reading_obeys_the_limits(limit, cause, tmp_path):
    bomb = tmp_path / "bomb.gz"
    bomb.write_bytes(gzip.compress(b"~" * 19_000_000 + b"p"))
    result = ncdp.prove(bomb, **limit)
    assert (result.verdict, result.cause, "reading" in result.reason) == ("unknown", cause, True)


@pytest.mark.sweep
def test_every_command_reads_under_its_limits(tmp_path):
    bomb = tmp_path / "bomb.gz"
    bomb.write_bytes(gzip.compress(b"~" * 19_000_000 + b"p"))
    including = saved(tmp_path, "small.p", "include('bomb.gz').")
    process = run("prove", bomb, including, "p | ~p", "--timeout", "0.3", "--json")
    assert [line["verdict"] for line in json_lines(process)] == ["unknown", "unknown", "valid"]
    for words in (["compare"], ["equiv", "p"], ["translate"], ["draw"], ["shrink"], ["check", including]):
        assert run(*words, bomb, "--timeout", "0.3").returncode == 3, words


def test_a_proofs_line_is_bounded(tmp_path):
    with pytest.raises(ncdp.InputError, match="no ncdp-proof"):
        ncdp.check("/dev/zero", "p")
    header = '{"format": "ncdp-proof", "version": 1, "claim": "valid"}\n'
    found = ncdp.check(saved(tmp_path, "long.proof", header + '["and", [' + "1," * 10**7 + "1]]\n"), "p")
    assert (found.good, found.line, "longer than" in found.reason) == (False, 2, True)
