"""What the benchmarks share."""

import gc
import time
import tracemalloc

from ncdp.views.text import table
from ncdp_translations.formula import atom, make


def report(header, rows):
    print(table([header, *rows]), end="\n\n", flush=True)


def cost(function, argument, repeats):
    """The best CPU time, and the peak of allocated memory. The collector is set as in a worker."""
    gc.set_threshold(200_000, 20, 100)
    times = []
    for _ in range(repeats):
        began = time.process_time()
        function(argument)
        times.append(time.process_time() - began)
    tracemalloc.start()
    function(argument)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(times), peak


def growth(function, small, large):
    (time0, memory0), (time1, memory1) = cost(function, small, 5), cost(function, large, 2)
    return f"{time1:.2f}", f"{time1 / time0:.1f}", f"{memory1 / memory0:.1f}"


def random_formula(rng, connectives, atoms, ops=("and", "or", "implies", "iff")):
    """A random tree with this many binary connectives."""
    parts = [atom(f"x{rng.randrange(atoms)}") for _ in range(connectives + 1)]
    parts = [~part if rng.random() < 0.5 else part for part in parts]
    while len(parts) > 1:
        index = rng.randrange(len(parts) - 1)
        last = parts.pop()
        parts[index] = make(rng.choice(ops), (parts[index], last))
    return parts[0]
