"""The engine `cdcl`: CaDiCaL, on the Tseitin clauses of the negated formula."""

from ncdp.engines.interface import Late, Procedure

PROCEDURES = [
    Procedure(
        "cdcl",
        "CaDiCaL 1.9.5",
        Late(f"{__name__}.prover"),
        packages=("python-sat",),
        certifies=True,
        proof_companions=(".drup", ".drup.cnf"),
    )
]
