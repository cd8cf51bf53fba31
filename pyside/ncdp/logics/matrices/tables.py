"""The truth table of a formula in a matrix, many rows at a time as the bits of a number."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache, reduce
from itertools import product
from operator import and_, or_

from ncdp.logics.logic import Searched, Truth
from ncdp.logics.matrices.matrix import Matrix
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.graph import TooLargeError, approximately
from ncdp_translations.language import is_sequent, nest_in_pairs, sides_of
from ncdp_translations.semantics import first_row

MAX_ROWS = 2**28
_BLOCK_ROWS, _BLOCK_BITS = 2**16, 2**30
"""The bits are for all subformulas and values together."""

Column = Mapping[int, int]
"""For each value that a formula takes, the rows in which it does."""


def count_rows(matrix: Matrix, formula: Formula) -> int:
    rows: int = len(matrix.values) ** len(formula.atoms)
    return rows


@lru_cache(maxsize=64)
def make_columns(values: int, atoms: int) -> list[Column]:
    """The columns of so many atoms. The last one changes fastest, as in a matrix's tables."""
    runs = [values**place for place in reversed(range(atoms))]
    return [
        {
            value: int(("0" * run * (values - 1 - value) + "1" * run + "0" * run * value) * values**place, 2)
            for value in range(values)
        }
        for place, run in enumerate(runs)
    ]


def _collect(column: Column, values: Iterable[int]) -> int:
    return reduce(or_, (column.get(value, 0) for value in values), 0)


def _compute_column(matrix: Matrix, order: Sequence[Formula], columns: Mapping[str, Column], ones: int) -> Column:
    """The column of the last of these subformulas."""
    known: dict[Formula, Column] = {}
    for node in order:
        if node.name:
            known[node] = columns[node.name]
        elif is_sequent(node):
            left, right = sides_of(node)
            holding = [_collect(known[each], matrix.undesignated) for each in left]
            rows = reduce(or_, [*holding, *(_collect(known[each], matrix.designated) for each in right)], 0)
            known[node] = {matrix.value_of_claim(True): rows, matrix.value_of_claim(False): ones ^ rows}
        else:
            known[node] = column = dict[int, int]()
            for entry in product(*(known[operand].items() for operand in node.args)):
                if rows := reduce(and_, (rows for _, rows in entry), ones):
                    value = matrix.apply(node.op, [value for value, _ in entry])
                    column[value] = column.get(value, 0) | rows
    return known[order[-1]]


def search_table(matrix: Matrix, formula: Formula) -> Searched:
    """Go through the table in blocks. In one block the last atoms take all values, and the others are fixed."""
    order, atoms, count = subformulas(nest_in_pairs(formula)), formula.atoms, len(matrix.values)
    if (total := count_rows(matrix, formula)) > MAX_ROWS:
        raise TooLargeError(f"the truth table would have {approximately(total)} rows; the limit is 2^28")
    room = max(min(_BLOCK_ROWS, _BLOCK_BITS // (len(order) * count)), 1)
    varying = max(each for each in range(len(atoms) + 1) if count**each <= room)
    rows, fixed = count**varying, len(atoms) - varying
    ones = (1 << rows) - 1
    for number, block in enumerate(product(range(count), repeat=fixed), 1):
        columns = dict(zip(atoms, [*({value: ones} for value in block), *make_columns(count, varying)], strict=True))
        if failing := _collect(_compute_column(matrix, order, columns, ones), matrix.undesignated):
            row = first_row(failing)
            found = {
                name: next(matrix.values[value] for value, bits in column.items() if bits >> row & 1)
                for name, column in columns.items()
            }
            return Searched(Truth(False, found), {"steps": number * rows})
    return Searched(Truth(True), {"steps": total})


def compute_table(matrix: Matrix, letters: Sequence[str], formula: Formula) -> tuple[int, ...]:
    """The table of the connective that a formula over these letters defines."""
    rows = len(matrix.values) ** len(letters)
    columns = dict(zip(letters, make_columns(len(matrix.values), len(letters)), strict=True))
    column = _compute_column(matrix, subformulas(nest_in_pairs(formula)), columns, (1 << rows) - 1)
    digits = {value: f"{bits:0{rows}b}"[::-1] for value, bits in column.items()}
    return tuple(next(value for value, bits in digits.items() if bits[row] == "1") for row in range(rows))
