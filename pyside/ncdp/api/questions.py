"""The questions that follow "is it valid?": models, count, table, simplify and core."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from ncdp.api.engine_choice import EngineLike, choose_engine
from ncdp.api.inputs import AnyInput, Given, load_problem, one_value
from ncdp.api.option_gate import refuse_options
from ncdp.api.request import File, Keywords, QuestionKeywords, Request, with_options
from ncdp.basics.errors import InputError, issue_warnings, require_choice
from ncdp.catalog.procedure import Setting
from ncdp.formats.gate import pass_gate
from ncdp.formats.problem import Problem, Use, details, several_outputs
from ncdp.logics import DEFAULT_LOGIC, find_logic
from ncdp.logics.logic import Logic
from ncdp.questions import cores, counting, truth_tables
from ncdp.questions import models as enumeration
from ncdp.questions.simplifying.search import normal_form, short_form
from ncdp.questions.truth_tables import MAX_HEADING, OUTPUTS, table_lines
from ncdp.tasks.options import Options
from ncdp.workers.pool import best_within, call_in_worker
from ncdp_translations.formula import Formula, atom
from ncdp_translations.language import sides_of
from ncdp_translations.notation import infix, with_sharing
from ncdp_translations.semantics import Model
from ncdp_translations.spelling import quote_name

NORMAL_FORMS = ("dnf", "cnf")
_SHARE_FOR_A_MINIMAL_FORM = 1 / 6
"""Of the time limit. A form that is not known to be minimal by then is seldom worth the rest."""
_OVER = Setting("over", "names", "")


def _read_question(
    input: AnyInput, limits: QuestionKeywords, use: Use, by_output: bool = False, logic: File | None = None
) -> tuple[Problem, Options]:
    if unknown := sorted(limits.keys() - QuestionKeywords.__annotations__.keys()):
        raise TypeError(
            f"there is no option '{unknown[0]}'; the options are {', '.join(QuestionKeywords.__annotations__)}"
        )
    request = Request.of({**limits, "logic": logic}).from_now()
    options = request.options
    problem = load_problem(one_value(input, request.syntax), options.limits)
    options.logic.require_formula(problem.formula, problem.name)
    problem = pass_gate(problem, use, options.strict, by_output=by_output)
    issue_warnings(problem.warnings)
    return problem, options


def _projection(problem: Problem, over: str | Sequence[str] | None) -> tuple[str, ...]:
    """The atoms that the user names, or else those that the file shows, or else all."""
    if over is None:
        said = details(problem).counting
        if said.unclear:
            raise said.unclear
        return problem.atoms if said.shown is None else said.shown
    names: tuple[str, ...] = (over,) if over in problem.atoms and isinstance(over, str) else _OVER.value(over)
    if strangers := sorted(set(names) - set(problem.atoms)):
        raise InputError(f"over names {quote_name(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys(names))


def models(
    input: AnyInput,
    *,
    over: str | Sequence[str] | None = None,
    limit: int | None = None,
    **limits: Unpack[QuestionKeywords],
) -> Iterator[Model]:
    """Each model once, checked, and at most `limit`; or each assignment to the atoms `over` that extends to one.

    At a limit of time or memory it raises `NoAnswerError`, after the models that were found.
    """
    if limit is not None and (not isinstance(limit, int) or limit < 1):
        raise InputError(f"limit must be a positive whole number, not {limit!r}")
    problem, options = _read_question(input, limits, "models")
    return enumeration.models(problem.formula, _projection(problem, over), limit, options.limits)


def count(input: AnyInput, *, over: str | Sequence[str] | None = None, **limits: Unpack[QuestionKeywords]) -> int:
    """The number of assignments that `models` would give. Raises `NoAnswerError` at a limit."""
    problem, options = _read_question(input, limits, "models")
    if refusal := details(problem).counting.weighted:
        raise refusal
    found: int = call_in_worker(
        options.limits, counting.count, problem.formula, _projection(problem, over), options.memory_bytes
    )
    return found


class _PlainRow(tuple[Any, ...]):
    """A row of a truth table. pandas takes the names of its columns from the `_fields` of a tuple."""

    __slots__ = ()

    def __reduce__(self) -> tuple[object, ...]:
        return tuple, (tuple(self),)


@dataclass(frozen=True)
class TruthTable:
    """A truth table. Iterating gives its rows: a truth value for each of the `columns`, which begin with the `atoms`.

    For a circuit with several outputs, the last columns are those, and `outputs` has their names.
    `pandas.DataFrame` takes it.
    """

    atoms: tuple[str, ...]
    columns: tuple[Formula, ...]
    _seconds: float = field(repr=False)
    outputs: tuple[str, ...] = ()
    _logic: Logic = field(default=DEFAULT_LOGIC, repr=False)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        class Row(_PlainRow):
            __slots__ = ()
            _fields = tuple(column.name or infix(column, MAX_HEADING) for column in _headings(self))

        if self._logic.values:
            return map(Row, truth_tables.list_rows_in(self._logic, self.atoms, self.columns, self._seconds))
        return map(Row, truth_tables.rows(self.atoms, self.columns, self._seconds))

    def _repr_html_(self) -> str:
        return truth_tables.truth_table_html(_headings(self), self, (len(self._logic.values) or 2) ** len(self.atoms))

    def __str__(self) -> str:
        return self.text()

    def text(self, output: str = "text") -> str:
        """The table as text, csv, markdown or latex."""
        return "\n".join(lines_of(self, output))


def _headings(table: TruthTable) -> tuple[Formula, ...]:
    return *table.columns[: len(table.columns) - len(table.outputs)], *map(atom, table.outputs)


def lines_of(table: TruthTable, output: str) -> Iterator[str]:
    require_choice("output", output, OUTPUTS)
    return table_lines(_headings(table), len(table.atoms), table, output)


def table(
    input: AnyInput, *, subformulas: bool = False, logic: File | None = None, **limits: Unpack[QuestionKeywords]
) -> TruthTable:
    """The truth table, with a column for each of the `subformulas` on request. Raises `TooLargeError`.

    In a many-valued `logic`, the entries are the names of its values, and each formula of a sequent has a column.
    """
    if find_logic(logic).has_worlds:
        raise InputError(f"the logic {find_logic(logic)} has no truth tables: 'prove' gives a Kripke countermodel")
    problem, options = _read_question(input, limits, "models", by_output=True, logic=logic)
    outputs = several_outputs(problem)
    formulas = [*outputs.values()] or [each for side in sides_of(problem.formula) for each in side]
    columns = truth_tables.columns_of(formulas, problem.atoms, subformulas, len(options.logic.values) or 2)
    return TruthTable(problem.atoms, columns, options.timeout, tuple(outputs), options.logic)


@dataclass(frozen=True)
class Simplification:
    """A shorter `formula`, which has been verified to be equivalent to the input.

    It is `minimal` if no equivalent formula, or none in the normal form asked for, has fewer atom occurrences. False
    says only that this is not known. If a limit cut the search short, `reason` names it.

    A circuit with several outputs has one for each in `outputs`, by name, and no `formula`.
    """

    input: str
    formula: Formula | None
    minimal: bool
    reason: str | None = None
    outputs: dict[str, "Simplification"] = field(default_factory=dict, hash=False)

    def __str__(self) -> str:
        if self.formula is not None:
            return with_sharing(self.formula)
        return "\n".join(f"{quote_name(name)}: {output}" for name, output in self.outputs.items())

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        outputs = {name: output.to_json() for name, output in self.outputs.items()}
        entries = vars(self) | {"formula": None if outputs else str(self), "outputs": outputs or None}
        return {name: value for name, value in entries.items() if value is not None}


def simplify(input: AnyInput, to: str | None = None, **limits: Unpack[QuestionKeywords]) -> Simplification:
    """An equivalent that is no longer than the input, or with `to` a "dnf" or "cnf" with as few literals as feasible.

    Raises `NoAnswerError` if a limit is reached before any such normal form is found.
    """
    if to not in (None, *NORMAL_FORMS):
        raise InputError(f"the normal forms are {' and '.join(NORMAL_FORMS)}, not {to!r}")
    problem, options = _read_question(input, limits, "meaning", by_output=True)
    outputs, found = several_outputs(problem), {}
    if not outputs:
        return _simplify_formula(problem.name, problem.formula, to, options, 1)
    for done, (name, formula) in enumerate(outputs.items()):
        found[name] = _simplify_formula(problem.name, formula, to, options, 1 / (len(outputs) - done))
    reason = next((each.reason for each in found.values() if each.reason), None)
    return Simplification(problem.name, None, all(each.minimal for each in found.values()), reason, found)


def _simplify_formula(name: str, given: Formula, to: str | None, options: Options, share: float) -> Simplification:
    """Simplify one formula, within this share of the time that is left."""
    limits = options.limits.share(share)
    search: Callable[..., tuple[Formula | None, bool]] = normal_form if to else short_form
    effort = (to, limits.left() * _SHARE_FOR_A_MINIMAL_FORM) if to else ()
    first = (None if to else given, False)
    (formula, is_minimal), limit = best_within(limits, first, search, given, *effort, options.memory_bytes)
    if formula is None:
        assert limit
        raise limit
    return Simplification(name, formula, is_minimal, str(limit) if limit else None)


@with_options
def core(input: AnyInput, engine: EngineLike | None = None, **options: Unpack[Keywords]) -> cores.Core:
    """A minimal set of the premises that gives the conclusion, or of the assertions or clauses that has no model."""
    request = Request.of(options)
    refuse_options(request, ["proof", "drup"], "core writes no proof file")
    request = choose_engine(engine, request, usual="auto").from_now()
    request.options.logic.require_boolean("core")
    given = one_value(input, request.syntax)
    if isinstance(given, Given):
        given = replace(given, syntax=given.syntax._replace(is_list=True))
    return cores.core(load_problem(given, request.options.limits), request.engine, request.options)
