"""TR-VLD, and any `calculus`, as relations on plain terms, for `kanren.run`. docs/relations.md is the guide.

A term is an atom's name, or ("true",), ("false",), ("not", name), ("and", ...) or ("or", ...).
"""

from ncdp.relations.derivations import calculus, derivationo, invalido, rules, stepo, valido
from ncdp.relations.terms import delta0o, delta1o, equivo, formula, formulao, term, withino
from ncdp.rules.goals import conde, cons, eq, falseo, fresh, lall, relation, trueo
from ncdp.rules.terms.plain import FALSE, TRUE

__all__ = [
    "FALSE",
    "TRUE",
    "calculus",
    "conde",
    "cons",
    "delta0o",
    "delta1o",
    "derivationo",
    "eq",
    "equivo",
    "falseo",
    "formula",
    "formulao",
    "fresh",
    "invalido",
    "lall",
    "relation",
    "rules",
    "stepo",
    "term",
    "trueo",
    "valido",
    "withino",
]
