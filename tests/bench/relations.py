"""Queries under kanren.run, each against the target of five seconds. Argument: the seed of the generated ones."""

import random
import signal
import sys
import time
from statistics import median

from kanren import run, var
from measuring import report

from ncdp.relations import (
    TRUE,
    delta0o,
    delta1o,
    equivo,
    falseo,
    formula,
    formulao,
    invalido,
    lall,
    rules,
    stepo,
    term,
    trueo,
    valido,
)

x, rule = var(), var()
TARGET, PATIENCE, OF_EACH_KIND = 5, 10, 10
NESTED = term("(a & (b | c) & d) | (e & ~f) | (g & (h | (i & j)) & k) | l")
HOLE = valido(("or", ("and", "p", "q", "r", "s"), x)), invalido(x)
SHANNON = trueo(x, "p", "q"), falseo(x, "p", "r")
QUERIES = {
    "Every step of a formula": (0, stepo(term("p | (~p & q)"), rule, x)),
    "All valid formulas of 2 literals": (0, formulao(x, ("p", "q"), 2), valido(x)),
    "Five inverses of a specialization of 12 literals": (5, trueo(x, "p", NESTED)),
    "Where the printed subset test is unsound": (1, rules("printed")["subset"](x, TRUE), invalido(x)),
    "Shannon's expansion": (1, lall(*SHANNON)),
    "The same, as two goals of kanren": (1, *SHANNON),
    "Before an extraction": (1, stepo(x, "extraction", term("p | (q & r) | s"))),
    "Before a child removal": (1, stepo(x, "child-removal", term("p | (q & r) | (s & t & u)"))),
    "A Delta-0 of four": (1, delta0o(x, ("p", "q", "r", "s"))),
    "A hole of four": (1, lall(*HOLE)),
    "The same hole, as two goals of kanren": (1, *HOLE),
}


def random_term(rng, size, atoms):
    def text(size, kind):
        if size == 1:
            return rng.choice(("", "~")) + rng.choice(atoms)
        left = rng.randint(1, size - 1)
        return f"({text(left, rng.choice('&|'))} {kind} {text(size - left, rng.choice('&|'))})"

    while True:
        found = term(text(size, rng.choice("&|")))
        if sum(map(str(formula(found)).count, atoms)) == size and found[0] not in ("true", "false"):
            return found


def kinds(rng):
    """Each has six literals in its known terms, and at least one answer."""

    def six():
        return random_term(rng, 6, rng.choice(("abc", "abcd", "abcdgh", "abcdghijk")))

    def three(atoms):
        return random_term(rng, 3, atoms)

    def before(name):
        while True:  # a result that the rule can give
            found = run(1, x, stepo(random_term(rng, rng.randint(6, 9), rng.choice(("abcd", "abcdghi"))), name, x))
            if found and sum(map(str(formula(found[0])).count, "abcdghi")) == 6:
                return stepo(x, name, found[0])

    def hole():
        while True:
            if run(1, 1, invalido(given := six())) and not run(1, 1, equivo(given, ("false",))):
                return lall(valido(("or", given, x)), invalido(x))

    def literals():
        return tuple(rng.choice((name, ("not", name))) for name in "abcdgh")

    return {
        "Shannon": lambda: lall(trueo(x, "p", three("abcd")), falseo(x, "p", three("cdgh"))),
        "Delta sets": lambda: rng.choice((delta0o, delta1o))(x, literals()),
        "Holes": hole,
        "equivo": lambda: equivo(six(), x),
        **{f"Before {name}": lambda name=name: before(name) for name, each in rules().items() if each.step},
    }


class Overdue(BaseException):
    pass


def timed(count, *goals):
    def stop(*_):
        raise Overdue

    signal.signal(signal.SIGALRM, stop)
    signal.setitimer(signal.ITIMER_REAL, PATIENCE, 0.1)
    began = time.perf_counter()
    try:
        assert run(count, x, *goals)
    except Overdue:
        return PATIENCE
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return time.perf_counter() - began


def main(seed=12):
    report(("query", "seconds"), [(name, f"{timed(*query):.3f}") for name, query in QUERIES.items()])
    rows = []
    for name, make in kinds(random.Random(int(seed))).items():
        times = [timed(1, make()) for _ in range(OF_EACH_KIND)]
        rows.append((name, f"{median(times):.3f}", f"{max(times):.2f}", sum(each > TARGET for each in times)))
    report(("the first answer", "median s", "longest s", f"over {TARGET} s, of {OF_EACH_KIND}"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
