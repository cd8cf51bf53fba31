"""Compiled against interpreted rules, and bundled against restated ones, on the same formulas in one process."""

import shutil
import tempfile
import time

from measuring import report

import ncdp
from ncdp.rules.sets import trvld
from ncdp.rules.trvld.loading import TRVLD, load_rules
from ncdp.rules.trvld.procedure import Derivation


def seconds(formula, rules=TRVLD, interpreted=False, repeats=5):
    def once():
        began = time.process_time()
        assert Derivation(formula, rules, interpreted=interpreted).run()
        return time.process_time() - began

    return min(once() for _ in range(repeats))


def main():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        copy = load_rules(shutil.copy(trvld.__file__, folder))
    assert not set(copy.rules) & set(TRVLD.rules)
    for name, n in [("pigeon", 4), ("com", 7), ("ft", 20), ("urquhart", 12), ("samp", 200)]:
        formula = ncdp.family(name, n)
        pairs = [(seconds(formula), seconds(formula, copy)) for _ in range(4)]
        compiled, restated = map(min, zip(*pairs, strict=True))
        ratios = f"{seconds(formula, interpreted=True, repeats=1) / compiled:.0f}", f"{restated / compiled:.2f}"
        rows.append((f"{name} {n}", f"{compiled:.4f}", *ratios))
    report(("formula", "compiled s", "interpreted", "in a user's file (target 1)"), rows)


if __name__ == "__main__":
    main()
