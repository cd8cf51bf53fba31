"""What the benchmarks share."""

import gc
import os
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from statistics import median

import psutil

import ncdp
from ncdp.basics.limits import Limits
from ncdp.views.text import table
from ncdp.workers.pool import call_in_worker, count_cores, stop_workers
from ncdp_translations.formula import atom, make

LIMIT, MEGABYTES = float(os.environ.get("LIMIT", 10)), 2048


def report(header, rows):
    print(table([header, *rows]), end="\n\n", flush=True)


def with_peak(function, *arguments):
    """The function's result, and the most megabytes that this process's descendants held meanwhile."""
    finished, samples = threading.Event(), [0]

    def sample():
        while not finished.wait(0.05):
            try:
                samples.append(sum(child.memory_info().rss for child in psutil.Process().children(recursive=True)))
            except psutil.Error:
                continue

    threading.Thread(target=sample).start()
    try:
        return function(*arguments), max(samples) / 2**20
    finally:
        finished.set()


def attempt(prover, problem, winners=None, limit=LIMIT):
    """Whether a formula is valid, or a file of clauses unsatisfiable, and the seconds; None if that is not decided.

    The prover is an engine's name, or a peer's function. `winners` counts who answered for a portfolio.
    """
    if callable(prover):
        try:
            return call_in_worker(Limits(limit, MEGABYTES), prover, problem)
        except ncdp.NoAnswerError:
            return None
    result = (ncdp.sat if isinstance(problem, Path) else ncdp.prove)(problem, prover, timeout=limit, memory=MEGABYTES)
    assert result.verdict != "error", result.reason
    if result.answered_by and winners is not None:
        winners[result.answered_by] += 1
    return (result.verdict in ("valid", "unsat"), result.seconds) if result.decided else None


def decided(prover, all_series, winners=None):
    """By problem, its verdict and seconds. A series ends at its first failure. `auto` has the machine to itself."""

    def run(problems):
        found = {}
        for problem in problems:
            if not (answer := attempt(prover, problem, winners)):
                break
            found[problem] = answer
        return found

    with ThreadPoolExecutor(1 if prover == "auto" else count_cores()) as threads:
        found = dict(chain.from_iterable(part.items() for part in threads.map(run, all_series)))
    stop_workers()
    print(f"{getattr(prover, '__name__', prover)} decided {len(found)}", file=sys.stderr, flush=True)
    return found


def require_agreement(found):
    for problem in set().union(*found.values()):
        assert len({answers[problem][0] for answers in found.values() if problem in answers}) == 1, problem


def seconds(function, argument, calls=1):
    """The CPU time of one call, freeing its result included."""
    began = time.process_time()
    for _ in range(calls):
        function(argument)
    return (time.process_time() - began) / calls


def peak(function, argument):
    tracemalloc.start()
    function(argument)
    allocated = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return allocated


def growth(function, small, large):
    """Medians of five turns. In each, ten small calls stand against one large one, so both meet as much noise."""
    gc.set_threshold(200_000, 20, 100)  # as in a worker
    turns = [(seconds(function, small, 10), seconds(function, large)) for _ in range(5)]
    ratios = median(late / early for early, late in turns), peak(function, large) / peak(function, small)
    return f"{median(late for _, late in turns):.2f}", *(f"{ratio:.1f}" for ratio in ratios)


def random_formula(rng, connectives, atoms, ops=("and", "or", "implies", "iff")):
    """A random tree with this many binary connectives."""
    parts = [atom(f"x{rng.randrange(atoms)}") for _ in range(connectives + 1)]
    parts = [~part if rng.random() < 0.5 else part for part in parts]
    while len(parts) > 1:
        index = rng.randrange(len(parts) - 1)
        last = parts.pop()
        parts[index] = make(rng.choice(ops), (parts[index], last))
    return parts[0]
