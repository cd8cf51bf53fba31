"""Queries under kanren.run, each against the target of ten seconds."""

import time

from kanren import run, var
from measuring import report

from ncdp.relations import TRUE, delta0o, falseo, formulao, invalido, rules, stepo, term, trueo, valido

x, rule = var(), var()
NESTED = term("(a & (b | c) & d) | (e & ~f) | (g & (h | (i & j)) & k) | l")
FLAT = term(" | ".join("abcdefghijkl"))
QUERIES = {
    "A specialization": (0, trueo(term("(p & q) | r"), "p", x)),
    "Five of its inverses": (5, trueo(x, "p", term("q | r"))),
    "Every step of a formula": (0, stepo(term("p | (~p & q)"), rule, x)),
    "All valid formulas of 2 literals": (0, formulao(x, ("p", "q"), 2), valido(x)),
    "Three fillings of a hole": (3, formulao(x, ("p", "q"), 3), valido(("or", ("and", "p", "q"), x))),
    "The first inverse of 12 literals": (1, trueo(x, "p", NESTED)),
    "Five inverses of 12 nested literals": (5, trueo(x, "p", NESTED)),
    "Five inverses of a clause of 12": (5, falseo(x, "p", FLAT)),
    "Five formulas with a given Delta-0": (5, delta0o(x, ("p", "q"))),
    "Where the printed subset test is unsound": (1, rules("printed")["subset"](x, TRUE), invalido(x)),
}

if __name__ == "__main__":
    rows = []
    for name, (count, *goals) in QUERIES.items():
        began = time.perf_counter()
        rows.append((name, len(run(count, x, *goals)), f"{time.perf_counter() - began:.3f}"))
    report(("query", "answers", "seconds (target 10)"), rows)
