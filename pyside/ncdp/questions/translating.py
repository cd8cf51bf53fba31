"""Translating a problem into a normal form, and comparing the forms."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from ncdp.display import Displayed
from ncdp.errors import InputError
from ncdp.formats import writers
from ncdp.formats.reading import Input, as_problem
from ncdp.steps import Event, Step, bounded, shown, step_of
from ncdp_translations.clausal.clauses import Clauses, already_clauses
from ncdp_translations.clausal.definitional import plaisted_greenbaum, tseitin
from ncdp_translations.clausal.distribution import cnf, predicted_size
from ncdp_translations.clausal.optimized import optimized, renamed
from ncdp_translations.clausal.simplification import simplify
from ncdp_translations.clausal.six_steps import six_steps
from ncdp_translations.clausal.triplets import triplets
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import Formula, atom, complement, subformulas, tree_size
from ncdp_translations.graph import TooLargeError, building
from ncdp_translations.intuitionistic.classical import to_classical
from ncdp_translations.matrix import MAX_MATRIX_NODES, Matrix, build_matrix
from ncdp_translations.nnf import nnf, push_negations
from ncdp_translations.semantics import Model

PRESERVED = {
    "nnf": "equivalence",
    "matrix": "equivalence",
    "cnf": "equivalence",
    "dnf": "equivalence",
    "tseitin": "satisfiability, model count",
    "polarity": "satisfiability",
    "optimized": "satisfiability",
    "triplets": "satisfiability, model count",
}
FORMS = (*PRESERVED, "classical")
OUTPUTS = ("infix", "dimacs", "tptp", "smtlib")
_CLAUSAL: dict[str, Callable[[Formula], Clauses]] = {
    "cnf": cnf,
    "tseitin": tseitin,
    "polarity": plaisted_greenbaum,
    "optimized": optimized,
}


@dataclass(frozen=True)
class Translation(Displayed):
    """`helpers` are the atoms of `formula` that the input does not have."""

    input: str
    form: str | None
    formula: Formula
    helpers: tuple[str, ...] = ()
    trace: tuple[Step, ...] = field(default=(), repr=False)
    _atoms: tuple[str, ...] = field(default=(), repr=False)
    _is_conjecture: bool = field(default=False, repr=False)
    _matrix: Matrix | None = field(default=None, repr=False)
    _clauses: Clauses | None = field(default=None, repr=False)

    def text(self, output: str = "infix") -> str:
        """The translation in one of the formats infix, dimacs, tptp and smtlib."""
        if output == "infix":
            return str(self._matrix or self.formula)
        if output == "dimacs":
            return writers.write_dimacs(self._as_clauses())
        if output == "tptp" and self._clauses:
            return writers.write_tptp_clauses(self._clauses)
        if output == "tptp":
            return writers.write_tptp(self.formula, "conjecture" if self._is_conjecture else "axiom")
        if output == "smtlib":
            return writers.write_smtlib(self.formula)
        raise InputError(f"there is no output format '{output}'; they are {', '.join(OUTPUTS)}")

    def map_back(self, model: Mapping[str, bool], dimacs: bool = False) -> Model:
        """A model of the translation as one of the input. With `dimacs`, its keys are the written numbers."""
        numbers = writers.dimacs_numbers(self._as_clauses()) if dimacs else None
        return {name: model.get(name if numbers is None else str(numbers.get(name)), False) for name in self._atoms}

    def _as_clauses(self) -> Clauses:
        if self.form == "triplets":
            return _helpers_last(cnf(self.formula), self.helpers)
        if found := self._clauses or already_clauses(self.formula):
            return found
        raise InputError("DIMACS holds only clauses: translate to cnf, tseitin, polarity or optimized")


def _helpers_last(clauses: Clauses, helpers: tuple[str, ...]) -> Clauses:
    is_helper = set(helpers).__contains__
    names = tuple(sorted(clauses.names, key=is_helper))
    number = in_order(names)
    new = [0, *map(number.__getitem__, clauses.names), *(-number[name] for name in reversed(clauses.names))]
    return Clauses(names, [tuple(map(new.__getitem__, clause)) for clause in clauses.clauses], len(helpers))


@building()
def translate(input: Input, to: str | None, *, negate: bool = False, trace: bool = False) -> Translation:
    """The input, or its negation, in another form; with `to=None`, as it is.

    Raises `TooLargeError`, before building anything, if the form would not fit.
    """
    if to is not None and to not in FORMS:
        raise InputError(f"there is no form '{to}'; the forms are {', '.join(FORMS)}")
    problem = as_problem(input)
    formula = _classical(problem.formula) if to == "classical" else problem.formula
    formula = complement(formula) if negate else formula
    is_conjecture = problem.question == "valid" and not negate and to != "triplets"
    plain = Translation(problem.name, to, formula, _atoms=problem.atoms, _is_conjecture=is_conjecture)
    try:
        translation = _translated(plain)
    except TooLargeError as error:
        fitting = tseitin(formula).clauses
        raise TooLargeError(f"{error}. The form tseitin would fit, with {len(fitting):,} clauses") from None
    return replace(translation, trace=tuple(map(step_of, _steps(formula, translation)))) if trace else translation


def _classical(formula: Formula) -> Formula:
    try:
        return to_classical(formula)
    except TooLargeError as error:
        raise TooLargeError(f"{error}. 'prove --logic intuitionistic' builds only those that it needs") from None


def _translated(plain: Translation) -> Translation:
    formula, to = plain.formula, plain.form
    if to in _CLAUSAL:
        clauses = _CLAUSAL[to](formula)
        helpers = clauses.names[len(clauses.names) - clauses.helpers :]
        return replace(plain, formula=clauses.formula(), helpers=helpers, _clauses=clauses)
    if to == "dnf":
        return replace(plain, formula=cnf(~formula, "the disjunctive normal form").negation())
    if to == "triplets":
        form = triplets(formula)
        return replace(plain, formula=form.formula(), helpers=form.names[-len(form.triplets) :])
    if to == "classical":
        return replace(plain, helpers=formula.atoms, _atoms=formula.atoms)
    if to is None:
        return plain
    return replace(plain, _matrix=build_matrix(formula) if to == "matrix" else None, formula=nnf(formula))


def _steps(formula: Formula, translation: Translation) -> Iterator[Event]:
    to = translation.form
    yield Event("formula", after=bounded(formula))
    if to in _CLAUSAL and already_clauses(formula):
        yield Event("clauses", "the input is in CNF already")
    elif to in ("cnf", "dnf"):
        for name, result in six_steps(formula, conjunctive=to == "cnf"):
            yield Event(name, after="(too large to show)" if result is None else bounded(result))
    elif to == "optimized":
        yield Event("step 1 simplify", after=bounded(simplify(formula)))
        yield Event("step 2 rename", after=bounded(renamed(simplify(formula), formula.atoms)[0]))
        yield Event("steps 3 and 4 expand by polarity and distribute", after=bounded(translation.formula))
    elif to in ("tseitin", "polarity"):
        named = (node for node in subformulas(formula) if node.args and not (node.op == "not" and node.args[0].name))
        yield from (
            Event("name", f"{name} for {shown(node)}", before=bounded(node), after=atom(name))
            for name, node in zip(translation.helpers, named, strict=True)
        )


@dataclass(frozen=True)
class FormSize:
    """`size` counts literal occurrences, or nodes where there are no clauses. `exact` is false for an upper bound."""

    form: str
    atoms: int
    clauses: int | None
    size: int
    exact: bool
    fits: bool
    preserves: str


def form_sizes(input: Input, *, negate: bool = False) -> list[FormSize]:
    """All forms side by side. Those that can explode are counted by the lecture's table, and not built."""
    problem = as_problem(input)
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
        sizes += [built(form, written) for form in _CLAUSAL]
    else:
        whole, helpers = renamed(simplify(formula), formula.atoms)
        sizes += [predicted("cnf", formula), predicted("optimized", whole, len(helpers))]
        sizes += [built(form, _CLAUSAL[form](formula)) for form in ("tseitin", "polarity")]
    return sorted(sizes, key=lambda size: FORMS.index(size.form))
