"""Compiled against interpreted rules, on the same formulas in one process."""

import time

from measuring import report

import ncdp
from ncdp.rules.loading import TRVLD
from ncdp.rules.procedure import Derivation


def seconds(formula, rules=TRVLD, interpreted=False, repeats=5):
    def once():
        began = time.process_time()
        assert Derivation(formula, rules, interpreted=interpreted).run()
        return time.process_time() - began

    return min(once() for _ in range(repeats))


def main():
    rows = []
    for name, n in [("pigeon", 4), ("com", 7), ("ft", 20), ("urquhart", 12), ("samp", 200)]:
        formula = ncdp.family(name, n)
        compiled, interpreted = seconds(formula), seconds(formula, interpreted=True, repeats=2)
        rows.append((f"{name} {n}", f"{compiled:.4f}", f"{interpreted:.3f}", f"{interpreted / compiled:.0f}"))
    report(("formula", "compiled s", "interpreted s", "ratio (target 15)"), rows)


if __name__ == "__main__":
    main()
