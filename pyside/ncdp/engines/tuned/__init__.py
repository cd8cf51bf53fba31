"""The engine `tuned`: Otten's procedure on shared gates, with a cache. The search is in tuned.pl."""

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.late import Late

TECHNIQUES = ("sharing", "unit", "pure", "beta", "heuristic", "symmetry", "sweep", "cache", "renaming", "ordering")
_ALWAYS_OFF = ("components",)
"""Released names of techniques that are gone."""
WITHOUT = Setting(
    "without", "names", f"switch off some of {', '.join(TECHNIQUES)}.", "A,B,...", TECHNIQUES + _ALWAYS_OFF, "technique"
)
PROCEDURES = [
    Procedure(
        "tuned",
        "Non-clausal Davis-Putnam with sharing and lemmas, in Prolog",
        Late(f"{__name__}.prover"),
        (WITHOUT,),
        packages=("pyswip",),
        needs_prolog=True,
        certifies=True,
    )
]
