"""The options gate: each option of each command either changes what happens, or is refused."""

import os
import re
import shlex
import shutil

import click
import pytest

import ncdp
from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.engine import identity_of
from ncdp.catalog.registry import SHARED_SETTINGS, readers_of
from ncdp.cli import commands
from ncdp.solving import asking
from ncdp.workers.process import Worker
from support import OWN_PROGRAM, run

FORMULA = "(p & q) | ~p | (~q & r) | ~r"
FILES = {
    "in.txt": FORMULA,
    "false.txt": f"~({FORMULA})",
    "two.txt": "p\n| q",
    "doubtful.txt": "p | T",
    "caret.txt": "p ^ q",
    "unended.cnf": "p cnf 1 1\n1\n",
    "slow.smt2": "(declare-const p Bool)(define-fun f () Bool p)(assert f)(check-sat)",
    "mine.syntax": "atom = p{n}\nA & B = and({A}, {B})",
    "hope.rules": "hope: A | B ~> true",
    "mine.pl": OWN_PROGRAM.read_text().partition("base(system)).\n")[2] + "\nprove(_).\n",
    "mine.py": "import ncdp\ndef holds(f):\n    return True\ndef fails(f):\n    assert False\n"
    "@ncdp.target('count', projected=True)\ndef counts(f, over):\n    return 99\n"
    "def counted(f):\n    print(file=open('calls', 'a'))\n    return True\n",
}
CALLS = {
    **{
        name: f"{name} IN" for name in ("prove", "explain", "models", "count", "table", "simplify", "translate", "draw")
    },
    **{name: f"{name} IN" for name in ("compare", "shrink", "rules ablate")},
    "sat": "sat IN",
    "core": "core IN",
    "equiv": "equiv IN q",
    "check": "check good.proof IN",
    "family": "family ft 2",
    "fuzz": "fuzz IN",
    "rules check": "rules check",
    "rules discover": "rules discover IN",
    "rules export": "rules export",
    "rules generate": "rules generate",
    "rules list": "rules list",
    "listing": "listing mine.pl",
    "engines": "engines",
}
"""A usual call of each command. `reproduce` takes long, and has its own tests."""
USUAL = {
    "fuzz": {"seed": "1", "count": "6", "jobs": "1", "shrink-time": "0"},
    "shrink": {"time": "0.3", "jobs": "1"},
    "rules check": {"rule": "'A & A ~> A'"},
    "rules discover": {"size": "2"},
    "rules export": {"rules": "nnf"},
    "rules generate": {"rule": "once", "count": "2"},
}
"""Further options of those calls."""
VALUES = {
    **dict.fromkeys(("proof", "drup", "report", "junit"), "out"),
    **dict.fromkeys(("sat-pattern", "unsat-pattern", "match"), "x"),
    **{"engine": "tuned", "engines": "table,dpll", "external": "'false {dimacs}'", "scheduler": "nowhere"},
    **{"timeout": "1e-6", "memory": "0.001", "format": "matrix", "notation": "textbook", "logic": "intuitionistic"},
    **{"listing": "mine.pl", "entry": "prove", "takes": "matrix", "builder": "prolog", "rules": "hope.rules"},
    **{"without": "cache", "solver": "minisat22", "order": "r", "members": "table", "expect": "count"},
    **{"baseline": "otten", "measure": "steps", "latex": "ebproof", "syntax": "mine.syntax"},
    **{"tolerance": "1", "out": "out.html", "over": "p", "limit": "1", "view": "formula", "repeat": "2"},
    **{"seed": "2", "count": "3", "time": "1e-9", "profile": "cnf", "atoms": "9..9", "size": "2..2", "slower": "0.01"},
    **{"connectives": "and", "sizes": "0:3", "shrink-time": "5", "rule": "subset", "literal": "y"},
    **{"target": "mine.py::fails", "skip": "mine.py::holds", "test": "mine.py::holds", "specialization": "p"},
    **{"prove output": "szs", "sat output": "szs", "explain output": "latex", "table output": "csv"},
    **{"translate output": "tptp", "draw output": "dot", "draw out": "out.txt", "translate to": "nnf"},
    **{"simplify to": "cnf", "rules export to": "latex", "rules export rules": "cnf", "translate rules": "nnf"},
    **{"table logic": "K3", "translate logic": "K3", "rules export logic": "K3"},
    **{"rules discover size": "4", "shrink time": "0", "rules discover rules": "lecture"},
}
INPUTS = {
    **{"lines": "two.txt", "lenient": "doubtful.txt", "strict": "unended.cnf", "notation": "caret.txt"},
    **{"timeout": "slow.smt2", "memory": "slow.smt2", "sat lenient": "'p & F'", "core lenient": "'T, p |- T'"},
    **{"sat proof": "false.txt", "sat drup": "false.txt", "sat certify": "false.txt", "core certify": "false.txt"},
    **{"simplify to": "'(p & q) | r'", "equiv certify": "q", "equiv lenient": "'q & T'"},
    **{"rules discover lenient": "doubtful.txt", "shrink logic": "'p | ~p'", "sat check-steps": "'~(p & ~(p <=> ~q))'"},
    **{"check-steps": "'p & ~(p <=> ~q)'"},
}
"""Where the option shows, if not on the usual input."""
WITH = {
    "check-steps": "--rules hope.rules",
    "compare repeat": "--engines mine.py::counted",
    "fuzz first": "--rules hope.rules --count 40",
    "fuzz shrink-time": "--rules hope.rules --count 40",
    "equiv without": "--members tuned",
    "rules discover rules": "--size 4",
    "equiv check-steps": "--engine table",
    "fuzz same-search": "--engines otten,dpll",
    "shrink same-search": "--engines otten,dpll",
    "shrink certify": "--engines table,dpll",
    "shrink skip": "--rules hope.rules",
    "shrink time": "--test mine.py::holds",
    "shrink out": "--test mine.py::holds",
    "shrink logic": "--engines mine.py::holds",
    "fuzz sizes": "--profile cnf",
}
"""What else it takes for the option to show."""
ONLY_FOR_SPEED = ("jobs",)
"""Other tests show that these change no result."""


def all_options(group=commands, prefix=""):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from all_options(command, f"{name} ")
        elif name != "reproduce":
            for option in (param for param in command.params if isinstance(param, click.Option)):
                yield prefix + name, option.opts[-1].removeprefix("--"), option.is_flag


def looked_up(table, command, option, default=None):
    return table.get(f"{command} {option}", table.get(option, default))


def outcome(words, folder, monkeypatch):
    """All that it prints and writes, the engines that it asks, and the memory that it allows them."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    if words[0] == "check":
        ncdp.prove(FORMULA, "cdcl", proof=folder / "good.proof")
    asked, worker_of, answer = set(), asking.worker_of, Worker.answer
    with monkeypatch.context() as patch:
        patch.setattr(asking, "worker_of", lambda one, *rest: asked.add(identity_of(one)) or worker_of(one, *rest))
        patch.setattr(Worker, "answer", lambda *given: asked.add(given[1].megabytes) or answer(*given))
        process = run(*words, cwd=folder)
    assert "internal error" not in process.stderr
    files = {path.name: path.stat().st_size if path.name == "calls" else None for path in folder.rglob("*")}
    printed = re.sub(r"\d+\.\d+(e-\d+)?", "T", process.stdout + process.stderr)
    return process.returncode, printed, {name: size for name, size in files.items() if "pyc" not in name}, asked


@pytest.mark.parametrize(
    ("command", "option", "is_flag"),
    [
        pytest.param(*each, marks=[pytest.mark.sweep] * (each[0] not in ("prove", "count", "translate", "listing")))
        for each in all_options()
        if each[1] not in ONLY_FOR_SPEED
    ],
)
def test_an_option_has_an_effect_or_is_refused(command, option, is_flag, tmp_path, monkeypatch):
    call = CALLS[command].replace("IN", looked_up(INPUTS, command, option, "in.txt"))
    beside = looked_up(WITH, command, option, "")
    usual = {name: value for name, value in USUAL.get(command, {}).items() if f"--{name} " not in beside}
    changed = usual | {option: "" if is_flag else looked_up(VALUES, command, option)}
    assert changed[option] is not None, "give this new option a value above"
    without, given = (
        outcome(
            shlex.split(" ".join([call, beside, *(f"--{n} {v}" for n, v in each.items())])), tmp_path / "f", monkeypatch
        )
        for each in (usual, changed)
    )
    assert given != without


@pytest.mark.parametrize("command", ["prove --engine", "compare --engines", "fuzz --count 1 --engines"])
def test_a_setting_is_refused_for_each_engine_that_does_not_read_it(command, tmp_path):
    for name, setting in SHARED_SETTINGS.items():
        value = [] if setting.kind == "switch" else [VALUES[setting.flag[2:]]]
        for procedure in (each for each in PROCEDURES if each.name not in readers_of(name)):
            process = run(*command.split(), procedure.name, "p", setting.flag, *value, cwd=tmp_path)
            assert (process.returncode, "has no effect" in process.stderr) == (2, True), (name, procedure.name)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fuzz --engines table,tuned --listing mine.pl", "--listing has no effect"),
        ("fuzz --engines table,tuned --check-steps", "--check-steps has no effect"),
        ("compare p --engines table,dpll --certify", "--certify has no effect"),
        ("prove p --members table,dpll --without cache", "--without has no effect"),
        ("fuzz --listing mine.pl --syntax mine.py", "for a listing's --entry"),
        ("prove p --takes matrix", "--takes has no effect"),
        ("prove p --engine table --engine dpll", "takes one value"),
        ("draw p --view formula --engine tuned", "--engine has no effect"),
        ("fuzz --engines mine.py::holds --logic intuitionistic", "logic=intuitionistic"),
        ("fuzz --target mine.py::holds --out campaign", "@ncdp.target(KIND)"),
        ("fuzz --engines table --expect count --external 'true {dimacs}'", "table would not run"),
    ],
)
def test_refused_with_the_cause(words, cause, tmp_path):
    (tmp_path / "mine.py").write_text(FILES["mine.py"])
    process = run(*shlex.split(words), cwd=tmp_path)
    assert (process.returncode, cause in process.stderr) == (2, True), process.stderr
    assert not (tmp_path / "campaign" / "campaign.json").exists()


def test_an_option_chooses_its_engine_where_none_is_named():
    assert ncdp.equiv("p", "~~p", rules="lecture").result.engine == "trvld"
    assert ncdp.equiv("p", "~~p", without="cache").result.engine == "auto"


def test_quick_and_a_time_limit_both_hold(tmp_path, monkeypatch):
    def measure(folder, program, options, is_quick, on_progress):
        raise ncdp.InputError(f"{options.timeout} {is_quick}")

    monkeypatch.setattr("ncdp.study.papers.cells.measure", measure)
    assert "5.0 True" in run("reproduce", "--quick", "--timeout", 5, "--out", tmp_path).stderr


@pytest.mark.parametrize("variable", ["CADICAL_LRAT=1", "CADICAL_BINARY=0"])
def test_cadicals_options_reach_only_the_users_solver(variable, tmp_path):
    name, value = variable.split("=")
    engines = f"cdcl,external:command=sh -c 'echo ${name} > seen; echo unsat' {{dimacs}}"
    words = "compare", "pigeon:3", "--engines", engines, "--trace", "--certify"
    process = run(*words, cwd=tmp_path, env=os.environ | {name: value})
    assert (process.returncode, "certified" in process.stdout) == (0, True)
    assert (tmp_path / "seen").read_text() == f"{value}\n"


def test_an_export_keeps_its_limits():
    rule = "|- " + "(" * 24 + "A" + " <-> A)" * 24
    with pytest.raises(ncdp.NoAnswerError):
        ncdp.export_rules(f"sequents classical\ndefine A <-> B = (A -> B) & (B -> A)\n{rule}", "latex", timeout=0.5)
