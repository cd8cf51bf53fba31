"""The questions that follow "is it valid?": models, count, table, simplify and core."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Unpack

from ncdp.api.inputs import loaded, one_value
from ncdp.api.options import Limits, Options, issue, with_options
from ncdp.api.reading import Reading
from ncdp.engines.interface import Options as RunOptions
from ncdp.engines.settings import Setting
from ncdp.errors import InputError, require_choice
from ncdp.formats.problem import Problem, used_for
from ncdp.formats.reading import Input
from ncdp.late import Late
from ncdp.questions import cores, truth_tables
from ncdp.questions import models as enumeration
from ncdp.solving.hiring import limits_of
from ncdp.solving.lineup import EngineLike, single
from ncdp.solving.wishes import Wishes, checked_options
from ncdp.workers.pool import best_within, isolated
from ncdp_translations.formula import Formula
from ncdp_translations.notation import quoted, with_sharing
from ncdp_translations.semantics import Model

NORMAL_FORMS = ("dnf", "cnf")
_SHARE_FOR_A_MINIMAL_FORM = 1 / 6
"""Of the time limit. A form that is not known to be minimal by then is seldom worth the rest."""
_OVER = Setting("over", "names", "")


def _prepared(input: Input, limits: Limits) -> tuple[Problem, RunOptions]:
    if unknown := sorted(limits.keys() - Limits.__annotations__.keys()):
        raise TypeError(f"there is no option '{unknown[0]}'; the options are {', '.join(Limits.__annotations__)}")
    options = checked_options(**limits)
    problem = used_for(loaded(one_value(input), Reading.under(options)), "meaning", options.strict)
    issue(problem.warnings)
    return problem, options


def _projection(problem: Problem, over: str | Sequence[str] | None) -> tuple[str, ...]:
    if over is None:
        return problem.atoms
    names: tuple[str, ...] = (over,) if over in problem.atoms and isinstance(over, str) else _OVER.value(over)
    if strangers := sorted(set(names) - set(problem.atoms)):
        raise InputError(f"over names {quoted(strangers[0])}, which is no atom of the input")
    return tuple(dict.fromkeys(names))


def models(
    input: Input, *, over: str | Sequence[str] | None = None, limit: int | None = None, **limits: Unpack[Limits]
) -> Iterator[Model]:
    """Each model once, checked, and at most `limit`; or each assignment to the atoms `over` that extends to one.

    At a limit of time or memory it raises `NoAnswerError`, after the models that were found.
    """
    if limit is not None and (not isinstance(limit, int) or limit < 1):
        raise InputError(f"limit must be a positive whole number, not {limit!r}")
    problem, options = _prepared(input, limits)
    return enumeration.models(problem.formula, _projection(problem, over), limit, limits_of(options))


def count(input: Input, *, over: str | Sequence[str] | None = None, **limits: Unpack[Limits]) -> int:
    """Exactly how many assignments `models` would give. Raises `NoAnswerError` at a limit."""
    problem, options = _prepared(input, limits)
    counting = Late("ncdp.questions.counting", "count")
    found: int = isolated(
        limits_of(options), counting, problem.formula, _projection(problem, over), options.memory_bytes
    )
    return found


@dataclass(frozen=True)
class TruthTable:
    """Iterating over it gives the rows: a truth value for each of the `columns`, which begin with the `atoms`."""

    atoms: tuple[str, ...]
    columns: tuple[Formula, ...]
    _seconds: float = field(repr=False)

    def __iter__(self) -> Iterator[tuple[bool, ...]]:
        return truth_tables.rows(self.atoms, self.columns, self._seconds)

    def __str__(self) -> str:
        return self.text()

    def text(self, output: str = "text") -> str:
        """As text, csv, markdown or latex."""
        return "\n".join(self._lines(output))

    def _lines(self, output: str) -> Iterator[str]:
        from ncdp.views.truth_tables import OUTPUTS, table_lines

        require_choice("output", output, OUTPUTS)
        return table_lines(self.columns, len(self.atoms), self, output)


def table(input: Input, *, subformulas: bool = False, **limits: Unpack[Limits]) -> TruthTable:
    """The truth table, with a column for each of the `subformulas` on request. Raises `TooLargeError`."""
    problem, options = _prepared(input, limits)
    columns = truth_tables.columns_of(problem.formula, problem.atoms, subformulas)
    return TruthTable(problem.atoms, columns, options.timeout)


@dataclass(frozen=True)
class Simplification:
    """The `formula` has been verified to be equivalent to the input.

    It is `minimal` if no equivalent formula, or none in the normal form asked for, has fewer atom occurrences. False
    says only that this is not known. If a limit cut the search short, `reason` names it.
    """

    input: str
    formula: Formula
    minimal: bool
    reason: str | None = None

    def __str__(self) -> str:
        return with_sharing(self.formula)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        entries = vars(self) | {"formula": str(self)}
        return {name: value for name, value in entries.items() if value is not None}


def simplify(input: Input, to: str | None = None, **limits: Unpack[Limits]) -> Simplification:
    """An equivalent that is no longer than the input, or with `to` a "dnf" or "cnf" with as few literals as feasible.

    Raises `NoAnswerError` if a limit is reached before any such normal form is found.
    """
    if to not in (None, *NORMAL_FORMS):
        raise InputError(f"the normal forms are {' and '.join(NORMAL_FORMS)}, not {to!r}")
    problem, options = _prepared(input, limits)
    search = Late("ncdp.questions.simplifying.search", "normal_form" if to else "short_form")
    effort = (to, options.timeout * _SHARE_FOR_A_MINIMAL_FORM) if to else ()
    first = (None if to else problem.formula, False)
    (formula, is_minimal), limit = best_within(
        limits_of(options), first, search, problem.formula, *effort, options.memory_bytes
    )
    if formula is None:
        assert limit
        raise limit
    return Simplification(problem.name, formula, is_minimal, str(limit) if limit else None)


@with_options
def core(input: Input, engine: EngineLike = "auto", **options: Unpack[Options]) -> cores.Core:
    """A minimal set of the premises that gives the conclusion, or of the assertions or clauses that has no model."""
    wishes = Wishes.of(options)
    if wishes.options.logic != "classical" or wishes.options.proof:
        raise InputError("core is classical, and writes no proof file")
    chosen, warnings = single(engine, wishes)
    issue(warnings)
    return cores.core(loaded(one_value(input), Reading.under(wishes.options)), chosen, wishes.options)
