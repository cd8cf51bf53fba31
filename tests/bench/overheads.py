"""Start-up, the bridge to Prolog, and how reading grows."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from measuring import growth, random_formula, report
from problems import PROGRAM

import ncdp
from ncdp_translations.nnf import nnf
from ncdp_translations.set_matrix import set_matrix

NCDP = str(Path(sys.executable).with_name("ncdp"))
SYMPY = "from sympy import symbols, satisfiable; p = symbols('p'); print(not satisfiable(~(p | ~p)))"


def whole_processes(name, ours, theirs, target):
    def once(command):
        began = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - began

    best = [min(times) for times in zip(*((once(ours), once(theirs)) for _ in range(7)), strict=True)]
    return name, f"{best[0]:.3f}", f"{best[1]:.3f}", f"{best[0] / best[1]:.2f}", target


def processes():
    with tempfile.TemporaryDirectory() as folder:
        path, formula = Path(folder) / "pigeon7.txt", ncdp.family("pigeon", 7)
        path.write_text(str(formula))
        plain = ["swipl", "-q", "-g", f"dp({set_matrix(formula)})", "-t", "halt", PROGRAM]
        rows = [
            whole_processes("p | ~p, against SymPy", [NCDP, "prove", "p | ~p"], [sys.executable, "-c", SYMPY], 1),
            whole_processes("pigeon 7, against the listing", [NCDP, "prove", path], plain, 1.1),
            whole_processes("the same with --listing", [NCDP, "prove", path, "--listing", PROGRAM], plain, 1.1),
        ]
    report(("whole process", "ncdp s", "other s", "ratio", "target"), rows)


def text_of(nodes, output):
    """Half of the nodes are literals."""
    rng = random.Random(1)
    if output == "dimacs":
        atoms = nodes // 16
        clauses = (
            " ".join(str(rng.randint(1, atoms) * rng.choice((1, -1))) for _ in range(3)) for _ in range(nodes // 4)
        )
        return f"p cnf {atoms} {nodes // 4}\n" + " 0\n".join(clauses) + " 0\n"
    formula = random_formula(rng, nodes // 2, nodes // 20, ("and", "or", "implies"))
    return ncdp.translate(formula, None).text(output)


def reading():
    rows = []
    for output in ("infix", "tptp", "dimacs"):
        texts = [text_of(nodes, output) for nodes in (10**5, 10**6)]
        rows.append((f"reading {output}", *growth(ncdp.parse, *texts)))
    formulas = [ncdp.parse(text_of(nodes, "infix")) for nodes in (10**5, 10**6)]
    rows.append(("NNF", *growth(nnf, *formulas)))
    report(("10^5 to 10^6 nodes", "seconds at 10^6", "time ratio (target 12)", "memory ratio (target 12)"), rows)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("processes", "reading"):
        {"processes": processes, "reading": reading}[part]()
