"""The report on the papers."""

import os
from collections.abc import Callable
from pathlib import Path

from ncdp.api.request import Request
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.catalog.registry import versions_of
from ncdp.storage import files
from ncdp.storage.records import basic_versions
from ncdp.study import plots
from ncdp.study.latex import is_document
from ncdp.study.papers import cells as measuring
from ncdp.study.papers import report
from ncdp.study.papers.claims import Claim, judge_claims
from ncdp.study.papers.examples import worked_examples
from ncdp.swipl import bridge
from ncdp.tasks.options import InMemory
from ncdp.views.page import describe_machine, is_page, page

QUICK_TIMEOUT = 20.0
"""So far above what the other cells need that a busy machine changes no verdict."""
_TITLE = "The papers, reproduced with ncdp"
_OUTPUTS = (
    "index.html",
    "otten.csv",
    "otten-kept.csv",
    "otten.tex",
    "growth.svg",
    measuring.FILE,
    measuring.WITHOUT_BETA,
)


def reproduce(
    out: str | os.PathLike[str],
    *,
    quick: bool = False,
    listing: str | os.PathLike[str] | InMemory | None = None,
    entry: str | None = None,
    timeout: float | None = None,
    memory: float | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Claim]:
    """Run the papers' tables and examples, or resume that, and write the report and its tables into the folder."""
    folder = Path(out)
    timeout = QUICK_TIMEOUT if quick and timeout is None else timeout
    request = Request.of({"listing": listing, "entry": entry, "timeout": timeout, "memory": memory})
    if not bridge.installed_version():
        raise InputError(bridge.HOW_TO_INSTALL)
    with files.exclusive(folder):
        program = measuring.program_of(request.settings.get("listing", [None])[0], entry, request.options)
        issue_warnings(program.warnings)
        files.require_apart([folder / name for name in _OUTPUTS], program.files)
        _require_free(folder)
        cells = measuring.measure(folder, program, request.options, quick, on_progress)
        examples = list(worked_examples(memory))
        judged = judge_claims(cells, examples, program.name)
        brief = f", and {measuring.BRIEF_SECONDS:g} s where the paper's prover reached its own"
        setting = {"Time limit": f"{request.options.timeout:g} s" + brief * quick}
        versions = basic_versions() | versions_of(measuring.ENGINES)
        blocks = [*report.blocks(cells, judged, examples, program), *describe_machine(setting | versions)]
        contents = {
            "otten.csv": report.otten_csv(cells, program, measuring.ENGINES),
            "otten-kept.csv": report.otten_csv(cells, program, tuple(measuring.KEEPING.values())),
            "otten.tex": report.otten_document(cells, program),
            "index.html": page(_TITLE, blocks),
        }
        if plots.has_matplotlib():
            contents["growth.svg"] = report.growth_plot(cells, program)
        files.write_files({folder / name: content for name, content in contents.items()})
    return judged


def _require_free(folder: Path) -> None:
    """Refuse a folder with someone else's files. The record is written first, so without it none is ncdp's."""
    earlier = {*_OUTPUTS} - {"index.html", "otten.tex"} if (folder / measuring.FILE).exists() else set()
    earlier |= {"otten.tex"} if is_document(folder / "otten.tex") else set()  # an earlier release wrote none
    earlier |= {"index.html"} if is_page(folder / "index.html", _TITLE) else set()
    files.require_own(folder / name for name in _OUTPUTS if name not in earlier)
