"""The engine `auto`: a race."""

from ncdp.engines.interface import Procedure
from ncdp.engines.tuned import WITHOUT

PROCEDURES = [
    Procedure(
        "auto",
        "The first answer of cdcl and tuned",
        None,
        settings=(WITHOUT,),
        packages=("python-sat",),
        members=("cdcl", "tuned"),
        certifies=True,
    )
]
