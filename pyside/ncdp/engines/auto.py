"""The engine `auto`: a portfolio. `ncdp.solving.portfolio` runs it."""

from ncdp.engines.cdcl import SOLVER
from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.engines.tuned import WITHOUT

MEMBERS = Setting("members", "engines", "the engines that race; the first gets a core to itself.", "A,B,...")
_USUAL = {"classical": ("cdcl", "tuned", "obdd"), "intuitionistic": ("flat", "tuned")}
PROCEDURES = [
    Procedure(
        "auto",
        "The first answer of cdcl, tuned and obdd, or of the engines that you list",
        None,
        settings=(MEMBERS, WITHOUT, SOLVER),
        packages=("python-sat",),
        members=_USUAL,
        certifies=True,
    )
]
