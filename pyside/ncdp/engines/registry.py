"""The list of engines. Adding one takes a module and a line here."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ncdp.engines.commands import external_engines
from ncdp.engines.options import Options
from ncdp.errors import InputError


@dataclass(frozen=True)
class Engine:
    """`start` names a function as module:name. `files` are the options that name files for it to load."""

    start: str
    summary: str
    packages: tuple[str, ...] = ()
    files: tuple[str, ...] = ()


ENGINES = {
    "otten": Engine("otten:start", "Otten's non-clausal Davis-Putnam procedure, in Prolog", ("pyswip",), ("listing",)),
    "trvld": Engine("trvld:start", "Sakharov's TR-VLD, as miniKanren relations", ("miniKanren",), ("rules",)),
    "tuned": Engine("tuned:start", "Non-clausal Davis-Putnam with sharing and lemmas, in Prolog", ("pyswip",)),
    "dp-normal": Engine("clausal:start_normal", "Otten's clausal procedure, on the distributive form", ("pyswip",)),
    "dp-defini": Engine("clausal:start_definitional", "Otten's clausal procedure, on definitions", ("pyswip",)),
    "valuation": Engine("valuation:start", "Stępień's valuation graphs"),
    "dpll": Engine("dpll:start", "DPLL with unit and pure literals"),
    "cdcl": Engine("cdcl:start", "CaDiCaL 1.9.5", ("python-sat",)),
    "obdd": Engine("obdd:start", "Reduced ordered binary decision diagrams"),
    "table": Engine("table:start", "Bit-parallel truth tables"),
    "auto": Engine("", "The first answer of cdcl and tuned", ("python-sat",)),
}
RACERS = ("cdcl", "tuned")

CERTIFIED = ("otten", "tuned", "trvld", "cdcl", "auto")
"""The engines that write proofs."""
AUDITED = ("otten", "trvld")
"""The engines that users change, and whose steps can be checked."""
READERS = {
    "listing": ("otten",),
    "rules": ("trvld",),
    "interpreted": ("trvld",),
    "faithful": ("trvld", "valuation"),
    "order": ("obdd",),
    "without": ("tuned", "auto"),
    "check_steps": AUDITED,
}
"""The options that only some engines read, with those engines."""
EXTERNAL = Engine("external:start", "a prover's command line")


def engine_named(name: str, options: Options) -> Engine:
    if name not in ENGINES:
        if name in external_engines(options.external):
            return EXTERNAL
        raise InputError(f"there is no engine '{name}'; the engines are {', '.join(ENGINES)}")
    return ENGINES[name]


def unread_options(engines: Iterable[str], given: Mapping[str, object]) -> list[str]:
    """A warning for each given option that none of these engines reads."""
    running = set(engines)
    return [
        f"--{name.replace('_', '-')} has no effect here: it is for {' or '.join(readers)}"
        for name, readers in READERS.items()
        if given.get(name) and running.isdisjoint(readers)
    ]
