"""The `ncdp` command: thin commands over the Python API."""

import codecs
import contextlib
import io
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from ncdp import __version__
from ncdp.basics.errors import FAILED_EVIDENCE, InputError, NoAnswerError
from ncdp.cli import console
from ncdp_translations.graph import TooLargeError, pause_collector
from ncdp_translations.names import harmless

_COMMANDS_BY_USE = {
    "Ask about a formula": {
        **dict.fromkeys(("prove", "sat"), "deciding"),
        "equiv": "comparing",
        "explain": "explaining",
        **dict.fromkeys(("models", "count", "table", "simplify", "core"), "questions"),
        "translate": "translating",
        "draw": "explaining",
        "check": "explaining",
    },
    "Reproduce Otten's prover": {"reproduce": "reproducing", "listing": "reproducing", "family": "translating"},
    "Experiment with rules and variants": {"rules": "rules", "compare": "comparing", "engines": "engines"},
    "Test a prover": {"fuzz": "testing", "shrink": "testing"},
}
"""Each command, with the module that has it."""
_COMMANDS = {name: module for commands in _COMMANDS_BY_USE.values() for name, module in commands.items()}
_WITHOUT_VERDICT = ("models", "table", "translate", "draw", "family", "engines", "listing")


class _Commands(click.Group):
    """The group of all commands. It imports a command's module only when that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        with pause_collector():  # importing makes many objects that stay, and no garbage
            command: click.Command = getattr(import_module(f"ncdp.cli.{_COMMANDS[cmd_name]}"), cmd_name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for use, names in _COMMANDS_BY_USE.items():
            commands = filter(None, (self.get_command(ctx, name) for name in names))
            rows = [(f"{each.name:{width}}", each.get_short_help_str(formatter.width)) for each in commands]
            with formatter.section(use):
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # click would exit with 1, which here means "no"
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0 if ctx.invoked_subcommand in _WITHOUT_VERDICT else 128 + signal.SIGPIPE


@click.group(cls=_Commands, context_settings={"max_content_width": 100, "help_option_names": ["--help", "-h"]})
@click.version_option(__version__, prog_name="ncdp")
def commands() -> None:
    """Decide propositional formulas without clause form, and test provers against each other.

    \b
    Example: ncdp compare "((p -> q) -> p) -> p"

    Exit status: 0 yes, 1 no, 2 bad input, 3 undecided, 4 a disagreement or failed evidence.
    """


def _fail(message: str, status: int) -> NoReturn:
    with contextlib.suppress(OSError):
        click.echo(harmless(message, keep="\n\t"), err=True)
    sys.exit(status)


def run(words: list[str]) -> NoReturn:
    """One command. Whatever goes wrong ends in a message and an exit status."""
    sys.stdout, sys.stderr = (stream or io.TextIOWrapper(io.BytesIO()) for stream in (sys.stdout, sys.stderr))  # closed
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # An ASCII locale gets UTF-8, since an escaped name would read back as another atom.
            encoding = "utf-8" if codecs.lookup(stream.encoding).name == "ascii" else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    console.show_input_warnings()
    try:
        sys.exit(commands.main(words, prog_name="ncdp", standalone_mode=False) or 0)
    except click.ClickException as error:
        usage = io.StringIO()
        error.show(usage)
        _fail(usage.getvalue().rstrip("\n"), 2)
    except (click.Abort, KeyboardInterrupt):
        _fail("interrupted", 128 + signal.SIGINT)
    except InputError as error:
        _fail(f"error: {error}", 2)
    except TooLargeError as error:
        _fail(f"too large: {error}", 3)
    except NoAnswerError as error:
        is_wrong = error.cause in FAILED_EVIDENCE
        _fail(f"{'error' if is_wrong else 'unknown'}: {error}", 4 if is_wrong else 3)
    except MemoryError:
        _fail("unknown: out of memory", 3)
    except OSError as error:
        _fail(f"error: {error.filename or 'output'}: {error.strerror or error}", 2)
    except Exception as error:  # Python would exit with 1, which here is a verdict
        if os.environ.get("NCDP_DEBUG"):
            raise
        _fail(f"internal error, no verdict: {error!r}. Set NCDP_DEBUG=1 for a traceback to report.", 3)
