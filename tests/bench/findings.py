"""How small the findings are, for the faults that are planted in a solver's search. Arguments: the seeds.

Beside ncdp runs a plain loop of random 3-SAT and delta debugging.
"""

import contextlib
import json
import random
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median

from measuring import report
from other_software import command
from pysat.solvers import Minisat22
from release import ROOT, python_at

FAULTS = ("learning", "minimizing", "restart", "deletion", "marks")


def by_fuzz(root, fault, seed):
    """The literals of its first finding with the default settings, and the seconds in all."""
    words = ["--engines", "table", "--external", command(fault), "--seed", str(seed)]
    began = time.monotonic()
    output = python_at(root, ["-m", "ncdp", "fuzz", *words, "--first", "--json"], check=False).stdout
    lines = json.loads(output.splitlines()[0])["file"].splitlines()
    return sum(len(line.split()) - 1 for line in lines if line[0] not in "cp"), time.monotonic() - began


def by_plain_loop(fault, seed, seconds):
    rng, deadline, sizes = random.Random(seed), time.monotonic() + seconds, []

    def fails(clauses):
        if time.monotonic() > deadline:
            raise TimeoutError
        lines = [f"p cnf 100 {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
        Path(file.name).write_text("\n".join(lines) + "\n")
        words = shlex.split(command(fault).replace("{dimacs}", file.name))
        printed = subprocess.run(words, capture_output=True, text=True).stdout.split()
        if printed[1:2] == ["UNSATISFIABLE"]:
            is_wrong = Minisat22(clauses).solve()
        else:
            is_wrong = not printed or not all({*map(int, printed[3:])} & {*clause} for clause in clauses)
        sizes.extend([sum(map(len, clauses))] * is_wrong)
        return is_wrong

    def delta_debug(items, whole):
        size = max(len(items) // 2, 1)
        while size:
            for start in reversed(range(0, len(items), size)):
                if fails(whole(fewer := items[:start] + items[start + size :])):
                    items = fewer
            size //= 2
        return items

    with tempfile.NamedTemporaryFile(suffix=".cnf") as file, contextlib.suppress(TimeoutError):
        while count := rng.randint(20, 100):
            rows = (rng.sample(range(1, count + 1), 3) for _ in range(round(4.26 * count)))
            if fails(clauses := [[x * rng.choice((1, -1)) for x in row] for row in rows]):
                clauses = delta_debug(clauses, list)
                for at, clause in enumerate(clauses):
                    clauses[at] = delta_debug(clause, lambda c, at=at, old=clauses: [*old[:at], c, *old[at + 1 :]])
    return min(sizes, default=float("inf"))


def describe(sizes):
    return min(sizes), median(sizes), max(sizes), f"{max(sizes) / min(sizes):.1f}"


def main(seeds):
    rows = []
    for fault in FAULTS:
        sizes, seconds = zip(*(by_fuzz(ROOT, fault, seed) for seed in seeds), strict=True)
        with ThreadPoolExecutor(2) as threads:
            plain = list(threads.map(partial(by_plain_loop, fault), seeds, seconds))
        print(fault, sizes, [round(each) for each in seconds], plain, file=sys.stderr, flush=True)
        rows.append((fault, *describe(sizes), f"{median(seconds):.0f}", median(plain)))
    report(("literals", "least", "median", "most", "ratio (target 2)", "seconds", "plain loop"), rows)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or range(21, 26))
