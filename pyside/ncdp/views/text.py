"""Pieces of plain text that several kinds of result share: tables, assignments, worlds and steps."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ncdp.basics.steps import Blame, Step
from ncdp_translations.names import harmless
from ncdp_translations.semantics import Kripke
from ncdp_translations.spelling import quote_name

_MAX_INDENT = 30


def label(name: str, width: int = 60) -> str:
    """An input's name on one line. The end is kept, since that is where paths differ."""
    line = harmless(" ".join(name.split()))
    return line if len(line) <= width else "..." + line[3 - width :]


def table(rows: Sequence[Sequence[object]]) -> str:
    """The rows as a table, whose columns are aligned by spaces."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(align_cells(row, widths) for row in cells)


def align_cells(cells: Sequence[str], widths: Sequence[int]) -> str:
    return "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def assignment(model: Mapping[str, bool]) -> str:
    return ", ".join(f"{spell_name(name)} = {str(value).lower()}" for name, value in model.items()) or "(no atoms)"


def spell_name(name: str) -> str:
    return name if name.isdecimal() else quote_name(name)


def trace_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        indent = "  " * min(step.depth, _MAX_INDENT) + (f"[{step.depth}] " if step.depth > _MAX_INDENT else "")
        yield f"{indent}{step.rule}: {step.text}"


def kripke_lines(model: Kripke) -> Iterator[str]:
    for number, world in enumerate(model):
        above = "" if world.parent is None else f", above {world.parent}"
        yield f"world {number}{above}: {', '.join(map(spell_name, world.true)) or 'no atom'} true"


def blame_lines(blame: Blame | None) -> Iterator[str]:
    if blame:
        yield f"first unsound step: {blame.rule}"
        yield f"  before: {blame.before}"
        yield f"  after: {blame.after}"
        if blame.assignment is not None:
            yield f"  assignment: {assignment(blame.assignment)}"
        yield f"  {blame.reason}"


def statistics(stats: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name.replace('_', ' ')} " + (f"({statistics(value)})" if isinstance(value, dict) else str(value))
        for name, value in stats.items()
    )


def spell_truth(value: object) -> str:
    return "true" if value else "false"
