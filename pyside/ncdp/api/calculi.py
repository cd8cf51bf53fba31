"""A calculus in other forms."""

from collections.abc import Sequence

from ncdp.engines.calculus.program import program_of
from ncdp.engines.calculus.prover import unsound_rules, warnings_about
from ncdp.errors import issue, require_choice
from ncdp.experiments.laboratory.bench import Bench
from ncdp.formats.calculus_heading import DEFAULT_CALCULUS
from ncdp.rules.calculi.reading import source_of
from ncdp.rules.calculi.syntax import Calculus
from ncdp.rules.files.loading import Rules
from ncdp.views.latex_calculi import rules_document

EXPORTS = ("prolog", "latex", "rules")


def export_rules(rules: Rules, to: str = "prolog", *, timeout: float | None = None, memory: float | None = None) -> str:
    """A calculus as a prover in one Prolog file, as a figure in LaTeX, or as its own file of `rules`, to copy."""
    require_choice("form", to, EXPORTS)
    bench = Bench(rules or DEFAULT_CALCULUS, timeout, memory, takes_calculi=True)
    text, warnings = bench.run(_exported, to)
    issue(warnings)
    return source_of(str(bench.rules)).text if to == "rules" else text


def _exported(calculus: Calculus, to: str) -> tuple[str, Sequence[str]]:
    """With its warnings. The file of rules is only checked here."""
    if to == "prolog":
        return program_of(calculus), [*warnings_about(calculus), *unsound_rules(calculus).values()]
    return rules_document(calculus) if to == "latex" else "", calculus.warnings
