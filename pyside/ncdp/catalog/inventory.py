"""Which engines can run here, and with what."""

from collections.abc import Collection
from dataclasses import dataclass
from importlib import metadata

from ncdp.catalog import prolog
from ncdp.catalog.bundled import PROCEDURES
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
    return {
        name: version for info in list_engines() if info.engine in engines for name, version in info.versions.items()
    }


def list_engines() -> list[EngineInfo]:
    """Every engine, with the versions of what it runs on."""
    prolog_version = prolog.installed_version()
    found = []
    for procedure in (*PROCEDURES, *registered()):
        versions: dict[str, str] = {}
        reason = None
        if procedure.needs_prolog:
            versions, reason = ({"SWI-Prolog": prolog_version}, None) if prolog_version else ({}, prolog.HOW_TO_INSTALL)
        for package in procedure.packages:
            try:
                versions[package] = metadata.version(package)
            except metadata.PackageNotFoundError:
                reason = f"the Python package {package} is missing"
        settings = tuple(setting.name for setting in procedure.settings)
        found.append(EngineInfo(procedure.name, procedure.summary, reason is None, versions, reason, settings))
    return found
