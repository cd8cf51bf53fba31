"""The engine `trvld`. The procedure and its rules are in `ncdp.rules`."""

from ncdp.engines.interface import Late, Procedure
from ncdp.engines.settings import FAITHFUL, Setting
from ncdp.rules import BUNDLED

RULES = Setting("rules", "file", "a bundled set of rules, or your own file.", "NAME|FILE", tuple(BUNDLED))
INTERPRETED = Setting("interpreted", "switch", "run the rules in kanren's interpreter.")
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
