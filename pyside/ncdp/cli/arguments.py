"""The arguments and options that commands share."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

import click

from ncdp.cli.inputs import Reading
from ncdp.engines.options import DEFAULT_MEMORY, DEFAULT_TIMEOUT, LOGICS, TECHNIQUES
from ncdp.formats.reading import FORMATS

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_LIKE_AN_OPTION = re.compile(r"--[a-z][a-z-]{2,}(=.*)?", re.DOTALL)


class FormulaCommand(click.Command):
    """A command whose arguments may be formulas that start with `-`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [param for param in self.get_params(ctx) if isinstance(param, click.Option)]
        takes_value = {name: not option.is_flag for option in options for name in option.opts}
        named: list[str] = []
        positional: list[str] = []
        rest = iter(args)
        for arg in rest:
            if arg == "--":
                positional += rest
            elif arg in takes_value or _LIKE_AN_OPTION.fullmatch(arg):
                named.append(arg)
                if takes_value.get(arg):
                    value = next(rest, None)
                    if value is None:
                        raise click.BadOptionUsage(arg, f"Option '{arg}' requires an argument.", ctx)
                    named.append(value)
            else:
                positional.append(arg)
        return super().parse_args(ctx, [*named, "--", *positional])


def _megabytes(ctx: click.Context, param: click.Parameter, text: str | None) -> float | None:
    if text is None:
        return None
    match = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) *(?:([kmgt])i?b?)?", text.strip().lower())
    if not match:
        raise click.BadParameter(f"'{text}' is not a size such as 500M or 2G")
    return float(match[1]) * 1024.0 ** ("kmgt".index(match[2] or "m") - 1)


def combined(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def limits(timeout: float = DEFAULT_TIMEOUT, *, resumed: bool = False) -> Decorator:
    """A command that can be `resumed` gets None for a limit that is not given."""
    return combined(
        click.option(
            "--timeout",
            type=float,
            default=None if resumed else timeout,
            metavar="SECONDS",
            help=f"Time limit for each engine and input.  [default: {timeout:g}]",
        ),
        click.option(
            "--memory",
            callback=_megabytes,
            metavar="SIZE",
            help=f"Memory limit for each engine; a plain number is megabytes.  [default: {DEFAULT_MEMORY}M]",
        ),
    )


def input_format(command: Callable[..., Any]) -> Callable[..., Any]:
    """Two options, which the command gets as one argument `reading`."""

    @click.option("--format", type=click.Choice(list(FORMATS)), help="[default: from the content]")
    @click.option("--lenient", is_flag=True, help="Read DIMACS that has fewer clauses than it declares.")
    @wraps(command)
    def with_reading(format: str | None, lenient: bool, **arguments: Any) -> Any:
        return command(reading=Reading(format, lenient), **arguments)

    return with_reading


inputs = click.argument("arguments", metavar="INPUT...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
trace = click.option("--trace", is_flag=True, help="Show each step under its paper's rule name.")
order = click.option("--order", metavar="P,Q,...", help="obdd: the first atoms of the variable order.")
rules = click.option("--rules", metavar="NAME|FILE", help="trvld: a bundled set of rules, or your own file.")
external = click.option(
    "--external", multiple=True, metavar="COMMAND", help="Also run this prover on {dimacs}, {tptp} or {smtlib}."
)
faithful = click.option("--faithful", is_flag=True, help="trvld, valuation: take exactly the paper's steps.")
listing = click.option("--listing", metavar="FILE", help="otten: run this file's dp/1, unedited. Also NCDP_LISTING.")
programs = combined(
    listing,
    rules,
    click.option("--check-steps", is_flag=True, help="otten, trvld: check each step, and show the first unsound one."),
    click.option("--certify", is_flag=True, help="Write a proof of each 'valid', and check it."),
    click.option("--without", metavar="A,B,...", help=f"tuned: switch off some of {', '.join(TECHNIQUES)}."),
    faithful,
)
engine_options = combined(
    limits(),
    input_format,
    as_json,
    trace,
    click.option("--stats", is_flag=True, help="Show statistics, and take the counts that cost time."),
    programs,
    click.option("--interpreted", is_flag=True, help="trvld: run the rules in kanren's interpreter."),
    order,
    click.option("--logic", type=click.Choice(LOGICS), help="[default: classical]"),
)
