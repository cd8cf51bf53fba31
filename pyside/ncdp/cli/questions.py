"""The commands models, count, table, simplify and core."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import click

from ncdp.api import questions
from ncdp.api.inputs import Given
from ncdp.basics.errors import LIMITS, InputError, NoAnswerError
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.questions.truth_tables import OUTPUTS
from ncdp.solving.result import make_unread_result
from ncdp.solving.text import CERTIFIED, outcome_lines
from ncdp.views import text
from ncdp_translations.notation import infix

_Answer = tuple[dict[str, Any], list[str], int]
"""Its JSON, its lines, and its exit status."""
_SHOWN_CHARACTERS = 200
_common = shared.combine(shared.limits(), shared.input_format(), shared.as_json)
_single = click.argument("argument", metavar="INPUT")
_over = click.option("--over", metavar="A,B,...", help="Only these atoms' values; the others may have any.")


def _answer_each(arguments: Sequence[str], reading: Reading, as_json: bool, answer: Callable[[Given], _Answer]) -> int:
    """Answer each input. As with `prove`, a bad input or a limit does not stop the others."""
    console, inputs, highest = Console(), reading.each(arguments), 0
    for item in inputs:
        try:
            entries, lines, status = answer(item)
        except (InputError, NoAnswerError) as error:
            result = make_unread_result(item.name, "", error)
            entries = {"input": item.name, "verdict": result.verdict, "reason": result.reason, "cause": result.cause}
            lines, status = [f"{result.verdict}: {error}"], result.exit_status
            if isinstance(error, InputError):
                console.line(lines.pop(), aside=True)
        if len(inputs) > 1 and lines:
            lines = [f"{text.label(item.name)}: {lines[0]}", *(f"  {line}" for line in lines[1:])]
        console.lines([json.dumps(entries)] if as_json else lines)
        highest = max(highest, status)
    return highest


def _stream_lines(lines: Iterable[str], as_json: bool) -> tuple[int, bool]:
    """How many lines were printed, and whether those are all."""
    console, printed = Console(), 0
    try:
        for line in lines:
            console.line(line)
            printed += 1
    except NoAnswerError as error:
        if error.cause not in LIMITS:
            raise
        console.lines([json.dumps({"partial": True, "reason": str(error), "cause": error.cause})] if as_json else [])
        console.line(f"partial: {error}, so this is not all", aside=True)
        return printed, False
    return printed, True


@click.command(cls=shared.FormulaCommand)
@_single
@_over
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Stop after so many.")
@_common
def models(argument: str, over: str | None, limit: int | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """List every model.

    \b
    Example: ncdp models "(a | b) & ~(a & c)" --over a,b
    """
    found = questions.models(reading.one(argument), over=over, limit=limit, **given)
    printed, is_all = _stream_lines(
        (json.dumps({"model": m}) if as_json else text.assignment(m) for m in found), as_json
    )
    if is_all and printed in (0, limit):
        remark = f"partial: stopped at --limit {limit}, and there may be more" if printed else "there is no model"
        Console().line(remark, aside=True)
    return 3 if not is_all else 0 if printed else 1


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@_over
@_common
def count(arguments: Sequence[str], over: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """How many models are there?

    \b
    Example: ncdp count "a | b | c"
    """

    def answer(item: Given) -> _Answer:
        found = questions.count(item, over=over, **given)
        sys.set_int_max_str_digits(0)  # a count has a digit for every few atoms
        return {"input": item.name, "count": found}, [str(found)], 0

    return _answer_each(arguments, reading, as_json, answer)


@click.command(cls=shared.FormulaCommand)
@_single
@click.option("--subformulas", is_flag=True, help="Add a column for each subformula.")
@click.option("--output", type=click.Choice(OUTPUTS), help="[default: text]")
@shared.logic
@_common
def table(argument: str, subformulas: bool, output: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Print the truth table.

    \b
    Example: ncdp table "p -> q | r" --subformulas
    """
    if output and as_json:
        raise InputError("give either --json or --output")
    found = questions.table(reading.one(argument), subformulas=subformulas, **given)
    return (
        0
        if _stream_lines(_json_rows(found) if as_json else questions.lines_of(found, output or "text"), as_json)[1]
        else 3
    )


def _json_rows(found: questions.TruthTable) -> Iterator[str]:
    last = len(found.outputs) or 1
    inner = [infix(column) for column in found.columns[len(found.atoms) : -last]]
    for row in found:
        values = (
            {"outputs": dict(zip(found.outputs, row[-last:], strict=True))} if found.outputs else {"value": row[-1]}
        )
        entries = {"assignment": dict(zip(found.atoms, row, strict=False)), **values}
        parts = dict(zip(inner, row[len(found.atoms) :], strict=False))
        yield json.dumps(entries | ({"subformulas": parts} if parts else {}))


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@click.option("--to", type=click.Choice(questions.NORMAL_FORMS), help="A minimal formula of this normal form.")
@_common
def simplify(arguments: Sequence[str], to: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Find a short equivalent.

    \b
    Example: ncdp simplify "(p & q) | (p & ~q)"
    """

    def answer(item: Given) -> _Answer:
        found = questions.simplify(item, to, **given)
        claim = "each is equivalent to that output" if found.outputs else "equivalent to the input"
        remark = "minimal" if found.minimal else f"partial: {found.reason}" if found.reason else "may not be minimal"
        return found.to_json(), [*str(found).split("\n"), f"% {claim}; {remark}"], 3 if found.reason else 0

    return _answer_each(arguments, reading, as_json, answer)


@click.command(cls=shared.FormulaCommand)
@shared.inputs
@shared.engine("auto")
@click.option("--certify", is_flag=True, help="Write a proof that the core suffices, and check it.")
@_common
def core(arguments: Sequence[str], engine: str | None, reading: Reading, as_json: bool, **given: Any) -> int:
    """Which premises or clauses suffice?

    \b
    Example: ncdp core "p, p -> q, r |- q"
    """

    def answer(item: Given) -> _Answer:
        found = questions.core(item, engine, **given)
        Console().warn(found.result.warnings)
        first, *rest = outcome_lines(found.result, named=False, stats=False)
        if found.core is None:
            lines = [f"{first}, so there is no core" if found.result.decided else first, *rest]
        else:
            kind = "a minimal core" if found.minimal else f"a core that may not be minimal, since {found.reason}"
            members = zip(found.core, found.formulas, strict=True)
            lines = [f"{first}, by {kind}:" if found.core else f"{first}, with no premise"]
            lines += [f"  {label}: {infix(formula, _SHOWN_CHARACTERS)}" for label, formula in members]
            lines += [CERTIFIED] if found.result.certified else []
        return found.to_json(), lines, found.exit_status

    return _answer_each(arguments, reading, as_json, answer)
