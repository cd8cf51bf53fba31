"""The command check."""

from typing import Any

import click

from ncdp.api import proofs
from ncdp.api.inputs import one
from ncdp.api.reading import Reading
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.engines.interface import LOGICS
from ncdp.formats.problem import Use, used_for


@click.command(cls=shared.FormulaCommand)
@click.argument("proof")
@click.argument("argument", metavar="INPUT")
@click.option("--logic", type=click.Choice(LOGICS), help="With intuitionistic, reject a classical proof.")
@shared.optional_limits
@shared.input_format(always_limited=False)
@shared.as_json
def check(proof: str, argument: str, reading: Reading, strict: bool, as_json: bool, **given: Any) -> int:
    """Is this a proof of this input?

    Exits with 1 for a wrong proof, and 2 for a file that is no proof.

    \b
    Example: ncdp prove "p | ~p" --proof p.proof && ncdp check p.proof "p | ~p"
    """
    problem = one(argument, reading)
    found = proofs.check(proof, problem, **given)
    use: Use = "intuitionistic" if found.logic == "intuitionistic" else "sat" if found.verdict == "unsat" else "valid"
    Console().warn(used_for(problem, use, strict).warnings)
    good = [
        f"good proof: the input is {'valid' if found.verdict == 'valid' else 'unsatisfiable'}",
        f"logic: {found.logic}",
    ]
    Console().either(as_json, [found], good if found else [f"wrong proof: {proof}:{found.line}: {found.reason}"])
    return 0 if found else 1
