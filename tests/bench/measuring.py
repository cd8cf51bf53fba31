"""What the benchmarks share."""

import gc
import time
import tracemalloc
from statistics import median

from ncdp.views.text import table
from ncdp_translations.formula import atom, make


def report(header, rows):
    print(table([header, *rows]), end="\n\n", flush=True)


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
