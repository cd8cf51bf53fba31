"""The engine `flat`: intuitionistic logic by learning flat clauses, after Claessen and Rosén, and Fiorentini."""

from ncdp.engines.interface import Procedure, always
from ncdp.late import Late

PROCEDURES = [
    Procedure(
        "flat",
        "Intuitionistic proofs and Kripke models, by learning flat clauses",
        Late(f"{__name__}.prover"),
        packages=("python-sat",),
        certifies=True,
        certifies_intuitionistically=True,
        takes_logic=always,
    )
]
