"""Measuring the cells of the tables and experiments, and storing them so that a run can resume."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from msgspec import UNSET, Struct, UnsetType, structs

from ncdp.basics.errors import InputError
from ncdp.catalog.engine import Engine
from ncdp.catalog.naming import engine
from ncdp.formats.problem import Problem
from ncdp.solving.asking import ask_engine
from ncdp.solving.confirming import decide
from ncdp.solving.result import Verdict, provenance
from ncdp.storage.dependencies import Hashes, digest
from ncdp.storage.files import write_file
from ncdp.storage.migrations import migrate_reproduction
from ncdp.storage.records import Count, Format, Name, Positive, Seconds, json_of
from ncdp.study.papers.advantages import EXPERIMENTS, AdvantageTest, Contender, program_without_beta
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, Row
from ncdp.tasks.options import Options
from ncdp_prolog import OWN_PROGRAM
from ncdp_translations.formula import TRUE, Formula

FILE = "reproduction.json"
WITHOUT_BETA = "without_beta.pl"
ENGINES = (*PROVERS, "trvld")
KEEPING = {name: f"{name}-kept" for name in PROVERS if name != NCDP}
"""The label of each clausal stand-in where its translation keeps contradictory clauses."""
BRIEF_SECONDS = 1.0
"""In a quick run, the limit for a cell in which the paper's prover reached its own."""
_RUNS = ((0.05, 5), (2.0, 3))
"""A time of the first two tables that is below so many seconds is taken so often."""


class Cell(Struct, frozen=True, forbid_unknown_fields=True):
    """One engine on one problem, under a time `limit`. For a Prolog engine, `seconds` is translation plus search.

    In ncDP's column, `inferences` count from the formula on, and `search_inferences` are those of dp/1 alone.
    A cell is `outdated` if version 1 of the format stored it for ncDP, which then searched another matrix.
    From version 3 on, it has the `times` of all its runs, of which `seconds` is the best.
    """

    problem: Name
    engine: Name
    verdict: Verdict
    seconds: Seconds | None
    steps: Count | None
    inferences: Count | None
    limit: Positive
    reason: str | None = None
    search_inferences: Count | None = None
    outdated: bool = False
    times: list[Seconds] | UnsetType = UNSET

    @property
    def decided(self) -> bool:
        return self.verdict in ("valid", "not_valid")

    @property
    def spread(self) -> tuple[float, float]:
        """The best and the worst time. Without a verdict, the limit is all that is known."""
        times = self.times or [self.seconds or 0.0]
        return (min(times), max(times)) if self.decided else (self.limit, math.inf)


class Reproduction(Struct, kw_only=True, forbid_unknown_fields=True):
    """What `reproduction.json` holds. `listing` and `loads` are hashes. Version 1 has neither `entry` nor `loads`."""

    listing: str | None
    entry: str | UnsetType | None = UNSET
    loads: list[str | None] | UnsetType = UNSET
    cells: list[Cell]


REPRODUCTION = Format("ncdp-reproduction", 3, Reproduction, migrate_reproduction)


Cells = dict[tuple[str, str], Cell]


@dataclass(frozen=True)
class ProgramUnderStudy:
    """What runs as ncDP. `whole` starts from the formula, if the program allows that, and `search` from the matrix."""

    name: str
    sha256: str
    whole: Engine
    search: Engine
    files: Hashes
    warnings: tuple[str, ...]

    @property
    def front_end(self) -> str:
        if entry := self.whole.settings.get("entry"):
            return f"its own {entry}/1"
        return "ncdp's Python, whose work is not counted" if self.whole == self.search else "the bundled front_end.pl"


def program_of(listing: str | None, entry: str | None, options: Options) -> ProgramUnderStudy:
    search = engine(NCDP, label=NCDP, listing=listing)
    trial = decide(Problem(TRUE), "valid", search, options)
    whole = engine(search, entry=entry) if entry else engine(search, builder="prolog")
    try:
        decide(Problem(TRUE), "valid", whole, options)
    except InputError:
        if entry:
            raise
        whole = search  # it has no reduce/4 for the pure rule
    name = Path(listing).name if listing else f"the bundled {OWN_PROGRAM.name}"
    return ProgramUnderStudy(
        name, digest(listing or str(OWN_PROGRAM)) or "", whole, search, provenance(trial).loaded, trial.warnings
    )


def case_name(experiment: AdvantageTest, case: tuple[str, int], variant: Contender) -> str:
    return f"{experiment.name}: {case[0]}{case[1]}, {variant.name}"


class _Job(NamedTuple):
    problem: str
    formula: Callable[[], Formula]
    engine: Engine
    search: Engine | None = None
    row: Row | None = None


def _jobs(folder: Path, program: ProgramUnderStudy) -> Iterator[_Job]:
    for row in ROWS:
        for name in ENGINES:
            whole, search = (program.whole, program.search) if name == NCDP else (engine(name), None)
            yield _Job(row.name, row.formula, whole, search, row)
        for name, label in KEEPING.items() if not row.source else ():
            yield _Job(row.name, row.formula, engine(name, label=label, keep_contradictions=True), None, row)
    for experiment in EXPERIMENTS:
        cuts_beta = any(variant.without_beta for variant in experiment.variants)
        for case in experiment.cases:
            for variant in experiment.variants:
                own = engine(NCDP, label=NCDP, listing=folder / WITHOUT_BETA if variant.without_beta else None)
                name = case_name(experiment, case, variant)
                yield _Job(name, partial(variant.formula, *case), own if cuts_beta else program.search)


def _measure_cell(job: _Job, options: Options) -> Cell:
    problem, label, options = Problem(job.formula(), name=job.problem), job.engine.label, replace(options, stats=True)
    times: list[float] = []
    rankings = _RUNS if job.row and not job.row.source and job.engine.name in PROVERS else ()
    while not times or any(min(times) < below and len(times) < runs for below, runs in rankings):
        result = decide(problem, "valid", job.engine, options)
        if not result.decided:
            return Cell(job.problem, label, result.verdict, None, None, None, options.timeout, result.reason)
        stats = result.stats
        times.append(
            stats["prolog_seconds"] + stats["translation_seconds"] if "inferences" in stats else result.seconds
        )
    figures = round(min(times), 6), stats.get("steps"), stats.get("inferences")
    searched = ask_engine(problem, job.search, options).stats.get("inferences") if job.search else None
    return Cell(
        job.problem,
        label,
        result.verdict,
        *figures,
        options.timeout,
        result.caveat,
        searched,
        times=[round(time, 6) for time in times],
    )


def _read_stored_cells(path: Path, wanted: Reproduction) -> list[Cell]:
    record = REPRODUCTION.read(path)
    if record is None:
        return []
    if any(getattr(record, name) not in (UNSET, getattr(wanted, name)) for name in ("listing", "entry", "loads")):
        raise InputError(f"{path.parent} holds a reproduction with another listing or entry: use another folder")
    return record.cells


def measure(
    folder: Path, program: ProgramUnderStudy, options: Options, is_quick: bool, on_progress: Callable[[int, int], None]
) -> Cells:
    """Measure the cells.

    Stored ones are kept, except for errors and those that had no verdict under a lower time limit.

    Outdated cells stay in the file, and are measured again beside them.
    """
    empty = Reproduction(
        listing=program.sha256 if program.search.settings else None,
        entry=program.whole.settings.get("entry"),
        loads=[*sorted(filter(None, program.files.values()))],
        cells=[],
    )
    stored = _read_stored_cells(folder / FILE, empty)
    outdated = [cell for cell in stored if cell.outdated]
    cells = {(cell.problem, cell.engine): cell for cell in stored if not cell.outdated}

    def save() -> None:
        record = structs.replace(empty, cells=[*cells.values(), *outdated])
        write_file(folder / FILE, REPRODUCTION.text(json_of(record)))

    save()
    write_file(folder / WITHOUT_BETA, program_without_beta())
    jobs = list(_jobs(folder, program))
    for done, job in enumerate(jobs):
        on_progress(done, len(jobs))
        old = cells.get((job.problem, job.engine.label))
        is_brief = is_quick and job.row and job.row.is_timed_out(job.engine.name)
        limited = replace(options, timeout=min(BRIEF_SECONDS, options.timeout)) if is_brief else options
        if not old or old.verdict == "error" or (not old.decided and old.limit < limited.timeout):
            cells[job.problem, job.engine.label] = _measure_cell(job, limited)
            save()
    return cells
