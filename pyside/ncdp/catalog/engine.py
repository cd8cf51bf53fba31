"""An engine is a value: a label, a procedure and its settings. The functions here give what users do not see."""

import json
import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, TypedDict

from ncdp.catalog.bundled import MEMBERS
from ncdp.catalog.functions import FUNCTION, SEPARATOR, pack_function
from ncdp.catalog.listings import is_in_memory
from ncdp.catalog.procedure import Procedure
from ncdp.logics.logic import Logic
from ncdp.storage.dependencies import Hashes, digest
from ncdp.storage.records import Name
from ncdp.tasks.options import Options

LABEL = re.compile(r"[^=:,\\]+")


class Variant(TypedDict):
    """An engine as it ran, with the SHA-256 of each of its `files`. Its `spec` is the text that names it."""

    label: Name
    procedure: Name
    spec: Name | None
    settings: dict[str, Any]
    files: dict[str, str | None]


@dataclass(frozen=True, repr=False)
class Engine:
    """A procedure with its `settings`, under the `label` by which results name it. `ncdp.engine` makes one."""

    label: str
    _procedure: Procedure
    _given: Mapping[str, Any] = field(default_factory=dict, hash=False)
    _has_own_label: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        return f"<Engine {spec_of(self) or self.label}>"

    @property
    def name(self) -> str:
        """The name of its procedure."""
        return self._procedure.name

    @property
    def settings(self) -> dict[str, Any]:
        """The settings that are set."""
        declared = {setting.name for setting in self._procedure.settings}
        return {
            name: value
            for name, value in self._given.items()
            if not name.startswith("_") and (value or name not in declared)
        }

    @cached_property
    def _values(self) -> dict[str, Any]:
        return {setting.name: setting.value(None) for setting in self._procedure.settings} | dict(self._given)


def new_engine(label: str, procedure: Procedure, given: Mapping[str, Any], has_own_label: bool = False) -> Engine:
    """An engine with these settings. It `has_own_label` if the user chose the label."""
    return Engine(label, procedure, given, has_own_label)


def procedure_of(engine: Engine) -> Procedure:
    return engine._procedure


def given_settings(engine: Engine) -> Mapping[str, Any]:
    """The settings that were given. Those that begin with `_` say where its function is."""
    return engine._given


def values_of(engine: Engine) -> dict[str, Any]:
    """The value of each setting: the one that was given, or else the default."""
    return engine._values


def has_own_label(engine: Engine) -> bool:
    return engine._has_own_label


def with_settings(engine: Engine, /, **values: Any) -> Engine:
    return replace(engine, _given={**engine._given, **values})


def with_label(engine: Engine, label: str, is_own: bool) -> Engine:
    return replace(engine, label=label, _has_own_label=is_own)


def identity_of(engine: Engine) -> Hashable:
    """A value that is equal for engines that one worker can serve."""
    return engine.name, repr(sorted(engine._values.items())), engine._values.get("_code")


def writes_proofs(engine: Engine, logic: Logic) -> bool:
    return engine._procedure.certifies if logic.is_boolean else logic.proof_engine == engine.name


def decides_itself(engine: Engine, options: Options) -> bool:
    """Whether it gets a formula of the run's logic as it is, and not the questions of a reduction."""
    return engine._procedure.decides_itself(engine._values, options)


def open_settings(engine: Engine) -> list[str]:
    """The settings that its procedure declares, and that its own name does not fix."""
    return [setting.name for setting in engine._procedure.settings if setting.name not in engine._given]


def with_packed_function(engine: Engine) -> Engine:
    """The engine with its function packed.

    That is done for each run, so that it sees what a notebook has defined since.
    """
    function = engine._given.get("_code")
    return with_settings(engine, _code=pack_function(function)) if callable(function) else engine


def spec_of(engine: Engine) -> str | None:
    """The text that names it; None if it has a function or rules that exist only in memory."""
    procedure = engine._procedure
    head = procedure.head(engine._values) if procedure.head else procedure.name
    values = [*engine._given.values(), *(engine._values[MEMBERS.name] if procedure.is_portfolio else ())]
    if head is None or any(map(is_in_memory, values)):
        return None
    declared = {setting.name for setting in procedure.settings}
    parts = [head.replace(",", r"\,")]
    for name, value in engine._given.items():
        if not name.startswith("_"):
            parts.append(f"{name}={_declared_text(value) if name in declared else _escape(repr(value))}")
    needs_label = engine.label != head.rpartition(SEPARATOR)[2] or len(parts) > 1
    return (f"{engine.label}=" if needs_label and LABEL.fullmatch(engine.label) else "") + ":".join(parts)


def describe_engine(engine: Engine, loaded: Hashes) -> Variant:
    """The engine as it is stored, with the hashes of the files that it has `loaded` and of its programs."""
    settings, procedure = engine.settings, engine._procedure
    if code := engine._given.get("_code"):
        settings |= {"function": code.name, "fingerprint": code.fingerprint}
    elif "_name" in engine._given:
        settings |= {"function": FUNCTION.head and FUNCTION.head(engine._values)}
    programs = procedure.programs(engine._values) if procedure.programs else []
    files = dict(sorted(loaded.items())) | {path: _program_digest(path) for path in programs}
    plain = json.loads(json.dumps(settings, default=str))
    return Variant(label=engine.label, procedure=engine.name, spec=spec_of(engine), settings=plain, files=files)


def _program_digest(path: str) -> str | None:
    """The hash of a program. It is remembered, since a solver can be large and is seldom replaced."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return _remembered_digest(path, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=64)
def _remembered_digest(path: str, version: Hashable) -> str | None:
    return digest(path)


def _escape(text: str) -> str:
    return re.sub(r"[,:]", r"\\\g<0>", text)


def _declared_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return "+".join(_escape(name).replace("+", r"\+") for name in value)
    return _escape(str(value or ""))
