"""The bundled procedures, and their settings. `ncdp.engines.running` has the code that each name stands for."""

import re
from collections.abc import Sequence
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.calculi.heading import CALCULI, calculus_logic
from ncdp.catalog.listings import read_listing_value
from ncdp.catalog.procedure import EXPECT, LOGIC, SYNTAX, Procedure, Setting, find_logic_of_stranger
from ncdp.catalog.rules_in_memory import in_memory
from ncdp.logics import DEFAULT_LOGIC
from ncdp.logics.logic import Logic
from ncdp.tasks.options import RULE_SETS, Options
from ncdp.tasks.provers import Settings
from ncdp_translations.spelling import quote_name


def _require_predicate_name(name: str) -> None:
    if not re.fullmatch(r"[a-z][A-Za-z0-9_]*", name):
        raise InputError(f"entry is the name of a predicate, such as prove, without its arity; not {name!r}")


def _find_logic_of_calculus(settings: Settings, options: Options) -> Logic:
    return calculus_logic(settings["rules"]) or DEFAULT_LOGIC


LISTING = Setting(
    "listing",
    "file",
    "run this Prolog file, or the code in this text. A whole program, which defines dp/1, runs in the place of the "
    "bundled one. A part, such as selLit/3 alone, replaces just that in the program that the run uses. "
    "PROGRAM+PART says in which.",
    "FILE",
    environment="NCDP_LISTING",
    read=read_listing_value,
)
ENTRY = Setting("entry", "text", "call this predicate, not dp/1.", "NAME", check=_require_predicate_name)
TAKES = Setting(
    "takes", "text", "what the entry gets.  [default: formula]", choices=("formula", "matrix", "clauses"), what="input"
)
BUILDER = Setting(
    "builder",
    "text",
    "who builds the matrix for dp/1.  [default: python]",
    choices=("python", "prolog"),
    what="builder",
)
RULES = Setting(
    "rules",
    "file",
    "a bundled set of rules or calculus, your file, or a pattern.",
    "NAME|FILE",
    (*RULE_SETS, *CALCULI),
    in_memory=in_memory,
)
INTERPRETED = Setting("interpreted", "switch", "interpret the rules, and do not compile them.")
FAITHFUL = Setting("faithful", "switch", "take exactly the paper's steps.")
TECHNIQUES = ("sharing", "unit", "pure", "beta", "heuristic", "symmetry", "sweep", "cache", "renaming", "ordering")
WITHOUT = Setting(
    "without", "names", f"switch off some of {', '.join(TECHNIQUES)}.", "A,B,...", TECHNIQUES, "technique"
)
KEEP_CONTRADICTIONS = Setting(
    "keep_contradictions", "switch", "the translation keeps the clauses that hold a literal and its complement."
)
SOLVERS = ("cadical300", "cadical195", "kissat404", "glucose42", "maplechrono", "minisat22")
"""By their names in python-sat. The first is the default."""
SOLVER = Setting("solver", "text", f"which solver of python-sat.  [default: {SOLVERS[0]}]", "", SOLVERS, "solver")
ORDER = Setting("order", "names", "the first atoms of the variable order, or those to split on first.", "P,Q,...")
MEMBERS = Setting("members", "engines", "the engines that race; the first gets a core to itself.", "A,B,...")

_CALLS = "calls of dp/1 on matrices"
_IN_PROLOG: dict[str, Any] = {"packages": ("pyswip",), "needs_prolog": True}
PROCEDURES = (
    Procedure(
        "otten",
        "Otten's non-clausal Davis-Putnam procedure, in Prolog",
        (LISTING, ENTRY, TAKES, BUILDER, SYNTAX, EXPECT, LOGIC),
        find_own_logic=find_logic_of_stranger,
        certifies=True,
        checks_steps=True,
        steps=_CALLS,
        advice="--engine auto is much stronger",
        **_IN_PROLOG,
    ),
    Procedure(
        "trvld",
        "Sakharov's TR-VLD, as miniKanren relations",
        (RULES, FAITHFUL, INTERPRETED),
        packages=("miniKanren",),
        certifies=True,
        checks_steps=True,
        steps="rewrites of the formula",
        views=("trvld",),
    ),
    Procedure(
        "tuned",
        "Non-clausal Davis-Putnam with sharing and lemmas, in Prolog",
        (WITHOUT,),
        certifies=True,
        steps="assignments on shared gates",
        **_IN_PROLOG,
    ),
    Procedure(
        "dp-normal",
        "Otten's clausal procedure, on the distributive form",
        (KEEP_CONTRADICTIONS,),
        steps=_CALLS,
        **_IN_PROLOG,
    ),
    Procedure(
        "dp-defini", "Otten's clausal procedure, on definitions", (KEEP_CONTRADICTIONS,), steps=_CALLS, **_IN_PROLOG
    ),
    Procedure(
        "valuation", "Stępień's valuation graphs", (FAITHFUL,), steps="equations between triplets", views=("valuation",)
    ),
    Procedure("dpll", "DPLL with unit and pure literals", (ORDER,), steps="assignments on definitional clauses"),
    Procedure(
        "cdcl",
        "CaDiCaL 3, or another solver of python-sat",
        (SOLVER, ORDER),
        traced_settings=(ORDER.name,),
        packages=("python-sat",),
        certifies=True,
        writes_long_proofs=True,
    ),
    Procedure(
        "obdd",
        "Reduced ordered binary decision diagrams",
        (ORDER,),
        packages=("oxidd",),
        certifies=True,
        writes_long_proofs=True,
        views=("obdd",),
    ),
    Procedure("table", "Bit-parallel truth tables, also of a many-valued logic"),
    Procedure(
        "flat",
        "Intuitionistic and modal proofs and Kripke models, by learning clauses",
        packages=("python-sat",),
        certifies=True,
    ),
    Procedure(
        "calculus",
        "The prover that is generated from a calculus: sequents, a tableau or rewriting",
        (RULES,),
        checks_steps=True,
        is_slow=True,
        find_own_logic=_find_logic_of_calculus,
        **_IN_PROLOG,
    ),
    Procedure(
        "auto",
        "The first answer of cdcl, tuned and obdd, or of the engines that you list",
        (MEMBERS, WITHOUT, SOLVER),
        packages=("python-sat",),
        is_portfolio=True,
        certifies=True,
    ),
)


def variable_order(atoms: Sequence[str], first: Sequence[str]) -> tuple[str, ...]:
    """The atoms not in `first` follow by first occurrence, which keeps those of one subformula together."""
    if strangers := sorted(set(first) - set(atoms)):
        raise InputError(f"the order names {quote_name(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys((*first, *atoms)))
