"""ncdp: a workbench for deciding propositional formulas without clause form.

The public API is the names in `__all__`, the vocabulary for rules in `ncdp.rules.goals`, and `ncdp.relations`.
Every other module, and every name that starts with an underscore, is private.
"""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ncdp.api.public import *  # noqa: F403

__version__ = "0.2.0"
_LIGHT = {
    "Formula": "ncdp_translations.formula",
    "InputError": "ncdp.errors",
    "Tracer": "ncdp.engines.function.helpers",
    "atom": "ncdp_translations.formula",
    "evaluate": "ncdp.api.evaluating",
    "from_sympy": "ncdp.formats.sympy_terms",
    "parse": "ncdp.formats.reading",
    "target": "ncdp.engines.function.helpers",
    "to_clauses": "ncdp.formats.prover_files",
    "to_sympy": "ncdp.formats.sympy_terms",
    "translate": "ncdp.questions.translating",
}
"""What a user's engine or target is likely to need. They import no other prover, so it may bring its own versions."""


def __getattr__(name: str) -> Any:
    """Import on first use, so that a command or a worker loads only what it needs."""
    if name in _LIGHT and "ncdp.engines.function.calling" in sys.modules and "ncdp.api.public" not in sys.modules:
        globals()[name] = getattr(import_module(_LIGHT[name]), name)
        return globals()[name]
    if name == "__all__" or (name.isidentifier() and name[0] != "_" and not find_spec(f"ncdp.{name}")):
        public = import_module("ncdp.api.public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'ncdp' has no attribute '{name}'")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
