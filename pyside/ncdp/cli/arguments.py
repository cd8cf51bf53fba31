"""The arguments and options that commands share, and the layout of their help."""

import re
from collections.abc import Callable, Iterable
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click
from click.core import ParameterSource

from ncdp.api.engine_choice import DEFAULT_ENGINES
from ncdp.api.inputs import Given, expand
from ncdp.api.reading import given_limits
from ncdp.basics.errors import InputError, refuse_option
from ncdp.basics.limits import Limits
from ncdp.calculi.trees import PACKAGES
from ncdp.catalog.registry import SHARED_SETTINGS, readers_of
from ncdp.formats.choosing import FORMATS
from ncdp.formats.source import NOTATIONS, Syntax
from ncdp.logics import DEFAULT_LOGIC, LOGIC_NAMES
from ncdp.tasks.options import DEFAULT_MEMORY, DEFAULT_TIMEOUT

_USUAL = "Options"
_OPTIONS_BY_TOPIC = {
    "Reading the input": ("format", "notation", "lines", "lenient", "strict"),
    "Evidence": ("proof", "drup", "certify", "check_steps", "stats"),
    "Choosing the cases": ("profile", "atoms", "size", "connectives", "sizes", "skip"),
    "Running in parallel": ("jobs", "scheduler"),
}
_LONGEST_PLAIN_LIST = 12
"""A command with no more options lists them under one heading."""
_FIRST_COLUMN = 26
Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
_ENGINE = "[LABEL=]NAME[:SETTING=VALUE]..., or FILE.py::FUNCTION"
_LIKE_AN_OPTION = re.compile(r"--[a-z][a-z-]{2,}(=.*)?", re.DOTALL)


def write_options(command: click.Command, context: click.Context, formatter: click.HelpFormatter) -> None:
    """The usual options come first, then those of each topic, and last each engine's own."""
    options = (param for param in command.get_params(context) if isinstance(param, click.Option))
    rows = {option.name or "": row for option in options if (row := option.get_help_record(context))}
    sections: dict[str, list[tuple[str, str]]] = {heading: [] for heading in (_USUAL, *_OPTIONS_BY_TOPIC)}
    for name, row in rows.items():
        heading = _heading_of(name) if len(rows) > _LONGEST_PLAIN_LIST else _USUAL
        sections.setdefault(heading, []).append(row)
    for heading, listed in sections.items():
        if listed:
            with formatter.section(heading):
                formatter.write_dl(listed, col_max=_FIRST_COLUMN)


def _heading_of(option: str) -> str:
    if option in SHARED_SETTINGS:
        return f"For the engine {' or '.join(readers_of(option))}"
    return next((topic for topic, names in _OPTIONS_BY_TOPIC.items() if option in names), _USUAL)


class Command(click.Command):
    """A command that refuses a second value for an option that takes one."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_options(self, ctx, formatter)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words = [arg.partition("=")[0] for arg in (args[: args.index("--")] if "--" in args else args)]
        if "--logic" in words and not any(option.name == "logic" for option in self.get_params(ctx)):
            is_of_rules = ctx.parent is not None and ctx.parent.info_name == "rules"
            reason = (
                "a calculus names its logic in its first line" if is_of_rules else f"it is for {DEFAULT_LOGIC} logic"
            )
            raise InputError(f"{ctx.info_name} takes no --logic, since {reason}")
        for option in self.get_params(ctx):
            takes_one = isinstance(option, click.Option) and not (option.is_flag or option.multiple)
            if takes_one and sum(map(words.count, option.opts)) > 1:
                raise InputError(f"{option.opts[-1]} takes one value here, and is given several")
        return super().parse_args(ctx, args)


class FormulaCommand(Command):
    """A command whose arguments may be formulas that start with `-`. But `-h` is one only after `--`."""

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


def combine(*decorators: Decorator) -> Decorator:
    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def limits(timeout: float = DEFAULT_TIMEOUT, *, resumed: bool = False) -> Decorator:
    """The options `--timeout` and `--memory`. A command that can be `resumed` gets None for one that is not given."""
    return combine(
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


optional_limits = combine(
    click.option("--timeout", type=float, metavar="SECONDS", help="Time limit for reading a file.  [default: none]"),
    click.option("--memory", callback=_megabytes, metavar="SIZE", help="Memory limit for that.  [default: none]"),
)


class Reading(NamedTuple):
    """How a command's inputs are to be read."""

    syntax: Syntax
    by_lines: bool = False
    timeout: float | None = None
    memory: float | None = None

    @property
    def limits(self) -> Limits:
        """The limits on reading, for a command that reads its inputs itself."""
        return given_limits(self.timeout, self.memory)

    def each(self, arguments: Iterable[str], leave_out: Iterable[Path] = ()) -> list[Given]:
        return expand(arguments, self.syntax, self.by_lines, leave_out)

    def one(self, argument: str) -> Given:
        first, *others = self.each([argument])
        if others:
            raise InputError(f"{argument}: this command takes one problem, and this holds {1 + len(others)}")
        return first

    def flags(self) -> list[str]:
        """The words that ask for it, limits aside."""
        return [*self.syntax.flags(), "--lines"] if self.by_lines else self.syntax.flags()


def input_format(*, always_limited: bool = True) -> Decorator:
    """The options about reading. The command gets `strict`, and all others with the limits as one argument `reading`.

    A command's own default for the time limit is for its many small cases, and so does not apply to reading.
    """

    def decorate(command: Callable[..., Any]) -> Callable[..., Any]:
        @click.option(
            "--format",
            type=click.Choice(list(FORMATS)),
            metavar="NAME",
            help=f"One of {', '.join(FORMATS)}.  [default: from the content]",
        )
        @click.option("--notation", type=click.Choice(NOTATIONS), help="Read A'B + C; or ^ as and; or as Python does.")
        @click.option("--lines", is_flag=True, help="Take one formula a line.")
        @click.option("--lenient", is_flag=True, help="Where there are two readings, take ncdp's; read cut files.")
        @click.option("--strict", is_flag=True, help="Refuse a file that departs from its format's rules.")
        @wraps(command)
        def with_reading(format: str | None, notation: str | None, lines: bool, lenient: bool, **arguments: Any) -> Any:
            timeout, memory = arguments["timeout"], arguments["memory"]
            if always_limited:
                is_given = click.get_current_context().get_parameter_source("timeout") == ParameterSource.COMMANDLINE
                timeout, memory = timeout if is_given else DEFAULT_TIMEOUT, DEFAULT_MEMORY if memory is None else memory
            return command(reading=Reading(Syntax(format, notation, lenient), lines, timeout, memory), **arguments)

        return with_reading

    return decorate


def _join_parts(ctx: click.Context, param: click.Parameter, texts: tuple[str, ...]) -> str | None:
    """The value of an option that takes a list, which may be given in several parts."""
    return ",".join(texts) if texts else None


def setting(name: str, *, several: bool = True) -> Decorator:
    """The option of a procedure's setting, as that declares it."""
    declared = SHARED_SETTINGS[name]
    also = f" Also {declared.environment}." if declared.environment else ""
    help = f"{declared.help[0].upper()}{declared.help[1:]}{also}"
    if declared.kind == "switch":
        return click.option(declared.flag, is_flag=True, help=help)
    metavar = declared.metavar or f"[{'|'.join(declared.choices)}]"
    callback = _join_parts if declared.kind in ("names", "engines") else None
    return click.option(declared.flag, metavar=metavar, multiple=several, callback=callback, help=help)


def require_absent(names: Iterable[str], reason: str) -> None:
    """Refuse these options, for which this call of the command has no use."""
    context = click.get_current_context()
    for name in names:
        if context.get_parameter_source(name) == ParameterSource.COMMANDLINE:
            refuse_option(name, reason)


def engines() -> Decorator:
    return click.option(
        "--engines",
        multiple=True,
        callback=_join_parts,
        metavar="A,B,...",
        help=f"Each is {_ENGINE}.  [default: {','.join(DEFAULT_ENGINES)}]",
    )


def engine(default: str) -> Decorator:
    return click.option(
        "--engine", metavar="ENGINE", help=f"{_ENGINE}; 'ncdp engines' lists them.  [default: {default}]"
    )


inputs = click.argument("arguments", metavar="INPUT...", nargs=-1, required=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
trace = click.option("--trace", is_flag=True, help="Show each step under its paper's rule name.")
rules = setting("rules", several=False)
latex = click.option(
    "--latex", type=click.Choice(PACKAGES), help="Draw sequent rules and derivations with this package."
)
logic = click.option(
    "--logic", metavar="NAME|FILE", help=f"One of {', '.join(LOGIC_NAMES)}, or your own.  [default: {DEFAULT_LOGIC}]"
)
same_search = click.option("--same-search", is_flag=True, help="Also ask that two engines take the same steps.")
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
external = click.option(
    "--external",
    multiple=True,
    metavar="COMMAND",
    help="Also run this prover on {dimacs}, {tptp}, {smtlib}, {icnf} or {formula}. It may write a {model} or a "
    "{proof}, and take a {seed} and {choose:a|b}.",
)
settings = combine(*map(setting, SHARED_SETTINGS))
programs = combine(
    click.option(
        "--check-steps",
        is_flag=True,
        help="Check each step of otten, trvld or a calculus, and show the first unsound one.",
    ),
    click.option("--certify", is_flag=True, help="Write a proof of each 'valid', and check it."),
    settings,
)
engine_options = combine(
    limits(),
    input_format(),
    as_json,
    trace,
    click.option("--stats", is_flag=True, help="Show statistics, and take the counts that need a second run."),
    logic,
    programs,
)
