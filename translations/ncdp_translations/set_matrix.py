"""The matrix that Otten's distributed ncDP gives to dp/1, built in near-linear time. front_end.pl states it plainly.

His matrices and clauses are sets, in which the last of equal elements stays, and he applies the pure rule by reduce/4.
"""

from collections.abc import Mapping
from enum import Enum
from itertools import chain
from typing import TypeVar

from ncdp_translations.formula import Formula
from ncdp_translations.graph import SATURATED, TooLargeError, approximately, postorder
from ncdp_translations.matrix import MAX_MATRIX_NODES, Item, Matrix, Row, Tail, build_matrix, rows_below, rows_of
from ncdp_translations.nnf import DUAL, push_negations

Element = TypeVar("Element")


def set_matrix(formula: Formula, values: Mapping[str, bool] | None = None, limit: int = MAX_MATRIX_NODES) -> Matrix:
    """The matrix of a formula, with `values` fixed and constants propagated.

    Raises `TooLargeError` above `limit` nodes.
    """
    root = push_negations(formula, values)
    if not root.args and not root.name:
        return build_matrix(root)
    numbers: dict[Row, int] = {}
    """Equal lists are one row, so comparing elements takes constant time."""
    sizes: list[int] = []
    """Of each row, as a tree."""
    clauses: dict[Formula, list[Row]] = {}
    """Of each conjunction and disjunction."""
    operands: dict[Formula, list[Formula]] = {}

    def number(row: Row) -> int:
        found = numbers.setdefault(row, len(sizes))
        if found == len(sizes):
            size = len(row)
            for item in row:
                if type(item) is int:
                    size += sizes[item]
            sizes.append(size if size < SATURATED else SATURATED)
        return found

    def expand(node: Formula) -> list[Formula]:
        operands[node] = _last_members(node) if node.op in DUAL else [node]
        return [operand for operand in operands[node] if operand.op in DUAL]

    for node in postorder(root, expand):
        if node.op == "or":
            rows: list[Row] = []
            for operand in operands[node]:
                rows += clauses.get(operand) or [(operand,)]
            clauses[node] = _last_of_each(rows)
            continue
        elements: list[Item] = []
        for operand in operands[node]:
            if (side := clauses.get(operand)) is None:
                elements.append(operand)
            else:
                elements += side[0] if len(side) == 1 else (number(tuple(map(number, side))),)
        clauses[node] = [tuple(_last_of_each(elements))]
    if (size := sizes[number(tuple(map(number, clauses[root])))]) > limit:
        raise TooLargeError(f"the matrix would have {approximately(size)} nodes; the limit is {limit:,}")
    return Matrix(tuple(numbers))  # an element is dropped only for an equal one, so every row is in use


def _last_members(node: Formula) -> list[Formula]:
    """The operands, looking through those of the same kind. Of repeated ones, the last stays."""
    found, seen, stack = [], set(), list(node.args)
    while stack:
        if (operand := stack.pop()) not in seen:
            seen.add(operand)
            if operand.op == node.op:
                stack += operand.args
            else:
                found.append(operand)
    return found[::-1]


def _last_of_each(elements: list[Element]) -> list[Element]:
    return elements if len(set(elements)) == len(elements) else list(dict.fromkeys(reversed(elements)))[::-1]


def _reachable(rows: list[Row], whole: int) -> Matrix:
    """The rows that this one needs, numbered anew."""
    order = postorder(whole, lambda number: rows_below(rows[number]))
    new = {old: place for place, old in enumerate(order)}

    def renumbered(item: Item) -> Item:
        if isinstance(item, Tail):
            return Tail(new[item.rest]) if isinstance(item.rest, int) else item
        return new[item] if isinstance(item, int) else item

    return Matrix(tuple(tuple(map(renumbered, rows[number])) for number in order))


def pure_values(matrix: Matrix) -> dict[str, bool]:
    """The values that make each pure literal false. A literal is pure if its complement does not occur."""
    literals = [item for item in dict.fromkeys(chain.from_iterable(rows_of(matrix))) if isinstance(item, Formula)]
    signed = dict.fromkeys([(item.args[0].name, False) if item.args else (item.name, True) for item in literals])
    return {name: not positive for name, positive in signed if (name, not positive) not in signed}


class _Constant(Enum):
    EMPTY = "[]"
    ABSORBING = "[[]]"


def without_pure(matrix: Matrix, pure: Mapping[str, bool]) -> Matrix:
    """What reduce/4 leaves when it makes the literals of `pure_values` false, one after another.

    One pass does it: reduce/4 rewrites to a normal form that does not depend on the order. The matrix has no tail yet.
    """
    if not pure:
        return matrix
    rows: list[Row] = []
    reduced: list[Formula | int | _Constant] = []

    def of_element(item: Item) -> Formula | int | _Constant:
        if isinstance(item, Formula):
            return _Constant.EMPTY if (item.args[0] if item.args else item).name in pure else item
        assert isinstance(item, int)
        return reduced[item]

    def of_list(row: Row) -> Formula | int | _Constant:
        elements = [of_element(item) for item in row]
        if _Constant.EMPTY in elements:
            return _Constant.ABSORBING
        kept: list[Item] = [element for element in elements if not isinstance(element, _Constant)]
        if not kept:
            return _Constant.EMPTY
        if isinstance(kept[-1], int) and len(rows[kept[-1]]) == 1:  # a last element of one is unwrapped into the tail
            (only,) = rows[kept[-1]]
            assert not isinstance(only, Tail)
            if len(kept) == 1:
                return only
            kept[-1] = Tail(only)
        rows.append(tuple(kept))
        return len(rows) - 1

    for row in rows_of(matrix):
        reduced.append(of_list(row))
    whole = reduced[-1]
    if isinstance(whole, _Constant):
        return Matrix(((),) if whole is _Constant.EMPTY else ((), (0,)))
    return _reachable(rows, whole) if isinstance(whole, int) else Matrix(((Tail(whole),),))
