"""An engine is a value: a label, a procedure and its settings. As text it is `[LABEL=]NAME[:SETTING=VALUE]...`."""

import ast
import json
import pickle
import re
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

from ncdp.engines.auto import MEMBERS
from ncdp.engines.external import EXTERNAL
from ncdp.engines.function import FUNCTION, SEPARATOR
from ncdp.engines.interface import LOGICS, Options, Procedure
from ncdp.engines.registry import procedure_named
from ncdp.engines.settings import Declared, Setting
from ncdp.errors import InputError
from ncdp.storage.dependencies import Hashes, digest
from ncdp.storage.records import as_stored

_LABEL = re.compile(r"[^=:,\\]+")
_NEXT_SETTING = re.compile(r"(?<![\\:]):(?=[A-Za-z][\w-]*(?:=|:|$))")
_MODULE = re.compile(r"\w+(\.\w+)*(?<!\.py)")
_ESCAPED = re.compile(r"\\([,:+])")


@dataclass(frozen=True, repr=False)
class Engine:
    """A procedure with its `settings`, under the `label` by which results name it. `ncdp.engine` makes one."""

    label: str
    _procedure: Procedure
    _given: Mapping[str, Any] = field(default_factory=dict, hash=False)
    _has_own_label: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        return f"<Engine {self._spec() or self.label}>"

    @property
    def name(self) -> str:
        """The procedure's."""
        return self._procedure.name

    @property
    def settings(self) -> dict[str, Any]:
        """Those that are set."""
        declared = {setting.name for setting in self._procedure.settings}
        return {
            name: value
            for name, value in self._given.items()
            if not name.startswith("_") and (value or name not in declared)
        }

    @cached_property
    def _values(self) -> dict[str, Any]:
        return {setting.name: setting.value(None) for setting in self._procedure.settings} | dict(self._given)

    @cached_property
    def _identity(self) -> Hashable:
        """Equal for engines that one worker can serve."""
        return self.name, repr(sorted(self._values.items())), self._values.get("_code")

    @cached_property
    def _loads_users_files(self) -> bool:
        has_file = any(self._values[s.name] for s in self._procedure.settings if s.kind == "file")
        return self._procedure.is_users or has_file or any(member._loads_users_files for member in self._members())

    def _members(self, logic: str = LOGICS[0]) -> list["Engine"]:
        """A portfolio's. Each also gets those of its settings that it declares and leaves open."""
        if not self._procedure.members:
            return []
        listed = self._values[MEMBERS.name] or self._procedure.members[logic]
        members = [pickle.loads(text.data) if isinstance(text, Declared) else engine(text) for text in listed]
        return [
            member._with(**{name: self._given[name] for name in member._open_settings() if name in self._given})
            for member in members
        ]

    def _writes_proofs(self, logic: str) -> bool:
        return self._procedure.certifies if logic == LOGICS[0] else self._procedure.certifies_intuitionistically

    def _takes_logic(self, options: Options) -> bool:
        """Whether it gets an intuitionistic formula itself."""
        return bool(self._procedure.takes_logic and self._procedure.takes_logic(self._values, options))

    def _open_settings(self) -> list[str]:
        """Those that it declares, and that its own name does not fix."""
        return [setting.name for setting in self._procedure.settings if setting.name not in self._given]

    def _packed(self) -> "Engine":
        """A function is packed anew for each run, so that it sees what its notebook has defined since."""
        function = self._given.get("_code")
        if not callable(function):
            return self
        from ncdp.engines.function.packing import packed

        return self._with(_code=packed(function))

    def _with(self, **values: Any) -> "Engine":
        return replace(self, _given={**self._given, **values})

    def _spec(self) -> str | None:
        """The text that names it; None if it has a function or rules that exist only in memory."""
        procedure = self._procedure
        head = procedure.head(self._values) if procedure.head else procedure.name
        values = [*self._given.values(), *(self._values[MEMBERS.name] if procedure.members else ())]
        if head is None or any(isinstance(value, Declared) for value in values):
            return None
        declared = {setting.name for setting in procedure.settings}
        parts = [head.replace(",", r"\,")]
        for name, value in self._given.items():
            if not name.startswith("_"):
                parts.append(f"{name}={_declared_text(value) if name in declared else _escaped(repr(value))}")
        needs_label = self.label != head.rpartition(SEPARATOR)[2] or len(parts) > 1
        return (f"{self.label}=" if needs_label and _LABEL.fullmatch(self.label) else "") + ":".join(parts)

    def _description(self, loaded: Hashes) -> dict[str, Any]:
        """As JSON, with the hashes of the files that it has `loaded` and of the programs that it runs."""
        settings = self.settings
        if code := self._given.get("_code"):
            settings |= {"function": code.name, "fingerprint": code.fingerprint}
        elif "_name" in self._given:
            settings |= {"function": FUNCTION.head and FUNCTION.head(self._values)}
        programs = self._procedure.programs(self._values) if self._procedure.programs else []
        files = dict(sorted(loaded.items())) | {path: _program_digest(path) for path in programs}
        described = {"label": self.label, "procedure": self.name, "spec": self._spec()}
        return described | {"settings": as_stored(settings), "files": files}


def _program_digest(path: str) -> str | None:
    """A solver can be large, and is seldom replaced."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return _remembered_digest(path, (status.st_ino, status.st_size, status.st_ctime_ns))


@lru_cache(maxsize=64)
def _remembered_digest(path: str, version: Hashable) -> str | None:
    return digest(path)


def _escaped(text: str) -> str:
    return re.sub(r"[,:]", r"\\\g<0>", text)


def _declared_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return "+".join(_escaped(name).replace("+", r"\+") for name in value)
    return _escaped(value or "")


def _label_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return "+".join(map(_label_text, value))
    if isinstance(value, Engine):
        return value.label
    if callable(value) and hasattr(value, "__name__") and not hasattr(value, "name"):
        return str(value.__name__)
    return str(value.name if callable(value) and hasattr(value, "name") else value)


def engine(name: "str | Engine | Callable[..., Any]", /, *, label: str | None = None, **settings: Any) -> Engine:
    """An engine to give wherever one is named, as in `engine("otten", label="jw", listing="jw.pl")`.

    `name` is a procedure's name or an engine's text, another engine, or a function from `Formula` to whether it is
    valid. A function's settings are its keyword arguments.
    """
    if isinstance(name, str):
        base = _parsed(name.strip())
    elif isinstance(name, Engine):
        base = name
    elif callable(name):
        from ncdp.engines.function.packing import name_of

        base = Engine(name_of(name), FUNCTION, {"_code": name})
    else:
        raise TypeError(f"an engine is a name, an Engine or a function, not {type(name).__name__}")
    made = base._with(**{key: _value(base._procedure, key, value) for key, value in settings.items()})
    if label is not None:
        if not isinstance(label, str) or not label.strip():
            raise InputError(f"an engine's label is text that is not empty, not {label!r}")
        return replace(made, label=label, _has_own_label=True)
    if settings and not base._has_own_label:
        words = [f"{key}={_label_text(value)}" for key, value in settings.items()]
        return replace(made, label=":".join([base.label, *words]))
    return made


def _declared(procedure: Procedure, name: str) -> Setting | None:
    """None for a keyword argument of a function."""
    public = {setting.name: setting for setting in procedure.settings if not setting.name.startswith("_")}
    if name not in public and (not procedure.takes_any_setting or name.startswith("_")):
        known = f"its settings are {', '.join(public)}" if public else "it has none"
        raise InputError(f"{procedure.name} has no setting '{name}'; {known}")
    return public.get(name)


def checked(setting: Setting, given: Any) -> Any:
    """The value of a declared setting."""
    if setting.kind != "engines" or not given:
        return setting.value(given)
    members = listed(given)
    texts = [member if isinstance(member, Declared) else _member_text(engine(member)) for member in members]
    return tuple(texts)


def _member_text(member: Engine) -> str:
    if member._procedure.members:
        raise InputError(f"{member.label} is a portfolio, and cannot be a member of one: list its members instead")
    if not callable(member._given.get("_code")) and (spec := member._spec()):
        return spec
    member = member._packed()
    text = Declared(f"{member.label} in memory, {json.dumps(member._description({})['settings'], sort_keys=True)}")
    text.data = pickle.dumps(member)
    return text


def listed(engines: Any) -> list[Any]:
    """Engines may be given as one, as a list, or as text with commas."""
    if isinstance(engines, str):
        return split_specs(engines)
    return list(engines) if isinstance(engines, Iterable) else [engines]


def _value(procedure: Procedure, name: str, given: Any) -> Any:
    if setting := _declared(procedure, name):
        return checked(setting, given)
    try:
        as_stored(given)
        return ast.literal_eval(repr(given))
    except (ValueError, TypeError, SyntaxError):
        raise InputError(f"the setting {name} is no plain value: bind it with functools.partial instead") from None


def split_specs(text: str) -> list[str]:
    return [spec.strip() for spec in re.split(r"(?<!\\),", text) if spec.strip()]


def _parsed(text: str) -> Engine:
    label, equals, rest = text.partition("=")
    has_label = bool(equals and _LABEL.fullmatch(label))
    body = rest if has_label else text
    file, separator, tail = body.partition(SEPARATOR)
    is_function = bool(separator) and "=" not in file
    head, *assignments = _NEXT_SETTING.split(tail if is_function else body)
    if is_function and _MODULE.fullmatch(file) and not Path(file).exists():
        procedure, given = FUNCTION, {"_module": file, "_name": head}
    elif is_function:
        procedure, given = FUNCTION, {"_file": str(Path(_ESCAPED.sub(r"\1", file)).absolute()), "_name": head}
    else:
        procedure, given = EXTERNAL if head == EXTERNAL.name else procedure_named(head), {}
    for assignment in assignments:
        name, value = _assigned(procedure, assignment)
        if name in given:
            raise InputError(f"{text}: {name} is set twice; name the engine twice to run both")
        given[name] = value
    if procedure is EXTERNAL and not given.get("command"):
        raise InputError(f"{text}: an external prover needs its command, as in --external 'minisat {{dimacs}}'")
    return Engine(label.strip() if has_label else tail if is_function else body, procedure, given, has_label)


def _assigned(procedure: Procedure, assignment: str) -> tuple[str, Any]:
    """`NAME=VALUE`, or a switch's name alone."""
    name, equals, text = assignment.partition("=")
    name = name.replace("-", "_")
    setting = _declared(procedure, name)
    if not equals:
        if setting and setting.kind != "switch":
            raise InputError(f"the setting {name} needs a value, as in {procedure.name}:{name}={setting.metavar}")
        return name, True
    if setting and setting.kind in ("names", "engines"):
        return name, checked(setting, [_ESCAPED.sub(r"\1", part) for part in re.split(r"(?<!\\)\+", text) if part])
    text = _ESCAPED.sub(r"\1", text)
    if setting:
        return name, setting.value(text)
    try:
        return name, _value(procedure, name, ast.literal_eval({"true": "True", "false": "False"}.get(text, text)))
    except (ValueError, SyntaxError):
        return name, text
