"""The procedures. A bundled one is a module and a line here; another package's is an entry point."""

import importlib
from functools import cache

from ncdp.engines.interface import Procedure
from ncdp.errors import InputError

_BUNDLED = {
    "otten": "otten",
    "trvld": "trvld",
    "tuned": "tuned",
    "dp-normal": "clausal",
    "dp-defini": "clausal",
    "valuation": "valuation",
    "dpll": "dpll",
    "cdcl": "cdcl",
    "obdd": "obdd",
    "table": "table",
    "flat": "flat",
    "auto": "auto",
}
"""Each name, with the module in this folder whose `PROCEDURES` declare it."""
ENGINES = tuple(_BUNDLED)
ENTRY_POINT_GROUP = "ncdp.engines"


@cache
def _bundled(name: str) -> Procedure:
    declared: list[Procedure] = importlib.import_module(f"ncdp.engines.{_BUNDLED[name]}").PROCEDURES
    return next(procedure for procedure in declared if procedure.name == name)


def bundled() -> list[Procedure]:
    return list(map(_bundled, _BUNDLED))


def registered() -> list[Procedure]:
    """Those of other packages. Their code is imported only in a worker. A bundled name cannot be taken."""
    from importlib import metadata

    from ncdp.engines.function import of_entry_point

    points = {point.name: point for point in metadata.entry_points(group=ENTRY_POINT_GROUP)}
    return [
        of_entry_point(name, point.value, point.dist.name if point.dist else None)
        for name, point in sorted(points.items())
        if name not in _BUNDLED
    ]


def procedure_named(name: str) -> Procedure:
    if name in _BUNDLED:
        return _bundled(name)
    others = {procedure.name: procedure for procedure in registered()}
    if name not in others:
        known = ", ".join([*_BUNDLED, *others])
        raise InputError(f"there is no engine '{name}'; the engines are {known}, and FILE.py::FUNCTION")
    return others[name]
