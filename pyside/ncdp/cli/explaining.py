"""The commands explain, check and draw."""

import sys
from pathlib import Path
from typing import Any

import click

from ncdp.api import drawing, explaining, proofs
from ncdp.api.request import Request
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.solving.result import provenance
from ncdp.solving.text import verdict_in_words
from ncdp.storage.files import write_file

_BY_EXTENSION = {".tex": "latex", ".v": "coq"}


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--output", type=click.Choice(explaining.OUTPUTS), help="[default: text]")
@click.option("-o", "--out", metavar="FILE", help="Write it here. The extensions .tex and .v give the form.")
@shared.latex
@shared.logic
@shared.engine("auto, or the calculus that is given")
@shared.rules
@shared.limits()
@shared.input_format()
@shared.as_json
def explain(
    argument: str,
    output: str | None,
    out: str | None,
    engine: str | None,
    reading: Reading,
    as_json: bool,
    **given: Any,
) -> int:
    """Why is it valid, or why not?

    A file that asks for satisfiability gets the reasons for that answer.

    \b
    Example: ncdp explain "((p -> q) -> p) -> p"
    """
    output = output or _BY_EXTENSION.get(Path(out or "").suffix.lower(), "latex" if given["latex"] else "text")
    console, found = Console(), explaining.explain(reading.one(argument), engine, output=output, **given)
    console.warn(found.result.warnings)
    if found.text is None:
        lines = [
            f"{verdict_in_words(found.result)}{', but not explained' if found.result.decided else ''}: {found.reason}"
        ]
    elif out:
        write_file(out, found.text, provenance(found.result).files)
        lines = [verdict_in_words(found.result)]
    else:
        lines = [found.text.removesuffix("\n")]
    console.either(as_json, [found], lines)
    if found.notice and not as_json:
        console.lines([found.notice], aside=output != "text" and not out)
    return found.exit_status


@click.command(cls=shared.FormulaCommand)
@click.argument("proof")
@click.argument("argument", metavar="INPUT")
@click.option("--logic", metavar="NAME|FILE", help="Reject a proof that holds only in another logic.")
@shared.optional_limits
@shared.input_format(always_limited=False)
@shared.as_json
def check(proof: str, argument: str, reading: Reading, as_json: bool, **given: Any) -> int:
    """Is this a proof of this input?

    It is one of ncdp's, or for DIMACS a solver's DRAT or LRAT, as text or binary.
    Exits with 1 for a wrong proof, and 2 for a file that is no proof.

    \b
    Example: ncdp prove "p | ~p" --proof p.proof && ncdp check p.proof "p | ~p"
    """
    found = proofs.check(proof, reading.one(argument), **given)
    good = [
        f"good proof: the input is {'valid' if found.verdict == 'valid' else 'unsatisfiable'}",
        f"format: {found.format}" if found.format else f"logic: {found.logic}",
    ]
    Console().either(as_json, [found], good if found else [f"wrong proof: {proof}:{found.line}: {found.reason}"])
    return 0 if found else 1


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--view", type=click.Choice(drawing.VIEWS), help="[default: matrix; in another logic, a countermodel]")
@click.option("-o", "--out", metavar="FILE", help=f"Its extension gives the form: {' '.join(drawing.OUTPUTS)}.")
@click.option(
    "--output",
    type=click.Choice(list(dict.fromkeys(drawing.OUTPUTS.values()))),
    help="[default without -o: text for a matrix, else dot]",
)
@shared.logic
@shared.engine("the view's own, or otten")
@shared.limits()
@shared.input_format()
@shared.settings
def draw(
    argument: str,
    view: str | None,
    out: str | None,
    output: str | None,
    engine: str | None,
    reading: Reading,
    **given: Any,
) -> None:
    """Draw a formula, a search or a model.

    \b
    Example: ncdp draw "(p => q) | (q => p)" --view kripke -o model.svg
    """
    output = output or (drawing.output_for(out) if out else None)
    picture = drawing.picture_of(reading.one(argument), view, engine, Request.of(given))
    output = output or ("text" if picture.view == "matrix" else "dot")
    Console().warn(picture.warnings)
    if out:
        picture.save(out, output)
    else:
        sys.stdout.buffer.write(picture.render(output))
        sys.stdout.buffer.flush()
