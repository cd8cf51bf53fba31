"""Intuitionistic logic. Arguments: any of `intuitr`, `iltp` and `fuzzed`."""

import csv
import sys
import time
from collections import Counter
from statistics import median

from measuring import LIMIT, report
from problems import SHARED

import ncdp

LOGIC = {"logic": "intuitionistic", "timeout": LIMIT}


def intuitr():
    """The median of three calls of `prove`, on a file that is read already."""
    rows = []
    ncdp.prove("p | ~p", **LOGIC)
    for path in sorted((SHARED / "corpus" / "intuitr").glob("*.p")):
        problem, times = ncdp.read(path), []
        for _ in range(3):
            began = time.perf_counter()
            result = ncdp.prove(problem, **LOGIC)
            times.append(time.perf_counter() - began)
        rows.append((path.stem, f"{median(times):.3f}" if result.decided else "-"))
    report(("problem", "seconds"), rows)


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
    for part in sys.argv[1:] or ("intuitr", "iltp", "fuzzed"):
        {"intuitr": intuitr, "iltp": iltp, "fuzzed": fuzzed}[part]()
