"""The command draw."""

import sys
from typing import Any

import click

from ncdp import drawing
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import Reading, one


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--view", type=click.Choice(drawing.VIEWS), default="matrix", show_default=True)
@click.option("-o", "--out", metavar="FILE", help=f"Its extension gives the form: {' '.join(drawing.OUTPUTS)}.")
@click.option(
    "--output",
    type=click.Choice(list(dict.fromkeys(drawing.OUTPUTS.values()))),
    help="[default without -o: text for a matrix, else dot]",
)
@click.option(
    "--engine",
    type=click.Choice(("otten", "tuned", "dp-normal", "dp-defini", "dpll")),
    default="otten",
    help="Whose search to draw.  [default: otten]",
)
@shared.limits()
@shared.input_format
@shared.listing
@shared.rules
@shared.faithful
@shared.order
def draw(argument: str, view: str, out: str | None, output: str | None, reading: Reading, **given: Any) -> None:
    """Draw a formula, a search or a model.

    \b
    Example: ncdp draw "(p => q) | (q => p)" --view kripke -o model.svg
    """
    output = output or (drawing.output_for(out) if out else "text" if view == "matrix" else "dot")
    problem = one(argument, reading)
    Console().warn(problem.warnings)
    picture = drawing.draw(problem, view, **given)
    if out:
        picture.save(out, output)
    else:
        sys.stdout.buffer.write(picture.render(output))
        sys.stdout.buffer.flush()
