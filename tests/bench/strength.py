"""The engines beside their peers, on problems that other people wrote.

Arguments: any of `cnfgen`, `miters`, `settings`, `priorities` and `clauses`; and `tuning`, for the seed and the
families that the engines were tuned on. It needs the extra `bench`, and Debian's berkeley-abc.
"""

import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, takewhile
from pathlib import Path
from statistics import median

import generated
import peers
from measuring import LIMIT, MEGABYTES, attempt, decided, report, require_agreement, with_peak
from problems import SHARED

import ncdp
from ncdp.formats.problem import details
from ncdp.workers.pool import count_cores
from ncdp_translations.formula import atom, conjunction, iff, substitute

IS_TUNING = "tuning" in sys.argv
SEED = generated.TUNING_SEED if IS_TUNING else generated.REPORTED_SEED
FAMILIES = generated.TUNED_ON if IS_TUNING else generated.HELD_OUT
ENGINES = ("tuned", "trvld", "obdd", "auto")
ABC_REWRITING = "strash; dc2; dc2; balance; write_aiger -s"


def cnfgen(folder):
    groups, all_series, winners = defaultdict(list), [], Counter()
    for name, files in generated.series(FAMILIES, SEED, folder):
        all_series.append(files)
        groups[name] += files
    groups["All"] = list(chain.from_iterable(all_series))
    provers = {name: name for name in ENGINES} | peers.ON_CLAUSES
    found = {name: decided(prover, all_series, winners) for name, prover in provers.items()}
    require_agreement(found)
    columns = {"tuned or trvld": found["tuned"] | found["trvld"]} | found
    rows = [(name, len(files), *(len(f.keys() & files) for f in columns.values())) for name, files in groups.items()]
    report(("decided", "of", *columns), rows)
    print(f"auto's answers came from {dict(winners)}")
    compare_with_solvers(found, ("Kissat", "CaDiCaL"))


def compare_with_solvers(found, solvers):
    """Below a fifth of a second, a ratio shows only start-up."""
    for solver in solvers:
        own = {problem: answer[1] for problem, answer in found[solver].items()}
        ratios = [found["auto"][p][1] / own[p] for p in own.keys() & found["auto"].keys() if own[p] > 0.2]
        lost = [getattr(problem, "name", problem) for problem in own.keys() - found["auto"].keys()]
        if ratios:
            print(f"auto's time over {solver}'s: median {median(ratios):.2f}, at most {max(ratios):.2f}; lost {lost}")


def miter(first, second):
    one, other = ncdp.read(first), ncdp.read(second)
    renaming = {atom(old): atom(new) for old, new in zip(other.atoms, one.atoms, strict=True)}
    pairs = zip(details(one).outputs, details(other).outputs, strict=True)
    return conjunction(iff(left, substitute(right, renaming)) for (_, left), (_, right) in pairs)


def miters(folder):
    """Each ISCAS-85 circuit against ABC's rewriting of it, and the pairs of the corpus that are equivalent."""
    iscas, epfl = SHARED / "corpus" / "iscas85", SHARED / "corpus" / "epfl"
    pairs = [(iscas / "c499.bench", iscas / "c1355.bench"), (epfl / "ctrl.aig", epfl / "ctrl.blif")]
    pairs.append((epfl / "int2float.aig", epfl / "int2float_size_2024.blif"))
    for circuit in sorted(iscas.glob("*.bench")):
        pairs.append((circuit, Path(folder) / f"{circuit.stem}.aig"))
        peers.abc(f"read {circuit}; {ABC_REWRITING} {pairs[-1][1]}")
    formulas = {pair: miter(*pair) for pair in pairs}
    provers = {name: name for name in ENGINES} | peers.ON_FORMULAS
    found = {name: decided(prover, [[formula] for formula in formulas.values()]) for name, prover in provers.items()}
    by_abc = decided(peers.equivalent_by_abc, [[pair] for pair in pairs])
    found["ABC"] = {formulas[pair]: answer for pair, answer in by_abc.items()}
    require_agreement(found)
    rows = [
        (f"{one.name}, {other.name}", *(f"{f[formula][1]:.2f}" if formula in f else "-" for f in found.values()))
        for (one, other), formula in formulas.items()
    ]
    report(("seconds", *found), [*rows, ("decided", *map(len, found.values()))])


def settings(folder):
    """`tuned` beside the better of its first strategy alone and of splitting in the order of the atoms.

    A series ends where neither setting decides. `tuned` has four times the limit, so that a slow answer gives a ratio.
    """

    def measured(files):
        return list(takewhile(bool, map(beside_its_settings, files)))

    with ThreadPoolExecutor(count_cores()) as threads:
        all_series = [files for _, files in generated.series(FAMILIES, SEED, folder)]
        rows = sorted(chain.from_iterable(threads.map(measured, all_series)), reverse=True)
    print(f"the settings decide {len(rows)}; time over the better one's: median {median(row[0] for row in rows):.2f}")
    slowest = [(name, f"{ratio * best:.3f}", f"{best:.3f}", f"{ratio:.1f}") for ratio, best, name in rows[:12]]
    report(("the highest ratios", "tuned, s", "the better one, s", "ratio"), slowest)


def beside_its_settings(file):
    """The median ratio of three turns, the better setting's seconds, and the name; None if neither decides."""
    answers = {name: attempt(f"tuned:without={name}", file) for name in ("symmetry+sweep", "heuristic")}
    if not (seconds := {name: answer[1] for name, answer in answers.items() if answer}):
        return None
    better = min(seconds, key=seconds.get)
    turns = [
        [attempt(prover, file, limit=4 * LIMIT) for prover in ("tuned", f"tuned:without={better}")] for _ in range(3)
    ]
    assert len({answer[0] for answer in chain(answers.values(), *turns) if answer}) == 1, file
    ratio = median(tuned[1] / alone[1] if tuned else math.inf for tuned, alone in turns)
    return ratio, median(alone[1] for _, alone in turns), file.name


def priorities(folder):
    """On the shuffled half of all families."""
    all_series = [files for _, files in generated.series(FAMILIES, SEED, folder)][1::2]
    found = {name: decided(f"trvld:rules={name}", all_series) for name in ("trvld", "least-footprint", "least-width")}
    require_agreement(found)
    common = set.intersection(*map(set, found.values()))
    rows = [(name, len(f), f"{sum(f[problem][1] for problem in common):.1f}") for name, f in found.items()]
    report(("rules", "decided", f"seconds on the {len(common)} that all decide"), rows)


def clauses(folder):
    """Whole processes, taking turns, on random clauses with three clauses to a variable.

    The one-liner has CaDiCaL 1.9.5, which is quicker on these than version 3.
    """
    alone = "import sys, pysat.formula as f, pysat.solvers as s; "
    alone += "one = s.Solver('cadical195', f.CNF(from_file=sys.argv[1]).clauses); one.solve(); one.get_model()"

    def cost(*arguments):
        began = time.perf_counter()
        _, megabytes = with_peak(lambda: subprocess.run([sys.executable, *arguments], check=True, stdout=sink))
        return time.perf_counter() - began, megabytes

    rows = []
    for count, width, turns in ((300_000, 3, 5), (300_000, 4, 5), (3_000_000, 4, 1)):
        rng, variables, path = random.Random(SEED), count // 3, Path(folder) / "easy.cnf"
        with path.open("w") as file, Path(os.devnull).open("w") as sink:
            print("p cnf", variables, count, file=file)
            for _ in range(count):
                print(*(rng.choice((1, -1)) * rng.randint(1, variables) for _ in range(width)), 0, file=file)
            file.flush()
            command = ("-m", "ncdp", "sat", path, "--engine", "cdcl", "--memory", str(2 * MEGABYTES))
            pairs = [(cost(*command), cost("-c", alone, path)) for _ in range(turns)]
        for index, unit in enumerate(("seconds", "megabytes")):
            ours, theirs = (median(pair[side][index] for pair in pairs) for side in (0, 1))
            rows.append(
                (f"{count:,} of {width} literals", unit, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.2f}")
            )
    report(("clauses", "", "ncdp", "python-sat", "ratio"), rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cnfgen, miters, settings, priorities, clauses)}
    print(f"{LIMIT} s and {MEGABYTES} MB each, on {count_cores()} cores, with seed {SEED}")
    with tempfile.TemporaryDirectory() as scratch:
        for chosen in [name for name in sys.argv[1:] if name != "tuning"] or parts:
            parts[chosen](scratch)
