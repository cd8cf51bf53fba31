"""The command listing."""

from typing import Any

import click

from ncdp.api import listings
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console


@click.command(cls=shared.Command)
@click.argument("file")
@click.option("--compare", is_flag=True, help="Also run it: does it make the bundled program's calls of dp/1?")
@shared.setting("entry", several=False)
@shared.limits(listings.TIMEOUT)
@shared.as_json
def listing(file: str, compare: bool, as_json: bool, **given: Any) -> None:
    """Print a listing as --listing will load it. Standard error gets what was mended.

    \b
    Example: ncdp listing paper.txt > ncdp.pl
    """
    if not compare:
        shared.require_absent(["entry", "timeout", "memory"], "it is for --compare")
    console, found = Console(), listings.listing(file, **given)
    console.warn([*found.mends, *(found.warnings if compare else ())])
    if as_json:
        console.json(found.to_json() if compare else {"program": found.program, "mends": found.mends})
        return
    console.line(found.program.removesuffix("\n"))
    if not compare:
        return
    if found.same_calls:
        summary = f"It makes the same calls of dp/1 as the bundled program on {found.sample} generated formulas."
    else:
        summary = f"Its search is not the bundled program's. On {found.differs_on}, {found.difference}."
    console.line(summary, aside=True)
