"""The engine `cdcl`: a solver of python-sat, on the Tseitin clauses of the negated formula."""

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.late import Late

SOLVERS = ("cadical300", "cadical195", "kissat404", "glucose42", "maplechrono", "minisat22")
"""By their names in python-sat. The first is the default."""
SOLVER = Setting("solver", "text", f"which solver of python-sat.  [default: {SOLVERS[0]}]", "", SOLVERS, "solver")
PROCEDURES = [
    Procedure(
        "cdcl",
        "CaDiCaL 3, or another solver of python-sat",
        Late(f"{__name__}.prover"),
        (SOLVER,),
        packages=("python-sat",),
        refute=Late(f"{__name__}.prover", "refute"),
        certifies=True,
        proof_companions=(".drup", ".drup.cnf"),
    )
]
