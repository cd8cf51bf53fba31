"""Pieces of plain text that several kinds of result share: tables, assignments, worlds and steps."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import PurePath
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


def assignment(model: Mapping[str, bool | str]) -> str:
    return ", ".join(f"{spell_name(name)} = {spell_value(value)}" for name, value in model.items()) or "(no atoms)"


def spell_value(value: bool | str) -> str:
    """True or false, or the name of a many-valued logic's value."""
    return value if isinstance(value, str) else spell_truth(value)


@lru_cache(maxsize=4_096)  # a Kripke model has the same names in each of thousands of worlds
def spell_name(name: str) -> str:
    return name if name.isdecimal() or name == "⊥" else quote_name(name)


def trace_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        indent = "  " * min(step.depth, _MAX_INDENT) + (f"[{step.depth}] " if step.depth > _MAX_INDENT else "")
        yield f"{indent}{step.rule}: {step.text}"


def kripke_lines(model: Kripke) -> Iterator[str]:
    for number, world in enumerate(model):
        above = "" if world.parent is None else f", above {world.parent}"
        true = f"{', '.join(map(spell_name, world.true)) or 'no atom'} true"
        sees = "" if world.sees is None else f"; sees {', '.join(map(str, world.sees)) or 'no world'}"
        yield f"world {number}{above}: " + (
            true + sees if world.same_as is None else f"the same as world {world.same_as}"
        )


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


def shorten_paths(paths: Iterable[str], keeps_endings: bool = False) -> dict[str, str]:
    """A short name for each path: the file's own name, with as many folders as tell it from the others."""
    parts = {path: PurePath(path).parts for path in paths}
    names: dict[str, str] = {}
    for depth in range(1, max(map(len, parts.values()), default=0) + 1):
        tails = {path: PurePath(*parts[path][-depth:]) for path in parts}
        with_endings = {path: str(tail) for path, tail in tails.items()}
        without_endings = {path: str(tail.parent / tail.stem) for path, tail in tails.items()}
        for candidates in (with_endings,) if keeps_endings else (without_endings, with_endings):
            uses = Counter([*candidates.values(), *names.values()])
            names = {path: name for path, name in candidates.items() if uses[name] == 1} | names
    return {path: names.get(path, path) for path in parts}


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
