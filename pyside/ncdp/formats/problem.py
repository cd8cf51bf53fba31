"""What a reader returns."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal, NamedTuple

from ncdp.errors import InputError
from ncdp_translations.formula import Formula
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
    _doubts: tuple[Doubt, ...] = field(default=(), repr=False, compare=False)
    _files: tuple[Path, ...] = field(default=(), repr=False, compare=False)  # no output may replace one of these

    @property
    def atoms(self) -> tuple[str, ...]:
        """The atoms that the file declares or uses."""
        return tuple(dict.fromkeys(self._declared + self.formula.atoms))


def used_for(problem: Problem, use: Use, strict: bool = False) -> Problem:
    """The problem with just the warnings that matter for this use. With `strict`, they are errors."""
    if problem._doubts:
        doubtful = {doubt.warning for doubt in problem._doubts}
        certain = [warning for warning in problem.warnings if warning not in doubtful]
        problem = replace(problem, warnings=(*certain, *(d.warning for d in problem._doubts if d.use == use)))
    if strict and problem.warnings:
        raise InputError("\n".join(problem.warnings))
    return problem
