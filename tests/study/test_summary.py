"""Measures, the summary against a baseline, and the names and families of a study."""

import csv
import json
import math
import random
import shutil
import subprocess
import sys
import time

import pytest

import ncdp
from ncdp.study.measures import find_student_factor, rank_against
from ncdp.views.text import shorten_paths
from ncdp_translations.clausal.clauses import already_clauses
from support import is_valid, json_lines, run


def comparisons_of(figures):
    """Two engines with these steps and CPU times. None is a time-out."""

    def result(label, figure):
        if figure is None:
            return ncdp.Result(input="x", engine=label, verdict="unknown")
        return ncdp.Result(input="x", engine=label, verdict="valid", cpu_seconds=figure, stats={"steps": int(figure)})

    return [ncdp.Comparison("x", "valid", (result("base", base), result("new", new))) for base, new in figures]


@pytest.mark.parametrize(("degrees", "factor"), [(1, 12.706), (2, 4.303), (9, 2.262), (30, 2.042), (10_000, 1.960)])
def test_students_factor_is_that_of_the_printed_tables(degrees, factor):
    assert find_student_factor(degrees) == pytest.approx(factor, abs=0.001)


def test_a_standing_by_hand():
    figures = [(100, 50), (100, 200), (100, 105), (100, None), (None, 30), (None, None), (20, 20)]
    base, steps, _, times = rank_against(comparisons_of(figures), "base", ["steps", "cpu_seconds"], timeout=500)
    assert (steps.wins, steps.losses, steps.ties, steps.pairs, steps.decided) == (2, 3, 1, 4, 5)
    assert (times.wins, times.losses, times.ties) == (2, 2, 2)
    assert steps.ratio == pytest.approx(1.05**0.25)
    assert (base.par2, steps.par2) == pytest.approx((2420 / 7, 2405 / 7))


@pytest.mark.sweep
def test_the_interval_holds_the_true_ratio_19_times_in_20():
    rng, hits = random.Random(1), 0
    for _ in range(200):
        figures = [(1, 2 * math.exp(rng.gauss(0, 1))) for _ in range(4)]
        standing = rank_against(comparisons_of(figures), "base", ["cpu_seconds"], timeout=1)[-1]
        hits += standing.low <= 2 <= standing.high
    assert 183 <= hits <= 197


def test_a_wrong_verdict_wins_nothing():
    engines = ["trvld", ncdp.engine("trvld", label="printed", rules="printed")]
    standing = ncdp.experiment(["~p | (p & ~p)", "~q | (q & ~q)"], engines, baseline="trvld", measure="steps").summary[
        -1
    ]
    assert (standing.wins, standing.losses, standing.pairs, standing.decided) == (0, 2, 0, 0)


def test_any_statistic_reaches_the_csv_the_summary_and_the_plots(tmp_path):
    arguments = "pigeon:2..4", "--engines", "trvld,width=trvld:rules=least-width,tuned", "--baseline", "trvld"
    process = run("compare", *arguments, "--measure", "splits,peak-size", "--report", tmp_path, "--json")
    *comparisons, last = json_lines(process)
    stored = ncdp.read_results(tmp_path)
    assert last["summary"] == json.loads((tmp_path / "results.json").read_text())["summary"]
    assert [(each.measure, each.engine) for each in stored.summary] == [
        *(("splits", label) for label in ("trvld", "width", "tuned")),
        *(("peak_size", label) for label in ("trvld", "width")),
    ]
    with (tmp_path / "results.csv").open() as table:
        row = list(csv.DictReader(table))[-3]
    stats = comparisons[-1]["results"][0]["stats"]
    assert (int(row["peak_size"]), int(row["rules.extraction"])) == (stats["peak_size"], stats["rules"]["extraction"])
    assert all("peak size" in (tmp_path / name).read_text() for name in ("growth-pigeon.svg", "scatter.svg"))
    assert stored.latex() in (tmp_path / "results.tex").read_text() and "95% interval" in stored._repr_html_()
    assert "--baseline trvld --measure splits,peak_size" in stored.command
    if shutil.which("pdflatex"):
        subprocess.run(["pdflatex", "-halt-on-error", "results.tex"], cwd=tmp_path, check=True, capture_output=True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--baseline", "nobody"], "one of the engines otten, trvld"),
        (["--baseline", "otten", "--measure", "splots"], "they have steps, inferences"),
        (["--measure", "steps"], "it is for --baseline or --report"),
    ],
)
def test_a_summary_that_cannot_be_made_is_refused(arguments, words):
    process = run("compare", "pigeon:2..3", *arguments)
    assert (process.returncode, process.stdout, words in process.stderr) == (2, "", True)


def test_one_engine_is_a_benchmark():
    process = run("compare", "pigeon:2", "urquhart:40", "--engines", "table")
    assert (process.returncode, process.stdout.splitlines()[-1]) == (0, "table decided 1 of 2 problems.")
    assert run("compare", "~p | (p & ~p)", "--engines", "trvld:rules=printed").returncode == 4


def test_cpu_time_leaves_out_waiting_and_counts_a_program_that_was_run():
    def waits(formula):
        time.sleep(0.3)
        return True

    def runs(formula):
        subprocess.run([sys.executable, "-c", "import time\nwhile time.process_time() < 0.3: pass"], check=True)
        return True

    waiting, running = ncdp.compare("p | ~p", [waits, runs]).results
    assert waiting.cpu_seconds < 0.1 < 0.3 <= waiting.seconds and running.cpu_seconds > 0.25


def test_a_file_has_the_shortest_name_that_tells_it_from_the_others(tmp_path):
    paths = ["x/a/one.p", "x/b/one.p", "x/two.p", "x/two.cnf", "y/three.p"]
    assert list(shorten_paths(paths).values()) == ["a/one", "b/one", "two.p", "two.cnf", "three"]
    name = "the_start_of_a_long_name_" + "x" * 60
    (tmp_path / f"{name}.txt").write_text("p | ~p")
    study = ncdp.experiment(tmp_path, "table")
    assert study.rows[0]["name"] == name and study.latex().count(name.replace("_", r"\_")) == 1
    assert f"\n{name}  table" in run("compare", tmp_path, "--engines", "table").stdout


@pytest.mark.sweep
def test_random_formulas_are_seeded_and_mixed():
    assert str(ncdp.family("random", "4a")).startswith("~((~s | ~((~q <=> p) <=> ~r)) & ~(q & (~r <=> (p <=> s))) & ")
    formulas = [ncdp.family(f"random{seed}", f"9{letter}") for seed in range(4) for letter in "abcde"]
    assert len(set(formulas)) == 20 and not any(already_clauses(~each) for each in formulas)
    study = ncdp.experiment(["random:8..9", "random3:9e"], "otten")
    assert [row["problem"] for row in study.rows][4:7] == ["random 8e", "random 9a", "random 9b"]
    for row in study.rows:
        assert (row["verdict"] == "valid") == is_valid(ncdp.family(*row["problem"].split()))
    assert 10 <= sum(bool(ncdp.prove(ncdp.family(f"random{seed}", 40), "cdcl")) for seed in range(40)) <= 30


def test_each_series_of_a_random_family_ends_by_itself():
    causes = [row["cause"] for row in ncdp.experiment("random:6..66..30", "table").rows]
    assert causes == [None] * 5 + ["too_large"] * 5 + ["skipped"] * 5


def test_a_matrix_as_lists():
    assert ncdp.translate("(p & (q | ~R)) | ~p", "matrix").to_lists() == [["p", [["q"], ["-'R'"]]], ["-p"]]
    assert ncdp.prove("p, p -> q |- q", trace=True).trace[3].given.to_lists() == [["-q"], "q"]
