"""The names that `ncdp` exports. docs/python.md describes them."""

from ncdp.differential.campaigns import Campaign, fuzz, read_campaign
from ncdp.differential.comparison import Comparison, compare
from ncdp.differential.equivalence import Equivalence, equiv
from ncdp.differential.shrinking import Finding, shrink
from ncdp.drawing import Picture, draw, write_trace
from ncdp.engines.deciding import prove, sat
from ncdp.engines.interface import Step
from ncdp.engines.inventory import EngineInfo, list_engines
from ncdp.engines.result import Result
from ncdp.errors import InputError, NoAnswerError, ParseError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import parse, read
from ncdp.formats.sympy_terms import from_sympy, to_sympy
from ncdp.laboratory.discovery import Discovery, discover_rules
from ncdp.laboratory.effects import Effect, ablate
from ncdp.laboratory.generation import generate
from ncdp.laboratory.inspection import RuleInfo, check_rules, list_rules
from ncdp.oracle import Blame
from ncdp.papers.claims import Claim
from ncdp.papers.families import family
from ncdp.proofs.checking import ProofCheck, check
from ncdp.reporting import reproduce, write_report
from ncdp.rules.checking import RuleCheck
from ncdp.rules.stepping import Successor, successors
from ncdp.translating import FormSize, Translation, form_sizes, translate
from ncdp_translations.formula import Formula, atom
from ncdp_translations.graph import TooLargeError
from ncdp_translations.kripke import World, forces
from ncdp_translations.semantics import evaluate

__all__ = [
    "Blame",
    "Campaign",
    "Claim",
    "Comparison",
    "Discovery",
    "Effect",
    "EngineInfo",
    "Equivalence",
    "Finding",
    "FormSize",
    "Formula",
    "InputError",
    "NoAnswerError",
    "ParseError",
    "Picture",
    "Problem",
    "ProofCheck",
    "Result",
    "RuleCheck",
    "RuleInfo",
    "Step",
    "Successor",
    "TooLargeError",
    "Translation",
    "World",
    "ablate",
    "atom",
    "check",
    "check_rules",
    "compare",
    "discover_rules",
    "draw",
    "equiv",
    "evaluate",
    "family",
    "forces",
    "form_sizes",
    "from_sympy",
    "fuzz",
    "generate",
    "list_engines",
    "list_rules",
    "parse",
    "prove",
    "read",
    "read_campaign",
    "reproduce",
    "sat",
    "shrink",
    "successors",
    "to_sympy",
    "translate",
    "write_report",
    "write_trace",
]
