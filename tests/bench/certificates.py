"""How many of auto's refutations are certified."""

import json
import sys
import tempfile
import time
from collections import Counter, defaultdict
from statistics import median

import generated
import peers
from measuring import LIMIT, MEGABYTES, report
from release import ROOT, python_at

import ncdp
from ncdp.basics.limits import Limits
from ncdp.workers.pool import call_in_worker

PROOF_LIMIT, SOLVER_SECONDS = 60, (0.1, 3)
SEED = generated.REPORTED_SEED
KINDS = {
    "held out": generated.HELD_OUT,
    "tuned on": generated.TUNED_ON,
}
COLUMNS = ("problems", "decided", "refuted", "certified")
SERIES = """
import json, sys, pathlib, ncdp
for name in sys.argv[1:]:
    result = ncdp.sat(pathlib.Path(name), "auto", timeout={}, memory={})
    if not result.decided:
        break
    print(json.dumps(result.verdict))
"""


def verdicts(root, files):
    """A series ends at its first failure."""
    return list(map(json.loads, python_at(root, ["-c", SERIES.format(LIMIT, MEGABYTES), *files]).stdout.splitlines()))


def by_cadical(file):
    """Its seconds, unless they are too many."""
    try:
        return call_in_worker(Limits(SOLVER_SECONDS[1] + 0.5, MEGABYTES), peers.ON_CLAUSES["CaDiCaL"], file)[1]
    except ncdp.NoAnswerError:
        return None


def main(folder):
    counts, ratios = defaultdict(Counter), []
    for kind, families in KINDS.items():
        for _, files in generated.series(families, SEED, folder):
            now, alone = verdicts(ROOT, files), 0
            found = Counter(dict(zip(COLUMNS, (len(files), len(now), now.count("unsat")), strict=False)))
            for file in (file for file, verdict in zip(files, now, strict=False) if verdict == "unsat"):
                began = time.perf_counter()
                result = ncdp.sat(file, "auto", certify=True, timeout=PROOF_LIMIT, memory=MEGABYTES)
                seconds, alone = time.perf_counter() - began, None if alone is None else by_cadical(file)
                assert result.verdict != "error", result.reason
                found["certified"] += bool(result.certified)
                if alone and SOLVER_SECONDS[0] <= alone <= SOLVER_SECONDS[1]:
                    ratios.append(seconds / alone if result.certified else float("inf"))
                remarks = result.answered_by, result.stats.get("proved_by"), result.reason, alone and f"{alone:.2f}"
                print(file.name, f"{seconds:.1f}", *filter(None, remarks), file=sys.stderr, flush=True)
            print(files[0].name, dict(found), file=sys.stderr, flush=True)
            counts[kind].update(found)
    counts["all"] = sum(counts.values(), Counter())
    report(("", *COLUMNS), [(kind, *(found[name] for name in COLUMNS)) for kind, found in counts.items()])
    print(f"certifying over CaDiCaL's time, on {len(ratios)}: median {median(ratios):.1f}, at most {max(ratios):.1f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
