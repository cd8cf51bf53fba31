"""The commands compare and equiv."""

import contextlib
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ncdp.api import comparing, deciding, reporting
from ncdp.api.engine_choice import choose_engines
from ncdp.api.request import Request
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.questions.equivalence import equivalence_lines
from ncdp.solving.text import ComparisonTable, ComparisonTotals
from ncdp.views import text


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@shared.engines()
@shared.external
@shared.same_search
@click.option(
    "--report", type=Path, metavar="DIR", help="Also write tables and plots here, or resume the run that is here."
)
@click.option(
    "--jobs", default=1, show_default=True, help="Runs at a time. More than there are cores distort the times."
)
@click.option("--repeat", default=1, show_default=True, help="Run each engine so often, and take the median time.")
@shared.scheduler
@shared.engine_options
def compare(arguments: Sequence[str], engines: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Compare several engines' answers to each input's own question.

    INPUT may also be a range of a family, which ends for an engine once that reaches a limit.

    \b
    Example: ncdp compare pigeon:3..6 --engines otten,trvld,plain=tuned:without=cache
    """
    schedule = comparing.ExperimentSchedule(*(given.pop(name) for name in ("jobs", "repeat", "scheduler", "report")))
    request = choose_engines(engines, Request.of(given))
    inputs = reading.each(arguments, reporting.own_files(schedule.report) if schedule.report else ())
    labels = [engine.label for engine in request.engines]
    table, totals = ComparisonTable([item.name for item in inputs], labels), ComparisonTotals(labels)
    words = [*arguments, *reading.flags()]
    run, status = comparing.run_comparisons(inputs, request, schedule, words), 0
    with Console(len(inputs)) as console, contextlib.closing(run):
        for done, comparison in enumerate(islice(run, len(inputs)), 1):  # closing it writes the report
            console.progress(done, text.label(inputs[done].name) if done < len(inputs) else "")
            console.warn(warning for result in comparison.results for warning in result.warnings)
            for result in comparison.results:
                console.name_program(result.program)
            status = max(status, comparison.exit_status)
            if as_json:
                console.json(comparison.to_json())
            if comparison.reason:
                console.line(f"error: {comparison.reason}", aside=True)
                continue
            if not as_json:
                console.lines([] if totals.statuses else [table.header()])
                console.lines(table.lines(comparison, request.options.stats))
            totals.add(comparison)
        if totals.statuses and not as_json:
            console.line(totals.summary())
    return status


@click.command(cls=shared.FormulaCommand)
@click.argument("a")
@click.argument("b")
@click.option("--by-position", is_flag=True, help="Match inputs and outputs by their order, not by their names.")
@shared.engine("auto")
@shared.limits()
@shared.input_format()
@shared.as_json
@shared.programs
def equiv(a: str, b: str, engine: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Are two formulas or circuits equivalent?

    \b
    Example: ncdp equiv "p -> q" "~q -> ~p"
    """
    console, found = Console(), deciding.equiv(reading.one(a), reading.one(b), engine, **given)
    console.warn(found.result.warnings)
    console.either(as_json, [found], equivalence_lines(found))
    return found.exit_status
