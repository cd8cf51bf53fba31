"""Otten's nested matrices.

A matrix is a disjunction of clauses, and a clause is a conjunction of literals and matrices. The empty
matrix `[]` is false and `[[]]` is true.

Otten's table of signed formulas pushes the polarity down to the atoms, putting the operands of
(G & H, 1), (G | H, 0) and (G => H, 0) side by side and those of the other three in one clause. That is
`push_negations`. His two simplifications remove the brackets around a lone matrix or clause, which merges
nested connectives of one kind: that is `flattened`.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ncdp_translations.formula import FALSE, TRUE, Formula, Op, is_literal, junction
from ncdp_translations.graph import postorder, render
from ncdp_translations.names import in_quotes
from ncdp_translations.nnf import DUAL, flatten_junctions, push_negations, require_tree

MAX_MATRIX_NODES = 20_000_000


class Tail(NamedTuple):
    """The rest of a list, as its last item: a literal, as in `[[a,b]|d]`, or the number of a row that goes on with it.

    Otten's reduce/4 makes such lists. A row that has nothing else is that bare literal.
    """

    rest: Formula | int


Item = Formula | int | Tail
Row = tuple[Item, ...]


@dataclass(frozen=True, repr=False)
class Matrix:
    """Otten's nested lists, stored flat.

    A row holds literals and the numbers of earlier rows, and the last row is the whole.

    `str()` gives Otten's list notation.
    """

    _rows: tuple[Row, ...]

    def __str__(self) -> str:
        return matrix_text(self)

    def __repr__(self) -> str:
        return f"<Matrix {matrix_text(self, 200)}>"

    def to_lists(self) -> list[Any]:
        """The matrix as nested Python lists. A literal is text as Prolog writes it, such as "p" or "-p".

        A literal that is a list's tail, as in `[[a,b]|d]`, becomes its last element. Equal parts may be the same list.
        """
        lists: list[list[Any]] = []
        for row in self._rows:
            elements: list[Any] = []
            for item in row:
                part = item.rest if isinstance(item, Tail) else item
                if not isinstance(part, int):
                    elements.append(spell_literal(part))
                else:
                    elements += lists[part] if isinstance(item, Tail) else [lists[part]]
            lists.append(elements)
        return lists[-1]


def rows_of(matrix: Matrix) -> tuple[Row, ...]:
    return matrix._rows


def flat_matrix(clauses: Iterable[Iterable[Formula]]) -> Matrix:
    """The list of these lists of literals."""
    rows = [tuple(clause) for clause in clauses]
    return Matrix((*rows, tuple(range(len(rows)))))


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

    for node, children in flatten_junctions(root).items():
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


def spell_literal(literal: Formula) -> str:
    return "-" + prolog_atom(literal.args[0].name) if literal.args else prolog_atom(literal.name)


def rows_below(row: Row) -> list[int]:
    parts = (item.rest if isinstance(item, Tail) else item for item in row)
    return [part for part in parts if isinstance(part, int)]


def matrix_text(matrix: Matrix, limit: int | None = None) -> str:
    """Cut after `limit` characters, if there is a limit."""
    rows = rows_of(matrix)
    literal_text = cache(spell_literal)

    def pieces(number: int) -> Sequence[int | str]:
        """What stands between a row's brackets."""
        found: list[int | str] = []
        for item in rows[number]:
            if isinstance(item, Tail):
                found += (",", item.rest) if isinstance(item.rest, int) else ("|", literal_text(item.rest))
            elif isinstance(item, int):
                found += (",", "[", item, "]")
            else:
                found += (",", literal_text(item))
        return found[1:]

    inside = render(len(rows) - 1, pieces, limit)
    if rows[-1] and isinstance(rows[-1][0], Tail):
        return inside
    return f"[{inside}]" if limit is None or len(inside) + 2 <= limit else f"[{inside}"[:limit] + "..."


def matrix_formula(matrix: Matrix) -> Formula:
    """What the matrix means. A tail counts as one more element, and one row may be both a clause and a matrix."""
    rows = rows_of(matrix)

    def parts(node: tuple[int, Op]) -> list[tuple[int, Op] | Formula]:
        number, op = node
        places = ((item.rest, op) if isinstance(item, Tail) else (item, DUAL[op]) for item in rows[number])
        return [(item, its_op) if isinstance(item, int) else item for item, its_op in places]

    made: dict[tuple[int, Op], Formula] = {}
    whole: tuple[int, Op] = (len(rows) - 1, "or")
    for node in postorder(whole, lambda node: [part for part in parts(node) if isinstance(part, tuple)]):
        made[node] = junction(node[1], (made[part] if isinstance(part, tuple) else part for part in parts(node)))
    return made[whole]
