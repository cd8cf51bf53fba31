"""Nothing but the files that are named reaches an engine, and their present content does."""

import os
import re
import subprocess

import pytest

import ncdp
from ncdp.catalog.bundled import PROCEDURES
from support import OWN_PROGRAM, SWIPL, json_lines, run, run_process

PROLOG_ENGINES = ",".join(procedure.name for procedure in PROCEDURES if procedure.needs_prolog)
NOT_VALID = "(~q & r) | (q & r) | (~r & q)"
PERSONAL = """
member(X, [X|_]) :- !.
member(X, [_|T]) :- member(X, T).
append(_, _, []).
:- set_prolog_flag(optimise, true), set_prolog_flag(double_quotes, atom), set_prolog_flag(occurs_check, error).
:- set_prolog_flag(autoload, false).
"""


def counts(process):
    (comparison,) = json_lines(process)
    return [(r["verdict"], r["stats"].get("steps"), r["stats"].get("inferences")) for r in comparison["results"]]


@pytest.mark.sweep
def test_no_personal_file_reaches_an_engine(tmp_path):
    witness = tmp_path / "loaded"
    for name in (".config/swi-prolog/init.pl", ".config/swi-prolog/lib/lists.pl", ".swiplrc"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f":- open('{witness}', write, S), close(S).\n{PERSONAL}")
    pack = tmp_path / ".local/share/swi-prolog/pack/mine"
    (pack / "prolog").mkdir(parents=True)
    (pack / "pack.pl").write_text("name(mine). version('1.0.0').")
    (pack / "prolog/mine.pl").write_text("dp(_).")
    (tmp_path / "x.pl").write_text(":- ensure_loaded(library(mine)).")
    personal = {name: value for name, value in os.environ.items() if not name.startswith("XDG")} | {"HOME": tmp_path}
    words = ("compare", NOT_VALID, "--engines", PROLOG_ENGINES, "--stats", "--json")
    found = counts(run(*words, env=personal, cwd=tmp_path))
    assert found == counts(run_process(*words))
    assert {verdict for verdict, _, _ in found} == {"not_valid"}
    assert run("prove", "p", "--listing", tmp_path / "x.pl", env=personal).returncode == 2
    assert not witness.exists()
    subprocess.run([*SWIPL, "-g", "halt"], env=personal, capture_output=True)
    assert witness.exists()


def test_what_a_listing_defines_reaches_no_other_program(tmp_path):
    (tmp_path / "x.pl").write_text("user:member(X, [X|_]) :- !.\nuser:memberchk(_, _).\nuser:reverse(_, []).\ndp(_).")
    (tmp_path / "y.pl").write_text("dp(M) :- member([A], M), member([-A], M).")
    engines = [f"otten:listing={tmp_path}/x.pl", f"otten:listing={tmp_path}/y.pl", "otten", "tuned"]
    assert ncdp.compare(NOT_VALID, engines).contradicted == (engines[0],)
    assert [result.verdict for result in ncdp.compare("~q | p | ~p | q", engines[1:]).results][1:] == ["valid"] * 2
    assert ncdp.prove("[[-q],[p],[-p],[q]]", engines[1])


@pytest.mark.parametrize("program", sorted(OWN_PROGRAM.parent.glob("*.pl")), ids=lambda path: path.name)
@pytest.mark.sweep_but_first
def test_each_prolog_module_imports_what_it_uses(program):
    goal = f"set_prolog_flag(autoload, false), use_module('{program}'), use_module(library(check)), list_undefined"
    process = subprocess.run([*SWIPL, "-f", "none", "-q", "-g", goal, "-t", "halt"], capture_output=True, text=True)
    assert program.name not in process.stderr, process.stderr
    assert ":- set_module(base(system))." in program.read_text()


@pytest.mark.parametrize(
    "directive", ["include(part)", "consult(part)", "ensure_loaded('part.pl')", "use_module(part)", "[middle]"]
)
@pytest.mark.sweep_but_first
def test_an_edit_to_a_file_that_a_listing_loads_is_noticed(tmp_path, directive):
    header = ":- module(part, [dp/1]).\n" if "use_module" in directive else ""
    (tmp_path / "x.pl").write_text(f":- {directive}.")
    (tmp_path / "middle.pl").write_text(":- include(part).")
    for body, verdict in (("true", "error"), ("fail", "not_valid"), ("true", "error")):
        (tmp_path / "part.pl").write_text(f"{header}dp(_) :- {body}.")
        assert ncdp.prove("p & ~p", listing=tmp_path / "x.pl", stats=True).verdict == verdict


@pytest.mark.sweep
def test_an_edit_to_what_python_code_imports_is_noticed(tmp_path):
    (tmp_path / "rules.py").write_text("from chosen import PATTERNS\n")
    (tmp_path / "mine.py").write_text("from chosen import ANSWER\ndef decide(formula): return ANSWER\n")
    for right, answer in (("A", "1"), ("B", "0")):
        (tmp_path / "chosen.py").write_text(f"PATTERNS = ['r: A & (A | B) ~> {right}']\nANSWER = {answer}")
        assert ncdp.prove("p", "trvld", rules=tmp_path / "rules.py").unsound_rules == (() if right == "A" else ("r",))
        assert ncdp.check_rules(tmp_path / "rules.py")[0].status == ("equivalence" if right == "A" else "unsound")
        assert ncdp.prove("p", f"{tmp_path}/mine.py::decide").verdict == ("error" if answer == "1" else "not_valid")


@pytest.mark.sweep
def test_a_campaign_and_a_reproduction_notice_an_included_file(tmp_path):
    listing, part = tmp_path / "x.pl", tmp_path / "part.pl"
    listing.write_text(":- include(part).")
    part.write_text(OWN_PROGRAM.read_text().partition("base(system)).\n")[2])

    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    ncdp.fuzz("otten,table", listing=listing, count=3, jobs=1, out=tmp_path / "campaign")
    with pytest.raises(KeyboardInterrupt):
        ncdp.reproduce(tmp_path / "report", listing=listing, on_progress=interrupt)
    part.write_text("dp(_).")
    again = ncdp.fuzz(out=tmp_path / "campaign", listing=listing, count=20, jobs=1, shrink_time=0)
    assert (again.old_cases, again.exit_status) == (0, 4)
    with pytest.raises(ncdp.InputError, match="another"):
        ncdp.reproduce(tmp_path / "report", listing=listing)


def test_paths_need_not_be_ascii_in_an_ascii_locale(tmp_path):
    folder = tmp_path / "für Łukasz"
    folder.mkdir()
    (folder / "ä.pl").write_text(":- include('ö').")
    (folder / "ö.pl").write_text(OWN_PROGRAM.read_text().partition("base(system)).\n")[2])
    environment = os.environ | {"LC_ALL": "C", "TMPDIR": str(folder)}
    for words in (("--listing", folder / "ä.pl"), ("--engine", "tuned")):
        process = run("prove", "p | ~p", *words, "--trace", "--certify", env=environment)
        assert (process.returncode, process.stderr) == (0, "")
        assert re.search("^valid", process.stdout, re.MULTILINE)
