"""Reading a file that gives a logic. docs/logics.md describes it."""

import re
from functools import lru_cache
from pathlib import Path

from ncdp.formats.source import Source
from ncdp.logics.logic import Logic
from ncdp.logics.statements import split_statements

_HEADING = "a logic begins with the line 'matrix', or with, say, 'frames reflexive transitive'"


def read_logic(path: Path, name: str | None = None) -> Logic:
    """The logic in a file. A bundled one has a `name`, and any other is known by its path."""
    return _read(Source.of_file(path).composed(), name or str(path.absolute()), is_users=name is None)


@lru_cache(maxsize=32)
def _read(source: Source, name: str, is_users: bool) -> Logic:
    statements = split_statements(source)
    if not statements or statements[0].keyword not in ("matrix", "frames"):
        first = re.search(r"^[^\S\n]*([^\s#%])", source.text, re.MULTILINE)
        raise source.error(first.start(1) if first else 0, _HEADING)
    if statements[0].keyword == "matrix":
        from ncdp.logics.matrices.reading import read_matrix as read
    else:
        from ncdp.logics.modal.reading import read_frames as read
    logic = read(source, statements, name)
    logic.file = name if is_users else None
    return logic
