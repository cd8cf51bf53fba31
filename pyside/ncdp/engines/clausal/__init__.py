"""The engines `dp-normal` and `dp-defini`: Otten's clausal procedure, on two translations into clause form."""

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.late import Late

KEEP_CONTRADICTIONS = Setting(
    "keep_contradictions", "switch", "the translation keeps the clauses that hold a literal and its complement."
)
PROCEDURES = [
    Procedure(
        name,
        f"Otten's clausal procedure, on {translation}",
        Late(f"{__name__}.prover", start),
        (KEEP_CONTRADICTIONS,),
        packages=("pyswip",),
        needs_prolog=True,
    )
    for name, translation, start in (
        ("dp-normal", "the distributive form", "start_normal"),
        ("dp-defini", "definitions", "start_definitional"),
    )
]
