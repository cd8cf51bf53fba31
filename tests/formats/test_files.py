import pytest

import ncdp


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("[[a,b],[-a]].", "(a & b) | ~a"),
        ("% a matrix\n[[a,[[b],['C d']]]]", 'a & (b | "C d")'),
        ("[]", "false"),
        ("[[]]", "true"),
        ("[[a,b]|d]", "(a & b) | d"),
        ("fof(1, axiom, a <= b). fof(c, conjecture, (a <~> b) | (a ~| b)).", "(b => a) => ((a <~> b) | ~(a | b))"),
        ("/* c */ cnf(c, axiom, ~ p | 'q' | $false, file('x', y)).", "~p | q | false"),
        ("fof(c, conjecture, ! [X, Y] : ~ (a ~& b)).", "~~(a & b)"),
        ("fof(c, conjecture, a). fof(d, conjecture, b).", "a & b"),
        ("c hi\np cnf 3 2\n1 -2\n3 0 -1 0\n", '("1" | ~"2" | "3") & ~"1"'),
        ("p cnf 1 1\n1 0\n0\n", '"1"'),
        ("p cnf 1 1\n1 0\n%\n0\n", '"1"'),
        ("p cnf 1 2\n1 0\n0\n", '"1" & false'),
        ("p cnf 1 1\n1 0\n0\n1 0", '"1" & false & "1"'),
        ("p cnf 0 0", "true"),
    ],
)
def test_the_content_decides_the_format(text, formula):
    assert str(ncdp.parse(text, lenient=True)) == formula


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[a,b]", "1:2: a matrix holds clauses"),
        ("[[a,b],[c]", "1:1: this '.' is never closed"),
        ("[[a,],[c]]", "1:5: expected a literal"),
        ("fof(a,axiom,a & b | c).", "1:19: TPTP needs brackets"),
        ("fof(a,axiom,a => b => c).", "TPTP needs brackets"),
        ("fof(a,axiom,\n![X]: p(X)).", "2:7: the predicate 'p' is outside"),
        ("fof(a,axiom,a = b).", "equality is outside"),
        ("fof(a,axiom,X).", "X is a variable"),
        ("p cnf 2 1\na 1 0\n1 2 0", "2:1: this is quantified CNF"),
        ("fof(a,goal,p).", "expected a role"),
        ("tff(a,type,p:$i > $o).", "not of the type"),
        ("fof(a,axiom,p). /* ", "never closed"),
        ("include('nowhere.ax').", "neither beside this file"),
        ("p cnf 2 3\n1 0\n2 0", "declares 3 clauses, but the file has 2"),
        ("p cnf 2 1\n1 x 0", "2:3: expected a literal"),
        ("p cnf 99999999999 1\n1 0", "over the limit"),
        ("p cnf 1 1\n1 0\n%\n-1 0", "follows the closing"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.parse(text)


def test_includes(tmp_path, monkeypatch):
    (tmp_path / "Axioms").mkdir()
    (tmp_path / "Problems").mkdir()
    (tmp_path / "Axioms/a.ax").write_text("fof(one,axiom,p). fof(two,axiom,q).")
    (tmp_path / "Problems/near.ax").write_text("fof(three,axiom,r).")
    problem = tmp_path / "Problems/x.p"
    problem.write_text("include('Axioms/a.ax',[two]). include('near.ax'). fof(c,conjecture,p).")
    monkeypatch.setenv("TPTP", str(tmp_path))
    assert str(ncdp.read(problem).formula) == "(q & r) => p"
    (tmp_path / "Problems/near.ax").write_text("include('x.p').")
    with pytest.raises(ncdp.ParseError, match=r"near.ax:1:9: 'x.p' includes itself"):
        ncdp.read(problem)


def test_latin_1_does_harm_only_outside_comments(tmp_path):
    path = tmp_path / "f"
    path.write_bytes(b"% St\xe5lmarck\np")
    assert ncdp.read(path).formula is ncdp.atom("p")
    path.write_bytes(b"St\xe5lmarck")
    with pytest.raises(ncdp.ParseError, match="1:3: a byte that is not UTF-8"):
        ncdp.read(path)


def test_dimacs_warns_of_wrong_counts_and_models_name_declared_variables(tmp_path):
    path = tmp_path / "f.cnf"
    path.write_text("p cnf 2 1\n3 0\n1 0")
    result = ncdp.sat(path)
    assert result.model == {"1": True, "2": False, "3": True}
    assert len(result.warnings) == 2
