"""The names that `ncdp` exports. docs/python.md describes them."""

from ncdp.differential.campaigns import Campaign, fuzz, read_campaign
from ncdp.differential.comparison import Comparison, compare
from ncdp.differential.shrinking import Finding, shrink
from ncdp.engines.deciding import prove, sat
from ncdp.engines.interface import Step
from ncdp.engines.inventory import EngineInfo, list_engines
from ncdp.engines.result import Result
from ncdp.errors import InputError, ParseError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import parse, read
from ncdp.oracle import Blame
from ncdp.papers.families import family
from ncdp.translating import FormSize, Translation, form_sizes, translate
from ncdp_translations.formula import Formula, atom
from ncdp_translations.graph import TooLargeError
from ncdp_translations.semantics import evaluate

__all__ = [
    "Blame",
    "Campaign",
    "Comparison",
    "EngineInfo",
    "Finding",
    "FormSize",
    "Formula",
    "InputError",
    "ParseError",
    "Problem",
    "Result",
    "Step",
    "TooLargeError",
    "Translation",
    "atom",
    "compare",
    "evaluate",
    "family",
    "form_sizes",
    "fuzz",
    "list_engines",
    "parse",
    "prove",
    "read",
    "read_campaign",
    "sat",
    "shrink",
    "translate",
]
