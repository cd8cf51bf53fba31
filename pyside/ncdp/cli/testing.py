"""The commands fuzz and shrink."""

import sys
from collections.abc import Sequence
from typing import Any

import click

from ncdp.api import testing
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.samples.formula_passes import measure
from ncdp.testing import fuzzing
from ncdp.testing.campaign import Campaign
from ncdp.testing.cases.profiles import PROFILES
from ncdp.testing.findings import Finding
from ncdp.testing.shrinking import failures
from ncdp.testing.text import finding_lines, numbered_finding_lines, progress, summary_lines
from ncdp_translations.graph import approximately
from ncdp_translations.notation import with_sharing

_SHOWN_CHARACTERS = 500
"""Of each improvement on standard error. The last one is printed whole."""
_TARGET = click.option("--target", metavar="FILE.py::NAME", help="Test this function, and not engines.")
_SKIP = click.option("--skip", metavar="FILE.py::NAME", help="Leave out the cases of which this function is true.")
_CONNECTIVES = click.option(
    "--connectives", metavar="A,B", help="All that the subject gets, such as not,and,implies,false."
)
_JOBS = click.option("--jobs", type=int, help="Processes.  [default: one for each core, up to 8]")


@click.command(cls=shared.FormulaCommand)
@click.argument("arguments", metavar="[INPUT]...", nargs=-1)
@shared.engines()
@click.option("--seed", type=int, help="[default: a random one]")
@click.option("--count", type=int, help=f"Cases in all.  [default: {fuzzing.DEFAULT_COUNT}]")
@click.option("--time", type=float, metavar="SECONDS", help="Start no new case after this long.")
@click.option("--out", metavar="DIR", help="Store the campaign here, or resume the one that is here.")
@_JOBS
@shared.scheduler
@click.option("--first", is_flag=True, help="Stop at the first finding.")
@_TARGET
@_SKIP
@click.option(
    "--profile", type=click.Choice(list(PROFILES)), help="The mix of cases.  [default: what suits the subject]"
)
@click.option("--atoms", metavar="A..B", help="Cases with so many atoms.")
@click.option("--size", metavar="A..B", help="Cases with so many atom occurrences, or clauses.")
@_CONNECTIVES
@click.option("--sizes", metavar="CASE:ATOMS,...", help="Repeat the sizes that an earlier run reported.")
@click.option("--shrink-time", type=float, metavar="SECONDS", help="For each finding.  [default: 60]")
@click.option("--junit", metavar="FILE", help="Also write the findings as JUnit XML.")
@shared.logic
@shared.limits(failures.FUZZ_TIMEOUT, resumed=True)
@shared.programs
@shared.external
@shared.same_search
@shared.input_format()
@shared.as_json
def fuzz(arguments: Sequence[str], reading: Reading, as_json: bool, **given: Any) -> int:
    """Test engines on generated formulas.

    Rewrites of any INPUT are among them. Each failure is shrunk and blamed.

    \b
    Example: ncdp fuzz --engines otten,trvld --seed 1 --count 500 --out campaign
    """
    if not arguments:
        shared.require_absent(["format", "notation", "lines", "lenient"], "there is no input to read")
    shown: dict[int, Finding] = {}
    with Console(None) as console:

        def show(campaign: Campaign) -> None:
            for finding in campaign.findings:
                if finding.shrunk and shown.get(finding.number) != finding:
                    lines = [f"A smaller case replaces finding {finding.number}."] if finding.number in shown else []
                    lines += numbered_finding_lines(finding)
                    shown[finding.number] = finding
                    if not as_json:
                        console.lines(lines)
                    elif sys.stderr.isatty():
                        console.lines(lines, aside=True)
            console.progress(campaign.cases, progress(campaign), campaign.count)

        campaign = testing.fuzz(inputs=reading.each(arguments), on_progress=show, **given)
    if as_json:
        for entry in campaign.to_json():
            console.json(entry)
    else:
        console.lines(summary_lines(campaign))
    return campaign.exit_status


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@shared.engines()
@click.option("--slower", type=float, metavar="N", help="Keep instead that engine A takes N times the steps of B.")
@click.option("--time", type=float, default=failures.SHRINK_SECONDS, show_default=True, metavar="SECONDS")
@click.option("-o", "--out", metavar="FILE", help="Save each improvement here.  [default: show it on standard error]")
@_TARGET
@_SKIP
@click.option("--test", metavar="FILE.py::NAME", help="Keep instead that this function of the formula returns true.")
@click.option("--over", metavar="A,B", help="The atoms of a projected count.  [default: the file's, or all]")
@_CONNECTIVES
@_JOBS
@click.option("--match", metavar="REGEX", help="Keep instead that this occurs in the prover's output.")
@shared.logic
@shared.limits(failures.FUZZ_TIMEOUT, resumed=True)
@shared.programs
@shared.external
@shared.same_search
@shared.input_format()
@shared.as_json
def shrink(argument: str, out: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Find a smaller formula that shows the same failure.

    \b
    Example: ncdp family ft 12 | ncdp shrink - --engines otten,trvld --slower 10
    """
    console = Console()

    def show(finding: Finding) -> None:
        text = with_sharing(finding.formula)
        start = text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."
        occurrences = approximately(measure(finding.formula)[0])
        console.lines([] if out else [f"{occurrences} atom occurrences: {start}"], aside=True)

    options = {name: value for name, value in given.items() if value is not None}
    finding = testing.shrink(reading.one(argument), out=out, on_improvement=show, **options)
    if as_json:
        console.json(finding.to_json() if finding else {"kind": None})
    else:
        console.lines(finding_lines(finding) if finding else ["The input shows no such failure."])
    if any(given[name] is not None for name in ("slower", "test", "match")):
        return 0 if finding else 1
    return 4 if finding else 0
