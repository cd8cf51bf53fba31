"""The command reproduce."""

from pathlib import Path
from typing import Any

import click

from ncdp.api import reproducing
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.views import plots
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
    console.warn([] if plots.available() else [plots.MISSING])
    rows = [(claim.status, claim.paper, claim.claim) for claim in claims]
    console.either(as_json, claims, [table(rows), f"The evidence is in {Path(given['out']) / 'index.html'}"])
    return 4 if claims[0].status == "not reproduced" else 0
