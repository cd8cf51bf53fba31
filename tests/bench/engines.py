"""The engines beside their peers, and tuned without each of its techniques. Arguments: peers, techniques."""

import sys
import tempfile
from collections import Counter, defaultdict

from generated import REPORTED_SEED, written
from measuring import LIMIT, attempt, report, with_peak
from peers import PEERS
from problems import adders, apart, random_problem, series, shuffled

import ncdp
from ncdp.engines.tuned import TECHNIQUES
from ncdp.workers.pool import stop_workers
from ncdp_translations.formula import disjunction

ENGINES = ("otten", "trvld", "tuned", "auto")
SHOWN = (
    "pigeon 8",
    "pigeon 12",
    "pigeon 20",
    "shuffled pigeon 10",
    "ft 100",
    "urquhart 100",
    "adders 64",
    "random 130",
)
ALWAYS_RUN = ("pigeon 8", "pigeon 12")


def run_all(prover, problems, winners):
    """For each problem decided: its verdict, seconds and megabytes. A series ends after two failures in a row."""

    found = {}
    for _, members in problems:
        failures = 0
        for name, formula in members:
            if failures < 2 or name in ALWAYS_RUN:
                answer, megabytes = with_peak(attempt, PEERS.get(prover, prover), formula, winners)
                failures = 0 if answer else failures + 1
                found |= {name: (*answer, megabytes)} if answer else {}
    stop_workers()
    print(f"{prover} decided {len(found)}", file=sys.stderr, flush=True)
    return found


def peers(folder):
    problems, winners = list(series()), Counter()
    found = {prover: run_all(prover, problems, winners) for prover in (*ENGINES, *PEERS)}
    groups = defaultdict(list)
    for group, members in problems:
        groups[group] += [name for name, _ in members]
    groups["all"] = [name for names in groups.values() for name in names]
    assert all(len({answers[name][0] for answers in found.values() if name in answers}) < 2 for name in groups["all"])
    rows = [(g, len(names), *(len(f.keys() & names) for f in found.values())) for g, names in groups.items()]
    peaks = ("peak MB", "", *(f"{max(answer[2] for answer in f.values()):.0f}" for f in found.values()))
    report(("decided", "of", *found), [*rows, peaks])
    print(f"auto's answers came from {dict(winners)}\n")
    rows = [(name, *(f"{f[name][1]:.3f}" if name in f else "-" for f in found.values())) for name in SHOWN]
    report(("seconds", *found), rows)
    for name, target in zip(ALWAYS_RUN, ("100 for the listing", "10 for each"), strict=True):
        tuned = found["tuned"][name][1]
        ratios = (
            f"{p} {found[p][name][1] / tuned:.1f}" if name in found[p] else f"{p} over {LIMIT / tuned:.0f}"
            for p in PEERS
        )
        print(f"{name}, times as long as tuned (target {target}): {', '.join(ratios)}")


def techniques(folder):
    problems = {
        "shuffled pigeon 10": shuffled(ncdp.family("pigeon", 10)),
        "shuffled ft 100": shuffled(ncdp.family("ft", 100)),
        "shuffled adders 32": shuffled(adders(32)),
        "random 80": random_problem(80),
        "functional pigeons 13": ~ncdp.read(
            written("php 13 12 --functional -T shuffle", REPORTED_SEED, folder)
        ).formula,
        "chessboard 8": ~ncdp.read(written("mchess 8 8 -T shuffle", REPORTED_SEED, folder)).formula,
        "three theorems": shuffled(ncdp.family("pigeon", 7), 1)
        & shuffled(adders(16), 2)
        & shuffled(ncdp.family("ft", 40), 3),
        "disjoint parts": disjunction(apart(random_problem(atoms), atoms) for atoms in (50, 60, 70)),
    }

    def cell(formula, without):
        result = ncdp.prove(formula, "tuned", timeout=LIMIT, without=without)
        return f"{result.seconds:.2f} ({result.stats['splits']:,})" if result.decided else "-"

    cases = {"nothing": (), **{name: (name,) for name in TECHNIQUES}}
    report(("without", *problems), [(name, *(cell(f, off) for f in problems.values())) for name, off in cases.items()])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or ("peers", "techniques"):
            {"peers": peers, "techniques": techniques}[part](scratch)
