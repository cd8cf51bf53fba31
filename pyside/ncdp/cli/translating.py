"""The commands translate and family."""

import click

from ncdp import translating
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import one
from ncdp.papers import families


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--to", type=click.Choice(translating.FORMS), required=True)
@shared.input_format
@shared.as_json
def translate(argument: str, to: str, format: str | None, as_json: bool) -> None:
    """Print the input in a normal form.

    \b
    Example: ncdp translate "p & (p -> q) -> q" --to matrix
    """
    translation = translating.translate(one(argument, format), to)
    if as_json:
        Console().json({"input": translation.input, "form": to, "text": translation.text()})
    else:
        Console().line(translation.text())


@click.command(epilog="\b\n" + "\n".join(f"{name:9} {entry.summary}" for name, entry in families.FAMILIES.items()))
@click.argument("name", type=click.Choice(list(families.FAMILIES)), metavar="NAME")
@click.argument("n", type=int)
@shared.as_json
def family(name: str, n: int, as_json: bool) -> None:
    """Print the N-th formula of a family of valid formulas.

    \b
    Example: ncdp family pigeon 4 | ncdp compare -
    """
    formula = str(families.family(name, n))
    if as_json:
        Console().json({"family": name, "n": n, "formula": formula})
    else:
        Console().line(formula)
