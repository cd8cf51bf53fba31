"""The engine `obdd`: a formula is valid when its reduced diagram is the leaf 1."""

from collections.abc import Sequence

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import Setting
from ncdp.errors import InputError
from ncdp.late import Late
from ncdp_translations.notation import quoted

ORDER = Setting("order", "names", "the first atoms of the variable order.", "P,Q,...")
PROCEDURES = [
    Procedure(
        "obdd",
        "Reduced ordered binary decision diagrams",
        Late(f"{__name__}.prover"),
        (ORDER,),
        packages=("oxidd",),
        views=("obdd",),
    )
]


def variable_order(atoms: Sequence[str], first: Sequence[str]) -> tuple[str, ...]:
    """The atoms not in `first` follow by first occurrence, which keeps those of one subformula together."""
    if strangers := sorted(set(first) - set(atoms)):
        raise InputError(f"the order names {quoted(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys((*first, *atoms)))
