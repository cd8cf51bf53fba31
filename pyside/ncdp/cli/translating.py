"""The commands translate and family."""

import json

import click

from ncdp import translating
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.cli.inputs import Reading, one
from ncdp.papers import families
from ncdp.views.text import table, trace_lines
from ncdp_translations.graph import approximately


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--to", type=click.Choice(translating.FORMS))
@click.option("--output", type=click.Choice(translating.OUTPUTS), help="[default: infix]")
@click.option("--negate", is_flag=True, help="Translate the negation, which is unsatisfiable if the input is valid.")
@shared.input_format
@shared.as_json
@shared.trace
def translate(
    argument: str, to: str | None, output: str | None, negate: bool, reading: Reading, as_json: bool, trace: bool
) -> None:
    """Print the input in a normal form or another format. With neither, compare the sizes of all forms.

    \b
    Example: ncdp translate "(p | q) <-> r" --to tseitin --output dimacs
    """
    console, problem = Console(), one(argument, reading)
    console.warn(problem.warnings)
    if not (to or output):
        sizes = translating.form_sizes(problem, negate=negate)
        console.lines(
            [json.dumps({"input": problem.name, **vars(size)}) for size in sizes] if as_json else [_table(sizes)]
        )
        return
    if (problem.format, problem.question) == ("tptp", "valid") and output in ("dimacs", "smtlib") and not negate:
        console.warn([f"{problem.name} has a conjecture: add --negate, so that 'unsat' means that it follows"])
    translation = translating.translate(problem, to, negate=negate, trace=trace)
    text = translation.text(output or "infix")
    if as_json:
        steps = {"trace": [vars(step) for step in translation.trace]} if trace else {}
        console.json({"input": problem.name, "form": to, "text": text, "helpers": translation.helpers, **steps})
    else:
        console.lines(trace_lines(translation.trace), aside=output not in (None, "infix"))
        console.line(text)


def _table(sizes: list[translating.FormSize]) -> str:
    rows = [("form", "atoms", "clauses", "size", "preserves", "")]
    for size in sizes:
        bound = "" if size.exact else "<= "
        counts = ("-" if n is None else bound * (n < 10**15) + approximately(n) for n in (size.clauses, size.size))
        rows.append(
            (size.form, f"{size.atoms:,}", next(counts), next(counts), size.preserves, "too large" * (not size.fits))
        )
    return table(rows)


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
