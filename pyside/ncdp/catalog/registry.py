"""Finding procedures: the bundled ones, and those that other packages register as entry points."""

from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.external import EXTERNAL, OUTPUT_SETTINGS
from ncdp.catalog.functions import of_entry_point
from ncdp.catalog.procedure import Procedure
from ncdp.errors import InputError
from ncdp.formats.calculus_heading import CALCULI

ENTRY_POINT_GROUP = "ncdp.engines"
_BY_NAME = {procedure.name: procedure for procedure in PROCEDURES}
ENGINES = tuple(_BY_NAME)
SHARED_SETTINGS = {
    setting.name: setting for setting in (*(s for p in PROCEDURES for s in p.settings), *OUTPUT_SETTINGS)
}
"""Each is also an option, which applies to every engine that declares it."""


def readers_of(name: str) -> list[str]:
    return [p.name for p in (*PROCEDURES, EXTERNAL) if any(setting.name == name for setting in p.settings)]


def registered() -> list[Procedure]:
    """Those of other packages. Their code is imported only in a worker. A bundled name cannot be taken."""
    from importlib import metadata  # slow to import, and seldom needed

    points = {point.name: point for point in metadata.entry_points(group=ENTRY_POINT_GROUP)}
    return [
        of_entry_point(name, point.value, point.dist.name if point.dist else None)
        for name, point in sorted(points.items())
        if name not in _BY_NAME and name not in CALCULI
    ]


def procedure_named(name: str) -> Procedure:
    if name in _BY_NAME:
        return _BY_NAME[name]
    others = {procedure.name: procedure for procedure in registered()}
    if name not in others:
        known = ", ".join([*_BY_NAME, *others])
        raise InputError(f"there is no engine '{name}'; the engines are {known}, and FILE.py::FUNCTION")
    return others[name]
