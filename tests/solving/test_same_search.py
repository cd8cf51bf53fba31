"""Comparing two searches step by step."""

import shlex
from itertools import zip_longest

import pytest

import ncdp
from ncdp.basics.steps import MAX_STEPS
from support import LISTING, json_lines, needs_shared, random_formulas, resumed, run

LAST = """\
selLit(M, L, N) :- flatten(M, Ls), last(Ls, L), ( L = -N -> true ; N = -L ).
"""


@pytest.fixture
def last(tmp_path):
    (tmp_path / "last.pl").write_text(LAST)
    return ncdp.engine("otten", label="last", listing=tmp_path / "last.pl")


def counting(formula, trace, odd=0, steps=30_000, hangs=False):
    for number in range(1, steps + 1):
        trace.step("count", assignment={"p": number == odd})
    while hangs:
        pass
    return True


def test_the_step_is_the_first_at_which_the_traces_differ(last):
    parted = 0
    for formula in random_formulas(3, 60, 14, "pqrs"):
        traces = [ncdp.prove(formula, engine, trace=True).trace for engine in ("otten", last)]
        calls = [[step.to_json()["before"] for step in trace if step.before is not None] for trace in traces]
        expected = next((n for n, (a, b) in enumerate(zip_longest(*calls), 1) if a != b), None)
        found = ncdp.compare(formula, ["otten", last], same_search=True)
        assert (found.divergence and found.divergence.step, found.exit_status) == (expected, 4 * bool(expected))
        parted += bool(expected)
    assert parted > 3


@pytest.mark.sweep
def test_length_is_no_limit():
    engines = [counting, ncdp.engine(counting, odd=25_000)]
    assert ncdp.compare("true", engines, same_search=True).divergence.step == 25_000 > MAX_STEPS
    ended = ncdp.compare("true", [counting, ncdp.engine(counting, steps=7)], same_search=True).divergence
    assert (ended.step, ended.second) == (8, None)


@pytest.mark.sweep
def test_a_limit_is_neither_answer_unless_they_have_parted():
    endless = ncdp.engine(counting, steps=3, hangs=True)
    found = ncdp.compare("true", [endless, ncdp.engine(counting, steps=3)], same_search=True, timeout=0.3)
    assert (found.same_search, found.exit_status, found.to_json()["same_steps"]) == (None, 3, 3)
    assert ncdp.compare(
        "true", [endless, ncdp.engine(counting, odd=2, steps=3)], same_search=True, timeout=0.3
    ).divergence


@pytest.mark.parametrize(
    ("engines", "cause"),
    [
        ("otten,trvld", "rewrites of the formula"),
        ("otten,cdcl", "cdcl does not show"),
        ("otten", "two engines"),
        (["otten", lambda formula: True], "give it a parameter 'trace'"),
    ],
)
def test_what_cannot_be_compared_is_refused(engines, cause):
    with pytest.raises(ncdp.InputError, match=cause):
        ncdp.compare("p", engines, same_search=True)


@pytest.mark.sweep
def test_other_procedures_against_their_variants():
    formula = ncdp.family("pigeon", 3)
    for engine in ("trvld", "tuned", "dpll", "valuation", "dp-defini"):
        assert ncdp.compare(formula, [engine, engine], same_search=True).same_search
    assert ncdp.compare(formula, "tuned,tuned:without=unit", same_search=True).same_search is False
    assert ncdp.compare(formula, "trvld,trvld:rules=least-width", same_search=True).divergence.step > 0
    assert ncdp.compare("p | ~p | q", "trvld,trvld:interpreted", same_search=True).same_search


@pytest.mark.sweep
def test_the_commands_their_json_and_their_files(last, tmp_path):
    words = "--engines", f"otten,last=otten:listing={tmp_path}/last.pl", "--same-search", "--json"
    (found,) = json_lines(run("compare", "pigeon:3", *words, "--report", tmp_path / "report"))
    assert found["agree"] and found["divergence"]["step"] == 2 and found["divergence"]["first"]["rule"] == "splitting"
    assert ncdp.read_results(tmp_path / "report").comparisons[0].to_json()["divergence"] == found["divergence"]
    assert json_lines(run("compare", "p", *words))[0]["divergence"] is None
    finding, _ = json_lines(run("fuzz", *words, "--seed", 1, "--first", "--jobs", 1, "--out", tmp_path / "out"))
    assert (finding["kind"], finding["atoms"]) == ("different_search", 2)
    assert run(*shlex.split(finding["replay"])[1:]).returncode == 4
    assert resumed(tmp_path / "out", "--first").findings[0].divergence.step == finding["divergence"]["step"]


@needs_shared
@pytest.mark.sweep
def test_the_listing_makes_the_same_search_on_pigeon_7():
    engines = "otten", ncdp.engine("otten", listing=LISTING)
    found = ncdp.compare("pigeon:7", engines, same_search=True, memory=200, timeout=200)
    assert found.same_search and found.to_json()["same_steps"] == found.results[0].stats["steps"] > 5 * MAX_STEPS
