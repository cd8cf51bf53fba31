import random
from itertools import pairwise

import pytest

import ncdp
from support import assignments, equivalent, json_lines, random_formulas, run, value

DECLARATIONS = "(declare-const a Bool)(declare-fun b () Bool)(declare-const |c| Bool)"
MACRO = "(define-fun m ((a Bool) (x Bool)) Bool (and a (not x) (or x b)))(define-const k Bool (xor a c))"


def smt_term(rng, depth, names):
    if not depth or rng.random() < 0.15:
        return rng.choice([*names, "true", "false", "k"])
    op = rng.choice(["not", "and", "or", "xor", "=>", "=", "distinct", "ite", "let", "m", "!"])
    if op == "let":
        bound = rng.sample(["a", "b", "x", "y"], 2)
        bindings = " ".join(f"({name} {smt_term(rng, depth - 1, names)})" for name in bound)
        return f"(let ({bindings}) {smt_term(rng, depth - 1, [*names, *bound])})"
    count = {"not": 1, "ite": 3, "m": 2, "!": 1}.get(op) or rng.randint(2, 4)
    label = f" :named n{rng.getrandbits(40)}" * (op == "!")
    return f"({op} {' '.join(smt_term(rng, depth - 1, names) for _ in range(count))}{label})"


def test_smtlib_means_what_z3_takes_it_to_mean():
    import z3

    rng = random.Random(91)
    for _ in range(200):
        script = f"{DECLARATIONS}{MACRO}(assert {smt_term(rng, 3, 'abc')})(check-sat)"
        formula, theirs = ncdp.parse(script), z3.And(z3.parse_smt2_string(script))
        for model in assignments("abc"):
            fixed = z3.substitute(theirs, *((z3.Bool(name), z3.BoolVal(true)) for name, true in model.items()))
            assert value(formula, model) == z3.is_true(z3.simplify(fixed)), script


@pytest.mark.parametrize(
    ("script", "meaning"),
    [
        ("(assert a)(check-sat-assuming ((not b) c))", "a & ~b & c"),
        (
            "(assert a)(push 2)(assert b)(declare-const d Bool)(pop 1)(declare-const d Bool)(assert d)(check-sat)",
            "a & d",
        ),
        ("(assert (! (or a b) :named n))(assert (=> n c))(check-sat)(get-model)(exit)(nonsense)", "(a | b) & c"),
        ("(assert a)(check-sat)(assert b)", "a"),
        ('(set-info :source |(;|)(echo "a ""(")(define-sort B () Bool)(declare-const e B)(assert (as e B))', "e"),
        ("(assert a)(reset)(declare-const a Bool)(assert (not a))(check-sat)", "~a"),
        ("(assert " + "(not " * 30_000 + "a" + ")" * 30_001, None),
    ],
    ids=lambda text: str(text)[:30],
)
def test_smtlib_scripts(script, meaning):
    formula = ncdp.parse(DECLARATIONS + script)
    assert equivalent(formula, ncdp.parse(meaning)) if meaning else formula.atoms == ("a",)


def test_what_is_written_reads_back():
    for formula in random_formulas(92, 150, atoms=["p", "Q r", "and", "x-1", "é'", "7"]):
        for output in ("infix", "tptp", "smtlib"):
            back = ncdp.parse(ncdp.translate(formula, None).text(output))
            assert ncdp.equiv(formula, back, "table", by_position="and" in formula.atoms and output == "smtlib")


@pytest.mark.parametrize(
    ("text", "format", "meaning"),
    [
        ("true | -1 / a.b[2] & !$x@", "limboole", "'true' | ~'1' | ('a.b[2]' & ~'$x@')"),
        ("a-b->v <-> (not <- c) % comment", "limboole", "('a-b' => 'v') <=> (c => 'not')"),
        (
            "# c\nOUTPUT(z)\nz = nand(1, y , 1)\ny = XNOR(1,b,c) # late\ninput(1)\nINPUT(b)\nINPUT(c)",
            None,
            "~('1' & ~('1' xor b xor c))",
        ),
        ("INPUT(a)\nOUTPUT(x)\nOUTPUT(y)\nx = gnd\nn = NOR(a, x)\ny = BUFF(n)", None, "~a"),
        ("aag 4 2 0 1 2\n2\n4\n9\n8 7 1\n6 2 5\ni1 second input\nc\n2 2 2", None, "i0 & ~'second input'"),
        ("aag 2 2 0 0 0 1 1 0 0\n2\n4\n3\n4", None, "~i0 & i1"),
    ],
)
def test_meanings(text, format, meaning):
    assert equivalent(ncdp.parse(text, format, lenient=True), ncdp.parse(meaning))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("(set-logic QF_LIA)\n(declare-const n Int)", 2, "the sort 'Int'"),
        ("(declare-const v (_ BitVec 8))", 1, "BitVec"),
        ("(declare-fun f (Bool) Bool)", 1, "the function 'f'"),
        ("(declare-sort U 0)", 1, "'declare-sort'"),
        ("(set-logic UF)\n(assert\n(forall ((x Bool)) x))", 3, "'forall'"),
        ("(assert (< 1 2))", 1, "'<' is not declared"),
        ("(check-sat)\n(check-sat)", 2, "second question"),
        ("(assert (not true false))", 1, "cannot take 2"),
        ("(set-logic ALL)\n(assert (and true", 2, "never closed"),
        ("(set-logic ALL)(pop 1)", 1, "more levels"),
        ("INPUT(a)\nOUTPUT(q)\nq = DFF(a)", 3, "latch"),
        ("INPUT(a)\nOUTPUT(x)\nx = AND(a, y)\ny = NOT(x)", 3, "cyclic"),
        ("INPUT(a)\nOUTPUT(x)\nx = AND(a, y)", 3, "'y' is never defined"),
        ("INPUT(a)\nOUTPUT(a)\na = NOT(a)", 3, "defined already, on line 1"),
        ("INPUT(a)\nOUTPUT(x)\nx = NOT(a, a)", 3, "cannot have 2"),
        ("aag 1 0 1 0 0\n2 3", 1, "latches"),
        ("aag 2 0 0 1 2\n2\n2 4 1\n4 2 1", 3, "cyclic"),
        ("aag 999999999999 999999999999 0 0 0\n2", 2, "declares 999999999999 inputs, but only 1"),
        ("aag 1 1 0 1 0\n2\n4", 3, "literals up to 3"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni1 i0", 5, "two inputs"),
        ("aag 2 1 0 1 0\n2\n2\n4 2 2", 4, "no more lines"),
    ],
)
def test_refusals_name_line_and_cause(text, line, cause):
    with pytest.raises(ncdp.ParseError) as caught:
        ncdp.parse(text)
    assert (caught.value.line, cause in caught.value.cause) == (line, True), caught.value


def test_limboole_is_never_guessed_silently(tmp_path):
    def read(name, text):
        (tmp_path / name).write_text(text)
        problem = ncdp.read(tmp_path / name)
        return problem.format, bool(problem.warnings)

    assert read("a.boole", "1 | 2") == read("a.boole", "1 | true") == ("limboole", False)
    with pytest.raises(ncdp.InputError, match="--format limboole"):
        read("a.in", "1 | a")
    assert read("a.txt", "x[1] | a-b") == ("limboole", True)
    for text in ("p|-q", "p -> [q", "p & q.\nr", "#x ?y\n?z (x | z)"):
        with pytest.raises(ncdp.ParseError):
            read("a.txt", text)


HALF_ADDER = "INPUT(x)\nINPUT(y)\nOUTPUT(c)\nOUTPUT(s)\ns = XOR(x, y)\nc = AND(x, y)"
AS_AIGER = "aag 5 2 0 2 3\n2\n4\n10\n6\n6 2 4\n8 3 5\n10 7 9\ni0 y\ni1 x\no0 s\no1 c"


def test_equivalence_of_circuits():
    assert ncdp.equiv(HALF_ADDER, AS_AIGER)
    for found in (
        ncdp.equiv(HALF_ADDER, AS_AIGER, by_position=True),
        ncdp.equiv(HALF_ADDER.replace("XOR", "OR"), AS_AIGER),
    ):
        x, y = found.assignment["x"], found.assignment["y"]
        wanted = {("c", "s"): (x and y, x != y), ("s", "s"): (x or y, x != y)}[found.outputs]
        assert (found.verdict, found.values) == ("not_equivalent", wanted)
    for other in (AS_AIGER.replace("i0 y", "i0 z"), AS_AIGER.replace("o0 s", "o0 t"), "x & y"):
        with pytest.raises(ncdp.InputError, match=r"by-position|numbers of outputs"):
            ncdp.equiv(HALF_ADDER, other)


@pytest.mark.sweep
def test_equivalence_of_formulas():
    formulas = list(random_formulas(93, 120, largest=3, atoms="pq"))
    for one, other in pairwise(formulas):
        assert bool(ncdp.equiv(one, other)) == equivalent(one, other)
    assert ncdp.equiv("p & ~q", "q & ~p", by_position=True)
    process = run("equiv", "p -> q", "q -> p", "--json")
    assert (process.returncode, json_lines(process)[0]["verdict"]) == (1, "not_equivalent")


def test_sympy_both_ways():
    import sympy

    for formula in random_formulas(94, 60):
        expression = ncdp.to_sympy(formula)
        assert equivalent(ncdp.from_sympy(expression), formula)
        model = dict.fromkeys(formula.atoms, True)
        assert bool(expression.subs({sympy.Symbol(name): True for name in model})) == value(formula, model)
    a, b, c = sympy.symbols("a b c")
    assert equivalent(ncdp.from_sympy(sympy.Equivalent(a, b, c)), ncdp.parse("(a & b & c) | (~a & ~b & ~c)"))
    assert equivalent(ncdp.from_sympy(sympy.ITE(a, b, c)), ncdp.parse("(a & b) | (~a & c)"))
    for refused in (a > 1, a | sympy.Dummy("a")):
        with pytest.raises(ncdp.InputError):
            ncdp.from_sympy(refused)
