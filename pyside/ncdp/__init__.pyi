"""The names that `ncdp` exports, each with its module. docs/python.md describes them."""

from .api.comparing import compare, experiment
from .api.deciding import equiv, prove, sat, write_trace
from .api.drawing import Picture, draw
from .api.explaining import Explanation, explain
from .api.formulas import Formula, TooLargeError, World, atom, cases, evaluate, form_sizes, formulas, translate
from .api.laboratory import ablate, check_calculus, discover_rules, export_rules, successors
from .api.listings import Listing, listing
from .api.parsing import parse, read
from .api.proofs import ProofCheck, check
from .api.questions import Simplification, TruthTable, core, count, models, simplify, table
from .api.reporting import write_report
from .api.reproducing import reproduce
from .api.testing import assert_no_findings, fuzz, shrink
from .basics.errors import GaveUp, InputError, InputWarning, NoAnswerError, ParseError
from .basics.steps import Blame, Step
from .calculi.checking import Metatheory
from .catalog.engine import Engine
from .catalog.listings import prolog
from .catalog.naming import engine
from .catalog.registry import EngineInfo, list_engines
from .engines.function.helpers import Tracer, target
from .formats.problem import Problem
from .formats.prover_files import to_clauses
from .formats.sympy_terms import from_sympy, to_sympy
from .logics.intuitionistic.kripke import forces
from .questions.cores import Core
from .questions.equivalence import Equivalence
from .questions.form_sizes import FormSize
from .questions.translating import Translation
from .rules.trvld.soundness import RuleCheck
from .rules.trvld.stepping import Successor
from .solving.comparison import Comparison
from .solving.lockstep import Divergence
from .solving.result import Result
from .study.experiment import Experiment, read_results
from .study.laboratory.discovery import Discovery
from .study.laboratory.effects import Effect
from .study.laboratory.generation import generate
from .study.laboratory.inspection import RuleInfo, check_rules, list_rules
from .study.measures import Standing
from .study.papers.claims import Claim
from .study.papers.tables import family
from .study.plots import Plot
from .testing.campaign import Campaign, read_campaign
from .testing.findings import Finding

__version__: str
__all__ = [
    "Blame",
    "Campaign",
    "Claim",
    "Comparison",
    "Core",
    "Discovery",
    "Divergence",
    "Effect",
    "Engine",
    "EngineInfo",
    "Equivalence",
    "Experiment",
    "Explanation",
    "Finding",
    "FormSize",
    "Formula",
    "GaveUp",
    "InputError",
    "InputWarning",
    "Listing",
    "Metatheory",
    "NoAnswerError",
    "ParseError",
    "Picture",
    "Plot",
    "Problem",
    "ProofCheck",
    "Result",
    "RuleCheck",
    "RuleInfo",
    "Simplification",
    "Standing",
    "Step",
    "Successor",
    "TooLargeError",
    "Tracer",
    "Translation",
    "TruthTable",
    "World",
    "ablate",
    "assert_no_findings",
    "atom",
    "cases",
    "check",
    "check_calculus",
    "check_rules",
    "compare",
    "core",
    "count",
    "discover_rules",
    "draw",
    "engine",
    "equiv",
    "evaluate",
    "experiment",
    "explain",
    "export_rules",
    "family",
    "forces",
    "form_sizes",
    "formulas",
    "from_sympy",
    "fuzz",
    "generate",
    "list_engines",
    "list_rules",
    "listing",
    "models",
    "parse",
    "prolog",
    "prove",
    "read",
    "read_campaign",
    "read_results",
    "reproduce",
    "sat",
    "shrink",
    "simplify",
    "successors",
    "table",
    "target",
    "to_clauses",
    "to_sympy",
    "translate",
    "write_report",
    "write_trace",
]
