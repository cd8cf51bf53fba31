"""Several engines on one problem, or on many."""

import contextlib
import os
import shlex
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Unpack

from ncdp.api import reporting
from ncdp.api.inputs import AnyInput, Given, expand_value, loaded, one_value
from ncdp.api.options import Options, with_options
from ncdp.engines.interface import Options as RunOptions
from ncdp.errors import InputError, NoAnswerError, issue
from ncdp.experiments import journal, running
from ncdp.experiments.results import Experiment
from ncdp.formats.problem import Problem
from ncdp.limits import Limits
from ncdp.solving.asking import decide
from ncdp.solving.comparison import Comparison, settled
from ncdp.solving.engine import Engine
from ncdp.solving.hiring import files_of
from ncdp.solving.lineup import DEFAULT_ENGINES, Engines, lineup
from ncdp.solving.result import unread
from ncdp.solving.shipping import parcel_of
from ncdp.solving.wishes import Wishes, flags_for
from ncdp.storage import files
from ncdp.storage.dependencies import Hashes
from ncdp.storage.records import basic_versions


@with_options
def compare(input: AnyInput, engines: Engines = DEFAULT_ENGINES, **options: Unpack[Options]) -> Comparison:
    """Ask each engine the problem's own question, one after another."""
    wishes = Wishes.of(options)
    given = one_value(input, wishes.notation)
    running_engines, warnings = lineup(engines, wishes)
    issue(warnings)
    counting = _counting_variants(running_engines, wishes.options)
    try:
        problem = loaded(given, counting.limits)
    except NoAnswerError as error:
        return Comparison(given.name, "valid", tuple(unread(given.name, one.label, error) for one in running_engines))
    results = [decide(problem, problem.question, one, counting) for one in running_engines]
    results = [replace(result, warnings=(*warnings, *result.warnings)) for result in results]
    return settled(problem, running_engines, results, counting)


def _counting_variants(engines: Sequence[Engine], options: RunOptions) -> RunOptions:
    """Variants of one procedure are compared for their counts, so those are taken even where they cost time."""
    has_variants = len({engine.name for engine in engines}) < len(engines)
    return replace(options, stats=True) if has_variants else options


@dataclass(frozen=True)
class Schedule:
    """How an experiment is run, which changes no verdict and no count."""

    jobs: int = 1
    repeat: int = 1
    scheduler: str | None = None
    report: Path | None = None

    def __post_init__(self) -> None:
        for name in ("jobs", "repeat"):
            if not isinstance(value := getattr(self, name), int) or value < 1:
                raise InputError(f"{name} must be a positive whole number, not {value!r}")

    def flags(self) -> list[str]:
        given = {name: value for name, value in vars(self).items() if value != getattr(Schedule, name)}
        return [word for name, value in given.items() for word in (f"--{name}", str(value))]


@with_options
def experiment(
    inputs: AnyInput | Iterable[AnyInput],
    engines: Engines = DEFAULT_ENGINES,
    *,
    jobs: int = 1,
    repeat: int = 1,
    scheduler: str | None = None,
    report: str | os.PathLike[str] | None = None,
    on_comparison: Callable[[Comparison], None] = lambda comparison: None,
    **options: Unpack[Options],
) -> Experiment:
    """Compare the engines on each input, counting steps and inferences. `pandas.DataFrame` takes the result.

    An input may also be a folder, or a range such as "pigeon:4..9". With `report`, the report is written into that
    folder, and a run that was cut off there resumes. An input that cannot be read gets rows with the verdict "error".
    """
    wishes = Wishes.of({"stats": True, **options})
    schedule = Schedule(jobs, repeat, scheduler, None if report is None else Path(report))
    values = list(inputs) if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    own = reporting.own_files(schedule.report) if schedule.report else []
    given = [item for value in values for item in expand_value(value, wishes.notation, own)]
    running_engines, warnings = lineup(engines, wishes)
    issue(warnings)
    is_nameable = all(isinstance(value, str | os.PathLike) for value in values)
    words = [*map(str, values), *(("--notation", wishes.notation) if wishes.notation else ())] if is_nameable else None
    found = []
    with contextlib.closing(comparisons(given, running_engines, wishes.options, schedule, words)) as run:
        for comparison in run:
            found.append(comparison)
            on_comparison(comparison)
    return Experiment(tuple(found), _command(words, running_engines, wishes.options, schedule))


def _command(words: list[str] | None, engines: Sequence[Engine], options: RunOptions, schedule: Schedule) -> str | None:
    specs = [spec for engine in engines if (spec := engine._spec())]
    if words is None or len(specs) < len(engines):
        return None
    return shlex.join(["ncdp", "compare", *words, "--engines", ",".join(specs), *flags_for(options), *schedule.flags()])


def comparisons(
    given: Sequence[Given | Problem],
    engines: Sequence[Engine],
    options: RunOptions,
    schedule: Schedule,
    words: list[str] | None,
) -> Generator[Comparison, None, None]:
    """Each comparison as it is finished. `words` name the inputs in a command.

    When this ends, or is closed early, what is finished is reported.
    """
    command = _command(words, engines, options, schedule)
    options = replace(options, stats=True) if schedule.report else _counting_variants(engines, options)
    entries = [_entry(item, options.limits) for item in given]
    hashes = [_files_of(engine, options) if schedule.report or schedule.scheduler else {} for engine in engines]
    folder = schedule.report
    if folder is None:
        with _runner(engines, hashes, options, schedule) as runner:
            yield from running.Run(engines, options, runner, None).comparisons(entries)
        return
    inputs = [path for item in given for path in (item.files if isinstance(item, Given) else item._files)]
    descriptions = {one.label: one._description(loaded) for one, loaded in zip(engines, hashes, strict=True)}
    finished: list[Comparison] = []
    with files.exclusive(folder):
        files.require_apart(reporting.own_files(folder), [*inputs, *(path for loaded in hashes for path in loaded)])
        reporting.require_free(folder)
        conditions = [
            {name: value for name, value in vars(options).items() if name != "deadline"},
            schedule.repeat,
            basic_versions(),
        ]
        cells = journal.Journal(folder / journal.FILE, descriptions, conditions)
        try:
            with _runner(engines, hashes, options, schedule) as runner:
                for comparison in running.Run(engines, options, runner, cells).comparisons(entries):
                    finished.append(replace(comparison, _engines=tuple(descriptions.values())))
                    yield finished[-1]
        finally:
            is_complete = len(finished) == len(entries)
            if any(not comparison._refusal for comparison in finished):
                missing = len(entries) - len(finished)
                reporting.write_experiment(Experiment(tuple(finished), command), folder, inputs, missing)
            if is_complete:
                cells.remove()


def _entry(item: Given | Problem, limits: Limits) -> running.Entry:
    place = (item.family, item.size) if isinstance(item, Given) else ()
    return running.Entry(item.name, partial(loaded, item, limits), *place)


def _files_of(engine: Engine, options: RunOptions) -> Hashes:
    """A faulty file is reported beside each input, as it is without a report."""
    try:
        return files_of(engine, options)
    except InputError:
        return {}


def _runner(
    engines: Sequence[Engine], hashes: Sequence[Hashes], options: RunOptions, schedule: Schedule
) -> contextlib.AbstractContextManager[running.Runner]:
    if schedule.scheduler is None:
        return running.locally(schedule.jobs, options, schedule.repeat)
    remedy = "; what is finished is saved, and the same command resumes the run" if schedule.report else ""
    return running.on_cluster(
        schedule.scheduler, list(map(parcel_of, engines, hashes)), options, schedule.repeat, remedy
    )
