"""ncdp: a workbench for deciding propositional formulas without clause form.

The public API is the names in `__all__`, the vocabulary for rules in `ncdp.rules.goals`, and `ncdp.relations`.
Every other module, and every name that starts with an underscore, is private.
"""

import lazy_loader

__version__ = "0.2.0"

# `__init__.pyi` lists the names, and each is imported when it is first used. Importing them all here would slow the
# start of every command and worker, and would load ncdp's provers beside a user's, who may have other versions of them.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
