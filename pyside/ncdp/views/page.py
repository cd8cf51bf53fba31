"""Self-contained HTML pages, and CSV. A user's text stays text in both."""

import base64
import csv
import io
import os
import platform
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from ncdp_translations.names import harmless


def render(template: str, **values: Any) -> str:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    environment = Environment(loader=PackageLoader("ncdp.views"), autoescape=True, undefined=StrictUndefined)
    environment.tests["a"] = lambda block, kind: type(block).__name__ == kind
    return environment.get_template(template).render(**values)


@dataclass(frozen=True)
class Marked:
    """A cell with one of the page's styles: good, bad, unsure or faint."""

    text: str
    style: str


@dataclass(frozen=True)
class Table:
    """A table on a page.

    `groups` is a row of titles with their widths, above the header. The first `labels` columns are not figures.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    groups: Sequence[tuple[str, int]] = ()
    labels: int = 1


@dataclass(frozen=True)
class Figure:
    caption: str
    svg: str

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.svg.encode()).decode()


@dataclass(frozen=True)
class Folded:
    summary: str
    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


Block = str | Table | Figure | Folded | Code | Heading


def page(title: str, blocks: Iterable[Block]) -> str:
    return render("report.html", title=title, blocks=list(blocks))


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    stream = io.StringIO()
    writer = csv.writer(stream)
    for row in (header, *rows):
        writer.writerow(_inert(cell) if isinstance(cell, str) else cell for cell in row)
    return stream.getvalue()


def _inert(text: str) -> str:
    text = harmless(text, keep="\n\t")
    return "'" + text if text.lstrip().startswith(tuple("=+-@")) else text


def is_page(path: Path, title: str) -> bool:
    """Whether `page` wrote this file under this title."""
    return path.is_file() and f"<title>{title}</title>".encode() in path.read_bytes()


def describe_machine(versions: dict[str, str]) -> Iterator[Block]:
    import psutil  # slow to import, and a trace's page does not need it

    facts = {
        "Date": date.today().isoformat(),
        "System": f"{platform.system()} {platform.machine()}",
        "Processor": f"{_processor()}, {os.cpu_count()} cores",
        "Memory": f"{psutil.virtual_memory().total / 2**30:.0f} GB",
    }
    yield Heading("Versions and hardware")
    yield Table((), list((versions | facts).items()), labels=2)


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or "unknown")
