"""A function in memory, packed with all that it refers to, so that a worker can run it."""

import hashlib
import io
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from ncdp.errors import InputError
from ncdp.storage.dependencies import is_users

_registering = threading.Lock()


@dataclass(frozen=True)
class Packed:
    """`fingerprint` is the same for the same code in another process. `place` is `FILE::NAME`, if that is its name."""

    name: str
    fingerprint: str
    place: str | None
    data: bytes = field(repr=False)


class _Fingerprinter(cloudpickle.Pickler):  # type: ignore[misc]
    """Leaves out where code was written: a notebook gives its cells new file names at each start."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            return tuple, ((value.co_code, value.co_consts, value.co_names),)
        return super().reducer_override(value)


def name_of(function: Callable[..., Any]) -> str:
    inner = getattr(function, "func", function)  # of a partial application
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def packed(function: Callable[..., Any]) -> Packed:
    data, plain = packed_together(function, [function])
    name, module = name_of(function), _own_module(getattr(function, "func", function))
    place = f"{module.__file__}::{name}" if module and getattr(module, name, None) is function else None
    return Packed(name, hashlib.sha256(plain).hexdigest(), place, data)


def packed_together(value: Any, functions: list[Callable[..., Any]]) -> tuple[bytes, bytes]:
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
