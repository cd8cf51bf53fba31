"""Other provers. Each gives whether a formula is valid, or a file of clauses unsatisfiable, and its seconds."""

import subprocess
import time
from collections import defaultdict
from functools import partial, reduce
from operator import and_, or_
from pathlib import Path

from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.formula import make, subformulas
from ncdp_translations.graph import postorder
from ncdp_translations.nnf import DUAL, members
from ncdp_translations.ordering import least_degree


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


def clauses_of(problem):
    from pysat.formula import CNF

    return CNF(from_file=str(problem)).clauses if isinstance(problem, Path) else tseitin(~problem).clauses


def by_solver(name, problem):
    from pysat.solvers import Solver

    with Solver(name=name, bootstrap_with=clauses_of(problem)) as solver:
        return timed(lambda: not solver.solve())


def cadical(problem):
    return by_solver("cadical300", problem)


def kissat(problem):
    return by_solver("kissat404", problem)


def z3_on_file(path):
    import z3

    solver = z3.SolverFor("QF_FD")
    solver.from_file(str(path))
    return timed(lambda: solver.check() == z3.unsat)


def cudd_on_file(path):
    """Bucket elimination, in the order of least degree."""
    from dd import cudd

    clauses, graph = clauses_of(path), defaultdict(set)
    for clause in clauses:
        for literal in clause:
            graph[abs(literal)].update(map(abs, clause))

    def eliminated():
        names = [f"x{variable}" for variable in least_degree(graph)]
        bdd, buckets = cudd.BDD(), defaultdict(list)
        bdd.configure(reordering=False)
        bdd.declare(*names)
        for clause in clauses:
            diagram = reduce(or_, (bdd.var(f"x{n}") if n > 0 else ~bdd.var(f"x{-n}") for n in clause), bdd.false)
            buckets[diagram.var].append(diagram)
        for name in names:
            rest = bdd.exist([name], reduce(and_, buckets.pop(name, ()), bdd.true))
            buckets[rest.var].append(rest)
            if bdd.false in buckets[None]:
                return True
        return False

    return timed(eliminated)


def cudd(formula):
    """The whole diagram, with dynamic reordering."""
    from dd import cudd

    bdd = cudd.BDD()
    bdd.configure(reordering=True)
    bdd.declare(*formula.atoms)
    makers = {op: partial(bdd.apply, op) for op in ("not", "implies", "xor")} | {"iff": partial(bdd.apply, "equiv")}
    makers |= {"and": lambda *parts: reduce(and_, parts), "or": lambda *parts: reduce(or_, parts), "atom": bdd.var}
    return timed(
        lambda: converted(formula, makers | {"true": lambda: bdd.true, "false": lambda: bdd.false}) == bdd.true
    )


def abc(commands):
    return subprocess.check_output(["berkeley-abc", "-c", commands], text=True)


def equivalent_by_abc(pair):
    """Its seconds include reading the two files."""
    return timed(lambda: "Networks are equivalent" in abc("cec -n {} {}".format(*pair)))


def in_prolog(setup, goal):
    """The program goes through standard input, since several of these run at once."""
    timing = f"get_time(A), ({goal} -> R = 1 ; R = 0), get_time(B), T is B - A, format('~w ~6f', [R, T])"
    program = f"{setup}\nmain :- problem(F), {timing}.\n"
    loading = "prompt(_, ''), load_files(problem, [stream(user_input)]), main"
    command = ["swipl", "--stack-limit=2g", "-q", "-g", loading, "-t", "halt"]
    valid, seconds = subprocess.run(command, input=program, capture_output=True, text=True, check=True).stdout.split()
    return valid == "1", float(seconds)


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


ON_CLAUSES = {"Kissat": kissat, "CaDiCaL": cadical, "z3": z3_on_file, "CUDD": cudd_on_file}
ON_FORMULAS = {"Kissat": kissat, "CaDiCaL": cadical, "z3": z3, "CUDD": cudd}
PEERS = {"SymPy": sympy, "clpb": clpb, **ON_FORMULAS}
