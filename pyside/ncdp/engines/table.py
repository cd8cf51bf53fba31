"""The engine `table`: the truth table, many rows at a time as the bits of a number."""

from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.formula import FALSE, TRUE, subformulas
from ncdp_translations.graph import TooLargeError
from ncdp_translations.semantics import evaluate_rows, first_row, row_model, table_columns
from ncdp_translations.spelling import quote_name

MAX_ATOMS = 28
_BLOCK_ATOMS = 16
_BLOCK_BITS = 2**30
"""For all subformulas together."""


def start(settings: Settings, warn: Warn) -> Decide:
    return _decide


def _decide(task: Task, trace: Trace) -> Answer:
    """Go through the table in blocks. In one block the first atoms take all values, and the others are fixed."""
    if not task.logic.is_boolean:  # a matrix has tables of its own
        truth, stats = task.logic.search(task.formula, None)
        trace.add("rows", f"{stats['steps']:,} in the logic's own tables", role="closed" if truth.valid else "open")
        return Answer(bool(truth.valid), truth.assignment, stats)
    order, atoms = subformulas(task.formula), task.formula.atoms
    if len(atoms) > MAX_ATOMS:
        raise TooLargeError(f"the truth table would have 2^{len(atoms)} rows; the limit is 2^{MAX_ATOMS}")
    varying = min(len(atoms), _BLOCK_ATOMS, (_BLOCK_BITS // len(order)).bit_length())
    rows = 1 << varying
    ones = (1 << rows) - 1
    columns = dict(zip(atoms, table_columns(varying), strict=False))
    for block in range(1 << (len(atoms) - varying)):
        columns.update((name, ones * value) for name, value in row_model(block, atoms[varying:]).items())
        false_rows = ones ^ evaluate_rows(order, columns, ones)
        for row in range(rows) if trace else ():
            if trace:
                model, value = row_model(block * rows + row, atoms), FALSE if false_rows >> row & 1 else TRUE
                words = [*(f"{quote_name(name)}={true:d}" for name, true in model.items()), f"gives {value is TRUE:d}"]
                trace.add("row", " ".join(words), assignment=model, after=value)
        if false_rows:
            return Answer(False, row_model(block * rows + first_row(false_rows), atoms), {"steps": (block + 1) * rows})
    return Answer(True, stats={"steps": 1 << len(atoms)})
