"""A part of a Prolog program, laid over the program of the run."""

import json
import re
import shutil

import pytest

import ncdp
from examples import run_examples
from support import LISTING, OWN_PROGRAM, ROOT, json_lines, needs_shared, run

LAST = """
selLit([_, Next|Others], L, O) :- !, selLit([Next|Others], L, O).
selLit([Only|_], L, O) :- !, selLit(Only, L, O).
selLit(L, L, O) :- ( L = -Atom -> O = Atom ; O = -L ).
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """`slow.pl` is the bundled program with idle work in each call of dp/1. The folder's name has a plus sign."""
    made = tmp_path_factory.mktemp("c++")
    idle = "dp(_) :- between(1, 1000, _), fail.\ndp(Matrix) :-"
    (made / "slow.pl").write_text(OWN_PROGRAM.read_text().replace("dp(Matrix) :-", idle, 1))
    (made / "last.pl").write_text(LAST)
    (made / "idle.pl").write_text("sellit(_, _, _).\n")
    shutil.copy(OWN_PROGRAM, made / "copy.pl")
    return made


def results_of(*arguments, cwd):
    process = run("compare", "pigeon:3", "--stats", "--json", *arguments, cwd=cwd)
    assert process.returncode == 0, process.stderr
    return {result["engine"]: result for result in json_lines(process)[0]["results"]}


def test_a_part_is_laid_over_the_program_that_the_run_uses(folder, monkeypatch):
    engines = "otten,last=otten:listing=last.pl,own=otten:listing=bundled+last.pl"
    found = results_of("--listing", "slow.pl", "--engines", engines, cwd=folder)
    last, own = found["last"]["stats"], found["own"]["stats"]
    assert last["steps"] == own["steps"] != found["otten"]["stats"]["steps"]
    assert last["inferences"] > own["inferences"] + 1000 * last["steps"] * 0.9
    assert (found["last"]["laid_over"], found["own"]["laid_over"]) == ([str(folder / "slow.pl")], ["bundled"])
    for arguments in (
        ["--engines", f"last=otten:listing={folder}/slow.pl+{folder}/last.pl"],
        ["--engines", "last=otten:listing=last.pl", "--listing", "slow.pl"],
        ["--engines", "otten", "--listing", "slow.pl", "--listing", "last.pl"],
    ):
        assert results_of(*arguments, cwd=folder)["last"]["stats"]["inferences"] == pytest.approx(
            last["inferences"], abs=5
        )
    monkeypatch.setenv("NCDP_LISTING", str(folder / "slow.pl"))
    assert results_of("--engines", "otten", "--listing", "last.pl", cwd=folder)["otten"]["laid_over"] != ["bundled"]


def test_a_whole_program_is_laid_over_nothing(folder):
    found = results_of("--listing", "slow.pl", "--engines", "otten,copy=otten:listing=copy.pl", cwd=folder)
    assert "laid_over" not in found["copy"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--listing", "slow.pl+idle.pl"], "idle.pl: it replaces none of"),
        (["--listing", "slow.pl+absent.pl"], "absent.pl: no such file"),
        (["--listing", "slow.pl", "--listing", "copy.pl", "--listing", "last.pl"], "listing=PROGRAM+PART"),
    ],
)
def test_a_part_without_a_clear_place_is_refused(folder, arguments, words):
    process = run("compare", "p | ~p", *arguments, cwd=folder)
    assert (process.returncode, words in process.stderr) == (2, True), process.stderr


def test_every_table_names_the_programs_and_the_command_repeats_them(folder, tmp_path):
    engines = "otten,last=otten:listing=last.pl"
    process = run("compare", "pigeon:2", "--listing", "slow.pl", "--engines", engines, "--report", tmp_path, cwd=folder)
    texts = [process.stdout, *((tmp_path / name).read_text() for name in ("index.html", "results.tex", "results.csv"))]
    assert all("last.pl over slow.pl" in text for text in texts)
    assert f"slow.pl+{folder}/last.pl" in json.loads((tmp_path / "results.json").read_text())["command"]


def test_inferences_over_different_programs_get_a_warning(folder):
    engines = [ncdp.engine("otten", listing=folder / name, label=name) for name in ("slow.pl", "last.pl")]
    with pytest.warns(ncdp.InputWarning, match="last.pl is laid over another program than slow.pl"):
        ncdp.experiment("pigeon:2", engines)


def test_text_from_a_notebook_is_a_listing(folder):
    text, file = (ncdp.prove("pigeon:3", listing=each, stats=True) for each in (ncdp.prolog(LAST), folder / "last.pl"))
    assert text.stats["inferences"] == file.stats["inferences"]
    layered = ncdp.prove("pigeon:3", ncdp.engine("otten", listing=[folder / "slow.pl", ncdp.prolog(LAST)]), stats=True)
    assert (layered.stats["steps"], layered.laid_over) == (file.stats["steps"], (str(folder / "slow.pl"),))
    with pytest.raises(ncdp.InputError, match=r"Prolog text \w+>:2: syntax error"):
        ncdp.prove("p", listing=ncdp.prolog("\nselLit(M, L, O) :- (.\n"))
    with pytest.raises(ncdp.InputError, match=r"ncdp\.prolog"):
        ncdp.prove("p", listing=LAST)


def test_a_wrong_part_gives_no_wrong_verdict():
    result = ncdp.prove("p | (q & ~p)", listing=ncdp.prolog("reduce(_, _, _, [[]])."))
    assert result.verdict != "valid"


def test_the_default_program_is_printed():
    assert run("listing").stdout == OWN_PROGRAM.read_text()


@needs_shared
def test_the_listings_own_selection_laid_over_it_gives_its_inferences():
    own = ncdp.prolog("".join(re.findall(r"^selLit.*\n", LISTING.read_text(), re.MULTILINE)))
    engines = ["otten", ncdp.engine("otten", label="again", listing=own)]
    study = ncdp.experiment(["pigeon:4", "ft:6"], engines, listing=LISTING, baseline="otten", measure="inferences")
    assert study.summary[-1].pairs == 2 and study.summary[-1].ratio == pytest.approx(1, abs=0.02)


@needs_shared
@pytest.mark.sweep
def test_the_guide_runs_against_the_papers_program(tmp_path, monkeypatch):
    guide = (ROOT / "docs" / "variants.md").read_text().partition("## A rule for TR-VLD")[0]
    assert "$ ncdp listing > paper.pl" in guide
    run_examples(guide.replace("$ ncdp listing >", f"$ ncdp listing {LISTING} >"), tmp_path, monkeypatch)
    assert (tmp_path / "paper.pl").read_text() == LISTING.read_text()
