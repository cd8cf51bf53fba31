"""The commands prove and sat."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click

from ncdp.api.deciding import answer_each, write_trace
from ncdp.api.inputs import Given
from ncdp.basics.errors import InputError
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.formats.problem import Question
from ncdp.logics import find_logic
from ncdp.solving import conventions
from ncdp.solving.result import Result
from ncdp.solving.text import outcome_lines
from ncdp.storage.files import require_apart, require_distinct
from ncdp.views import text


def _options(*outputs: str) -> shared.Decorator:
    return shared.combine(
        shared.inputs,
        shared.engine("otten, or the one whose option is given"),
        click.option("--proof", metavar="FILE", help="If it is valid, or unsatisfiable, write a proof of that."),
        click.option("--drup", metavar="FILE", help="Write a proof for other checkers, and its clauses to FILE.cnf."),
        click.option("-o", "--out", metavar="FILE.html", help="Write the trace as a page that steps through it."),
        click.option("--output", type=click.Choice(outputs), help="Answer by the conventions of this format's tools."),
        shared.engine_options,
    )


@click.command(cls=shared.FormulaCommand)
@_options("szs")
def prove(**arguments: Any) -> int:
    """Is it valid?

    INPUT is a formula, a file, a folder, a range such as pigeon:4..6, or - for standard input.

    \b
    Example: ncdp prove "p, p -> q |- q" --trace
    """
    return _decide_each("valid", **arguments)


@click.command(cls=shared.FormulaCommand)
@_options("szs", "dimacs")
def sat(**arguments: Any) -> int:
    """Is it satisfiable?

    INPUT is a formula, a file, a folder, a range such as pigeon:4..6, or - for standard input.

    \b
    Example: ncdp sat "(a | b) & ~a"
    """
    return _decide_each("sat", **arguments)


def _require_consistent(inputs: list[Given], given: dict[str, Any], out: str | None, output: str | None) -> None:
    files = {"--proof": given["proof"], "--drup": given["drup"], "-o": out}
    for flag, value in (files | {"--output dimacs": output == "dimacs"}).items():
        if value and len(inputs) > 1:
            raise InputError(f"{flag} takes one input, not {len(inputs)}")
    if out and Path(out).suffix.lower() not in (".html", ".htm"):
        raise InputError("-o takes a name that ends in .html")
    require_distinct(filter(None, files.values()))
    require_apart(filter(None, files.values()), inputs[0].files)


def _lines(result: Result, item: Given, output: str | None, traced: bool, named: bool, stats: bool) -> Iterable[str]:
    trace = list(text.trace_lines(result.trace if traced else ()))
    if not output:
        return [*trace, *outcome_lines(result, named=named, stats=stats)] if not _is_refused(result) else []
    asides = [*trace, *text.blame_lines(result.blame), *([text.statistics(result.stats)] if stats else [])]
    if output == "szs":
        return conventions.szs_lines(result, item.kind == "file", asides)
    return [] if _is_refused(result) else conventions.competition_lines(result, asides)


def _is_refused(result: Result) -> bool:
    return result.exit_status == 2 and not result.decided


def _decide_each(
    question: Question,
    arguments: Sequence[str],
    engine: str | None,
    out: str | None,
    output: str | None,
    reading: Reading,
    as_json: bool,
    **given: Any,
) -> int:
    inputs, status = reading.each(arguments), 0
    _require_consistent(inputs, given, out, output)
    if output == "dimacs":
        find_logic(given["logic"]).logic_of_satisfiability.require_boolean("--output dimacs")
    if output and as_json:
        raise InputError("give either --json or --output")
    results = answer_each(inputs, question, engine, output == "szs", **given | ({"trace": True} if out else {}))
    with Console(len(inputs)) as console:
        for done, item in enumerate(inputs):
            console.progress(done, text.label(item.name))
            result = next(results)
            console.warn(result.warnings)
            console.name_program(result.program, *result.laid_over)
            if _is_refused(result):
                console.line(f"error: {result.reason}", aside=True)
            console.either(as_json, [result], _lines(result, item, output, not out, len(inputs) > 1, given["stats"]))
            if out and result.trace:
                write_trace(result, out)
            status = max(status, conventions.competition_status(result) if output == "dimacs" else result.exit_status)
    return status
