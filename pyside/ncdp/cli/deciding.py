"""The commands prove, sat and compare."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import Given, expand
from ncdp.differential.comparison import DEFAULT_ENGINES, Comparison, compare_problem, engine_list
from ncdp.engines.deciding import chosen_engine, decide
from ncdp.engines.options import Options
from ncdp.engines.registry import ENGINES
from ncdp.engines.result import Result
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.views import text

_engine = shared.combined(
    click.option("--engine", type=click.Choice(list(ENGINES)), help="[default: otten]"),
    click.option("--proof", metavar="FILE", help="If it is valid, or unsatisfiable, write a proof of that."),
    click.option("-o", "--out", metavar="FILE.html", help="Write the trace as a page that steps through it."),
)


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@_engine
@shared.engine_options
def prove(**arguments: Any) -> int:
    """Is it valid? INPUT is a formula, a file, a folder, or - for standard input.

    \b
    Example: ncdp prove "p, p -> q |- q" --trace
    """
    return _decide_each("valid", **arguments)


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@_engine
@shared.engine_options
def sat(**arguments: Any) -> int:
    """Is it satisfiable? INPUT is a formula, a file, a folder, or - for standard input.

    \b
    Example: ncdp sat "(a | b) & ~a"
    """
    return _decide_each("sat", **arguments)


def _refusal(given: Given, engine: str, error: InputError) -> Result:
    return Result(given.name, engine, "error", reason=str(error), cause="input")


def _other_question(problem: Problem, question: Question) -> list[str]:
    if problem.question == question or problem.format in ("infix", "matrix"):
        return []
    if question == "valid":
        return [f"{problem.name} asks for satisfiability ('ncdp sat'); this says whether it is valid"]
    return [f"{problem.name} has a conjecture ('ncdp prove'); this says whether 'axioms => conjecture' is satisfiable"]


def _decide_each(
    question: Question,
    arguments: Sequence[str],
    engine: str | None,
    out: str | None,
    format: str | None,
    as_json: bool,
    **given: Any,
) -> int:
    options, inputs, status = Options.of(**given | ({"trace": True} if out else {})), expand(arguments), 0
    if out and (len(inputs) > 1 or Path(out).suffix.lower() not in (".html", ".htm")):
        raise InputError("-o takes one input, and a name that ends in .html")
    engine = chosen_engine(engine, options)
    if options.proof and (len(inputs) > 1 or Path(options.proof) == Path(inputs[0].name).absolute()):
        raise InputError("--proof takes one input, and a file other than that; for several, use --certify")
    with Console(len(inputs)) as console:
        for done, item in enumerate(inputs):
            console.progress(done, text.label(item.name))
            try:
                problem = item.load(format)
                console.warn(_other_question(problem, question))
                result = decide(problem, question, engine, options)
            except InputError as error:
                result = _refusal(item, engine, error)
            console.warn(result.warnings)
            is_refused = result.exit_status == 2 and not result.decided
            if is_refused:
                console.line(f"error: {result.reason}", aside=True)
            if as_json:
                console.json(result.to_json())
            elif not is_refused:
                console.lines([] if out else text.trace_lines(result.trace))
                console.lines(text.outcome_lines(result, named=len(inputs) > 1, stats=options.stats))
            if out and result.trace:
                from ncdp.drawing import write_trace

                write_trace(result, out)
            status = max(status, result.exit_status)
    return status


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
    arguments: Sequence[str], engines: str, report: str | None, format: str | None, as_json: bool, **given: Any
) -> int:
    """Run several engines on each input's own question, and compare their answers.

    \b
    Example: ncdp compare "((p -> q) -> p) -> p"
    """
    options, inputs, status = Options.of(**given), expand(arguments), 0
    names = engine_list(engines, options)
    table = text.ComparisonTable([item.name for item in inputs], names)
    totals = text.ComparisonTotals(names)
    with _reporting(report) as record, Console(len(inputs)) as console:
        for done, item in enumerate(inputs):
            console.progress(done, text.label(item.name))
            try:
                comparison = compare_problem(item.load(format), names, options)
            except InputError as error:
                console.line(f"error: {error}", aside=True)
                if as_json:
                    refused = Comparison(item.name, "valid", tuple(_refusal(item, name, error) for name in names))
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
