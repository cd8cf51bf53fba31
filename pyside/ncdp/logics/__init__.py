"""The logics. Each is a value with the interface of `logic.py`, and no other folder asks which one it has."""

import os
from pathlib import Path

from ncdp.basics.errors import InputError
from ncdp.logics.classical import ClassicalLogic
from ncdp.logics.intuitionistic import IntuitionisticLogic
from ncdp.logics.intuitionistic.relatives import DummettLogic, JankovLogic, MinimalLogic
from ncdp.logics.logic import Logic

DEFAULT_LOGIC: Logic = ClassicalLogic()
"""Every engine decides this logic. Each other logic can be reduced to it."""
LOGICS = {
    logic.name: logic for logic in (DEFAULT_LOGIC, IntuitionisticLogic(), MinimalLogic(), JankovLogic(), DummettLogic())
}
"""Those that are built in."""
_MATRICES, _FRAMES = "K3 LP FDE L3 G3 RM3 Boolean", "K D T B K4 KD45 S4 S5 GL"
LOGIC_FILES = {name: Path(__file__).with_name("bundled") / f"{name}.logic" for name in f"{_MATRICES} {_FRAMES}".split()}
"""Those that are bundled as files."""
LOGIC_NAMES = (*LOGICS, *LOGIC_FILES)
_OTHER_NAMES = {"ł3": "l3", "kt": "t", "kd": "d", "ktb": "b"}


def find_name(given: object) -> str | None:
    """The name of the bundled logic that this text names, in any letter case."""
    wanted = _OTHER_NAMES.get(given.lower(), given.lower()) if isinstance(given, str) else None
    return next((name for name in (*LOGICS, *LOGIC_FILES) if name.lower() == wanted), None)


def find_logic(given: "str | os.PathLike[str] | Logic | None", folder: Path = Path()) -> Logic:
    """The logic of this name, or the one in this file. None stands for the default."""
    if given is None or isinstance(given, Logic):
        return given or DEFAULT_LOGIC
    if (name := find_name(given)) in LOGICS:
        return LOGICS[name]
    from ncdp.logics.files import read_logic  # most runs need no file

    if name:
        return read_logic(LOGIC_FILES[name], name)
    if isinstance(given, str | os.PathLike) and os.path.exists(folder / given):  # noqa: PTH110 - it may be long
        return read_logic(folder / given)
    known = f"the logics are {', '.join(LOGIC_NAMES)}, and FILE.logic"
    is_file = isinstance(given, os.PathLike) or "." in str(given)
    raise InputError(f"{given}: no such file; {known}" if is_file else f"there is no logic {given!r}; {known}")
