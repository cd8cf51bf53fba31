"""Checking against proving on ILTP, and a campaign in which every valid case is certified."""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measuring import report
from problems import series

import ncdp
from ncdp.samples.small import small_case

ENGINES = ("otten", "tuned", "trvld", "cdcl")
LIMIT = 3


def ratios(engine, members, path):
    """A series ends at its first problem that has no proof within the limit."""
    for _, formula in members:
        began = time.perf_counter()
        result = ncdp.prove(formula, engine, proof=path, timeout=LIMIT)
        writing = time.perf_counter() - began - result.seconds
        if result.verdict == "valid" and result.proof:
            began = time.perf_counter()
            assert ncdp.check(path, formula)
            checking = time.perf_counter() - began
            yield checking / result.seconds, checking / writing
        elif result.verdict != "not_valid":
            return


def iltp():
    groups, rows = [members for group, members in series() if group == "ILTP"], []
    with tempfile.TemporaryDirectory() as folder:
        for engine in ENGINES:
            found = [pair for members in groups for pair in ratios(engine, members, Path(folder) / "proof")]
            rows.append((engine, len(found), *(f"{median(column):.2f}" for column in zip(*found, strict=True))))
    report(("engine", "proofs", "checking / proving (target 5)", "checking / proving with a proof"), rows)


def campaign():
    rows = []
    for engine in ENGINES:
        results = [ncdp.prove(small_case(1, index), engine, certify=True) for index in range(10_000)]
        counts = [(r.verdict != "not_valid", bool(r.certified), "solver_steps" in r.stats) for r in results]
        rows.append((engine, *map(sum, zip(*counts, strict=True))))
    report(("engine", "valid of 10,000", "certified", "with a step by CaDiCaL"), rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("iltp", "campaign"):
        {"iltp": iltp, "campaign": campaign}[part]()
