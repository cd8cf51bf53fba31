"""The prover that is generated from G4ip's rules, beside one written by hand. Arguments: any of `iltp` and `others`."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import report
from problems import SHARED

import ncdp
from ncdp_translations.language import nest_in_pairs

SECONDS = 1
BY_HAND = Path(__file__).parent / "targets" / "g4ip_by_hand.pl"
SIGNS = {"and": ",", "or": ";", "implies": "=>", "iff": "<=>"}
GOAL = (
    "read_term(user_input, F, []), "
    f"catch(call_with_time_limit({SECONDS}, (prove(F) -> write(valid) ; write(not_valid))), _, true), flush_output"
)


def in_prolog(formula):
    def spelled(node, operands):
        if node.op in ("not", "xor"):
            return f"~(({' <=> '.join(operands)}))"
        return f"({f' {SIGNS[node.op]} '.join(operands)})" if operands else f"a_{node.name}" if node.name else node.op

    return nest_in_pairs(formula).fold(spelled)


def verdict(program, formula):
    """Each problem gets a fresh swipl, whose start and reading are not timed."""
    command = ["swipl", "-q", "-g", GOAL, "-t", "halt", program]
    try:
        text = in_prolog(formula) + ".\n"
        return subprocess.run(command, input=text, capture_output=True, text=True, timeout=5 * SECONDS).stdout
    except subprocess.TimeoutExpired as late:  # swipl sometimes hangs as it halts
        return (late.stdout or b"").decode()


def compare(problems):
    """`problems` has for each its group, its formula, and its verdict if that is known. The provers take turns."""
    counts = {}
    with tempfile.NamedTemporaryFile("w", suffix=".pl", encoding="utf-8") as generated:
        generated.write(ncdp.export_rules("g4ip"))
        generated.flush()
        for group, formula, known in problems:
            result = ncdp.prove(formula, rules="g4ip", timeout=SECONDS)
            found = [verdict(BY_HAND, formula), verdict(generated.name, formula), result.verdict * result.decided]
            assert len({*found, known} - {""}) <= 1, (group, found)
            for name in (group, "~all"):
                counts[name] = [n + bool(each) for n, each in zip(counts.get(name, [0] * 4), [1, *found], strict=True)]
    report(
        ("group", "problems", "by hand", "exported", "ncdp prove"),
        [(name.strip("~"), *counts[name]) for name in sorted(counts)],
    )


def iltp():
    with (SHARED / "corpus" / "expected.tsv").open() as file:
        known = {row["path"]: row["intuitionistic"] for row in csv.DictReader(file, delimiter="\t")}
    for path in sorted((SHARED / "corpus" / "iltp").glob("*.p")):
        status = known[f"iltp/{path.name}"]
        group = path.name[:6] if path.name.startswith("SYJ2") else "others"
        yield group, ncdp.read(path).formula, {"yes": "valid", "no": "not_valid"}.get(status, "")


def others():
    """The search was not tuned on these."""
    for path in sorted((SHARED / "corpus" / "intuitr").glob("*.p")):
        yield "intuitR", ncdp.read(path).formula, ""
    for formula in ncdp.cases(100, seed=11, profile="intuitionistic", atoms=(3, 5), size=(30, 90)):
        yield "random", formula, ""
    for name in ("com", "ft", "samp", "urquhart"):
        yield from ((name, ~~ncdp.family(name, size), "valid") for size in range(2, 12))


if __name__ == "__main__":
    for part in sys.argv[1:] or ("iltp", "others"):
        compare({"iltp": iltp, "others": others}[part]())
