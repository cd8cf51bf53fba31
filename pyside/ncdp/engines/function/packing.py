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
    """A function of the user's own module goes by value too, since the worker may be unable to import that."""
    module = _own_module(getattr(function, "func", function))
    with _registering:
        by_value = module if module and module.__name__ not in cloudpickle.list_registry_pickle_by_value() else None
        if by_value:
            cloudpickle.register_pickle_by_value(by_value)
        try:
            data, plain = cloudpickle.dumps(function), io.BytesIO()
            fingerprinter = _Fingerprinter(plain)
            fingerprinter.dump(function)
        except Exception as error:
            raise InputError(f"the function {name_of(function)} cannot be sent to a worker: {error}") from None
        finally:
            if by_value:
                cloudpickle.unregister_pickle_by_value(by_value)
    name = name_of(function)
    place = f"{module.__file__}::{name}" if module and getattr(module, name, None) is function else None
    return Packed(name, hashlib.sha256(plain.getvalue()).hexdigest(), place, data)


def _own_module(function: Callable[..., Any]) -> ModuleType | None:
    module = sys.modules.get(getattr(function, "__module__", ""))
    file = getattr(module, "__file__", None)
    return module if module and module.__name__ != "__main__" and file and is_users(file) else None
