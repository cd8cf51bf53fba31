"""The layout of `--help`: commands by what a user wants to do, and options by what they concern."""

import click

from ncdp.catalog.registry import SHARED_SETTINGS, readers_of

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
