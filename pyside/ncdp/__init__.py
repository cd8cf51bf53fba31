"""ncdp: a workbench for deciding propositional formulas without clause form.

The public API is the names in `__all__`, the vocabulary for rules in `ncdp.rules.goals`, and `ncdp.relations`.
Every other module, and every name that starts with an underscore, is private.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ncdp.api.public import *  # noqa: F403

__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Import on first use, so that a command or a worker loads only what it needs."""
    if name == "__all__" or (name.isidentifier() and name[0] != "_" and not find_spec(f"ncdp.{name}")):
        public = import_module("ncdp.api.public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'ncdp' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
