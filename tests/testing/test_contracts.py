"""What a subject says of itself: its connectives, its syntax, that it gives up, or that it only proves.

And its hangs.
"""

import shlex
import shutil
import subprocess
import sys

import pytest

import ncdp
from ncdp.formats.prover_syntax import read_syntax
from ncdp.formats.source import Source
from ncdp.logics import find_logic
from ncdp.samples.fragments import express
from ncdp.testing.text import summary_lines
from ncdp_translations.formula import iff, subformulas
from ncdp_translations.language import USUAL
from support import is_valid

SYNTAX = "atom = p{n}\n~A = ~{A}\nA & B = {A} & {B}\nA | B = ({A}) | ({B})\nA -> B = im({A}, {B})\n"
QUICKLY = {"seed": 1, "jobs": 1}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.syntax").write_text(SYNTAX)
    return tmp_path


def ops_of(formula):
    return {node.op for node in subformulas(formula)} - {"atom"}


def write(text, formula, is_prolog=False):
    return read_syntax(Source(text, "mine.syntax"), USUAL, is_prolog).write(ncdp.parse(formula))


@pytest.mark.parametrize(
    "formula, as_text, as_term",
    [
        ("~(a & b) & b & a", "~(p1 & p2) & (p2 & p1)", "(~ (p1 & p2)) & (p2 & p1)"),
        ("~~a -> ~(a | b)", "im(~~p1, ~((p1) | (p2)))", "im((~ (~p1)), (~ ((p1) | (p2))))"),
        ('"x; halt" -> ~("$(y)" -> b)', "im(p1, ~im(p2, p3))", "im(p1, (~ im(p2, p3)))"),
    ],
)
def test_operands_get_the_brackets_that_they_need(formula, as_text, as_term):
    assert (write(SYNTAX, formula), write(SYNTAX, formula, True)) == (as_text, as_term)


def test_polish_notation_gets_no_brackets():
    assert write("atom = p{n}\n~A = N{A}\nA → B = C{A}{B}\n⊥ = O", "(a -> false) -> ~b") == "CCp1ONp2"


@pytest.mark.parametrize(
    "text, place, cause",
    [
        ("atom = p{n}\nA & B", "2:1", "a line has the form"),
        ("atom = p\nA & B = {A}{B}", "1:8", "needs {n}"),
        ("atom = p{n}\nA & B = and({A}, {C})", "2:18", "{C} is not on the left"),
        ("atom = p{n}\nA & B = and({A})", "2:9", "needs {B}"),
        ("atom = p{n}\nA & B = and({A}, {B}", "2:9", "brackets do not match"),
        ("atom = p{n}\n[]A = box({A})", "2:1", "no such connective"),
        ("atom = p{n}\n~A = n{A}\n¬A = m{A}", "3:1", "has a line already"),
        ("~A = n{A}", "1:1", "'atom = p{n}'"),
    ],
)
def test_a_fault_in_a_syntax_file_has_its_place(text, place, cause):
    with pytest.raises(ncdp.ParseError) as raised:
        write(text, "(p)")
    assert f"mine.syntax:{place}: " in str(raised.value) and cause in str(raised.value)


def test_a_formula_outside_the_syntax_is_refused():
    with pytest.raises(ncdp.InputError, match="has no line for '↔'"):
        ncdp.prove("p <-> p", lambda text: True, syntax="mine.syntax")
    with pytest.raises(ncdp.InputError, match="no connective"):
        ncdp.shrink("p <-> p", target=ncdp.target("valid")(lambda text: True), syntax="mine.syntax")
    with pytest.raises(ncdp.InputError, match="--syntax has no effect"):
        ncdp.prove("p -> p", "otten", syntax="mine.syntax")


def test_a_model_comes_back_in_the_users_names():
    result = ncdp.prove("rain -> wet", lambda text: {"p1": True, "p2": False}, syntax="mine.syntax")
    assert result.countermodel == {"rain": True, "wet": False}


@pytest.mark.parametrize("ops", [("not", "and"), ("implies", "false"), ("not", "or", "xor")])
def test_a_formula_is_expressed_in_a_fragment(ops):
    for formula in ncdp.cases(40, profile="small"):
        expressed = express(formula, USUAL.keep_only(ops))
        assert ops_of(expressed) <= {*ops} and is_valid(iff(formula, expressed))
    assert express(ncdp.parse("~p"), USUAL.keep_only(["and", "or"])) is None


@pytest.mark.parametrize(
    "logic, ops", [("classical", "implies,false"), ("intuitionistic", "->,&"), ("S4", "[],not,or")]
)
def test_cases_have_all_the_connectives_and_no_others(logic, ops):
    found = set().union(*map(ops_of, ncdp.cases(120, connectives=ops, logic=logic)))
    assert len(found) == len(ops.split(",")) and found <= find_logic(logic).language.arities.keys()


@pytest.mark.parametrize("kind", ["valid", "sat"])
def test_the_subject_gets_nothing_else_also_while_shrinking(kind):
    def prover(formula):
        assert {formula.fold(lambda node, parts: node.op in ("atom", "and", "or") and all(parts))} == {True}
        return (kind == "sat") != (len(formula.atoms) > 2)

    campaign = ncdp.fuzz(target=ncdp.target(kind)(prover), connectives="and,or", count=80, shrink_time=1, **QUICKLY)
    assert [(each.kind, each.atoms) for each in campaign.findings] == [("wrong_verdict", 3)]


def test_a_prover_for_a_matrix_gets_no_premises_unless_it_takes_them():
    def prover(formula):
        assert "⊢" not in formula.op
        raise ncdp.GaveUp

    campaign = ncdp.fuzz([ncdp.engine(prover, logic="K3")], logic="K3", count=40, **QUICKLY)
    assert (campaign.findings, campaign.unanswered, campaign.exit_status) == ((), 40, 3)


def test_giving_up_is_no_finding_and_is_counted(folder):
    def prover(formula):
        if len(formula.atoms) > 1:
            raise ncdp.GaveUp("too many atoms")
        return all(ncdp.evaluate(formula, dict.fromkeys(formula.atoms, value)) for value in (True, False))

    campaign = ncdp.fuzz(target=ncdp.target("valid")(prover), count=30, profile="small", **QUICKLY)
    hard = sum(len(each.atoms) > 1 for each in ncdp.cases(30, seed=1, profile="small"))
    assert (campaign.exit_status, campaign.unanswered) == (0, hard)
    assert f"{hard} of the cases got no answer." in summary_lines(campaign)
    assert ncdp.prove("p | q", prover).reason == "prover gave up: too many atoms"
    (folder / "shy.pl").write_text("prove(_) :- throw(gave_up).\n")
    campaign = ncdp.fuzz(["otten"], listing="shy.pl", entry="prove", count=10, **QUICKLY)
    assert (campaign.findings, campaign.unanswered) == ((), 10)


def test_a_listing_has_its_own_logic(folder):
    (folder / "mine.pl").write_text(":- op(500, fy, ~).\nprove((A ; ~A)).\n")
    subject = ncdp.engine("otten", listing="mine.pl", entry="prove", logic="intuitionistic")
    finding = ncdp.shrink("p | ~p", [subject], logic="intuitionistic", time=0)
    assert (finding.kind, finding.given, bool(finding.kripke)) == ("wrong_verdict", ("(v1 ; ~(v1))",), True)


def test_a_prover_of_theorems_may_run_on_where_there_is_none():
    def prover(formula):
        while formula.op != "implies":
            pass
        return False

    options = {"expect": "theorems", "timeout": 0.3, "time": 0}
    assert ncdp.shrink("p -> q", [prover], **options) is None
    assert ncdp.shrink("p -> p", [prover], **options).kind == "incomplete"
    assert ncdp.prove("p -> q", prover, expect="theorems").verdict == "unknown"
    with pytest.raises(ncdp.NoAnswerError):
        ncdp.shrink("p & q", [prover], **options)


@pytest.mark.sweep
@pytest.mark.parametrize("logic, formula", [("classical", "p | ~p"), ("S4", "[]p | ~[]p"), ("LP", "p | ~p")])
def test_a_hang_on_a_small_case_is_a_finding(logic, formula):
    def prover(formula):
        while formula.op == "or":
            pass
        raise ncdp.GaveUp

    options = {"target": ncdp.target("valid")(prover), "logic": logic, "timeout": 0.5}
    assert ncdp.shrink(formula, expect="theorems", time=0, **options).kind == "hang"
    (finding,) = ncdp.fuzz(first=True, **options, **QUICKLY).findings
    assert (finding.kind, len(subformulas(finding.formula)) <= 3) == ("hang", True)


@pytest.mark.sweep
def test_a_hang_on_a_larger_case_is_shrunk_to_a_small_one():
    def prover(formula):
        while len(formula.atoms) > 4:
            pass
        raise ncdp.GaveUp

    (finding,) = ncdp.fuzz([prover], timeout=1, first=True, **QUICKLY).findings
    assert (finding.kind, finding.atoms) == ("hang", 5)


@pytest.mark.sweep
def test_a_slow_subject_gets_cases_that_it_can_finish(folder):
    """It is correct, takes a second to start, and never ends on a formula that is not small."""
    (folder / "slow.py").write_text(
        "import functools, time, ncdp\nfrom itertools import product\n"
        "start = functools.cache(lambda: time.sleep(1.2))\n"
        "@ncdp.target('valid')\n"
        "def prove(formula):\n"
        "    start()\n"
        "    time.sleep(99 if formula.fold(lambda node, parts: 1 + sum(parts)) > 30 else 0)\n"
        "    rows = product((True, False), repeat=len(formula.atoms))\n"
        "    return all(ncdp.evaluate(formula, dict(zip(formula.atoms, row))) for row in rows)\n"
    )
    campaign = ncdp.fuzz(target="slow.py::prove", count=300, timeout=2, shrink_time=2, seed=1)
    assert (campaign.findings, campaign.cases) == ((), 300) and campaign.unanswered < 45 and campaign.sizes


def by_line(folder, script, **options):
    (folder / "lines.py").write_text(f"import sys\n{script}")
    return {"external": shlex.join([sys.executable, "lines.py"]), "by_line": True, **options}


@pytest.mark.parametrize(
    "script, verdicts",
    [
        (
            "print('Welcome!')\nfor line in sys.stdin: print('Theorem.' if '=>' in line else 'non-theorem')",
            [True, False, True],
        ),
        ("print('yes' if '=>' in input() else 'no')", [True, False, True]),
        ("for line in sys.stdin: print('\\x1b[32mvalid\\x1b[0m' if '=>' in line else 'unknown')", [True, None, True]),
        ("for line in sys.stdin: print('valid' if '=>' in line else 1 / 0)", [True, None, True]),
        ("for line in sys.stdin: print('valid' if '=>' in line else 'unsat')", [True, None, True]),
    ],
    ids=["greets", "ends", "gives up", "crashes", "is unclear"],
)
@pytest.mark.sweep_but_first
def test_each_line_gets_its_own_answer(folder, script, verdicts):
    results = [ncdp.prove(formula, **by_line(folder, script)) for formula in ("p -> p", "p & q", "q -> q")]
    assert [bool(result) if result.decided else None for result in results] == verdicts


def test_a_command_gets_its_formula_in_one_way(folder):
    echo = 'sh -c \'test "$1" = "im(p1, p1)" && echo valid\' sh {formula}'
    assert ncdp.prove('"a b" -> "a b"', external=echo, syntax="mine.syntax").verdict == "valid"
    for options, cause in [
        ({"external": "cat"}, "needs exactly one of"),
        ({"external": "cat {tptp}", "by_line": True}, "takes no placeholder"),
        ({"external": "cat {tptp}", "syntax": "mine.syntax"}, "needs {formula} or --by-line"),
    ]:
        with pytest.raises(ncdp.InputError, match=cause):
            ncdp.prove("p -> p", **options)


@pytest.mark.sweep
def test_a_program_that_waits_for_the_end_of_its_input_is_refused(folder):
    with pytest.raises(ncdp.InputError, match="while its input stays open"):
        ncdp.fuzz(**by_line(folder, "print(len(sys.stdin.read()) and 'valid')", timeout=0.5), **QUICKLY)


@pytest.mark.skipif(not shutil.which("cadical"), reason="cadical is not installed")
@pytest.mark.sweep
def test_cadical_takes_its_calls_as_cubes(folder):
    campaign = ncdp.fuzz(external="cadical -q {icnf}", count=150, seed=1)
    assert (campaign.findings, campaign.unanswered) == ((), 0)
    (folder / "first.sh").write_text('awk \'!/^a -1 2 / {print}\' "$1" > "$1.part"\nexec cadical -q "$1.part"\n')
    finding = ncdp.shrink("p inccnf\n1 0\na 1 0\n2 0\na -1 2 0", external="sh first.sh {icnf}", time=0)
    assert (finding.kind, finding.file) == ("wrong_verdict", "p inccnf\n1 0\n2 0\na -1 2 0\n")


def test_the_cases_are_the_same_in_other_processes():
    def run(jobs):
        return ncdp.fuzz(["otten"], seed=1, count=60, jobs=jobs)

    assert run(1).valid == run(2).valid == sum(map(is_valid, ncdp.cases(60, seed=1, profile="small")))


def test_a_script_leaves_out_the_other_targets_of_its_file(folder):
    (folder / "two.py").write_text(
        "import ncdp\n@ncdp.target('valid')\ndef hopeful(formula):\n    return True\n"
        "@ncdp.target('equivalent')\ndef other(formula):\n    return ncdp.to_sympy(formula)\n"
    )
    ncdp.fuzz(target="two.py::hopeful", first=True, out="out", shrink_time=0, **QUICKLY)
    shown = subprocess.run([sys.executable, "-S", "out/finding_1.py"], capture_output=True, text=True)
    assert (shown.stdout, shown.stderr.splitlines()[-1]) == ("True\n", "AssertionError")
