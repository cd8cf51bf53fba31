import json
import time
from collections import Counter

import psutil
import pytest

import ncdp
from ncdp.catalog.engine import spec_of
from ncdp.solving.portfolio import on_cores
from ncdp.workers import pool
from support import run, shuffled, tseitin_cycle

MEMBERS = """
import time

def asleep(formula):
    time.sleep(60)

def hungry(formula, megabytes=150):
    held = b"x" * (megabytes * 2**20)
    time.sleep(60)

def yes(formula):
    return True

def broken(formula):
    raise ValueError("no luck")
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "mine.py").write_text(MEMBERS)
    return lambda name: f"{tmp_path / 'mine.py'}::{name}"


@pytest.mark.sweep
def test_it_says_who_answered_and_leaves_no_loser_behind():
    pool.stop_workers()
    assert ncdp.prove(ncdp.family("pigeon", 13), "auto").answered_by == "tuned"
    (worker,) = [child for child in psutil.Process().children() if "worker" in " ".join(child.cmdline())]
    assert worker.status() != psutil.STATUS_STOPPED
    assert ncdp.prove(shuffled(tseitin_cycle(150)), "auto", members="table,obdd").answered_by == "obdd"
    result = ncdp.sat("a & ~b", "auto")
    assert (result.engine, result.model) == ("auto", {"a": True, "b": False})
    assert "answered by" in run("prove", "p", "--engine", "auto").stdout


@pytest.mark.parametrize(
    ("cores", "shares"), [(1, [12, 6, 3, 3]), (2, [24, 12, 6, 6]), (3, [24, 16, 16, 16]), (8, [24] * 4)]
)
def test_the_leader_keeps_a_core_and_the_others_share_the_rest(cores, shares):
    turns = [on_cores("abcd", cores, turn) for turn in range(24)]
    assert {len(set(turn)) for turn in turns} == {min(cores, 4)}
    assert [Counter("".join(map("".join, turns)))[name] for name in "abcd"] == shares


def test_the_last_of_more_members_than_cores_gets_its_turn(mine, monkeypatch):
    monkeypatch.setattr(pool, "count_cores", lambda: 1)
    result = ncdp.prove("p | ~p", members=[mine("asleep"), mine("broken"), mine("asleep"), "table"])
    assert (result.engine, result.verdict, result.answered_by) == ("auto", "valid", "table")


@pytest.mark.sweep
def test_the_limits_are_for_all_members_together(mine):
    began = time.monotonic()
    result = ncdp.prove("p", members=[mine("asleep")] * 4, timeout=0.7)
    assert (result.verdict, result.cause, result.reason) == (
        "unknown",
        "timeout",
        "the time limit of 0.7 s was reached",
    )
    assert time.monotonic() - began < 30
    result = ncdp.prove("p", members=[mine("hungry")] * 2, memory=260, timeout=2.5)
    assert "the memory limit of 260 MB was reached" in result.reason


def test_a_member_that_can_certify_is_preferred(mine):
    result = ncdp.prove("p | ~p", members="table,tuned", certify=True)
    assert (result.answered_by, result.certified) == ("tuned", True)
    result = ncdp.prove(ncdp.family("pigeon", 12), members=[mine("yes"), "cdcl"], certify=True, timeout=1.5)
    assert (result.verdict, result.answered_by, result.certified, result.exit_status) == ("valid", "yes", False, 3)


def test_members_are_engine_values_in_every_spelling(tmp_path):
    def by_table(formula):
        return all(ncdp.evaluate(formula, dict.fromkeys(formula.atoms, value)) for value in (False, True))

    assert ncdp.prove("p | ~p", ncdp.engine("auto", members=[by_table])).answered_by == "by_table"
    variant = ncdp.engine(
        "auto", label="mine", members=[ncdp.engine("tuned", label="plain", without=["cache", "pure"])]
    )
    assert ncdp.engine(spec_of(variant)) == variant
    assert ncdp.prove("p", spec_of(variant)).answered_by == "plain"
    assert json.loads(run("prove", "p", "--members", "dpll,obdd", "--json").stdout)["answered_by"] == "dpll"
    for _ in range(2):
        assert not ncdp.fuzz("auto:members=dpll+table,obdd", count=5, seed=1, out=tmp_path).findings
    with pytest.raises(ncdp.InputError, match="cannot be a member"):
        ncdp.prove("p", members="cdcl,auto")
    with pytest.raises(ncdp.InputError, match="no engine 'luck'"):
        ncdp.prove("p", members="luck")
