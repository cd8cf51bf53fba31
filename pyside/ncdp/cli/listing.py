"""The command listing."""

from typing import Any

import click

from ncdp.api import listings
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console


@click.command(cls=shared.Command)
@click.argument("file")
@shared.setting("entry", several=False)
@shared.limits(listings.TIMEOUT)
@shared.as_json
def listing(file: str, as_json: bool, **given: Any) -> None:
    """Print a listing as --listing will load it.

    Standard error gets what was mended, and whether it makes the same calls of dp/1 as the bundled program.

    \b
    Example: ncdp listing paper.txt > ncdp.pl
    """
    console, found = Console(), listings.listing(file, **given)
    console.warn([*found.mends, *found.warnings])
    console.either(as_json, [found], [found.program.removesuffix("\n")])
    if found.same_calls:
        summary = f"It makes the same calls of dp/1 as the bundled program on {found.sample} generated formulas."
    else:
        summary = f"Its search is not the bundled program's. On {found.differs_on}, {found.difference}."
    console.lines([] if as_json else [summary], aside=True)
