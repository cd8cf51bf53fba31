"""Measuring the cells of the tables and experiments, and storing them so that a run can resume."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ncdp import storage
from ncdp.engines.deciding import decide
from ncdp.engines.options import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.formats.unpacking import read_bytes
from ncdp.papers.advantages import EXPERIMENTS, Experiment, Variant, program_without_beta
from ncdp.papers.tables import PROVERS, ROWS
from ncdp_translations.formula import Formula

FORMAT, VERSION = "ncdp-reproduction", 1
ENGINES = (*PROVERS, "trvld")
_REPEATS, _REPEATED_BELOW = 3, 0.05


@dataclass(frozen=True)
class Cell:
    """One engine on one problem, under a time `limit`. For a Prolog engine, `seconds` is translation plus search."""

    problem: str
    engine: str
    verdict: str
    seconds: float | None
    steps: int | None
    inferences: int | None
    limit: float
    reason: str | None = None

    @property
    def decided(self) -> bool:
        return self.verdict in ("valid", "not_valid")


Cells = dict[tuple[str, str], Cell]


def case_name(experiment: Experiment, case: tuple[str, int], variant: Variant) -> str:
    return f"{experiment.name}: {case[0]}{case[1]}, {variant.name}"


def _jobs(folder: Path, options: Options) -> Iterator[tuple[str, str, Callable[[], Formula], Options]]:
    for row in ROWS:
        yield from ((row.name, engine, row.formula, options) for engine in ENGINES)
    for experiment in EXPERIMENTS:
        cuts_beta = any(variant.without_beta for variant in experiment.variants)
        for case in experiment.cases:
            for variant in experiment.variants:
                own = str(folder.absolute() / "without_beta.pl") if variant.without_beta else None
                given = replace(options, listing=own) if cuts_beta else options
                yield case_name(experiment, case, variant), "otten", partial(variant.formula, *case), given


def _measured(name: str, engine: str, formula: Formula, options: Options) -> Cell:
    """A short time is the best of several."""
    times: list[float] = []
    while len(times) < _REPEATS and min(times, default=0) < _REPEATED_BELOW:
        result = decide(Problem(formula, name=name), "valid", engine, replace(options, stats=True))
        if not result.decided:
            return Cell(name, engine, result.verdict, None, None, None, options.timeout, result.reason)
        stats = result.stats
        times.append(stats["prolog_seconds"] + stats["translation_seconds"] if engine in PROVERS else result.seconds)
    seconds = round(min(times), 6)
    return Cell(name, engine, result.verdict, seconds, stats["steps"], stats.get("inferences"), options.timeout)


def measure(folder: Path, options: Options, on_progress: Callable[[int, int], None]) -> Cells:
    """Stored cells are kept, except for errors, and for those that had no verdict under a lower time limit."""
    path = folder / "reproduction.json"
    listing = options.listing and hashlib.sha256(read_bytes(Path(options.listing))).hexdigest()
    record = storage.read_record(path, FORMAT, VERSION) or {"listing": listing, "cells": []}
    try:
        cells = {(cell.problem, cell.engine): cell for cell in (Cell(**entry) for entry in record["cells"])}
        if record["listing"] != listing:
            raise InputError(f"{folder} holds a reproduction with another listing: use another folder")
    except (TypeError, KeyError) as error:
        raise InputError(f"{path}: the file is damaged: {error}") from None
    storage.write_text(folder / "without_beta.pl", program_without_beta())
    jobs = list(_jobs(folder, options))
    for done, (name, engine, formula, given) in enumerate(jobs):
        on_progress(done, len(jobs))
        old = cells.get((name, engine))
        if not old or old.verdict == "error" or (not old.decided and old.limit < options.timeout):
            cells[name, engine] = _measured(name, engine, formula(), given)
            storage.write_record(path, FORMAT, VERSION, record | {"cells": [vars(cell) for cell in cells.values()]})
    return cells
