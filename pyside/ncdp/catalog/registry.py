"""The list of procedures, bundled or registered by other packages, and whether each can run here."""

from collections.abc import Collection
from dataclasses import dataclass

from ncdp.basics.errors import InputError
from ncdp.calculi.heading import CALCULI
from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.external import EXTERNAL, OUTPUT_SETTINGS
from ncdp.catalog.functions import declare_entry_point
from ncdp.catalog.procedure import LOGIC, Procedure
from ncdp.swipl import bridge

ENTRY_POINT_GROUP = "ncdp.engines"
_BY_NAME = {procedure.name: procedure for procedure in PROCEDURES}
ENGINES = tuple(_BY_NAME)
SHARED_SETTINGS = {
    setting.name: setting
    for setting in (*(s for p in PROCEDURES for s in p.settings), *OUTPUT_SETTINGS)
    if setting is not LOGIC
}
"""Each is also an option, which applies to every engine that declares it."""


def readers_of(name: str) -> list[str]:
    """The procedures that have this setting. The first is the one that the option chooses by itself."""
    readers = [p.name for p in (*PROCEDURES, EXTERNAL) if any(setting.name == name for setting in p.settings)]
    return sorted(readers, key=lambda reader: reader != "obdd")


def find_registered() -> list[Procedure]:
    """The procedures of other packages. Their code is imported only in a worker. A bundled name cannot be taken."""
    from importlib import metadata  # slow to import, and seldom needed

    points = {point.name: point for point in metadata.entry_points(group=ENTRY_POINT_GROUP)}
    return [
        declare_entry_point(name, point.value, point.dist.name if point.dist else None)
        for name, point in sorted(points.items())
        if name not in _BY_NAME and name not in CALCULI
    ]


def procedure_named(name: str) -> Procedure:
    if name in _BY_NAME:
        return _BY_NAME[name]
    others = {procedure.name: procedure for procedure in find_registered()}
    if name not in others:
        known = ", ".join([*_BY_NAME, *others])
        raise InputError(f"there is no engine '{name}'; the engines are {known}, and FILE.py::FUNCTION")
    return others[name]


@dataclass(frozen=True)
class EngineInfo:
    """Whether an engine can run here. `versions` has what was found of what it needs, and `reason` what is missing."""

    engine: str
    summary: str
    available: bool
    versions: dict[str, str]
    reason: str | None = None
    settings: tuple[str, ...] = ()


def versions_of(engines: Collection[str]) -> dict[str, str]:
    infos = (_info(procedure) for procedure in (*PROCEDURES, *find_registered()) if procedure.name in engines)
    return {name: version for info in infos for name, version in info.versions.items()}


def list_engines() -> list[EngineInfo]:
    """Every engine, with the versions of what it runs on."""
    return list(map(_info, (*PROCEDURES, *find_registered())))


def _info(procedure: Procedure) -> EngineInfo:
    from importlib import metadata

    versions: dict[str, str] = {}
    reason = None
    if procedure.needs_prolog:
        version = bridge.installed_version()
        versions, reason = ({"SWI-Prolog": version}, None) if version else ({}, bridge.HOW_TO_INSTALL)
    for package in procedure.packages:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            reason = f"the Python package {package} is missing"
    settings = tuple(setting.name for setting in procedure.settings)
    return EngineInfo(procedure.name, procedure.summary, reason is None, versions, reason, settings)
