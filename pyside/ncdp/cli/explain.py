"""The command explain."""

from pathlib import Path
from typing import Any

import click

from ncdp.api import explaining
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.solving.result import provenance, verdict_in_words
from ncdp.storage.files import write_file

_BY_EXTENSION = {".tex": "latex", ".v": "coq"}


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--output", type=click.Choice(explaining.OUTPUTS), help="[default: text]")
@click.option("-o", "--out", metavar="FILE", help="Write it here. The extensions .tex and .v give the form.")
@shared.logic
@shared.engine("auto, or the calculus that is given")
@shared.rules
@shared.limits()
@shared.input_format()
@shared.as_json
def explain(
    argument: str,
    output: str | None,
    out: str | None,
    engine: str | None,
    reading: Reading,
    as_json: bool,
    **given: Any,
) -> int:
    """Why is it valid, or why not?

    A file that asks for satisfiability gets the reasons for that answer.

    \b
    Example: ncdp explain "((p -> q) -> p) -> p"
    """
    output = output or _BY_EXTENSION.get(Path(out or "").suffix.lower(), "text")
    console, found = Console(), explaining.explain(reading.one(argument), engine, output=output, **given)
    console.warn(found.result.warnings)
    if found.text is None:
        lines = [
            f"{verdict_in_words(found.result)}{', but not explained' if found.result.decided else ''}: {found.reason}"
        ]
    elif out:
        write_file(out, found.text, provenance(found.result).files)
        lines = [verdict_in_words(found.result)]
    else:
        lines = [found.text.removesuffix("\n")]
    console.either(as_json, [found], lines)
    if found.notice and not as_json:
        console.lines([found.notice], aside=output != "text" and not out)
    return found.exit_status
