"""The commands reproduce and listing."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from ncdp.api import listings, reproducing
from ncdp.catalog.bundled import LISTING
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.study import plots
from ncdp.study.papers.claims import KINDS, Claim, is_wrong_verdict
from ncdp.study.papers.report import name_source
from ncdp.views.text import table


@click.command(cls=shared.Command)
@click.option("--out", required=True, metavar="DIR", help="Write the report here, or resume the run that is here.")
@click.option("--quick", is_flag=True, help="Spend only 1 s where the paper's prover reached its limit.")
@shared.setting("listing", several=False)
@shared.setting("entry", several=False)
@shared.limits(resumed=True)
@shared.as_json
def reproduce(as_json: bool, **given: Any) -> int:
    """Run the papers' tables and examples, and judge each claim. Exits with 4 if a verdict is not the paper's.

    \b
    Example: ncdp reproduce --quick --out report
    """
    with Console(None) as console:
        claims = reproducing.reproduce(on_progress=console.count, **given)
    console.warn([] if plots.has_matplotlib() else [plots.NO_MATPLOTLIB])
    console.either(as_json, claims, [*_list_claims(claims), f"The evidence is in {Path(given['out']) / 'index.html'}"])
    return 4 if any(map(is_wrong_verdict, claims)) else 0


def _list_claims(claims: Sequence[Claim]) -> Iterator[str]:
    for kind, heading in KINDS.items():
        own = [claim for claim in claims if claim.kind == kind]
        yield f"{heading}: {sum(claim.status == 'reproduced' for claim in own)} of {len(own)} reproduced"
        yield table([(f"  {claim.status:14}", claim.claim, name_source(claim)) for claim in own]) + "\n"


@click.command(cls=shared.Command)
@click.argument("file", required=False)
@click.option("--compare", is_flag=True, help="Also run it: does it make the bundled program's calls of dp/1?")
@shared.setting("entry", several=False)
@shared.limits(listings.TIMEOUT)
@shared.as_json
def listing(file: str | None, compare: bool, as_json: bool, **given: Any) -> None:
    """Print the default Prolog program, or a listing.

    A FILE is printed as --listing will load it, and standard error gets what was mended.

    \b
    Example: ncdp listing paper.txt > ncdp.pl
    """
    if not compare:
        shared.require_absent(["entry", "timeout", "memory"], "it is for --compare")
    console, chosen = Console(), os.environ.get(LISTING.environment)
    found = listings.listing(file or chosen or None, **given)
    if chosen and not file:
        console.name_program(str(Path(chosen).absolute()))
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
