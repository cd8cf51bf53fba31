"""The command draw."""

import sys
from typing import Any

import click

from ncdp.api import drawing
from ncdp.api.request import Request
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--view", type=click.Choice(drawing.VIEWS), default="matrix", show_default=True)
@click.option("-o", "--out", metavar="FILE", help=f"Its extension gives the form: {' '.join(drawing.OUTPUTS)}.")
@click.option(
    "--output",
    type=click.Choice(list(dict.fromkeys(drawing.OUTPUTS.values()))),
    help="[default without -o: text for a matrix, else dot]",
)
@shared.engine("the view's own, or otten")
@shared.limits()
@shared.input_format()
@shared.settings
def draw(
    argument: str, view: str, out: str | None, output: str | None, engine: str | None, reading: Reading, **given: Any
) -> None:
    """Draw a formula, a search or a model.

    \b
    Example: ncdp draw "(p => q) | (q => p)" --view kripke -o model.svg
    """
    output = output or (drawing.output_for(out) if out else "text" if view == "matrix" else "dot")
    picture = drawing.picture_of(reading.one(argument), view, engine, Request.of(given))
    Console().warn(picture.warnings)
    if out:
        picture.save(out, output)
    else:
        sys.stdout.buffer.write(picture.render(output))
        sys.stdout.buffer.flush()
