"""A calculus in other forms."""

from ncdp.engines.calculus.program import program_of
from ncdp.engines.calculus.prover import unsound_rules, warnings_about
from ncdp.errors import issue, require_choice
from ncdp.experiments.laboratory import witnesses
from ncdp.experiments.laboratory.bench import Bench
from ncdp.formats.calculus_heading import DEFAULT_CALCULUS
from ncdp.rules.calculi.reading import load_calculus, source_of
from ncdp.rules.calculi.syntax import Calculus
from ncdp.rules.files.loading import Rules
from ncdp.views.latex_calculi import rules_document

EXPORTS = ("prolog", "latex", "rules")


def export_rules(rules: Rules, to: str = "prolog", *, timeout: float | None = None, memory: float | None = None) -> str:
    """A calculus as a prover in one Prolog file, as a figure in LaTeX, or as its own file of `rules`, to copy."""
    require_choice("form", to, EXPORTS)
    bench = Bench(rules or DEFAULT_CALCULUS, timeout, memory, takes_calculi=True)
    calculus = load_calculus(bench.rules)
    if to == "prolog":
        text, warnings = bench.run(_program)
        issue(warnings)
        return text
    issue(calculus.warnings)
    return rules_document(calculus) if to == "latex" else source_of(bench.rules or DEFAULT_CALCULUS).text


def _program(calculus: Calculus) -> tuple[str, list[str]]:
    """Where the usual search is seen to miss a derivation, or may, the program goes on with every choice open."""
    unsound = unsound_rules(calculus)
    has_choices = calculus.kind != "tableau"
    needs_choices = has_choices and (bool(unsound) or witnesses.unprovable(calculus, False).witness is not None)
    return program_of(calculus, needs_choices=needs_choices), [*warnings_about(calculus), *unsound.values()]
