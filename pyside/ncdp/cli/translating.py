"""The commands translate and family."""

import json
from typing import Any

import click

from ncdp.api.inputs import in_language
from ncdp.cli import arguments as shared
from ncdp.cli.arguments import Reading
from ncdp.cli.console import Console
from ncdp.formats.gate import pass_gate
from ncdp.formats.source import Syntax
from ncdp.questions import translating
from ncdp.questions.form_sizes import FormSize, form_sizes
from ncdp.study.papers import tables
from ncdp.study.papers.tables import FAMILIES
from ncdp.views.text import table, trace_lines
from ncdp_translations.graph import approximately


@click.command(cls=shared.FormulaCommand)
@click.argument("argument", metavar="INPUT")
@click.option("--to", type=click.Choice(translating.FORMS))
@click.option("--output", type=click.Choice(translating.OUTPUTS), help="[default: infix]")
@click.option("--negate", is_flag=True, help="Translate the negation, which is unsatisfiable if the input is valid.")
@click.option("--faithful", is_flag=True, help="For tseitin: exactly the lecture's clauses, with the names Q1, Q2...")
@click.option("--rules", metavar="NAME|FILE", help="Instead of --to: the normal form under this rewrite system.")
@click.option("--logic", metavar="NAME|FILE", help="For --to classical: the input's logic.")
@shared.optional_limits
@shared.input_format(always_limited=False)
@shared.as_json
@shared.trace
def translate(
    argument: str,
    to: str | None,
    output: str | None,
    negate: bool,
    faithful: bool,
    rules: str | None,
    logic: str | None,
    reading: Reading,
    strict: bool,
    as_json: bool,
    trace: bool,
    **limits: Any,
) -> None:
    """Print the input in a normal form or another format. With neither, compare the sizes of all forms.

    \b
    Example: ncdp translate "(p | q) <-> r" --to tseitin --output dimacs
    """
    if not (to or rules):
        shared.require_absent(["trace"], "it shows the steps to a form; give --to or --rules")
    if to != "tseitin":
        shared.require_absent(["faithful"], "it is for --to tseitin")
    syntax = Syntax(language=translating.choose_source_logic(to, logic).language)
    console, problem = Console(), in_language(reading.one(argument), syntax).load(reading.limits)
    problem = pass_gate(problem, "meaning", strict, by_output=True)
    console.warn(problem.warnings)
    if not (to or output or rules):
        sizes = form_sizes(problem, negate=negate)
        console.lines(
            [json.dumps({"input": problem.name, **vars(size)}) for size in sizes] if as_json else [_table(sizes)]
        )
        return
    translation = translating.translate(
        problem, to, negate=negate, trace=trace, faithful=faithful, rules=rules, logic=logic, **limits
    )
    text = translation.text(output or "infix")
    if as_json:
        steps = {"trace": [step.to_json() for step in translation.trace]} if trace else {}
        console.json({"input": problem.name, "form": to, "text": text, "helpers": translation.helpers, **steps})
    else:
        console.lines(trace_lines(() if output == "latex" else translation.trace), aside=output not in (None, "infix"))
        console.line(text)


def _count(number: int | None, is_exact: bool) -> str:
    if number is None:
        return "-"
    text = approximately(number)
    return text if is_exact or not text[0].isdigit() else f"<= {text}"


def _table(sizes: list[FormSize]) -> str:
    rows = [("form", "atoms", "clauses", "size", "preserves", "")]
    for size in sizes:
        clauses, literals = (_count(number, size.exact) for number in (size.clauses, size.size))
        rows.append((size.form, f"{size.atoms:,}", clauses, literals, size.preserves, "" if size.fits else "too large"))
    return table(rows)


_OF_THE_TABLE = "\nipell, dan: the problems of Otten's third table, not all of them valid"
_OF_RANDOM = "\nrandom    formulas over N atoms, as in 20a or 20b, about half of them valid; random7 has the seed 7"


@click.command(
    epilog="\b\n"
    + "\n".join(f"{name:9} {entry.summary}" for name, entry in FAMILIES.items())
    + _OF_RANDOM
    + _OF_THE_TABLE
)
@click.argument("name")
@click.argument("n")
@shared.as_json
def family(name: str, n: str, as_json: bool) -> None:
    """Print the N-th formula of a family.

    \b
    Example: ncdp family pigeon 4 | ncdp compare -
    """
    formula = str(tables.family(name, n))
    if as_json:
        Console().json({"family": name, "n": int(n) if n.isdigit() else n, "formula": formula})
    else:
        Console().line(formula)
