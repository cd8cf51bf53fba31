"""The logics. Each is a value with the interface of `logic.py`, and no other folder asks which one it has."""

from ncdp.basics.errors import InputError
from ncdp.logics.classical import ClassicalLogic
from ncdp.logics.intuitionistic import IntuitionisticLogic
from ncdp.logics.logic import Logic

DEFAULT_LOGIC: Logic = ClassicalLogic()
"""Every engine decides this logic. Each other logic can be reduced to it."""
LOGICS = {logic.name: logic for logic in (DEFAULT_LOGIC, IntuitionisticLogic())}


def find_logic(name: str | None) -> Logic:
    """The logic of this name. None stands for the default."""
    if name is None:
        return DEFAULT_LOGIC
    if not isinstance(name, str) or name not in LOGICS:
        raise InputError(f"the logic is {' or '.join(LOGICS)}, not {name!r}")
    return LOGICS[name]
