"""The commands compare and equiv."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import Reading, expand, one
from ncdp.differential import equivalence
from ncdp.differential.comparison import DEFAULT_ENGINES, Comparison, compare_problem, engine_list
from ncdp.engines.options import Options
from ncdp.engines.registry import ENGINES, unread_options
from ncdp.engines.result import Result
from ncdp.errors import InputError
from ncdp.views import text


@contextlib.contextmanager
def _reporting(folder: str | None) -> Iterator[Callable[[Comparison], None]]:
    """What has finished is reported even if the run is interrupted."""
    finished: list[Comparison] = []
    if folder:
        Path(folder).mkdir(parents=True, exist_ok=True)
    try:
        yield finished.append if folder else lambda comparison: None
    finally:
        if folder and finished:
            from ncdp.reporting import write_report

            write_report(finished, folder)


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@click.option("--engines", default=",".join(DEFAULT_ENGINES), show_default=True, metavar="A,B,...")
@shared.external
@click.option("--report", metavar="DIR", help="Also write a page with tables and plots, and the results as files.")
@shared.engine_options
def compare(
    arguments: Sequence[str], engines: str, report: str | None, reading: Reading, as_json: bool, **given: Any
) -> int:
    """Compare several engines' answers to each input's own question.

    \b
    Example: ncdp compare "((p -> q) -> p) -> p"
    """
    options, inputs, status = Options.of(**given), expand(arguments), 0
    names = engine_list(engines, options)
    table = text.ComparisonTable([item.name for item in inputs], names)
    totals = text.ComparisonTotals(names)
    with _reporting(report) as record, Console(len(inputs)) as console:
        console.warn(unread_options(names, given))
        for done, item in enumerate(inputs):
            console.progress(done, text.label(item.name))
            try:
                comparison = compare_problem(item.load(reading), names, options)
            except InputError as error:
                console.line(f"error: {error}", aside=True)
                if as_json:
                    results = (Result(item.name, name, "error", reason=str(error), cause="input") for name in names)
                    refused = Comparison(item.name, "valid", tuple(results))
                    console.json(refused.to_json() | {"question": None, "verdict": "error", "reason": str(error)})
                status = max(status, 2)
                continue
            record(comparison)
            console.warn(warning for result in comparison.results for warning in result.warnings)
            if as_json:
                console.json(comparison.to_json())
            else:
                console.lines([] if totals.statuses else [table.header()])
                console.lines(table.lines(comparison, options.stats))
            totals.add(comparison)
            status = max(status, comparison.exit_status)
        if totals.statuses and not as_json:
            console.line(totals.summary())
    return status


@click.command(cls=shared.FormulaCommand)
@click.argument("a")
@click.argument("b")
@click.option("--by-position", is_flag=True, help="Match inputs and outputs by their order, not by their names.")
@click.option("--engine", type=click.Choice(list(ENGINES)), default="auto", show_default=True)
@shared.limits()
@shared.input_format
@shared.as_json
@shared.programs
def equiv(a: str, b: str, reading: Reading, as_json: bool, **given: Any) -> int:
    """Are two formulas or circuits equivalent?

    \b
    Example: ncdp equiv "p -> q" "~q -> ~p"
    """
    console, found = Console(), equivalence.equiv(one(a, reading), one(b, reading), **given)
    console.warn([*unread_options([given["engine"]], given), *found.result.warnings])
    console.either(as_json, [found], text.equivalence_lines(found))
    return found.exit_status
