"""The sizes of a formula's normal forms, side by side."""

from dataclasses import dataclass

from ncdp.formats.reading import Input, problem_for
from ncdp.formats.source import Syntax
from ncdp.questions.translating import CLAUSAL, FORMS, PRESERVED
from ncdp_translations.clausal.clauses import Clauses, already_clauses
from ncdp_translations.clausal.distribution import predicted_size
from ncdp_translations.clausal.optimized import rename_subformulas, simplify
from ncdp_translations.clausal.triplets import triplets
from ncdp_translations.formula import Formula, complement, tree_size
from ncdp_translations.matrix import MAX_MATRIX_NODES
from ncdp_translations.nnf import push_negations


@dataclass(frozen=True)
class FormSize:
    """The size of one form.

    `size` counts literal occurrences, or nodes where there are no clauses. `exact` is false for an upper bound.
    """

    form: str
    atoms: int
    clauses: int | None
    size: int
    exact: bool
    fits: bool
    preserves: str


def form_sizes(
    input: Input, *, negate: bool = False, notation: str | None = None, lenient: bool = False
) -> list[FormSize]:
    """All forms side by side. Those that can explode are counted by the lecture's table, and not built."""
    problem = problem_for("meaning", input, Syntax(notation=notation, is_lenient=lenient), by_output=True)
    formula = complement(problem.formula) if negate else problem.formula
    atoms = len(formula.atoms)

    def predicted(form: str, whole: Formula, helpers: int = 0) -> FormSize:
        size = predicted_size(whole)
        return FormSize(form, atoms + helpers, size.clauses, size.literals, False, size.fits, PRESERVED[form])

    def built(form: str, made: Clauses) -> FormSize:
        size = sum(map(len, made.clauses))
        return FormSize(form, len(made.names), len(made.clauses), size, True, True, PRESERVED[form])

    nodes, arrows = tree_size(push_negations(formula)), len(triplets(formula).triplets)
    sizes = [
        FormSize(form, atoms, None, nodes, False, nodes <= MAX_MATRIX_NODES, PRESERVED[form]) for form in FORMS[:2]
    ]
    sizes += [predicted("dnf", ~formula)]
    sizes += [FormSize("triplets", atoms + arrows, None, 3 * arrows, True, True, PRESERVED["triplets"])]
    if written := already_clauses(formula):
        sizes += [built(form, written) for form in CLAUSAL]
    else:
        whole, helpers = rename_subformulas(simplify(formula), formula.atoms)
        sizes += [predicted("cnf", formula), predicted("optimized", whole, len(helpers))]
        sizes += [built(form, CLAUSAL[form](formula)) for form in ("tseitin", "polarity")]
    return sorted(sizes, key=lambda size: FORMS.index(size.form))
