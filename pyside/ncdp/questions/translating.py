"""Translating a problem into a normal form."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.basics.errors import Cause, InputError, NoAnswerError, issue_warnings, refuse_option
from ncdp.basics.oracle import Oracle
from ncdp.basics.steps import Step, shorten_subject, spell_subject
from ncdp.catalog.bundled import RULES
from ncdp.formats import writers
from ncdp.formats.counting_lines import Counting
from ncdp.formats.gate import pass_gate, put_question
from ncdp.formats.problem import Problem, details
from ncdp.formats.reading import Input, problem_for
from ncdp.formats.source import Syntax
from ncdp.logics import LOGICS, find_logic
from ncdp.logics.logic import Logic
from ncdp.tasks.options import Options, checked_options
from ncdp.views import matrices
from ncdp.views.latex_pictures import translation_document
from ncdp.workers.pool import call_in_worker
from ncdp_translations.clausal.clauses import Clauses, already_clauses
from ncdp_translations.clausal.definitional import plaisted_greenbaum, tseitin, tseitin_as_taught
from ncdp_translations.clausal.distribution import cnf, six_steps
from ncdp_translations.clausal.optimized import optimized, rename_subformulas, simplify
from ncdp_translations.clausal.triplets import triplets
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import Formula, atom, complement, conjunction, require_writable, subformulas, tree_size
from ncdp_translations.graph import TooLargeError, pause_collector
from ncdp_translations.latex import math
from ncdp_translations.matrix import Matrix, build_matrix
from ncdp_translations.names import helper_prefix
from ncdp_translations.nnf import nnf
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quote_name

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
_KEEPING_THE_COUNT = ("tseitin", "triplets")
"""Their formulas mention each atom of the input, if need be in a tautology."""
_KEEPING_SATISFIABILITY = ("tseitin", "polarity", "optimized", "triplets")
_MAX_DRAWN_NODES = 100
FORMS = (*PRESERVED, "classical")
OUTPUTS = ("infix", "dimacs", "tptp", "smtlib", "latex")
CLAUSAL: dict[str, Callable[[Formula], Clauses]] = {
    "cnf": cnf,
    "tseitin": tseitin,
    "polarity": plaisted_greenbaum,
    "optimized": optimized,
}


@dataclass(frozen=True)
class Translation:
    """A formula in another form. `helpers` are the atoms of `formula` that the input does not have."""

    input: str
    form: str | None
    formula: Formula
    helpers: tuple[str, ...] = ()
    trace: tuple[Step, ...] = field(default=(), repr=False)
    _atoms: tuple[str, ...] = field(default=(), repr=False)
    _is_conjecture: bool = field(default=False, repr=False)
    _matrix: Matrix | None = field(default=None, repr=False)
    _clauses: Clauses | None = field(default=None, repr=False)
    _counting: Counting = field(default=Counting(), repr=False, compare=False)
    _problem: Problem | None = field(default=None, repr=False, compare=False)
    _is_negated: bool = field(default=False, repr=False)

    def _repr_html_(self) -> str:
        if self._matrix and tree_size(self.formula) <= _MAX_DRAWN_NODES:
            return matrices.as_svg(self._matrix)
        return self.formula._repr_html_()

    def to_lists(self) -> list[Any]:
        """The form `matrix` as nested Python lists, whose literals are texts such as "p" and "-p"."""
        if self._matrix is None:
            raise InputError('only a matrix has lists: translate to "matrix"')
        return self._matrix.to_lists()

    def text(self, output: str = "infix") -> str:
        """The translation in one of the formats infix, dimacs, tptp, smtlib and latex.

        That is for math mode, or a whole document with the steps if the translation has a trace.
        """
        if output not in OUTPUTS:
            raise InputError(f"there is no output format '{output}'; they are {', '.join(OUTPUTS)}")
        self._require_nothing_lost(output)
        if output == "dimacs":
            counting = self._counting
            return writers.write_dimacs(self._as_clauses(), self._numbers(), counting.variables, counting.lines)
        if output == "infix":
            return str(self._matrix or self.formula)
        if output == "latex":
            require_writable(self.formula)
            if self.trace:
                return translation_document(self.trace, self._matrix or self.formula).removesuffix("\n")
            return math(self.formula, None).strip()
        if output == "tptp" and self._clauses:
            clauses = self._clauses.mentioning_all() if self.form in _KEEPING_THE_COUNT else self._clauses
            return writers.write_tptp_clauses(clauses)
        if output == "tptp":
            return writers.write_tptp(self.formula, "conjecture" if self._is_conjecture else "axiom")
        return writers.write_smtlib(self.formula, self._atoms)

    def _require_nothing_lost(self, output: str) -> None:
        """Refuse an output that would ask another question, or lose what is to be counted. Only DIMACS can say that."""
        if (problem := self._problem) is None:
            return
        if output in ("dimacs", "smtlib") and not self._is_negated and self.form != "classical":
            issue_warnings(pass_gate(put_question(problem, "sat"), "sat").warnings)
        if output in ("infix", "latex") and self.form is None:
            issue_warnings(pass_gate(problem, "meaning").warnings)
        counting = self._counting
        is_projected = counting.shown is not None and set(counting.shown) != set(problem.atoms)
        is_lost = output != "dimacs" and counting.lines and (is_projected or counting.weighted or counting.unclear)
        if is_lost and not details(problem).is_lenient:
            remedy = "write DIMACS, or give --lenient to drop them"
            raise InputError(f"{self.input}: its lines such as '{counting.lines[-1][:40]}' decide its count: {remedy}")

    def map_back(self, model: Mapping[Any, bool] | Iterable[int], dimacs: bool = False) -> Model:
        """A model of the translation as one of the input. Atoms that it leaves out are false.

        With `dimacs`, its keys are the written numbers, or it is a list of literals, as a solver gives them.
        """
        if not isinstance(model, Mapping):
            model, dimacs = {abs(literal): literal > 0 for literal in model if literal}, True
        values = {key.name if isinstance(key, Formula) else str(key): bool(value) for key, value in model.items()}
        names = (*self._atoms, *self.helpers)
        keys = {name: str(n) for name, n in self._numbers().items()} if dimacs else dict(zip(names, names, strict=True))
        if values and keys and values.keys().isdisjoint(keys.values()):
            wanted = "the numbers of the DIMACS text" if dimacs else "atoms' names, or numbers with dimacs=True"
            raise InputError(f"the model names no atom of the translation: its keys must be {wanted}")
        return {name: values.get(keys[name], False) for name in self._atoms}

    def _as_clauses(self) -> Clauses:
        clauses = cnf(self.formula) if self.form == "triplets" else self._clauses or already_clauses(self.formula)
        if clauses is None:
            raise InputError("DIMACS holds only clauses: translate to cnf, tseitin, polarity or optimized")
        return clauses.over(self._atoms)

    def _numbers(self) -> dict[str, int]:
        """The atoms' numbers in DIMACS.

        A gap between numbers would be a further variable, so atoms that did not come from DIMACS are numbered anew.
        """
        clauses = self._as_clauses()
        numbers = writers.dimacs_numbers(clauses, self._counting.variables)
        return (
            numbers
            if self._counting.variables or max(numbers.values(), default=0) == len(numbers)
            else in_order(numbers)
        )


@pause_collector()
def translate(
    input: Input,
    to: str | None = None,
    *,
    negate: bool = False,
    trace: bool = False,
    faithful: bool = False,
    notation: str | None = None,
    lenient: bool = False,
    rules: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    logic: str | os.PathLike[str] | None = None,
) -> Translation:
    """The input, or its negation, in another form; with `to=None`, as it is.

    Raises `TooLargeError`, before building anything, if the form would not fit. With `rules`, the form is the normal
    form under that rewrite system, and `NoAnswerError` says that it loops or has reached a limit. With `faithful`,
    the form tseitin is exactly the lecture's. The form classical is that of a formula of the `logic`.
    """
    source = choose_source_logic(to, logic)
    if faithful and to != "tseitin":
        refuse_option("faithful", "it is for the form tseitin")
    if rules and to:
        raise InputError("give either a form or a rewrite system")
    if to is not None and to not in FORMS:
        raise InputError(f"there is no form '{to}'; the forms are {', '.join(FORMS)}")
    is_for_a_solver = to in (None, *_KEEPING_SATISFIABILITY) and not (negate or rules)
    syntax = Syntax(notation=notation, is_lenient=lenient, language=source.language)
    problem = problem_for("meaning", input, syntax, by_output=is_for_a_solver)
    formula = _classical(problem, source) if to == "classical" else problem.formula
    formula = complement(formula) if negate else formula
    is_conjecture = problem.question == "valid" and not negate and to != "triplets"
    plain = Translation(problem.name, to, formula, _atoms=problem.atoms, _is_conjecture=is_conjecture)
    plain = replace(plain, _problem=problem, _is_negated=negate, _counting=details(problem).counting)
    if rules:
        return _rewritten(
            plain,
            rules,
            checked_options(timeout=timeout, memory=memory, trace=trace),
        )
    if faithful:
        clauses, definitions = tseitin_as_taught(formula, plain._atoms)
        translation = _with_clauses(plain, clauses)
        named = (_name_step(name, node) for name, node in zip(translation.helpers, definitions, strict=True))
        return replace(translation, trace=(Step("formula", result=shorten_subject(formula)), *named) if trace else ())
    try:
        translation = _translate_to_form(plain)
    except TooLargeError as error:
        fitting = tseitin(formula).clauses
        raise TooLargeError(f"{error}. The form tseitin would fit, with {len(fitting):,} clauses") from None
    return replace(translation, trace=tuple(_steps(formula, translation))) if trace else translation


def _rewritten(plain: Translation, rules: str | os.PathLike[str], options: Options) -> Translation:
    from ncdp.calculi.derivations import rewrite_to_normal_form  # kanren is slow to import

    found = call_in_worker(options.limits, rewrite_to_normal_form, RULES.value(rules), plain.formula, options)
    issue_warnings(found.warnings)
    call_in_worker(options.limits, _require_equivalent, plain.formula, found.formula)
    steps = [
        Step("formula", result=shorten_subject(plain.formula)),
        *(step.shorten() for step in found.steps),
    ]
    return replace(plain, formula=found.formula, trace=tuple(steps) if options.trace else ())


def _require_equivalent(given: Formula, normal_form: Formula) -> None:
    atoms = tuple(dict.fromkeys(given.atoms + normal_form.atoms))
    if (values := Oracle(atoms).separate(given, normal_form)) is not None:
        where = (
            ", ".join(f"{quote_name(name)} = {str(value).lower()}" for name, value in values.items()) or "any values"
        )
        reason = f"the rules give {spell_subject(normal_form)}, which differs from the input for {where}"
        raise NoAnswerError(Cause.REFUTED, reason)


def choose_source_logic(to: str | None, logic: str | os.PathLike[str] | None) -> Logic:
    """The logic of the input. Only the form classical takes one."""
    if logic is not None and to != "classical":
        refuse_option("logic", "the normal forms are classical; give --to classical, and translate that again")
    return LOGICS["intuitionistic"] if logic is None and to == "classical" else find_logic(logic)


def _classical(problem: Problem, logic: Logic) -> Formula:
    logic.require_formula(problem.formula, problem.name)
    try:
        return logic.translate(problem.formula)
    except TooLargeError as error:
        raise TooLargeError(f"{error}. 'prove --logic {logic}' builds only those that it needs") from None


def _with_clauses(plain: Translation, clauses: Clauses) -> Translation:
    clauses = clauses.over(plain._atoms)
    whole = (clauses.mentioning_all() if plain.form in _KEEPING_THE_COUNT else clauses).formula()
    return replace(plain, formula=whole, helpers=clauses.names[len(plain._atoms) :], _clauses=clauses)


def _translate_to_form(plain: Translation) -> Translation:
    formula, to = plain.formula, plain.form
    if to in CLAUSAL:
        clauses = CLAUSAL[to](formula)
        names = _keep_helpers_apart(clauses.names, clauses.helpers, plain._atoms)
        return _with_clauses(plain, replace(clauses, names=names))
    if to == "dnf":
        return replace(plain, formula=cnf(~formula, "the disjunctive normal form").negation())
    if to == "triplets":
        form = triplets(formula)
        form = replace(form, names=_keep_helpers_apart(form.names, len(form.triplets), plain._atoms))
        whole = form.formula()
        used = set(whole.atoms)
        unused = [atom(name) | ~atom(name) for name in plain._atoms if name not in used]
        return replace(plain, formula=conjunction([*whole.args, *unused]), helpers=form.names[-len(form.triplets) :])
    if to == "classical":
        return replace(plain, helpers=formula.atoms, _atoms=formula.atoms, _counting=Counting())
    if to is None:
        return plain
    return replace(plain, _matrix=build_matrix(formula) if to == "matrix" else None, formula=nnf(formula))


def _keep_helpers_apart(names: tuple[str, ...], helpers: int, declared: tuple[str, ...]) -> tuple[str, ...]:
    """The names, of which the last are `helpers`.

    Those must also differ from the atoms that the formula does not use.
    """
    if not helpers:
        return names
    prefix = helper_prefix(names[-1][0], declared)
    return (*names[:-helpers], *(f"{prefix}{number}" for number in range(1, helpers + 1)))


def _steps(formula: Formula, translation: Translation) -> Iterator[Step]:
    to = translation.form
    yield Step("formula", result=shorten_subject(formula))
    if to in CLAUSAL and already_clauses(formula):
        yield Step("clauses", "the input is in CNF already")
    elif to in ("cnf", "dnf"):
        for name, result in six_steps(formula, conjunctive=to == "cnf"):
            yield Step(name, result="(too large to show)" if result is None else shorten_subject(result))
    elif to == "optimized":
        yield Step("step 1 simplify", result=shorten_subject(simplify(formula)))
        yield Step(
            "step 2 rename", result=shorten_subject(rename_subformulas(simplify(formula), translation._atoms)[0])
        )
        yield Step("steps 3 and 4 expand by polarity and distribute", result=shorten_subject(translation.formula))
    elif to in ("tseitin", "polarity"):
        named = (node for node in subformulas(formula) if node.args and not (node.op == "not" and node.args[0].name))
        yield from (_name_step(name, node) for name, node in zip(translation.helpers, named, strict=True))


def _name_step(name: str, named: Formula) -> Step:
    return Step("name", f"{name} for {spell_subject(named)}", given=shorten_subject(named), result=atom(name))
