"""What a reader returns."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, get_args

from ncdp.basics.trials import Trial
from ncdp.formats.counting_lines import Counting
from ncdp_translations.clausal.verbatim import PackedClauses
from ncdp_translations.formula import TRUE, Formula, complement, conjunction, disjunction, implies
from ncdp_translations.language import make_sequent
from ncdp_translations.matrix import Matrix

Question = Literal["valid", "sat"]
Use = Literal["valid", "sat", "meaning", "models", "premises"]
"""What an answer depends on: one of the two verdicts; the formula's meaning; that and its atoms; or each premise's."""
ALL_USES: tuple[Use, ...] = get_args(Use)
ALL_BUT_SAT = tuple(use for use in ALL_USES if use != "sat")


class Doubt(NamedTuple):
    """Another reading of an input, and the uses for which people read it so.

    `remark` names the cause and the remedy. `other` is None if it is not known what that reading gives.
    """

    remark: str
    other: Formula | None
    uses: tuple[Use, ...] = ALL_USES

    def about(self, make: Callable[[Formula], Formula]) -> "Doubt":
        """The same doubt, about a formula that is made from the input's."""
        return Doubt(self.remark, None if self.other is None else make(self.other), self.uses)


@dataclass(frozen=True)
class Details:
    """What a file says besides its formula and its question."""

    declared: tuple[str, ...] = ()
    matrix: Matrix | None = None  # as written, for Otten's program
    outputs: tuple[tuple[str, Formula], ...] | None = None  # a circuit's, with their names
    dont_cares: tuple[Formula, ...] = ()  # if any: for each output, where its value is left open
    premises: tuple[str | int, ...] | None = field(default=None, compare=False)  # their names or numbers
    conclusions: int | None = field(default=None, compare=False)  # how many, if it is written as a sequent
    counting: Counting = field(default=Counting(), compare=False)
    doubts: tuple[Doubt, ...] = field(default=(), compare=False)
    is_lenient: bool = field(default=False, compare=False)  # then ncdp's reading is taken in spite of doubts
    has_negated_conjecture: bool = field(default=False, compare=False)
    place: str = field(default="", compare=False)  # how messages refer to the input
    files: tuple[Path, ...] = field(default=(), compare=False)  # no output may replace one of these
    trial: Trial = Trial()  # noqa: RUF009 - it is immutable


@dataclass(frozen=True)
class Problem:
    """A formula with what its file says about it.

    `question` is what the file asks, `name` is how results refer to it, and `warnings` are the reader's.
    """

    formula: Formula
    question: Question = "valid"
    name: str = ""
    format: str = "infix"
    warnings: tuple[str, ...] = ()
    _details: Details = field(default=Details(), repr=False)
    _packed: ClassVar[PackedClauses | None] = None
    """The formula as its file's clauses. This is no field, so that `dataclasses.replace` cannot leave it stale."""

    if not TYPE_CHECKING:  # mypy would take any attribute for granted

        def __getattr__(self, name):
            if name != "formula" or self._packed is None:
                raise AttributeError(f"'Problem' object has no attribute {name!r}")
            return vars(self).setdefault(name, self._packed.formula())

    @property
    def atoms(self) -> tuple[str, ...]:
        """The atoms that the file declares or uses."""
        if self._packed:
            return self._details.declared
        return tuple(dict.fromkeys(self._details.declared + self.formula.atoms))


def details(problem: Problem) -> Details:
    return problem._details


def packed_clauses(problem: Problem) -> PackedClauses | None:
    return problem._packed


def problem_of_clauses(clauses: PackedClauses) -> Problem:
    """The problem of packed clauses. Its formula is built only when someone asks for it."""
    problem = Problem(TRUE, "sat", _details=Details(clauses.names()))
    del vars(problem)["formula"]
    vars(problem)["_packed"] = clauses
    return problem


def change_problem(problem: Problem, **changes: Any) -> Problem:
    """The problem with other fields or details, like `dataclasses.replace`.

    The formula stays, and stays packed if it is.
    """
    own = {name: changes.pop(name) for name in ("question", "name", "format", "warnings") if name in changes}
    copy = object.__new__(Problem)
    vars(copy).update(
        vars(problem), **own, _details=replace(problem._details, **changes) if changes else problem._details
    )
    return copy


def trial_of(problem: Problem) -> Trial:
    return problem._details.trial


def with_trial(problem: Problem, **changes: Any) -> Problem:
    return change_problem(problem, trial=trial_of(problem)._replace(**changes))


def goal_of(problem: Problem, deny: Callable[[Formula], Formula] = complement) -> Formula:
    """The formula whose validity answers the problem's question. A logic may have its own way to `deny` a formula."""
    return problem.formula if problem.question == "valid" else deny(problem.formula)


def sequent_of(problem: Problem) -> Formula | None:
    """The sequent that was read as the problem's formula, which is an implication. None if there was none."""

    def split(formula: Formula, op: str, count: int) -> tuple[Formula, ...]:
        return (formula,) if count == 1 else formula.args if formula.op == op else ()

    said = details(problem)
    if said.conclusions is None or said.premises is None or problem.question != "valid":
        return None
    *premises, conclusion = split(problem.formula, "implies", 2 if said.premises else 1) or (problem.formula,)
    left = split(premises[0], "and", len(said.premises)) if premises else ()
    right = split(conclusion, "or", said.conclusions)
    is_same = problem.formula is (implies(conjunction(left), disjunction(right)) if left else disjunction(right))
    return make_sequent(left, right) if is_same else None


def with_doubts(problem: Problem, doubts: Iterable[Doubt]) -> Problem:
    """The problem with these doubts too, except for those whose reading is its own."""
    further = tuple(doubt for doubt in doubts if doubt.other is not problem.formula)
    return change_problem(problem, doubts=details(problem).doubts + further) if further else problem


def with_nothing_to_ask(problem: Problem, remark: str) -> Problem:
    """The problem of a file without content. Its format says whether it is satisfiable; any other answer is a guess."""
    return with_doubts(problem, [Doubt(remark, None, ALL_BUT_SAT)])


def several_outputs(problem: Problem) -> dict[str, Formula]:
    """A circuit's by their names, unless it has only one. Two that share a name are told apart by a number."""
    outputs: dict[str, Formula] = {}
    for number, (name, formula) in enumerate(details(problem).outputs or (), 1):
        while outputs.setdefault(name, formula) is not formula:
            name = f"{name}_{number}"
    return outputs if len(outputs) > 1 else {}
