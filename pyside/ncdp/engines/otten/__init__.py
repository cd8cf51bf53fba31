"""The engine `otten`: the bundled program, or a user's, on the matrix that Otten's front end would build."""

import re

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.errors import InputError
from ncdp.late import Late


def _require_predicate_name(name: str) -> None:
    if not re.fullmatch(r"[a-z][A-Za-z0-9_]*", name):
        raise InputError(f"entry is the name of a predicate, such as prove, without its arity; not {name!r}")


LISTING = Setting(
    "listing", "file", "run this Prolog file, or the code in this text.", "FILE", environment="NCDP_LISTING"
)
ENTRY = Setting("entry", "text", "call this predicate, not dp/1.", "NAME", check=_require_predicate_name)
TAKES = Setting(
    "takes", "text", "what the entry gets.  [default: formula]", choices=("formula", "matrix", "clauses"), what="input"
)
BUILDER = Setting(
    "builder",
    "text",
    "who builds the matrix for dp/1.  [default: python]",
    choices=("python", "prolog"),
    what="builder",
)
PROCEDURES = [
    Procedure(
        "otten",
        "Otten's non-clausal Davis-Putnam procedure, in Prolog",
        Late(f"{__name__}.prover"),
        (LISTING, ENTRY, TAKES, BUILDER),
        packages=("pyswip",),
        needs_prolog=True,
        certifies=True,
        checks_steps=True,
        advice="--engine auto is much stronger",
    )
]
