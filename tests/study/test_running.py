"""An experiment has the same verdicts and steps however it is run or interrupted."""

import signal
import subprocess

import pytest

import ncdp
from support import COMMAND, OWN_PROGRAM, json_lines, local_cluster, random_formulas, run, started, wait_for

LOGGING = """
import os, pathlib, time, ncdp
def decide(formula, delays=()):
    log = pathlib.Path(__file__).with_name("calls")
    with log.open("a") as stream:
        print(len(formula.atoms), file=stream)
    calls = len(os.popen(f"cat '{log}'").readlines())
    time.sleep(delays[calls - 1] if delays else 0)
    while len(formula.atoms) == 12 and log.with_name("stall").exists():
        time.sleep(0.05)
    return True
"""


def outcome(experiment):
    return [(row["problem"], row["engine"], row["verdict"], row["steps"], row["inferences"]) for row in experiment]


@pytest.mark.sweep
def test_a_range_ends_for_an_engine_at_its_first_limit():
    found = ncdp.experiment("pigeon:2..14..4", "otten,tuned", timeout=2, jobs=2)
    assert [(row["problem"], row["family"], row["size"]) for row in found][::2] == [
        (f"pigeon {n}", "pigeon", n) for n in (2, 6, 10, 14)
    ]
    causes = [row["cause"] for row in found if row["engine"] == "otten"]
    assert causes in ([None, None, "timeout", "skipped"], [None, "timeout", "skipped", "skipped"])
    assert [row["cause"] for row in found if row["engine"] == "tuned"][:2] == [None, None]


@pytest.mark.parametrize(
    ("text", "cause"), [("pigeon:5..3", "upwards"), ("pigeon:0..2", "between 1 and"), ("dove:1..3", "pigeon")]
)
def test_a_faulty_range(text, cause):
    with pytest.raises(ncdp.InputError, match=cause):
        ncdp.experiment(text)


def test_rows_go_straight_into_pandas():
    pandas = pytest.importorskip("pandas")
    table = pandas.DataFrame(ncdp.experiment(["pigeon:4..5", "p", "("], ["otten", "cdcl"]))
    assert list(table.verdict) == ["valid"] * 4 + ["not_valid"] * 2 + ["error"] * 2
    assert list(table[table.engine == "otten"].steps[:2]) == [268, 1539]


def test_the_time_is_the_median_of_the_repeats(tmp_path):
    (tmp_path / "mine.py").write_text(LOGGING)
    engine = ncdp.engine(f"{tmp_path}/mine.py::decide", delays=(0.2, 0.0, 0.1))
    (result,) = ncdp.experiment("p | ~p", engine, repeat=3).comparisons[0].results
    assert round(result.seconds, 6) == sorted(result.stats["seconds_of_runs"])[1]
    assert len((tmp_path / "calls").read_text().split()) == 3


def test_counting_is_off_the_clock(tmp_path):
    """The second copy of the program, which counts, is made to take for ever."""
    (tmp_path / "x.pl").write_text("dp(_) :- flag(runs, N, N + 1), ( N =:= 0 -> true ; repeat, fail ).")
    result = ncdp.prove("p | ~p", listing=tmp_path / "x.pl", stats=True, timeout=1)
    assert (result.verdict, "steps" in result.stats, "were not counted" in result.caveat) == ("valid", False, True)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.sweep
def test_a_run_with_a_report_resumes(ending, tmp_path):
    (tmp_path / "mine.py").write_text(LOGGING)
    (tmp_path / "stall").touch()
    log, out = tmp_path / "calls", tmp_path / "out"
    words = ["compare", "pigeon:1..4", "--engines", f"otten,{tmp_path}/mine.py::decide", "--report", out, "--json"]
    with started(*words) as process:
        wait_for(lambda: log.exists() and "12" in log.read_text())
        process.send_signal(ending)
        assert b"Traceback" not in process.stderr.read()
    (tmp_path / "stall").unlink()
    with (out / "progress.jsonl").open("a") as journal:
        journal.write('{"key": "cut o')
    assert [comparison["agree"] for comparison in json_lines(run(*words))] == [True] * 4
    assert log.read_text().split() == ["2", "6", "12", "12", "20"]
    assert len(ncdp.read_results(out).comparisons) == 4


def test_a_result_of_a_file_that_has_changed_since_is_not_resumed(tmp_path):
    def interrupt(comparison):
        raise KeyboardInterrupt

    listing = tmp_path / "x.pl"
    listing.write_text("dp(_).")
    with pytest.raises(KeyboardInterrupt):
        ncdp.experiment(["p", "q"], "otten", listing=listing, report=tmp_path / "out", on_comparison=interrupt)
    assert "still to do" in (tmp_path / "out/index.html").read_text()
    listing.write_text(OWN_PROGRAM.read_text())
    found = ncdp.experiment(["p", "q"], "otten", listing=listing, report=tmp_path / "out")
    assert [row["verdict"] for row in found] == ["not_valid"] * 2


@pytest.mark.sweep
def test_a_dask_cluster_with_a_killed_worker_gives_what_a_local_run_gives(tmp_path):
    (tmp_path / "x.pl").write_text(OWN_PROGRAM.read_text())
    problems = list(random_formulas(41, 100))
    engines = ["otten", "tuned", ncdp.engine("otten", label="copy", listing=tmp_path / "x.pl")]
    seen = []
    with local_cluster() as cluster:
        victim = next(iter(cluster.workers.values())).process.process

        def kill_one(comparison):
            seen.append(comparison)
            if len(seen) == 20:
                victim.kill()

        remote = ncdp.experiment(problems, engines, scheduler=cluster.scheduler_address, on_comparison=kill_one)
    assert len(seen) == 100
    assert outcome(remote) == outcome(ncdp.experiment(problems, engines, jobs=2))


@pytest.mark.sweep
def test_a_cluster_that_goes_away_leaves_a_campaign_that_resumes(tmp_path):
    with local_cluster() as cluster:
        words = ["fuzz", "--engines", "table,dpll", "--count", "100000", "--out", tmp_path]
        process = subprocess.Popen([*COMMAND, *words, "--scheduler", cluster.scheduler_address], stderr=subprocess.PIPE)
        wait_for(lambda: (tmp_path / "campaign.json").exists() and ncdp.read_campaign(tmp_path).cases)
    errors = process.communicate(timeout=120)[1].decode()
    assert (process.returncode, "the Dask cluster at" in errors, "Traceback" in errors) == (3, True, False), errors
    cases = ncdp.read_campaign(tmp_path).cases
    assert ncdp.fuzz(out=tmp_path, count=cases + 5, jobs=1).cases == cases + 5
