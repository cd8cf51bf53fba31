"""Current solvers and counters as targets. The first takes the name of any solver of python-sat as a setting."""

import ncdp


@ncdp.target("incremental")
def pysat(name):
    from pysat.solvers import Solver

    return Solver(name=name)


@ncdp.target("sat", dimacs=True)
def kissat(clauses):
    """It is not incremental."""
    from pysat.solvers import Solver

    with Solver("kissat404", clauses) as solver:
        return solver.solve() and (solver.get_model() or True)


@ncdp.target("incremental")
class CryptoMiniSat:
    def __init__(self):
        import pycryptosat

        self.solver = pycryptosat.Solver()
        self.add_clause = self.solver.add_clause

    def solve(self, assumptions):
        self.add_clause([top, -top]) if (top := max(map(abs, assumptions), default=0)) else None  # declares them
        verdict, self.values = self.solver.solve(assumptions)
        return verdict

    def get_model(self):
        return [x if value else -x for x, value in enumerate(self.values) if value is not None]

    def get_core(self):
        return [-x for x in self.solver.get_conflict()]


@ncdp.target("count", dimacs=True, projected=True, tolerance=0.8)
def approxmc(clauses, over):
    import pyapproxmc

    counter = pyapproxmc.Counter()
    counter.add_clauses(clauses)
    cells, hashes = counter.count(over)
    return cells * 2**hashes


@ncdp.target("count", dimacs=True, projected=True)
def ganak(clauses, over):
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(clauses.variables)
    counter.add_clauses(clauses)
    counter.set_sampling_set(over)
    return counter.count()
