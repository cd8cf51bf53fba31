"""Finding rule sets."""

from ncdp.rules import trvld
from ncdp.rules.ruleset import RuleSet, declared_in

TRVLD = RuleSet(tuple(declared_in(vars(trvld))))
