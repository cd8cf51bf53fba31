"""Which engines can run here, and with what."""

from collections.abc import Collection
from dataclasses import dataclass
from importlib import metadata

from ncdp.catalog import prolog
from ncdp.catalog.bundled import PROCEDURES
from ncdp.catalog.procedure import Procedure
from ncdp.catalog.registry import registered


@dataclass(frozen=True)
class EngineInfo:
    """`versions` has what was found of what the engine needs; `reason` says why it is not available."""

    engine: str
    summary: str
    available: bool
    versions: dict[str, str]
    reason: str | None = None
    settings: tuple[str, ...] = ()


def versions_of(engines: Collection[str]) -> dict[str, str]:
    infos = (_info(procedure) for procedure in (*PROCEDURES, *registered()) if procedure.name in engines)
    return {name: version for info in infos for name, version in info.versions.items()}


def list_engines() -> list[EngineInfo]:
    """Every engine, with the versions of what it runs on."""
    return list(map(_info, (*PROCEDURES, *registered())))


def _info(procedure: Procedure) -> EngineInfo:
    versions: dict[str, str] = {}
    reason = None
    if procedure.needs_prolog:
        version = prolog.installed_version()
        versions, reason = ({"SWI-Prolog": version}, None) if version else ({}, prolog.HOW_TO_INSTALL)
    for package in procedure.packages:
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            reason = f"the Python package {package} is missing"
    settings = tuple(setting.name for setting in procedure.settings)
    return EngineInfo(procedure.name, procedure.summary, reason is None, versions, reason, settings)
