"""The names that `ncdp` exports. docs/python.md describes them."""

from ncdp.api.calculi import export_rules
from ncdp.api.cases import cases, formulas
from ncdp.api.comparing import compare, experiment
from ncdp.api.deciding import equiv, prove, sat
from ncdp.api.drawing import Picture, draw, write_trace
from ncdp.api.evaluating import evaluate
from ncdp.api.explaining import Explanation, explain
from ncdp.api.inputs import with_all_inputs
from ncdp.api.listings import Listing, listing
from ncdp.api.proofs import ProofCheck, check
from ncdp.api.questions import Simplification, TruthTable, core, count, models, simplify, table
from ncdp.api.reporting import write_report
from ncdp.api.reproducing import reproduce
from ncdp.api.testing import assert_no_findings, fuzz, shrink
from ncdp.catalog.engine import Engine
from ncdp.catalog.naming import engine
from ncdp.catalog.registry import EngineInfo, list_engines
from ncdp.differential.campaigns import Campaign, read_campaign
from ncdp.differential.findings import Finding
from ncdp.display import HTML_VIEWS
from ncdp.engines.function.helpers import Tracer, target
from ncdp.errors import InputError, InputWarning, NoAnswerError, ParseError
from ncdp.experiments.laboratory import discovery, effects, inspection
from ncdp.experiments.laboratory.discovery import Discovery
from ncdp.experiments.laboratory.effects import Effect
from ncdp.experiments.laboratory.generation import generate
from ncdp.experiments.laboratory.inspection import RuleInfo, check_rules, list_rules
from ncdp.experiments.laboratory.metatheory import Metatheory, check_calculus
from ncdp.experiments.results import Experiment, read_results
from ncdp.formats.problem import Problem
from ncdp.formats.prover_files import to_clauses
from ncdp.formats.reading import parse, read
from ncdp.formats.sympy_terms import from_sympy, to_sympy
from ncdp.papers.claims import Claim
from ncdp.papers.tables import family
from ncdp.questions import translating
from ncdp.questions.translating import FormSize, Translation
from ncdp.rules.soundness.trials import RuleCheck
from ncdp.rules.trvld.stepping import Successor
from ncdp.solving.comparison import Comparison
from ncdp.solving.cores import Core
from ncdp.solving.equivalence import Equivalence
from ncdp.solving.lockstep import Divergence
from ncdp.solving.result import Result
from ncdp.steps import Blame, Step
from ncdp.views import mathml, notebook
from ncdp_translations.formula import NOTEBOOK_VIEWS, Formula, atom
from ncdp_translations.graph import TooLargeError
from ncdp_translations.intuitionistic.kripke import World, forces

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
    "InputError",
    "InputWarning",
    "Listing",
    "Metatheory",
    "NoAnswerError",
    "ParseError",
    "Picture",
    "Problem",
    "ProofCheck",
    "Result",
    "RuleCheck",
    "RuleInfo",
    "Simplification",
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

ablate = with_all_inputs(effects.ablate)
discover_rules = with_all_inputs(discovery.discover_rules)
form_sizes = with_all_inputs(translating.form_sizes)
successors = with_all_inputs(inspection.successors)
translate = with_all_inputs(translating.translate)

NOTEBOOK_VIEWS.update(html=mathml.mathml, latex=notebook.formula_latex)
HTML_VIEWS.update(
    {
        Result: notebook.result_html,
        Comparison: notebook.comparison_html,
        Experiment: notebook.experiment_html,
        Translation: notebook.translation_html,
    }
)
