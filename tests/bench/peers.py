"""Other provers. Each function gives whether the formula is valid, and the seconds of the search alone."""

import subprocess
import tempfile
import time
from pathlib import Path

from problems import SHARED

from ncdp_prolog import FOLDER
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import make, subformulas
from ncdp_translations.graph import postorder
from ncdp_translations.nnf import DUAL, members
from ncdp_translations.set_matrix import pure_values, set_matrix, without_pure

LISTING = SHARED / "papers" / "otten-listing.pl"
PROGRAM = LISTING if LISTING.exists() else FOLDER / "otten.pl"


def timed(question):
    began = time.perf_counter()
    return question(), time.perf_counter() - began


def converted(formula, makers):
    made = {}
    for node in subformulas(formula):
        made[node] = makers[node.op](*([node.name] if node.name else (made[operand] for operand in node.args)))
    return made[formula]


def sympy(formula):
    import sympy as s
    from sympy.logic.inference import satisfiable

    makers = {"atom": s.Symbol, "not": s.Not, "and": s.And, "or": s.Or, "implies": s.Implies, "iff": s.Equivalent}
    term = converted(~formula, makers | {"xor": s.Xor, "true": lambda: s.true, "false": lambda: s.false})
    return timed(lambda: satisfiable(term) is False)


def z3(formula):
    import z3

    makers = {"atom": z3.Bool, "not": z3.Not, "and": z3.And, "or": z3.Or, "implies": z3.Implies, "xor": z3.Xor}
    constants = {"true": lambda: z3.BoolVal(True), "false": lambda: z3.BoolVal(False)}
    solver = z3.Solver()
    solver.add(converted(~formula, makers | constants | {"iff": lambda a, b: a == b}))
    return timed(lambda: solver.check() == z3.unsat)


def cadical(formula):
    from pysat.solvers import Solver

    with Solver(name="cadical195") as solver:
        solver.append_formula(tseitin(~formula).clauses)
        return timed(lambda: not solver.solve())


def in_prolog(setup, goal, *files):
    path = Path(tempfile.gettempdir()) / "problem.pl"  # a worker's own folder
    timing = f"get_time(A), ({goal} -> R = 1 ; R = 0), get_time(B), T is B - A, format('~w ~6f', [R, T])"
    path.write_text(f"{setup}\nmain :- problem(F), {timing}.\n")
    command = ["swipl", "--stack-limit=2g", "-q", "-g", "main", "-t", "halt", *files, path]
    valid, seconds = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    return valid == "1", float(seconds)


def listing(formula):
    matrix = set_matrix(formula)
    return in_prolog(f"problem({without_pure(matrix, pure_values(matrix))}).", "dp(F)", PROGRAM)


def flat(formula):
    made = {}
    for node in postorder(formula, lambda node: members(node) if node.op in DUAL else node.args):
        operands = members(node) if node.op in DUAL else node.args
        made[node] = make(node.op, tuple(made[operand] for operand in operands), node.name)
    return made[formula]


def balanced(sign, parts):
    half = len(parts) // 2
    return f"({balanced(sign, parts[:half])} {sign} {balanced(sign, parts[half:])})" if half else parts[0]


def clpb(formula):
    """Long sums are balanced, which is many times faster there than lists or chains."""
    signs = {"not": "~({})", "implies": "({} =< {})", "iff": "({} =:= {})", "xor": "({} # {})"}
    makers = {op: text.format for op, text in signs.items()} | {"true": lambda: "1", "false": lambda: "0"}
    makers |= {"and": lambda *parts: balanced("*", parts), "or": lambda *parts: balanced("+", parts)}
    term = converted(flat(formula), makers | {"atom": lambda name: f"_V{name}"})
    return in_prolog(f":- use_module(library(clpb)).\n:- style_check(-singleton).\nproblem({term}).", "taut(F, 1)")


PEERS = {"listing": listing, "SymPy": sympy, "clpb": clpb, "z3": z3, "CaDiCaL": cadical}
