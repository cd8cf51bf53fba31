"""The engines beside their peers, tuned without each of its techniques, and the bundled program beside Otten's.

Arguments: any of `peers`, `techniques` and `listing`.
"""

import sys
import tempfile
from collections import Counter, defaultdict

from generated import REPORTED_SEED, written
from measuring import LIMIT, decided, report, require_agreement
from peers import PEERS
from problems import SHARED, adders, random_problem, series, shuffled

import ncdp
from ncdp.catalog.bundled import TECHNIQUES

ENGINES = ("otten", "trvld", "tuned", "obdd", "auto")


def peers(folder):
    groups, all_series, winners = defaultdict(list), [], Counter()
    for group, members in series():
        all_series.append([formula for _, formula in members])
        groups[group] += all_series[-1]
    groups["All"] = [formula for formulas in all_series for formula in formulas]
    found = {name: decided(PEERS.get(name, name), all_series, winners) for name in (*ENGINES, *PEERS)}
    require_agreement(found)
    rows = [(g, len(own), *(sum(one in f for one in own) for f in found.values())) for g, own in groups.items()]
    report(("decided", "of", *found), rows)
    print(f"auto's answers came from {dict(winners)}\n")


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
    }

    def cell(formula, without):
        result = ncdp.prove(formula, "tuned", timeout=LIMIT, without=without)
        return f"{result.seconds:.2f} ({result.stats['splits']:,})" if result.decided else "-"

    cases = {"nothing": (), **{name: (name,) for name in TECHNIQUES}}
    report(("without", *problems), [(name, *(cell(f, off) for f in problems.values())) for name, off in cases.items()])


def listing(folder):
    """Each figure is the bundled program's divided by the listing's. A time is the median of five runs."""
    engines = [ncdp.engine("otten", label="listing", listing=SHARED / "papers" / "otten-listing.pl"), "otten"]
    rows = []
    for family in ("com:8..11", "pigeon:4..6", "ft:6..10", "samp:50..200..50", "random21:30"):
        study = ncdp.experiment(family, engines, repeat=5, baseline="listing", same_search=True, timeout=60)
        assert study.exit_status == 0, family
        own = {standing.measure: standing for standing in study.summary if standing.engine == "otten"}
        time = own["cpu_seconds"]
        ratios = (f"{standing.ratio:.2f}" for standing in own.values())
        rows.append((family, *ratios, f"{time.low:.2f} to {time.high:.2f}"))
    report(("problems", "calls of dp/1", "inferences", "CPU time", "its 95% interval"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in sys.argv[1:] or ("peers", "techniques", "listing"):
            {"peers": peers, "techniques": techniques, "listing": listing}[part](scratch)
