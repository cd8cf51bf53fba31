"""Otten's nested matrices.

A matrix is a disjunction of clauses, and a clause is a conjunction of literals and matrices. The empty
matrix `[]` is false and `[[]]` is true.

Otten's table of signed formulas pushes the polarity down to the atoms, putting the operands of
(G & H, 1), (G | H, 0) and (G => H, 0) side by side and those of the other three in one clause. That is
`push_negations`. His two simplifications remove the brackets around a lone matrix or clause, which merges
nested connectives of one kind: that is `flattened`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ncdp_translations.formula import FALSE, TRUE, Formula, is_literal
from ncdp_translations.graph import render, separated
from ncdp_translations.names import in_quotes
from ncdp_translations.nnf import flattened, push_negations, require_tree

MAX_MATRIX_NODES = 20_000_000
Row = tuple[Formula | int, ...]


@dataclass(frozen=True, repr=False)
class Matrix:
    """Nested lists stored flat: a row holds literals and numbers of earlier rows, and the last is the whole.

    `str()` gives Otten's list notation.
    """

    _rows: tuple[Row, ...]

    def __str__(self) -> str:
        return matrix_text(self)

    def __repr__(self) -> str:
        return f"<Matrix {matrix_text(self, 200)}>"


def rows_of(matrix: Matrix) -> tuple[Row, ...]:
    return matrix._rows


def build_matrix(formula: Formula, values: Mapping[str, bool] | None = None, limit: int = MAX_MATRIX_NODES) -> Matrix:
    """The simplified matrix of the signed formula (F, 0), with the atoms of `values` fixed.

    Constants are propagated, since Otten's program misreads an empty list inside a clause.
    """
    root = push_negations(formula, values)
    if root is FALSE or root is TRUE:
        return Matrix(((),) if root is FALSE else ((), (0,)))
    require_tree(root, limit, "the matrix")
    rows: list[Row] = []
    number: dict[Formula, int] = {}

    def add(row: Row) -> int:
        rows.append(row)
        return len(rows) - 1

    def clause(node: Formula) -> int:
        if node not in number:
            number[node] = add((node,))
        return number[node]

    for node, children in flattened(root).items():
        if node.op == "or":
            number[node] = add(tuple(map(clause, children)))
        elif node.op == "and":
            number[node] = add(tuple(child if is_literal(child) else number[child] for child in children))
    if root.op != "or":
        add((clause(root),))
    return Matrix(tuple(rows))


def prolog_atom(name: str) -> str:
    """An atom's name as Prolog reads it."""
    if name.isascii() and name.isidentifier() and name[0].islower():
        return name
    return in_quotes(name, "'")


def matrix_text(matrix: Matrix, limit: int | None = None) -> str:
    rows = rows_of(matrix)

    def pieces(item: Formula | int) -> Sequence[Formula | int | str]:
        if isinstance(item, int):
            return ("[", *separated(rows[item], ","), "]")
        return ("-", item.args[0]) if item.args else (prolog_atom(item.name),)

    whole: Formula | int = len(rows) - 1
    return render(whole, pieces, limit)
