"""From a procedure to its code. A worker imports only the prover that it runs."""

from collections.abc import Callable
from functools import partial

from ncdp.catalog.procedure import Procedure
from ncdp.catalog.settings import Settings
from ncdp.engines.interface import Decide, Warn
from ncdp.messages import Answer
from ncdp_translations.clausal.packed import PackedClauses

Refute = Callable[[PackedClauses], Answer]
"""A shortcut for a file of clauses: the answer for their negation."""


def started(procedure: Procedure, settings: Settings, warn: Warn) -> tuple[Decide, Refute | None]:
    shortcut = None
    match "function" if procedure.entry_point else procedure.name:
        case "otten":
            from ncdp.engines.otten.prover import start
        case "trvld":
            from ncdp.engines.trvld.prover import start
        case "calculus":
            from ncdp.engines.calculus.prover import start
        case "tuned":
            from ncdp.engines.tuned.prover import start
        case "dp-normal":
            from ncdp.engines.clausal import start_normal as start
        case "dp-defini":
            from ncdp.engines.clausal import start_definitional as start
        case "valuation":
            from ncdp.engines.valuation.prover import start
        case "dpll":
            from ncdp.engines.dpll import start
        case "obdd":
            from ncdp.engines.obdd.prover import start
        case "table":
            from ncdp.engines.table import start
        case "flat":
            from ncdp.engines.flat.prover import start
        case "external":
            from ncdp.engines.external.prover import start
        case "target":
            from ncdp.engines.function.testing import start
        case "cdcl":
            from ncdp.engines.cdcl.prover import refute, start

            shortcut = partial(refute, settings)
        case "function":
            from ncdp.engines.function.calling import start

            settings = {**settings, "_target": procedure.entry_point}
        case _:
            raise AssertionError(f"{procedure.name} has no prover of its own")
    return start(settings, warn), shortcut
