"""Intuitionistic logic. Arguments: any of `release`, `iltp` and `fuzzed`."""

import csv
import json
import sys
from collections import Counter
from statistics import geometric_mean

from measuring import LIMIT, report
from problems import SHARED
from release import ROOT, checked_out, python_at

import ncdp

LOGIC = {"logic": "intuitionistic", "timeout": LIMIT}
TIMED = """
import json, pathlib, sys, time, ncdp
problem, times = ncdp.read(pathlib.Path(sys.argv[1])), []
ncdp.prove("p | ~p", logic="intuitionistic")
while len(times) < 3:
    began = time.perf_counter()
    if not ncdp.prove(problem, logic="intuitionistic", timeout=float(sys.argv[2])).decided:
        sys.exit()
    times.append(time.perf_counter() - began)
print(sorted(times)[1])
"""


def release():
    """The median of three calls of `prove`, on a file that is read already."""
    rows, pairs = [], []
    with checked_out() as released:
        for path in sorted((SHARED / "corpus" / "intuitr").glob("*.p")):
            runs = [python_at(root, ["-c", TIMED, path, str(LIMIT)], check=False) for root in (ROOT, released)]
            now, then = (json.loads(run.stdout or "null") for run in runs)
            cells = [
                "refused" if run.returncode else f"{own:.3f}" if own else "-"
                for run, own in zip(runs, (now, then), strict=True)
            ]
            rows.append((path.stem, *cells, f"{then / now:.1f}" if now and then else ""))
            pairs += [(now, then)] if now and then else []
    report(("seconds", "now", "released", "times as fast"), rows)
    total = sum(then for _, then in pairs) / sum(now for now, _ in pairs)
    print(f"in total {total:.1f} times as fast; geometric mean {geometric_mean(then / now for now, then in pairs):.1f}")


def iltp():
    with (SHARED / "corpus" / "expected.tsv").open() as file:
        known = {row["path"]: row["intuitionistic"] for row in csv.DictReader(file, delimiter="\t")}
    counts, uncertified = Counter(), []
    for path in sorted((SHARED / "corpus" / "iltp").glob("*.p")):
        result, status = ncdp.prove(path, **LOGIC), known[f"iltp/{path.name}"]
        counts.update([f"{result.verdict} where the library says {status}", f"by {result.answered_by}"])
        if result.verdict == "valid" and not ncdp.prove(path, certify=True, **LOGIC).certified:
            uncertified.append(path.stem)
    print(dict(counts), f"not certified: {uncertified}", sep="\n")


def fuzzed():
    campaign = ncdp.fuzz("flat,cdcl", count=10_000, seed=3, certify=True, logic="intuitionistic")
    print(f"{campaign.cases} cases, {campaign.valid} theorems, {campaign.undecided} undecided")
    print(f"findings, which a theorem without a checked proof would be: {len(campaign.findings)}")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("release", "iltp", "fuzzed"):
        {"release": release, "iltp": iltp, "fuzzed": fuzzed}[part]()
