"""What a reader returns."""

import copy
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Literal, NamedTuple, Self

from ncdp.errors import InputError
from ncdp.formats.counting_lines import Counting
from ncdp_translations.clausal.packed import PackedClauses
from ncdp_translations.formula import TRUE, Formula, complement
from ncdp_translations.matrix import Matrix

Question = Literal["valid", "sat"]
Use = Literal["valid", "sat", "intuitionistic", "meaning"]
"""What is done with a formula: it is asked a question, or all of its meaning counts, as for a translation."""


class Doubt(NamedTuple):
    """A warning that the text may mean another formula, and the use for which that could make a difference."""

    use: Use
    warning: str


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
    _declared: tuple[str, ...] = field(default=(), repr=False)
    _matrix: Matrix | None = field(default=None, repr=False)  # as written, for Otten's program
    _outputs: tuple[tuple[str, Formula], ...] | None = field(default=None, repr=False)  # a circuit's, with their names
    _premises: tuple[str | int, ...] | None = field(default=None, repr=False, compare=False)  # their names or numbers
    _counting: Counting = field(default=Counting(), repr=False, compare=False)
    _doubts: tuple[Doubt, ...] = field(default=(), repr=False, compare=False)
    _files: tuple[Path, ...] = field(default=(), repr=False, compare=False)  # no output may replace one of these
    _packed: ClassVar[PackedClauses | None] = None
    """The formula as its file's clauses. This is no field, so that `dataclasses.replace` cannot leave it stale."""

    @classmethod
    def _of_clauses(cls, clauses: PackedClauses) -> Self:
        """Its formula is built only when someone asks for it."""
        problem = cls(TRUE, "sat", _declared=clauses.names())
        del vars(problem)["formula"]
        vars(problem)["_packed"] = clauses
        return problem

    if not TYPE_CHECKING:  # mypy would take any attribute for granted

        def __getattr__(self, name):
            if name != "formula" or self._packed is None:
                raise AttributeError(f"'Problem' object has no attribute {name!r}")
            return vars(self).setdefault(name, self._packed.formula())

    def _with(self, **changes: Any) -> Self:
        """Like `dataclasses.replace` for all but the formula, which stays packed if it is."""
        assert "formula" not in changes
        changed = copy.copy(self)
        vars(changed).update(changes)
        return changed

    @property
    def atoms(self) -> tuple[str, ...]:
        """The atoms that the file declares or uses."""
        if self._packed:
            return self._declared
        return tuple(dict.fromkeys(self._declared + self.formula.atoms))


def goal_of(problem: Problem) -> Formula:
    """The formula whose validity answers the problem's question."""
    return problem.formula if problem.question == "valid" else complement(problem.formula)


def used_for(problem: Problem, use: Use, strict: bool = False) -> Problem:
    """The problem with just the warnings that matter for this use. With `strict`, they are errors."""
    if problem._doubts:
        doubtful = {doubt.warning for doubt in problem._doubts}
        certain = [warning for warning in problem.warnings if warning not in doubtful]
        problem = problem._with(warnings=(*certain, *(d.warning for d in problem._doubts if d.use == use)))
    if strict and problem.warnings:
        raise InputError("\n".join(problem.warnings))
    return problem


def several_outputs(problem: Problem) -> dict[str, Formula]:
    """A circuit's by their names, unless it has only one. Two that share a name are told apart by a number."""
    outputs: dict[str, Formula] = {}
    for number, (name, formula) in enumerate(problem._outputs or (), 1):
        while outputs.setdefault(name, formula) is not formula:
            name = f"{name}_{number}"
    return outputs if len(outputs) > 1 else {}


def joined_outputs(problem: Problem) -> list[str]:
    """The warning for an answer that takes a circuit as one formula."""
    count = len(several_outputs(problem))
    return [f"{problem.name}: its {count} outputs are joined by 'or': this is about any being true"] if count else []
