"""Printing: answers go to standard output, everything else to standard error."""

import json
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

from ncdp.cli.inputs import Given, Reading
from ncdp.errors import InputError
from ncdp.formats.problem import Problem

if TYPE_CHECKING:
    from rich.progress import Progress


class Console:
    """As a context manager, it shows a progress bar on a terminal when there is more than one thing to do."""

    def __init__(self, total: float | None = 1) -> None:
        self._total = total
        self._bar: Progress | None = None
        self._warned: set[str] = set()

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
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None

    def progress(self, done: float, description: str, total: float | None = None) -> None:
        if self._bar:
            self._bar.update(self._task, completed=done, total=total, description=description)

    def lines(self, lines: Iterable[str], *, aside: bool = False) -> None:
        if self._bar:
            self._bar.stop()
        stream = sys.stderr if aside else sys.stdout
        stream.writelines(f"{line}\n" for line in lines)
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

    def load_all(self, inputs: Iterable[Given], reading: Reading) -> tuple[list[Problem], int]:
        """The inputs that can be read, and exit status 2 if there are others."""
        problems, status = [], 0
        for item in inputs:
            try:
                problems.append(item.load(reading))
                self.warn(problems[-1].warnings)
            except InputError as error:
                self.line(f"error: {error}", aside=True)
                status = 2
        return problems, status

    def warn(self, warnings: Iterable[str]) -> None:
        """Each warning is shown once."""
        for warning in warnings:
            if warning not in self._warned:
                self._warned.add(warning)
                self.line(f"warning: {warning}", aside=True)
