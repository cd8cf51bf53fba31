"""Printing: answers go to standard output, everything else to standard error.

All of it passes through `harmless`, since a control character in a name could rewrite the verdict on a terminal.
"""

import json
import os
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from ncdp.basics.errors import InputWarning
from ncdp.catalog.bundled import LISTING
from ncdp_translations.names import harmless

if TYPE_CHECKING:
    from rich.progress import Progress


_warned: set[str] = set()
_active: list["Console"] = []


def show_input_warnings() -> None:
    """Print what the API issues as the commands' own warnings."""
    usual = warnings.showwarning
    _warned.clear()

    def show(message: Warning | str, category: type[Warning], *details: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            (_active[-1] if _active else Console()).warn([str(message)])
        else:
            usual(message, category, *details, **more)

    warnings.simplefilter("always", InputWarning)
    warnings.showwarning = show


class Console:
    """A command's output.

    As a context manager, it shows a progress bar on a terminal if there are several things to do.
    """

    def __init__(self, total: float | None = 1) -> None:
        self._total = total
        self._bar: Progress | None = None

    def __enter__(self) -> Self:
        if self._total != 1 and sys.stderr.isatty():
            from rich import console, progress

            self._bar = progress.Progress(
                progress.BarColumn(20),
                progress.MofNCompleteColumn(),
                progress.TimeElapsedColumn(),
                progress.TextColumn("{task.description}", markup=False),
                console=console.Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._task = self._bar.add_task("", total=self._total)
            self._bar.start()
        _active.append(self)
        return self

    def __exit__(self, *exception: object) -> None:
        _active.remove(self)
        if self._bar:
            self._bar.stop()
        self._bar = None

    def progress(self, done: float, description: str, total: float | None = None) -> None:
        if self._bar:
            self._bar.update(self._task, completed=done, total=total, description=harmless(description))

    def lines(self, lines: Iterable[str], *, aside: bool = False) -> None:
        if self._bar:
            self._bar.stop()
        stream = sys.stderr if aside else sys.stdout
        stream.writelines(harmless(line, keep="\n\t") + "\n" for line in lines)
        stream.flush()
        if self._bar:
            self._bar.start()

    def line(self, line: str, *, aside: bool = False) -> None:
        self.lines([line], aside=aside)

    def json(self, value: dict[str, Any]) -> None:
        self.line(json.dumps(value))

    def either(self, as_json: bool, entries: Iterable[Any], lines: Iterable[str]) -> None:
        self.lines((json.dumps(entry.to_json()) for entry in entries) if as_json else lines)

    def count(self, done: int, total: int) -> None:
        self.progress(done, "", total)

    def name_program(self, *layers: str | None) -> None:
        """Say once which program runs, if the environment has chosen it and the command line does not show it."""
        chosen = os.environ.get(LISTING.environment)
        program = chosen and str(Path(chosen).absolute())
        if program and program in layers and program not in _warned:
            _warned.add(program)
            self.line(f"otten runs {program}, which {LISTING.environment} names", aside=True)

    def warn(self, messages: Iterable[str]) -> None:
        """Show these warnings, each only once."""
        for warning in messages:
            if warning not in _warned:
                _warned.add(warning)
                self.line(f"warning: {warning}", aside=True)
