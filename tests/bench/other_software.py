"""Finding known bugs in released libraries, and planted ones in a solver. Arguments: libraries, solver, speed.

ncdp's cases run beside a plain Hypothesis strategy and plain random 3-SAT, under the same judge.
"""

import os
import random
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import hypothesis
from measuring import report
from targets.cdcl import FAULTS

import ncdp
from ncdp.formats.prover_files import dimacs
from ncdp.testing.cases.profiles import Shape, make_case
from ncdp.testing.findings import problem_of
from ncdp.workers.pool import stop_workers
from ncdp_translations.clausal.verbatim import formula_of

TARGETS = Path(__file__).parent / "targets"
RELEASES = Path(os.environ.get("RELEASES", Path(tempfile.gettempdir()) / "ncdp-releases"))
SEEDS, CASES = range(11, 16), 500
BASELINE_SECONDS = float(os.environ.get("BASELINE_SECONDS", 15))
BUGS = {
    "sympy_anf": ("sympy==1.12", "not equivalent"),
    "sympy_simplify": ("sympy==1.14.0", "AttributeError"),
    "sympy_bool_map": ("sympy==1.4", "not equivalent"),
    "pysat_clausify": ("python-sat==1.8.dev9", "satisfiable"),
    "boolean_cnf": ("boolean.py==3.8", "TypeError"),
    "ttable_sat_one": ("ttable==0.7.0", "TypeError"),
    "picosat": ("pyeda==0.29.0", "fails the check"),
}
"""Each with its release, and the words that a finding of that bug has."""


class FoundError(Exception):
    pass


def installed(release):
    if not (RELEASES / release).exists():
        subprocess.run(
            [sys.executable, "-m", "pip", "install", "-q", "--target", RELEASES / release, release], check=True
        )
    return RELEASES / release


def by_ncdp(subject, words, seed):
    """The number of the first case that shows the bug, and its problem; or else the cases tried, and None."""

    def watch(campaign):
        for entry, finding in zip(campaign.to_json(), campaign.findings, strict=False):
            if words in entry["detail"]:
                raise FoundError(entry["case"] + 1, problem_of(finding))

    try:
        ncdp.fuzz(**subject, seed=seed, count=CASES, jobs=1, shrink_time=0, timeout=2, on_progress=watch)
    except FoundError as found:
        return found.args
    return CASES, None


def shows(subject, words, problem, seconds=0):
    try:
        finding = ncdp.shrink(problem, **subject, time=seconds, timeout=2)
    except ncdp.NoAnswerError:
        return None
    return finding if finding and words in finding.detail else None


def by_hypothesis(subject, words, seed):
    tried, deadline = [], time.monotonic() + BASELINE_SECONDS

    def fails(formula):
        if time.monotonic() > deadline:
            raise FoundError(len(tried), None)
        tried.append(ncdp.Problem(formula))
        if shows(subject, words, tried[-1]):
            raise FoundError(len(tried), tried[-1])

    settings = hypothesis.settings(max_examples=CASES, database=None, deadline=None, phases=["generate"])
    try:
        hypothesis.find(ncdp.formulas(), fails, settings=settings, random=random.Random(seed))
    except FoundError as found:
        return found.args
    except hypothesis.errors.NoSuchExample:
        return len(tried), None


def by_3sat(subject, words, seed):
    """At the threshold: with 3 to 8 variables for a library, and 20 to 100 for a solver."""
    rng, deadline = random.Random(seed), time.monotonic() + BASELINE_SECONDS
    for number in range(1, CASES + 1):
        count = rng.randint(3, 8) if "target" in subject else rng.randint(20, 100)
        clauses = [
            [v * rng.choice((1, -1)) for v in rng.sample(range(1, count + 1), 3)] for _ in range(round(4.26 * count))
        ]
        if shows(subject, words, problem := ncdp.Problem(formula_of(clauses), "sat", format="dimacs")):
            return number, problem
        if time.monotonic() > deadline:
            break
    return number, None


def cell(search, subject, words, seeds):
    """On how many seeds it is found, and the median number of cases."""
    outcomes = [search(subject, words, seed) for seed in seeds]
    if not (found := [(number, problem) for number, problem in outcomes if problem]):
        return f"0/{len(seeds)} in {min(number for number, _ in outcomes)} cases"
    small = shows(subject, words, found[0][1], 2)
    assert small.file is None or shows(subject, words, small.file), "the saved file must still fail"
    return f"{len(found)}/{len(seeds)}, case {median(n for n, _ in found):.0f}"


def searches():
    """Each baseline takes minutes where it finds nothing, so it gets one seed unless ALL_SEEDS is set."""
    few = SEEDS if os.environ.get("ALL_SEEDS") else SEEDS[:1]
    return {"ncdp": (by_ncdp, SEEDS), "Hypothesis": (by_hypothesis, few), "random 3-SAT": (by_3sat, few)}


def row(name, subject, words):
    cells = [cell(search, subject, words, seeds) for search, seeds in searches().values()]
    print(name, *cells, sep=" | ", file=sys.stderr, flush=True)
    return name, *cells


def libraries():
    rows = []
    for name, (release, words) in BUGS.items():
        os.environ["LIBRARY"] = str(folder := installed(release))
        script = ["env", f"PYTHONPATH={folder}", sys.executable, "-S", str(folder / "bin/picosat"), "{dimacs}"]
        external = {"engines": [], "external": shlex.join(script)}
        subject = external if name == "picosat" else {"target": f"{TARGETS}/libraries.py::{name}"}
        rows.append(row(f"{release}, {name}", subject, words))
        stop_workers()
    report(("bug", *searches()), rows)


def command(fault):
    return shlex.join([sys.executable, "-S", "-E", str(TARGETS / "cdcl.py"), "{dimacs}", fault])


def solver():
    clean = ncdp.fuzz([], external=command("none"), seed=SEEDS[0], count=CASES)
    print(f"Without a fault: {len(clean.findings)} findings in {clean.cases} cases", flush=True)
    report(("fault", *searches()), [row(name, {"engines": [], "external": command(name)}, "") for name in FAULTS])


def timed(function):
    began = time.perf_counter()
    function()
    return time.perf_counter() - began


def speed():
    small = {"seed": 2, "count": 3000, "jobs": 1, "profile": "small"}
    trivial = ncdp.target("equivalent")(lambda formula: formula)
    rows = [
        (
            "A trivial target, against table",
            lambda: ncdp.fuzz(target=trivial, **small),
            lambda: ncdp.fuzz("table", **small),
        )
    ]
    with tempfile.TemporaryDirectory() as folder:
        for profile, count in (("small", 1000), ("solver", 300)):
            paths = [Path(folder) / f"{profile}{index}.cnf" for index in range(count)]
            for index, path in enumerate(paths):
                problem = make_case(2, index, Shape(profile)).problem
                path.write_text(dimacs(problem.formula if problem.question == "sat" else ~problem.formula).text + "\n")
            given = {"external": "cadical -q {dimacs}", "seed": 2, "count": count, "jobs": 1, "profile": profile}
            rows.append(
                (
                    f"CaDiCaL on the profile {profile}, against a bare loop",
                    lambda given=given: ncdp.fuzz([], **given),
                    lambda paths=paths: [
                        subprocess.run(["cadical", "-q", path], capture_output=True) for path in paths
                    ],
                )
            )
        ratios = [(name, f"{median(timed(ours) / timed(other) for _ in range(3)):.2f}") for name, ours, other in rows]
    report(("time", "ratio (target 2)"), ratios)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("libraries", "solver", "speed"):
        {"libraries": libraries, "solver": solver, "speed": speed}[part]()
