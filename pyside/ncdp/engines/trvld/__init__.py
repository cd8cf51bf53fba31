"""The engine `trvld`. The procedure and its rules are in `ncdp.rules`."""

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import FAITHFUL, Setting
from ncdp.engines.trvld.in_memory import in_memory
from ncdp.late import Late
from ncdp.rules import BUNDLED

RULES = Setting(
    "rules",
    "file",
    "a bundled set of rules, your file, or a pattern.",
    "NAME|FILE",
    tuple(BUNDLED),
    in_memory=in_memory,
)
INTERPRETED = Setting("interpreted", "switch", "interpret the rules, and do not compile them.")
PROCEDURES = [
    Procedure(
        "trvld",
        "Sakharov's TR-VLD, as miniKanren relations",
        Late(f"{__name__}.prover"),
        (RULES, FAITHFUL, INTERPRETED),
        packages=("miniKanren",),
        certifies=True,
        checks_steps=True,
        views=("trvld",),
    )
]
