"""Translating a problem into a normal form."""

from dataclasses import dataclass

from ncdp.errors import InputError
from ncdp.formats.reading import Input, as_problem
from ncdp_translations.formula import Formula
from ncdp_translations.matrix import Matrix, build_matrix
from ncdp_translations.nnf import nnf

FORMS = ("nnf", "matrix")


@dataclass(frozen=True)
class Translation:
    input: str
    form: str
    formula: Formula
    matrix: Matrix | None = None

    def text(self) -> str:
        return str(self.matrix or self.formula)


def translate(input: Input, to: str) -> Translation:
    """The input in another form. Raises `TooLargeError`, before building it, if it would not fit."""
    if to not in FORMS:
        raise InputError(f"there is no form '{to}'; the forms are {', '.join(FORMS)}")
    problem = as_problem(input)
    matrix = build_matrix(problem.formula) if to == "matrix" else None
    return Translation(problem.name, to, nnf(problem.formula), matrix)
