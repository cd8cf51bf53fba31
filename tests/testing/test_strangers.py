"""Provers by others, in their own terms: a listing, a function and a command, correct and mutated, in four logics."""

import ast
import copy
import random
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import ncdp
from ncdp.formats.prover_syntax import read_syntax
from ncdp.formats.source import Source
from ncdp.logics import find_logic
from ncdp.samples.fragments import list_smallest
from ncdp_translations.formula import subformulas
from ncdp_translations.language import is_sequent, sides_of
from support import SWIPL

PYTHON, PROLOG, PYTHON_SYNTAX, PROLOG_SYNTAX = (
    (Path(__file__).parent / "strangers" / name).read_text()
    for name in ("provers.py", "provers.pl", "python.syntax", "prolog.syntax")
)
LOGICS, KINDS = ("classical", "intuitionistic", "K", "L3"), ("listing", "function", "command")
TARGET = """

import ncdp


@ncdp.target("entails", connectives={connectives!r})
def prove(premises, conclusion):
    return decide({logic!r}, list(map(as_tuple, premises)), as_tuple(conclusion))
"""


def list_connectives(logic):
    return ["not", "and", "implies", *(["□"] if logic == "K" else [])]


def set_up(folder, kind, logic, source=None):
    """Write the subject's files, and give the arguments of `fuzz` that name it."""
    if kind == "listing":
        (folder / "mine.pl").write_text(source or PROLOG)
        (folder / "mine.syntax").write_text(PROLOG_SYNTAX + "[]A = box {A}" * (logic == "K"))
        return {"listing": folder / "mine.pl", "entry": logic.lower(), "syntax": folder / "mine.syntax"}
    if kind == "function":
        (folder / "mine.py").write_text(
            (source or PYTHON) + TARGET.format(logic=logic, connectives=list_connectives(logic))
        )
        return {"target": f"{folder / 'mine.py'}::prove"}
    (folder / "mine.py").write_text(source or PYTHON)
    (folder / "mine.syntax").write_text(PYTHON_SYNTAX + "[]A = ('□', {A})" * (logic == "K"))
    command = shlex.join([sys.executable, str(folder / "mine.py"), logic])
    return {"external": command, "by_line": True, "syntax": folder / "mine.syntax"}


def each_kind_and_logic(quick):
    pairs = ((kind, logic) for kind in KINDS for logic in LOGICS)
    return [pytest.param(*pair, marks=[pytest.mark.sweep] * (pair not in quick)) for pair in pairs]


@pytest.mark.parametrize(
    "kind, logic", each_kind_and_logic([("listing", "K"), ("function", "L3"), ("command", "classical")])
)
def test_a_correct_prover_has_no_finding(tmp_path, kind, logic, pytestconfig):
    count = 10_000 if pytestconfig.getoption("sweeps") else 100
    campaign = ncdp.fuzz(**set_up(tmp_path, kind, logic), logic=logic, seed=1, count=count, jobs=1, shrink_time=2)
    assert (campaign.findings, campaign.cases) == ((), count)
    assert campaign.unanswered <= count // 50  # the sequent provers are slow on some larger cases


def mutate_python(logic, rng):
    """One operator, index, constant or call is changed, in a function that the logic's prover uses."""
    used = {"K": ["by_g3k"], "intuitionistic": ["by_g4ip"]}.get(logic, ["value_of", "by_table"])
    tree = ast.parse(PYTHON)
    nodes = [node for each in tree.body if getattr(each, "name", "") in used for node in ast.walk(each)]
    changeable = (ast.BoolOp, ast.BinOp, ast.List, ast.Subscript, ast.Compare)
    node = rng.choice([node for node in nodes if isinstance(node, changeable)])
    if isinstance(node, ast.BoolOp):
        node.op = ast.Or() if isinstance(node.op, ast.And) else ast.And()
    elif isinstance(node, ast.BinOp):
        node.right = copy.deepcopy(node.left)
    elif isinstance(node, ast.List):
        del node.elts[rng.randrange(len(node.elts))]
    elif isinstance(node, ast.Subscript):
        node.slice = ast.Constant(rng.choice((1, -1)))
    else:
        node.ops = [ast.NotEq() if isinstance(node.ops[0], ast.Eq) else ast.Eq()]
    return ast.unparse(tree)


def mutate_prolog(logic, rng):
    """One clause is dropped, or one variable in it becomes another of its own."""
    lines = PROLOG.splitlines()
    head = {"K": "g3(", "intuitionistic": "g4("}.get(logic, "value(")
    place = rng.choice([place for place, line in enumerate(lines) if line.startswith(head)])
    names = list(re.finditer(r"\b[A-Z]\b", lines[place]))
    old, new = rng.choice(names), rng.choice(names)[0]
    lines[place] = "" if old[0] == new else lines[place][: old.start()] + new + lines[place][old.end() :]
    return "\n".join(lines) + "\n"


def differs_on_a_small_formula(folder, kind, logic, source):
    """Whether the mutant, run without ncdp, answers some small question otherwise than the original, or never."""
    language = find_logic(logic).language
    questions = list_smallest(language.keep_only(list_connectives(logic))._replace(has_sequents=True))
    syntax = read_syntax(Source.of_file(folder / "mine.syntax"), language, kind == "listing")
    texts = [syntax.write(question) for question in questions]
    (folder / "questions").write_text("".join(f"{text}{'.' * (kind == 'listing')}\n" for text in texts))
    answer = f"repeat, read(Q), (Q == end_of_file -> halt ; ({logic.lower()}(Q) -> writeln(yes) ; writeln(no)), fail)"
    file = folder / ("alone.pl" if kind == "listing" else "alone.py")
    command = (
        [*SWIPL, "-q", "-g", answer, "-t", "halt(1)", file] if kind == "listing" else [sys.executable, file, logic]
    )
    outputs = []
    for text in (PROLOG if kind == "listing" else PYTHON, source):
        file.write_text(text)
        with (folder / "questions").open() as lines:
            outputs.append(
                subprocess.run(
                    ["timeout", "5", "sh", "-c", 'ulimit -v 2000000; exec "$@"', "sh", *command],
                    stdin=lines,
                    capture_output=True,
                ).stdout
            )
    assert outputs[0].count(b"\n") >= len(questions)
    return outputs[0] != outputs[1]


def run_script(folder):
    """Run the first finding's script where ncdp cannot be imported."""
    (script,) = (path for path in folder.glob("finding_1.*") if path.suffix in (".py", ".pl", ".sh"))
    words = {".py": [sys.executable, "-S", "-I"], ".pl": ["swipl"], ".sh": ["sh"]}[script.suffix]
    return subprocess.run([*words, script], capture_output=True, text=True, timeout=60, stdin=subprocess.DEVNULL)


@pytest.mark.parametrize("kind, logic", each_kind_and_logic([]))
def test_each_mutant_that_differs_on_a_small_formula_is_found(tmp_path, kind, logic):
    rng, found = random.Random(f"{kind} {logic}"), 0
    for number in range(4):
        (folder := tmp_path / str(number)).mkdir()
        source = (mutate_prolog if kind == "listing" else mutate_python)(logic, rng)
        set_up(folder, "command" if kind == "function" else kind, logic)
        if not differs_on_a_small_formula(folder, kind, logic, source):
            continue
        arguments = set_up(folder, kind, logic, source) | {"timeout": 1, "memory": 300, "shrink_time": 3}
        campaign = ncdp.fuzz(**arguments, logic=logic, seed=number, first=True, jobs=1, out=folder / "out")
        assert campaign.findings, source
        finding, found = campaign.findings[0], found + 1
        question = ncdp.parse(finding.text, logic=logic)
        parts = finding.formula.args if is_sequent(finding.formula) else [finding.formula]
        assert {node.op for part in parts for node in subformulas(part)} <= {"atom", *list_connectives(logic)}
        assert len(sides_of(question)[1]) == 1 and len(question.atoms) <= 4
        shown = run_script(folder / "out")
        assert shown.returncode and not re.search("No module named|Syntax ?[Ee]rror", shown.stderr), (source, shown)
    assert found


@pytest.mark.parametrize("kind", [KINDS[0], *(pytest.param(kind, marks=pytest.mark.sweep) for kind in KINDS[1:])])
def test_a_script_fails_until_the_fault_is_mended(tmp_path, kind):
    right = PROLOG if kind == "listing" else PYTHON
    wrong = right.replace("min(X, Y)", "X").replace("min(first, last)", "first")
    arguments = set_up(tmp_path, kind, "classical", wrong)
    (finding,) = ncdp.fuzz(**arguments, seed=1, first=True, jobs=1, out=tmp_path / "out", shrink_time=1).findings
    assert finding.kind == "wrong_verdict" and "claims" not in finding.detail
    assert run_script(tmp_path / "out").returncode == 1
    assert ncdp.read_campaign(tmp_path / "out").findings == (finding,)
    replay = [sys.executable, "-m", *shlex.split(finding.replay)]
    assert subprocess.run(replay, capture_output=True).returncode == 4
    set_up(tmp_path, kind, "classical")
    if kind == "function":
        script = tmp_path / "out" / "finding_1.py"
        script.write_text(script.read_text().replace("        return first\n", "        return min(first, last)\n"))
    assert run_script(tmp_path / "out").returncode == 0
    assert subprocess.run(replay, capture_output=True).returncode == 0
