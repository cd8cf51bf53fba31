"""What it costs to confirm a verdict: the same program, once as the user's listing with and without that."""

import random
import time
from statistics import median

from measuring import random_formula, report

import ncdp
from ncdp.formats.problem import Problem
from ncdp.solving.asking import ask_engine
from ncdp.solving.confirming import decide
from ncdp.tasks.options import Options
from ncdp_prolog import FOLDER

TURNS = 9


def seconds(function, *arguments):
    began = time.perf_counter()
    assert function(*arguments).decided
    return time.perf_counter() - began


def measured(formula, engine):
    """The median seconds without the gate, and with it. The two take turns."""
    problem, options = Problem(formula), Options()
    decide(problem, "valid", engine, options)  # so that all workers have started
    turns = [
        (seconds(ask_engine, problem, engine, options), seconds(decide, problem, "valid", engine, options))
        for _ in range(TURNS)
    ]
    return [median(times) for times in zip(*turns, strict=True)]


def main():
    listing = ncdp.engine("otten", listing=FOLDER / "otten.pl")
    members = [("pigeon", 3), ("pigeon", 5), ("pigeon", 7), ("ft", 10), ("com", 7), ("urquhart", 8)]
    cases = [("bundled otten, pigeon 5", ncdp.family("pigeon", 5), ncdp.engine("otten"))]
    cases += [("a listing, with a countermodel", random_formula(random.Random(1), 60, 20), listing)]
    cases += [(f"a listing, {name} {size}", ncdp.family(name, size), listing) for name, size in members]
    rows = []
    for name, formula, engine in cases:
        alone, confirmed = measured(formula, engine)
        rows.append((name, len(formula.atoms), f"{alone * 1000:.1f}", f"{confirmed / alone:.2f}"))
    report(("case", "atoms", "ms alone", "with the gate"), rows)


if __name__ == "__main__":
    main()
