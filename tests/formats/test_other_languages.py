"""Text in another language has that language's precedence."""

import inspect
import random
import warnings

import pytest

import ncdp
from support import assignments, equivalent, random_formulas, run, value


def python_expression(rng, size):
    """Without brackets, mostly. `~` and `>>` are left out, since on `bool` they are not SymPy's."""
    if size == 1:
        text = rng.choice(["p", "q", "r", "p", "q", "r", "True", "0"])
    else:
        left = rng.randint(1, size - 1)
        sign = rng.choice(["and", "or", "&", "|", "^", "==", "!=", "<=", ">=", "<", "and", "or", "&", "|"])
        text = f"{python_expression(rng, left)} {sign} {python_expression(rng, size - left)}"
    text = f"not {text}" if rng.random() < 0.2 else text
    return f"({text})" if rng.random() < 0.25 else text


def python_cases(seed, count):
    rng = random.Random(seed)
    for text in (python_expression(rng, rng.randint(1, 6)) for _ in range(count)):
        try:
            code = compile(text, "case", "eval")
        except SyntaxError:
            continue
        yield text, [bool(eval(code, {}, model)) for model in assignments("pqr")]


def column(formula):
    return [bool(value(formula, model)) for model in assignments("pqr")]


def test_python_notation_agrees_with_eval():
    cases = list(python_cases(1, 3000))
    assert len(cases) > 1500
    for text, expected in cases:
        assert column(ncdp.parse(text, notation="python", strict=True)) == expected, text


def test_without_the_flag_python_is_read_rightly_or_doubted():
    outcomes = set()
    for text, expected in python_cases(2, 2000):
        try:
            assert column(ncdp.parse(text, strict=True)) == expected, text
            outcomes.add("right")
        except ncdp.InputError as error:
            outcomes.add("doubted" if "--notation python" in str(error) else "refused")
    assert outcomes == {"right", "doubted", "refused"}


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("not p | p", "~(p | p)"),
        ("not (p or q) >= p", "~(p => (p | q))"),
        ("p ^ p and q", "(p <~> p) & q"),
        ("~p >> q & r", "(~p => q) & r"),
        ("a | b | (c | d)", "a | b | (c | d)"),
        ("(a | b) | c", "(a | b) | c"),
        ("p if c else q", "(c => p) & (~c => q)"),
        ("Or(m[1, 2], Symbol('a b'), false)", '"m[1,2]" | "a b" | false'),
    ],
)
def test_python(text, meant):
    assert str(ncdp.parse(text, notation="python")) == meant


def test_python_is_never_evaluated_and_never_read_as_infix(tmp_path):
    with pytest.raises(ncdp.ParseError):
        ncdp.parse(f"open({str(tmp_path / 'made')!r}, 'w')", notation="python")
    assert not list(tmp_path.iterdir())
    with pytest.raises(ncdp.ParseError, match="too deeply"):
        ncdp.parse(" | ".join(f"x{n}" for n in range(90_000)), notation="python")
    with pytest.raises(ncdp.ParseError, match="leave out --notation python"):
        ncdp.parse("not p | p -> q", notation="python")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("Lemma l : p -> q <-> q.", "p => (q <=> q)"),
        ("(* why not *) Corollary c : p <-> q -> p.", "(p <=> q) => p"),
        ("theorem t : p → q ↔ q := sorry", "(p => q) <=> q"),
        ("theorem t (p : Prop) : p ≠ ¬p ∨ p", "(p <~> ~p) | p"),
        ("example (p q : Prop) : p != q ∧ p → q", "((p <~> q) & p) => q"),
        ("theorem t (true : Prop) : true", '"true"'),
        ("theorem t (or v : Prop) (h : True) (True : Prop) : or → v ∨ True", 'true => ("or" => (v | "True"))'),
        ("p ∧ q ≢ p ∨ q", "(p & q) <~> (p | q)"),
        (r"\boxed{\mbox{\itshape it rains\/} \to p}", '"it rains" => p'),
        (r"P -> Q, P :|-: Q /\ P", "((P => Q) & P) => (Q & P)"),
    ],
)
def test_readings_without_a_doubt(text, meant):
    assert str(ncdp.parse(text, strict=True)) == meant


def test_sympys_pretty_printer_and_latex():
    sympy = pytest.importorskip("sympy")
    with pytest.warns(ncdp.InputWarning, match="binding tightly"):
        assert str(ncdp.parse("q ⇎ r ∧ ¬q ∧ ¬r", lenient=True)) == "(q <~> r) & ~q & ~r"
    rng, read = random.Random(3), 0
    for formula in random_formulas(3, 200, largest=4, atoms="pqr"):
        if not {"implies", "xor"} & set(formula.fold(lambda node, parts: sum(parts, [node.op]))):
            one, other = rng.sample([ncdp.atom(name) for name in "pqr"], 2)
            formula = rng.choice([formula & ~one.iff(other), ~one.iff(other) | formula])
            term = ncdp.to_sympy(formula)
            for text in (sympy.pretty(term, use_unicode=True, wrap_line=False), sympy.latex(term)):
                assert equivalent(ncdp.parse(text, lenient=True), formula), text
                read += 1
    assert read > 100


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("tff(t, type, p: $o). tff(c, conjecture, ~ ~ a = b).", "equality is outside"),
        ("Lemma a : p -> p.\nProof. auto. Qed.\nLemma b : p.", "3:1: this is a second statement"),
        ("p → q ⇎ q → p", "add brackets"),
        (r"P \/ Q /\ R :|-: P", "add brackets"),
        (r"A \cdot B", "--notation algebra"),
        ("p gcnf 2 2 1\n{0} 1 0\n{1} 2 0", "group CNF"),
        ("p inccnf\n1 2 0\na 1 0\n", "iCNF"),
        ("p pcnf 2 1 1\nvp 1 0\n1 2 0", "projected CNF"),
        ("p cnf 2 1\nw 1 0.3\n1 2 0", "weight"),
        (r"{\rtf1\ansi p}", "rich text"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ncdp.ParseError, match=cause):
        ncdp.parse(text)


def test_parse_doubts_whatever_changes_the_meaning():
    chain = "p ≡ q ≡ r"
    assert "chain" in run("count", chain).stderr
    with pytest.raises(ncdp.InputError, match="chain"):
        ncdp.parse(chain)
    for function in (lambda text: ncdp.translate(text, "nnf"), ncdp.form_sizes, ncdp.successors):
        with pytest.raises(ncdp.InputError, match="chain"):
            function(chain)


def test_every_function_that_takes_text_takes_its_notation(tmp_path):
    for function in (getattr(ncdp, name) for name in ncdp.__all__):
        parameters = inspect.signature(function).parameters if inspect.isfunction(function) else {}
        if {"input", "inputs", "text", "a", "specialization"} & set(parameters):
            assert "notation" in parameters or "limits" in parameters, function
    python, text = {"notation": "python"}, "not p | p"
    (path := tmp_path / "input").write_text(text)
    with warnings.catch_warnings(action="error", category=ncdp.InputWarning):
        assert ncdp.prove(text, "table", **python).verdict == ncdp.prove(path, "table", **python).verdict == "not_valid"
        assert ncdp.count("not p & q", **python) == 3
        assert ncdp.equiv(text, "not p", "table", **python)
        assert ncdp.experiment([text], "table,dpll", **python).rows[0]["verdict"] == "not_valid"
        assert str(ncdp.translate(text, None, **python).formula) == "~(p | p)"
        assert ncdp.explain(text, "table", **python).verdict == "not_valid"
        assert ncdp.core("p and not p | p", "table", **python).core == (1, 2)
        assert ncdp.fuzz("table", inputs=[text], count=1, jobs=1, **python).valid == 0
