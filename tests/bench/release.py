"""This checkout beside a released commit, as whole processes taking turns. Argument: the commit."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measuring import report

ROOT = Path(__file__).parent.parent.parent
FOLDERS = ("pyside", "translations", "prolog")
TRVLD = "import ncdp; print(sum(min(ncdp.prove(ncdp.family(*f), 'trvld').seconds for _ in range(3)) for f in {}))"
G4IP = """
import ncdp
for formula in ncdp.cases(1500, seed=5, profile="intuitionistic", atoms="3..6", size="10..40"):
    assert ncdp.prove(formula, "g4ip").decided
"""
CASES = {
    "Start-up: prove 'p | ~p'": (21, ["-m", "ncdp", "prove", "p | ~p"]),
    "Start-up: the same with trvld": (21, ["-m", "ncdp", "prove", "p | ~p", "--engine", "trvld"]),
    "Fuzzing 5,000 cases": (15, ["-m", "ncdp", "fuzz", "--seed", "2", "--count", "5000"]),
    "trvld on four families": (5, ["-c", TRVLD.format([("pigeon", 7), ("ft", 50), ("urquhart", 50), ("com", 10)])]),
    "rules check, of g4ip": (7, ["-m", "ncdp", "rules", "check", "--rules", "g4ip"]),
    "rules check, of trvld": (3, ["-m", "ncdp", "rules", "check"]),
    "The generated G4ip on 1,500 formulas": (7, ["-c", G4IP]),
}


def python_at(root, arguments, check=True):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(root / folder) for folder in FOLDERS)}
    return subprocess.run([sys.executable, *arguments], env=environment, cwd=root, check=check, capture_output=True)


def seconds(root, arguments):
    began = time.perf_counter()
    python_at(root, arguments)
    return time.perf_counter() - began


@contextlib.contextmanager
def checked_out(commit="db1a610"):
    """A folder with that commit's code. Both it and today's are compiled."""
    with tempfile.TemporaryDirectory() as released:
        archive = subprocess.check_output(["git", "archive", commit, *FOLDERS], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=released, check=True)
        for root in (ROOT, Path(released)):
            python_at(root, ["-m", "compileall", *FOLDERS])
        yield Path(released)


def main(commit="db1a610"):
    with checked_out(commit) as released:
        roots, rows = (ROOT, released), []
        for name, (turns, arguments) in CASES.items():
            pairs = [[seconds(root, arguments) for root in roots] for _ in range(turns)]
            now, then = (f"{median(times):.3f}" for times in zip(*pairs, strict=True))
            rows.append((name, now, then, f"{median(now / then for now, then in pairs):.2f}"))
    report(("median seconds", "now", commit, "ratio"), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
