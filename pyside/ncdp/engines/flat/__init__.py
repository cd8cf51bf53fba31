"""The engine `flat`: intuitionistic logic by learning flat clauses, after Claessen and Rosén, and Fiorentini."""

from ncdp.engines.interface import Late, Options, Procedure, Settings


def _takes_logic(settings: Settings, options: Options) -> bool:
    return True


PROCEDURES = [
    Procedure(
        "flat",
        "Intuitionistic proofs and Kripke models, by learning flat clauses",
        Late(f"{__name__}.prover"),
        packages=("python-sat",),
        certifies=True,
        certifies_intuitionistically=True,
        takes_logic=_takes_logic,
    )
]
