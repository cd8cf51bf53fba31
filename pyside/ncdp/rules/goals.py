"""The vocabulary in which rules are written. It is public, and each goal has its own `help()`.

Under `kanren.run` the goals work on plain tuples, in any direction. Within TR-VLD the same goals run forwards, on its
nodes. The last argument of a goal is then its output, unless it is a test.
"""

# ruff: noqa: F403, F405, RUF022
from ncdp.rules.backward.constraints import addo, differo, lesso, multiplyo
from ncdp.rules.meaning.tree import Goal, conde, eq, lall, relation
from ncdp.rules.terms.nodes import AND, DELTA0, DELTA1, EMPTY, FALSE, LITERAL, LITERALS, OR, TRUE
from ncdp.rules.terms.plain import Term, cons, fresh
from ncdp.rules.vocabulary.formulas import *
from ncdp.rules.vocabulary.lists import *
from ncdp.rules.vocabulary.ruleset import definition, rule
from ncdp.rules.vocabulary.sets_and_numbers import *

__all__ = [
    "Goal", "Term", "conde", "cons", "definition", "differo", "eq", "fresh", "lall", "relation", "rule",
    "AND", "OR", "LITERAL", "TRUE", "FALSE", "DELTA0", "DELTA1", "LITERALS", "EMPTY",
    # Taking a formula apart, and building one
    "childreno", "flato", "havingo", "kindo", "parents_sumo", "partso", "sizeo",
    "constantso", "falseo", "joino", "negationo", "nodeo", "specialize_allo", "specializeo", "trueo",
    # Tuples of formulas
    "absento", "appendo", "containso", "eacho", "groupo", "lifto", "mapo", "partitiono", "removeo", "severalo",
    "withouto",
    # The literals of a formula
    "intersection_allo", "knowno", "leaveso", "literalo", "occurrenceso", "owno", "seto", "sharedo", "union_allo",
    "variableso",
    # Sets and numbers
    "complemento", "differenceo", "disjointo", "elemento", "intersectiono", "meetso", "subseto", "uniono",
    "addo", "at_mosto", "divideo", "lengtho", "lesso", "multiplyo", "powero", "subtracto", "sumo",
]  # fmt: skip
