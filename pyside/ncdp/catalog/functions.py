"""A user's Python function as an engine: in a file, registered by a package, or packed up from memory."""

import hashlib
import io
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ncdp.basics.errors import InputError
from ncdp.catalog.procedure import EXPECT, SYNTAX, Procedure, Setting, find_logic_of_stranger
from ncdp.logics.logic import Logic
from ncdp.storage.dependencies import is_users
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Settings

SEPARATOR = "::"
_registering = threading.Lock()


def _head(settings: Settings) -> str | None:
    """The start of a function's name as an engine.

    One in memory has such a name only if it is in a module's file too.
    """
    if code := settings.get("_code"):
        place: str | None = code.place
        return place
    return f"{settings['_file'] or settings['_module']}{SEPARATOR}{settings['_name']}"


def _find_logic_of_target(settings: Settings, options: Options) -> Logic:
    """A target gets each case as it is, and is judged by the logic of the run."""
    return options.logic


FUNCTION = Procedure(
    "function",
    "A Python function",
    (
        Setting("_file", "file", "the file that defines it."),
        Setting("_name", "text", "its name there."),
        SYNTAX,
        EXPECT,
    ),
    is_complete=False,
    is_users=True,
    find_own_logic=find_logic_of_stranger,
    takes_any_setting=True,
    head=_head,
)
TARGET = replace(FUNCTION, name="target", summary="A function under test", find_own_logic=_find_logic_of_target)


def declare_entry_point(name: str, target: str, package: str | None) -> Procedure:
    """The procedure for a function that a package registers. `target` is `module:function`."""
    return replace(
        FUNCTION,
        name=name,
        summary=f"The function {target}",
        entry_point=target,
        settings=(),
        packages=(package,) if package else (),
        head=None,
    )


@dataclass(frozen=True)
class Packed:
    """A function that can be sent to a worker.

    Its `fingerprint` is the same for the same code in another process. `place` is `FILE::NAME`, if it has such a name.
    """

    name: str
    fingerprint: str
    place: str | None
    data: bytes = field(repr=False)


class _Fingerprinter(cloudpickle.Pickler):  # type: ignore[misc]
    """A pickler that leaves out where code was written, since a notebook renames its cells at each start."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, ((value.co_code, value.co_consts, value.co_names),)
        return super().reducer_override(value)


def name_of(function: Callable[..., Any]) -> str:
    inner = getattr(function, "func", function)  # of a partial application
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def pack_function(function: Callable[..., Any]) -> Packed:
    data, plain = pack_with_functions(function, [function])
    name, module = name_of(function), _own_module(getattr(function, "func", function))
    place = f"{module.__file__}::{name}" if module and getattr(module, name, None) is function else None
    return Packed(name, hashlib.sha256(plain).hexdigest(), place, data)


def pack_with_functions(value: Any, functions: list[Callable[..., Any]]) -> tuple[bytes, bytes]:
    """The pickled value, and bytes that are the same for the same code.

    The user's own modules of these functions go by value too, since the worker may be unable to import them.
    """
    modules = {_own_module(getattr(function, "func", function)) for function in functions}
    with _registering:
        registered = cloudpickle.list_registry_pickle_by_value()
        by_value = [module for module in modules if module and module.__name__ not in registered]
        for module in by_value:
            cloudpickle.register_pickle_by_value(module)
        try:
            plain = io.BytesIO()
            _Fingerprinter(plain).dump(value)
            return cloudpickle.dumps(value), plain.getvalue()
        except Exception as error:
            raise InputError(f"the function {name_of(functions[0])} cannot be sent to a worker: {error}") from None
        finally:
            for module in by_value:
                cloudpickle.unregister_pickle_by_value(module)


def _own_module(function: Callable[..., Any]) -> ModuleType | None:
    module = sys.modules.get(getattr(function, "__module__", ""))
    file = getattr(module, "__file__", None)
    return module if module and module.__name__ != "__main__" and file and is_users(file) else None
