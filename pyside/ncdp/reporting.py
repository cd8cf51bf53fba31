"""Writing reports into a folder: on the papers, and on a user's own problems."""

import os
import platform
from collections.abc import Callable, Collection, Iterable, Iterator
from datetime import date
from pathlib import Path

from ncdp import storage
from ncdp.differential.comparison import Comparison
from ncdp.engines import swipl
from ncdp.engines.inventory import versions_of
from ncdp.engines.options import Options
from ncdp.errors import InputError
from ncdp.papers import cells as measuring
from ncdp.papers.claims import Claim, claims
from ncdp.papers.examples import worked_examples
from ncdp.views import comparisons as comparison_views
from ncdp.views import plots, reproduction
from ncdp.views.page import Block, Heading, Table, page

QUICK_TIMEOUT = 1.0
RESULTS_FORMAT, RESULTS_VERSION = "ncdp-results", 1


def reproduce(
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    listing: str | os.PathLike[str] | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Claim]:
    """Run the papers' tables and examples, or resume that, and write index.html and otten.csv into the folder."""
    folder = Path(out)
    timeout = QUICK_TIMEOUT if quick and timeout is None else timeout
    options = Options.of(listing=listing, timeout=timeout, memory=memory)
    if not swipl.installed_version():
        raise InputError(swipl.HOW_TO_INSTALL)
    with storage.exclusive(folder):
        cells = measuring.measure(folder, options, on_progress)
        examples = list(worked_examples(memory=memory))
        judged = list(claims(cells, examples))
        setting = {
            "Program for otten": Path(options.listing).name if options.listing else "the project's own",
            "Time limit": f"{options.timeout:g} s",
        }
        blocks = [*reproduction.blocks(cells, judged, examples), *_machine(measuring.ENGINES, setting)]
        storage.write_text(folder / "otten.csv", reproduction.otten_csv(cells))
        storage.write_text(folder / "index.html", page("The papers, reproduced with ncdp", blocks))
        if plots.available():
            storage.write_text(folder / "growth.svg", reproduction.growth_plot(cells))
    return judged


def write_report(comparisons: Iterable[Comparison], out: str | os.PathLike[str]) -> None:
    """Write index.html, results.csv and results.json into the folder."""
    folder, done = Path(out), list(comparisons)
    engines = {result.engine for comparison in done for result in comparison.results}
    with storage.exclusive(folder):
        content = {"versions": _versions(engines), "comparisons": [comparison.to_json() for comparison in done]}
        storage.write_record(folder / "results.json", RESULTS_FORMAT, RESULTS_VERSION, content)
        storage.write_text(folder / "results.csv", comparison_views.results_csv(done))
        blocks = [*comparison_views.blocks(done), *_machine(engines, {})]
        storage.write_text(folder / "index.html", page("Engines compared with ncdp", blocks))


def _versions(engines: Collection[str]) -> dict[str, str]:
    return storage.basic_versions() | versions_of(engines)


def _machine(engines: Collection[str], setting: dict[str, str]) -> Iterator[Block]:
    import psutil

    facts = {
        "Date": date.today().isoformat(),
        "System": f"{platform.system()} {platform.machine()}",
        "Processor": f"{_processor()}, {os.cpu_count()} cores",
        "Memory": f"{psutil.virtual_memory().total / 2**30:.0f} GB",
    }
    yield Heading("Versions and hardware")
    yield Table((), list((setting | _versions(engines) | facts).items()), labels=2)


def _processor() -> str:
    try:
        lines = Path("/proc/cpuinfo").read_text().splitlines()
    except OSError:
        lines = []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return next(names, platform.processor() or "unknown")
