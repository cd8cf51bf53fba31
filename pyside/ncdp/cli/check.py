"""The command check."""

from typing import Any

import click

from ncdp.api import proofs
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.options import LOGICS


@click.command(cls=shared.FormulaCommand)
@click.argument("proof")
@click.argument("argument", metavar="INPUT")
@click.option("--logic", type=click.Choice(LOGICS), help="With intuitionistic, reject a classical proof.")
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
