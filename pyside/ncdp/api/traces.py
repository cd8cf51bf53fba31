"""The page that steps through a trace."""

import os

from ncdp.errors import InputError
from ncdp.solving.result import Result, provenance
from ncdp.storage.files import write_file
from ncdp.views import html, text


def write_trace(result: Result, path: str | os.PathLike[str]) -> None:
    """A self-contained page that steps through the trace of a result."""
    if not result.trace:
        raise InputError("the result has no trace: ask for it with trace=True")
    content = html.render(
        "trace.html",
        title=f"{result.engine} on {text.label(result.input, 200)}",
        outcome="\n".join(text.outcome_lines(result, named=False, stats=False)),
        steps=[(step.rule, step.text, step.depth) for step in result.trace],
    )
    write_file(path, content, provenance(result).files)
