"""What a reader returns."""

from dataclasses import dataclass, field
from typing import Literal

from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix

Question = Literal["valid", "sat"]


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

    @property
    def atoms(self) -> tuple[str, ...]:
        """The atoms that the file declares or uses."""
        return tuple(dict.fromkeys(self._declared + self.formula.atoms))
