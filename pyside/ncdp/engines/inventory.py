"""Which engines can run here, and with what."""

from collections.abc import Collection
from dataclasses import dataclass
from importlib import metadata

from ncdp.engines import swipl
from ncdp.engines.registry import ENGINES


@dataclass(frozen=True)
class EngineInfo:
    """`versions` has what was found of what the engine needs; `reason` says why it is not available."""

    engine: str
    summary: str
    available: bool
    versions: dict[str, str]
    reason: str | None = None


def versions_of(engines: Collection[str]) -> dict[str, str]:
    return {
        name: version for info in list_engines() if info.engine in engines for name, version in info.versions.items()
    }


def list_engines() -> list[EngineInfo]:
    """Every engine, with the versions of what it runs on."""
    prolog = swipl.installed_version()
    found = []
    for name, engine in ENGINES.items():
        versions: dict[str, str] = {}
        reason = None
        if "pyswip" in engine.packages:
            versions, reason = ({"SWI-Prolog": prolog}, None) if prolog else ({}, swipl.HOW_TO_INSTALL)
        for package in engine.packages:
            try:
                versions[package] = metadata.version(package)
            except metadata.PackageNotFoundError:
                reason = f"the Python package {package} is missing"
        found.append(EngineInfo(name, engine.summary, reason is None, versions, reason))
    return found
