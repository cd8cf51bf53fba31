"""The modal logics beside SPASS and Konclude, on the LWB benchmark of Heuerding and Schwendimann.

Each series is tried at rising sizes, and stops at its first failure. A prover has 2 s for its whole process.
Arguments: `lwb`, or `crossed` for each series in the two logics that it was not made for. It needs Debian's spass and
konclude.
"""

import lzma
import os
import re
import resource
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import takewhile
from pathlib import Path

from measuring import MEGABYTES, report
from problems import SHARED

import ncdp
from modal_peers import write_for_konclude, write_for_spass

LIMIT, SIZES = float(os.environ.get("LIMIT", 2)), range(3, 22, 3)
LOGICS = {"k": "K", "kt": "T", "s4": "S4"}


def write_for_ncdp(formula, logic, folder):
    (file := folder / "problem.txt").write_text(str(formula))
    return [sys.executable, "-m", "ncdp", "prove", str(file), "--logic", logic, "--memory", str(MEGABYTES)]


PROVERS = {
    "auto": (write_for_ncdp, r"^valid", r"^not valid"),
    "SPASS": (write_for_spass, r"Proof found", r"Completion found"),
    "Konclude": (write_for_konclude, r"is not satisfiable", r"is satisfiable"),
}


def decide(prover, formula, logic, folder):
    """Whether the formula is valid, or None if the prover has not said so in time."""
    write, valid, not_valid = PROVERS[prover]
    command = write(formula, logic, folder)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, process_group=0) as run:
        if prover != "auto":
            resource.prlimit(run.pid, resource.RLIMIT_DATA, (2 * MEGABYTES * 2**20,) * 2)
        try:
            printed = run.communicate(timeout=LIMIT)[0]
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            return None
    return True if re.search(valid, printed) else False if re.search(not_valid, printed) else None


def run_series(file, logic, folder):
    """Each prover's verdicts, up to its first failure."""
    lines = lzma.decompress(file.read_bytes()).decode().splitlines()
    formulas = [ncdp.parse(lines[size - 1], logic=logic) for size in SIZES]
    found = {
        prover: list(
            takewhile(lambda verdict: verdict is not None, (decide(prover, f, logic, folder) for f in formulas))
        )
        for prover in os.environ.get("PROVERS", ",".join(PROVERS)).split(",")
    }
    for size in range(len(SIZES)):
        if len({verdicts[size] for verdicts in found.values() if verdicts[size:]}) > 1:
            report_wrong_verdicts(found, size, formulas[size], logic)
    return found


def report_wrong_verdicts(found, size, formula, logic):
    """Checked evidence settles a disagreement. A peer's wrong verdict is printed, and still counts for it."""
    truth = ncdp.prove(formula, logic=logic, certify=True)
    assert truth.certified or truth.kripke
    wrong = [prover for prover, verdicts in found.items() if verdicts[size:] and verdicts[size] != bool(truth)]
    assert "auto" not in wrong
    print(f"wrong at size {SIZES[size]}: {', '.join(wrong)}", file=sys.stderr)


def main(is_crossed, folder):
    rows = {}
    for file in sorted((SHARED / "corpus" / "lwb").glob("*.xz")):
        family, is_valid = file.name.rpartition("_")[0], "_p." in file.name
        own = LOGICS[family.partition("_")[0]]
        for logic in [each for each in LOGICS.values() if each != own] if is_crossed else [own]:
            found = run_series(file, logic, folder)
            assert is_crossed or all(verdict == is_valid for verdicts in found.values() for verdict in verdicts), file
            counts = {"of": len(SIZES)} | {prover: len(verdicts) for prover, verdicts in found.items()}
            print(file.name, logic, counts, file=sys.stderr, flush=True)
            rows.setdefault(logic if is_crossed else family, Counter()).update(counts)
    rows["All"] = sum(rows.values(), Counter())
    report(("decided", *counts), [(name, *(row[column] for column in counts)) for name, row in rows.items()])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main("crossed" in sys.argv, Path(scratch))
