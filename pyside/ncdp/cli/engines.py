"""The command engines."""

import click

from ncdp.catalog.registry import list_engines
from ncdp.cli import arguments as shared
from ncdp.cli.console import Console
from ncdp.views.text import table


@click.command(cls=shared.Command)
@shared.as_json
def engines(as_json: bool) -> None:
    """List the engines, and the versions found of what they need.

    \b
    Example: ncdp engines --json
    """
    console, found = Console(), list_engines()
    if as_json:
        for info in found:
            console.json(vars(info))
        return
    rows = [("engine", "procedure", "settings", "runs on")]
    for info in found:
        versions = ", ".join(f"{name} {version}" for name, version in info.versions.items())
        rows.append(
            (
                info.engine,
                info.summary,
                ", ".join(info.settings),
                (versions or "Python") if info.available else "not available",
            )
        )
    console.lines([table(rows), *dict.fromkeys(f"\n{info.reason}." for info in found if info.reason)])
