"""A formula of a matrix as one classical formula, which is valid exactly if that is always designated.

A subformula gets one formula for each sign that is asked of it, so the translation is linear and has no clause form.
An atom p has the first value v for which the classical atom `p=v` is true, or else the last value. So every
assignment is a valuation, and nothing has to be assumed.
"""

from collections.abc import Iterable, Sequence

from ncdp.logics.matrices.matrix import Matrix, Sign
from ncdp.logics.matrices.signs import signs_of
from ncdp_translations.formula import FALSE, TRUE, Formula, Op, UnknownConnectiveError, atom, constant, junction
from ncdp_translations.graph import postorder
from ncdp_translations.language import SAME_VALUE, is_sequent, is_set_sign, nest_in_pairs, sides_of
from ncdp_translations.semantics import Model, Valuation

Signed = tuple[Formula, Sign]
"""The claim that a formula has one of these values."""


def translate(matrix: Matrix, formula: Formula) -> Formula:
    cases: dict[Signed, list[list[Signed]]] = {}

    def list_parts(claim: Signed) -> list[Signed]:
        cases[claim] = [] if claim[0].name else _list_cases(matrix, *claim)
        return [part for case in cases[claim] for part in case]

    made: dict[Signed, Formula] = {}
    for claim in postorder((nest_in_pairs(formula), matrix.designated), list_parts):
        if claim[0].name:
            made[claim] = _translate_atom(matrix, claim[0].name, claim[1])
        else:
            made[claim] = _join("or", (_join("and", map(made.__getitem__, case)) for case in cases[claim]))
    return made[claim]


def _list_cases(matrix: Matrix, node: Formula, sign: Sign) -> list[list[Signed]]:
    """The claim holds if all claims of one of these cases do."""
    holds = sign == matrix.designated
    if is_sequent(node):
        left, right = sides_of(node)
        other = matrix.everything - sign
        parts = [*((each, other) for each in left), *((each, sign) for each in right)]
        return [[part] for part in parts] if holds else [parts]
    if node.op == SAME_VALUE:
        singles = [frozenset([value]) for value in matrix.everything]
        return [[(node.args[0], one), (node.args[1], one if holds else matrix.everything - one)] for one in singles]
    if is_set_sign(node.op):
        own = matrix.read_sign(node.op)
        return [[(node.args[0], own if holds else matrix.everything - own)]]
    if node.op not in matrix.tables:
        raise UnknownConnectiveError(node.op)
    return [
        [part for part in zip(node.args, case, strict=True) if part[1] != matrix.everything]
        for case in signs_of(matrix).list_cases(node.op, sign)
    ]


def _list_marks(matrix: Matrix, name: str) -> list[str]:
    return [f"{name}={value}" for value in matrix.values[:-1]]


def _translate_atom(matrix: Matrix, name: str, sign: Sign) -> Formula:
    rest = constant(len(matrix.values) - 1 in sign)
    for value, mark in reversed(list(enumerate(map(atom, _list_marks(matrix, name))))):
        rest = _join("or", [mark, rest]) if value in sign else _join("and", [~mark, rest])
    return rest


def _join(op: Op, parts: Iterable[Formula]) -> Formula:
    """The conjunction or disjunction, without constants."""
    neutral, absorbing = (TRUE, FALSE) if op == "and" else (FALSE, TRUE)
    kept: Sequence[Formula] = [part for part in dict.fromkeys(parts) if part is not neutral]
    return absorbing if absorbing in kept else junction(op, kept)


def read_valuation(matrix: Matrix, formula: Formula, assignment: Model) -> Valuation:
    """The valuation that an assignment for the translation stands for."""

    def value_of(name: str) -> str:
        marks = _list_marks(matrix, name)
        return matrix.values[next((value for value, mark in enumerate(marks) if assignment.get(mark)), len(marks))]

    return {name: value_of(name) for name in formula.atoms}
