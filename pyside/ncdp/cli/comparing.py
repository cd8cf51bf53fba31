"""The commands compare and equiv."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import click

from ncdp.api import comparing, deciding, reporting
from ncdp.api.engine_choice import choose_engines
from ncdp.api.inputs import in_language
from ncdp.api.request import Request
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.questions.equivalence import equivalence_lines
from ncdp.solving.comparison import Comparison, name_programs
from ncdp.solving.text import ComparisonTable, describe_programs, sum_up
from ncdp.study.experiment import Experiment
from ncdp.views import text


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@shared.engines()
@shared.external
@shared.same_search
@click.option(
    "--report", type=Path, metavar="DIR", help="Also write tables and plots here, or resume the run that is here."
)
@click.option("--baseline", metavar="LABEL", help="Sum up how each engine stands against this one.")
@click.option(
    "--measure",
    multiple=True,
    metavar="NAME,...",
    help="For the summary and the plots: any statistic, such as splits.  [default: steps,inferences,cpu_seconds]",
)
@click.option(
    "--jobs", default=1, show_default=True, help="Runs at a time. More than there are cores distort the times."
)
@click.option("--repeat", default=1, show_default=True, help="Run each engine so often, and take the median time.")
@shared.scheduler
@shared.engine_options
def compare(arguments: Sequence[str], engines: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Compare several engines' answers to each input's own question.

    INPUT may also be a range of a family, which ends for an engine once that reaches a limit. With one engine, this
    is a plain benchmark.

    \b
    Example: ncdp compare pigeon:3..6 --engines otten,trvld,plain=tuned:without=cache
    """
    how = {name: given.pop(name) for name in ("jobs", "repeat", "scheduler", "report", "baseline")}
    schedule = comparing.ExperimentSchedule(**how, measures=comparing.list_names(given.pop("measure")))
    if not (schedule.report or schedule.baseline):
        shared.require_absent(["measure"], "it is for --baseline or --report")
    request = choose_engines(engines, Request.of(given))
    inputs = reading.each(arguments, reporting.own_files(schedule.report) if schedule.report else ())
    inputs = [in_language(item, request.syntax) for item in inputs]
    short_names = comparing.name_files(inputs)
    names = [short_names.get(item.name) or text.label(item.name) for item in inputs]
    table, shown = ComparisonTable(names, [engine.label for engine in request.engines]), list[Comparison]()
    run, status = comparing.run_comparisons(inputs, request, schedule, [*arguments, *reading.flags()]), 0
    with Console(len(inputs)) as console, contextlib.closing(run):
        for done, comparison in enumerate(islice(run, len(inputs)), 1):  # closing it writes the report
            console.progress(done, names[done] if done < len(inputs) else "")
            console.warn(warning for result in comparison.results for warning in result.warnings)
            for result in comparison.results:
                console.name_program(result.program, *result.laid_over)
            status = max(status, comparison.exit_status)
            if as_json:
                console.json(comparison.to_json())
            if comparison.reason:
                console.line(f"error: {comparison.reason}", aside=True)
                continue
            if not as_json:
                console.lines([] if shown else [table.header()])
                console.lines(table.lines(comparison, request.options.stats))
            shown.append(_without_details(comparison))
        _print_summary(console, schedule.sum_up(shown, None, request.options), as_json)
    return status


def _without_details(comparison: Comparison) -> Comparison:
    """The comparison without its traces, which would fill the memory in a long run."""
    return replace(comparison, results=tuple(replace(result, trace=()) for result in comparison.results))


def _print_summary(console: Console, experiment: Experiment, as_json: bool) -> None:
    if as_json and experiment.summary:
        console.json({"summary": [standing.to_json() for standing in experiment.summary]})
    elif experiment.comparisons and not as_json:
        programs = describe_programs(name_programs(experiment.comparisons))
        console.lines(filter(None, [programs, sum_up(experiment.comparisons)]))
        console.lines(["", *experiment.summary_lines()] if experiment.summary else [])


@click.command(cls=shared.FormulaCommand)
@click.argument("a")
@click.argument("b")
@click.option("--by-position", is_flag=True, help="Match inputs and outputs by their order, not by their names.")
@shared.logic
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
