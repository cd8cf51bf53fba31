"""Measuring the cells of the tables and experiments, and storing them so that a run can resume."""

import hashlib
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Literal, NamedTuple

from msgspec import UNSET, Struct, UnsetType, structs

from ncdp.basics.errors import InputError, NoAnswerError
from ncdp.catalog.engine import Engine
from ncdp.catalog.listings import BUNDLED, ListingValue, layers_of
from ncdp.catalog.naming import engine
from ncdp.engines.clausal import ClauseForm, count_translation
from ncdp.formats.problem import Problem
from ncdp.solving.asking import ask_engine
from ncdp.solving.comparison import Comparison, name_programs
from ncdp.solving.confirming import decide
from ncdp.solving.result import Verdict, provenance
from ncdp.storage.dependencies import Hashes, digest
from ncdp.storage.files import write_file
from ncdp.storage.migrations import migrate_reproduction
from ncdp.storage.records import Count, Format, Name, Positive, Seconds, json_of
from ncdp.study.papers.advantages import EXPERIMENTS, AdvantageTest, Contender, program_without_beta
from ncdp.study.papers.tables import NCDP, PROVERS, ROWS, Row
from ncdp.tasks.options import InMemory, Options
from ncdp.workers.pool import call_in_worker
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
"""A time in the tables that is below so many seconds is taken so often."""
_CLAUSE_FORMS: dict[str, Literal["distributed", "definitional"]] = {
    "dp-normal": "distributed",
    "dp-defini": "definitional",
}


class Cell(Struct, frozen=True, forbid_unknown_fields=True):
    """One engine on one problem, under a time `limit`. `seconds` is the CPU time of translation and search.

    `inferences` count from the formula on, and `search_inferences` are those of dp/1 alone. A cell is `outdated` if an
    earlier version of the format counted it in another way. From version 3 on, it has the `times` of all its runs, of
    which `seconds` is the best.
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
        """The best and the worst time."""
        times = self.times or [self.seconds or 0.0]
        return min(times), max(times)


class Reproduction(Struct, kw_only=True, forbid_unknown_fields=True):
    """What `reproduction.json` holds. `listing` and `loads` are hashes. Version 1 has neither `entry` nor `loads`."""

    listing: str | None
    entry: str | UnsetType | None = UNSET
    loads: list[str | None] | UnsetType = UNSET
    cells: list[Cell]


REPRODUCTION = Format("ncdp-reproduction", 4, Reproduction, migrate_reproduction)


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


def program_of(listing: ListingValue, entry: str | None, options: Options) -> ProgramUnderStudy:
    search = engine(NCDP, label=NCDP, listing=listing)
    trial = decide(Problem(TRUE), "valid", search, options)
    whole = engine(search, entry=entry) if entry else engine(search, builder="prolog")
    try:
        decide(Problem(TRUE), "valid", whole, options)
    except InputError:
        if entry:
            raise
        whole = search  # it has no reduce/4 for the pure rule
    name = name_programs([Comparison("", "valid", (trial,))]).get(NCDP, f"the bundled {OWN_PROGRAM.name}")
    top = layers_of(listing or BUNDLED)[-1]
    if isinstance(top, InMemory):
        sha256 = hashlib.sha256(top.data).hexdigest()
    else:
        sha256 = digest(str(OWN_PROGRAM) if top == BUNDLED else top) or ""
    return ProgramUnderStudy(name, sha256, whole, search, provenance(trial).loaded, trial.warnings)


def case_name(experiment: AdvantageTest, case: tuple[str, int], variant: Contender) -> str:
    return f"{experiment.name}: {case[0]}{case[1]}, {variant.name}"


class _Job(NamedTuple):
    """One cell to measure. The `engine` starts from the formula, and `search` is the same program without a front end.

    A `clause_form` is made in Python, by the engine or else before it runs, and Prolog's count for it is added.
    """

    problem: str
    formula: Callable[[], Formula]
    engine: Engine
    search: Engine | None = None
    row: Row | None = None
    clause_form: ClauseForm | None = None


def _jobs(folder: Path, program: ProgramUnderStudy) -> Iterator[_Job]:
    for row in ROWS:
        yield _Job(row.name, row.formula, program.whole, program.search, row)
        yield _Job(row.name, row.formula, engine("trvld"), None, row)
        for name, form in _CLAUSE_FORMS.items():
            yield _Job(row.name, row.formula, engine(name), None, row, ClauseForm(form))
            if not row.source:
                keeping = engine(name, label=KEEPING[name], keep_contradictions=True)
                yield _Job(row.name, row.formula, keeping, None, row, ClauseForm(form, keeps_contradictions=True))
    for experiment in EXPERIMENTS:
        cuts_beta = any(variant.without_beta for variant in experiment.variants)
        for case, variant in product(experiment.cases, experiment.variants):
            name, formula = case_name(experiment, case, variant), partial(variant.formula, *case)
            if cuts_beta:
                listing = folder / WITHOUT_BETA if variant.without_beta else None
                yield _Job(name, formula, engine(NCDP, label=NCDP, listing=listing))
            elif experiment.counts_translation and not variant.clause_form:
                yield _Job(name, formula, program.whole, program.search)
            else:
                yield _Job(name, formula, program.search, clause_form=variant.clause_form)


def _measure_cell(job: _Job, options: Options) -> Cell:
    formula, label, options = job.formula(), job.engine.label, replace(options, stats=True)
    began = time.process_time()
    given = job.clause_form.translate(formula).negation() if job.clause_form and not job.row else formula
    problem, before = Problem(given, name=job.problem), time.process_time() - began
    times: list[float] = []
    while not times or (job.row and any(min(times) < below and len(times) < runs for below, runs in _RUNS)):
        result = decide(problem, "valid", job.engine, options)
        if not result.decided:
            return Cell(job.problem, label, result.verdict, None, None, None, options.timeout, result.reason)
        times.append(round(before + (result.cpu_seconds or 0), 6))
    inferences, reason = result.stats.get("inferences"), result.caveat
    searched = ask_engine(problem, job.search, options).stats.get("inferences") if job.search else None
    if job.clause_form and inferences:
        searched = inferences
        try:
            inferences += call_in_worker(options.limits, count_translation, formula, job.clause_form, options)
        except NoAnswerError as error:
            inferences, reason = None, f"its translation was not counted, since {error}"
    figures = min(times), result.stats.get("steps"), inferences
    return Cell(job.problem, label, result.verdict, *figures, options.timeout, reason, searched, times=times)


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
