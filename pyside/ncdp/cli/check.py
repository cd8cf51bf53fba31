"""The command check."""

import click

from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import Reading, one
from ncdp.proofs import checking


@click.command(cls=shared.FormulaCommand)
@click.argument("proof")
@click.argument("argument", metavar="INPUT")
@shared.input_format
@shared.as_json
def check(proof: str, argument: str, reading: Reading, as_json: bool) -> int:
    """Is this a proof of this input?

    Exits with 1 for a wrong proof, and 2 for a file that is no proof.

    \b
    Example: ncdp prove "p | ~p" --proof p.proof && ncdp check p.proof "p | ~p"
    """
    found = checking.check(proof, one(argument, reading))
    good = f"good proof: the input is {'valid' if found.verdict == 'valid' else 'unsatisfiable'}"
    Console().either(as_json, [found], [good if found else f"wrong proof: {proof}:{found.line}: {found.reason}"])
    return 0 if found else 1
