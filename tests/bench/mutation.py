"""Differential testing: planted faults, a clean campaign, throughput and memory."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from measuring import report

import ncdp
from ncdp.samples.formula_passes import measure
from ncdp.samples.small import small_case
from ncdp.workers.pool import stop_workers
from ncdp_translations.matrix import build_matrix

sys.path.append(str(Path(__file__).parent.parent))
from mutants import PROLOG, RULES, planted
from support import OWN_PROGRAM

ENGINES = "otten,trvld,table"


def faults():
    rows = []
    for name, _, _ in PROLOG + RULES:
        with tempfile.TemporaryDirectory() as folder:
            engine, options = planted(name, Path(folder))
            campaign = ncdp.fuzz(
                [engine], seed=1, count=1000, jobs=1, first=True, check_steps=True, timeout=1, **options
            )
        found = campaign.findings[:1]
        cells = [(campaign.cases, f.kind, f.blame.rule if f.blame else "-", measure(f.formula)[0]) for f in found]
        rows.append((engine, name, *(cells[0] if cells else ("survived", "-", "-", "-"))))
    report(("engine", "fault", "cases (target 1000)", "kind", "blamed", "atom occurrences (target 10)"), rows)
    stop_workers()


def one_process_each(count=200):
    """Formulas a second when swipl starts for each."""
    began = time.monotonic()
    for index in range(count):
        goal = f"(dp({build_matrix(small_case(1, index))}) -> halt(0) ; halt(1))"
        assert subprocess.run(["swipl", "-q", "-g", goal, OWN_PROGRAM], check=False).returncode in (0, 1)
    return count / (time.monotonic() - began)


def clean():
    rows, marks = [], [10_000, 100_000]
    baseline = one_process_each()

    def watch(campaign):
        if marks and campaign.cases >= marks[0] - 500:  # the workers end with the last case
            family = [psutil.Process(), *psutil.Process().children(recursive=True)]
            megabytes = sum(process.memory_info().rss for process in family) / 2**20
            rate = campaign.cases / campaign.seconds
            rows.append((marks.pop(0), f"{rate:.0f}", f"{rate / baseline:.1f}", f"{megabytes:.0f}"))

    campaign = ncdp.fuzz(ENGINES, seed=1, count=100_000, on_progress=watch)
    report(("cases", "a second", f"times the loop's {baseline:.1f} (target 25)", "MB, all processes"), rows)
    print(f"{len(campaign.findings)} findings, {campaign.valid / campaign.cases:.0%} valid, fired: {campaign.fired}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("faults", "clean"):
        {"faults": faults, "clean": clean}[part]()
