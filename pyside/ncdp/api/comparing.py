"""Several engines on one problem, or on many."""

import contextlib
import os
import re
import shlex
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Unpack

from ncdp.api import reporting
from ncdp.api.engine_choice import Engines, choose_engines
from ncdp.api.inputs import AnyInput, Given, expand_value, list_inputs, load_problem, one_value
from ncdp.api.request import Keywords, Request, with_options
from ncdp.basics.errors import InputError, NoAnswerError, issue_warnings
from ncdp.basics.limits import Limits
from ncdp.catalog.engine import Engine, describe_engine, spec_of
from ncdp.formats.problem import Problem, details
from ncdp.solving.asking import ask_engine
from ncdp.solving.comparison import Comparison, settle_comparison, with_variants
from ncdp.solving.engine_workers import files_loaded_by, parcel_of
from ncdp.solving.result import make_unread_result
from ncdp.storage import files
from ncdp.storage.dependencies import Hashes, digest
from ncdp.storage.records import basic_versions
from ncdp.study import running
from ncdp.study.experiment import Experiment
from ncdp.study.measures import rank_against, require_measures, warn_of_unlike_programs
from ncdp.study.running import FILE, Journal
from ncdp.tasks.options import Options, flags_for
from ncdp.views.text import shorten_paths
from ncdp.workers.jobs import runner_for

_BESIDE_THE_CELLS = ("deadline", "same_search", "is_streaming")
"""The options that change no engine's result, so that a stored one may be used whatever they are."""


@with_options
def compare(input: AnyInput, engines: Engines | None = None, **options: Unpack[Keywords]) -> Comparison:
    """Ask each engine the problem's own question, one after another. The usual engines are otten and trvld."""
    request = choose_engines(engines, Request.of(options))
    given, counting = one_value(input, request.syntax), _count_if_variants(request)
    try:
        problem = load_problem(given, counting.limits)
    except NoAnswerError as error:
        return Comparison(
            given.name, "valid", tuple(make_unread_result(given.name, one.label, error) for one in request.engines)
        )
    results = [ask_engine(problem, one, counting) for one in request.engines]
    return settle_comparison(problem, request.engines, results, counting)


def _count_if_variants(request: Request) -> Options:
    """The options, with statistics if two engines are variants of one procedure.

    Those are compared for their counts.
    """
    has_variants = len({engine.name for engine in request.engines}) < len(request.engines)
    return replace(request.options, stats=True) if has_variants else request.options


@dataclass(frozen=True)
class ExperimentSchedule:
    """How an experiment is run and summed up, which changes no verdict and no count."""

    jobs: int = 1
    repeat: int = 1
    scheduler: str | None = None
    report: Path | None = None
    baseline: str | None = None
    measures: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in ("jobs", "repeat"):
            if not isinstance(value := getattr(self, name), int) or value < 1:
                raise InputError(f"{name} must be a positive whole number, not {value!r}")

    def flags(self) -> list[str]:
        given = {name: value for name, value in vars(self).items() if value != getattr(ExperimentSchedule, name)}
        given |= {"measure": ",".join(given.pop("measures"))} if self.measures else {}
        return [word for name, value in given.items() for word in (f"--{name}", str(value))]

    def require_baseline(self, engines: Sequence[Engine]) -> None:
        labels = [engine.label for engine in engines]
        if self.baseline is not None and self.baseline not in labels:
            raise InputError(f"the baseline is one of the engines {', '.join(labels)}, and not '{self.baseline}'")

    def sum_up(self, comparisons: Sequence[Comparison], command: str | None, options: Options) -> Experiment:
        """The experiment of these comparisons, with its summary if there is a baseline."""
        readable = [comparison for comparison in comparisons if not comparison.reason]
        issue_warnings(warn_of_unlike_programs(readable, self.baseline))
        experiment = replace(Experiment.of(comparisons, command), measures=self.measures)
        if self.baseline is None or not readable:
            return experiment
        return replace(experiment, summary=rank_against(readable, self.baseline, self.measures, options.timeout))


def list_names(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """The names of measures, which may be joined by commas, and written with spaces or hyphens as tables do."""
    listed = (name.strip() for text in ([names] if isinstance(names, str) else names or ()) for name in text.split(","))
    return tuple(dict.fromkeys(name if "." in name else re.sub("[ -]", "_", name.lower()) for name in listed if name))


@with_options
def experiment(
    inputs: AnyInput | Iterable[AnyInput],
    engines: Engines | None = None,
    *,
    jobs: int = 1,
    repeat: int = 1,
    scheduler: str | None = None,
    report: str | os.PathLike[str] | None = None,
    baseline: str | Engine | None = None,
    measure: str | Iterable[str] | None = None,
    on_comparison: Callable[[Comparison], None] = lambda comparison: None,
    **options: Unpack[Keywords],
) -> Experiment:
    """Compare the engines on each input, counting steps and inferences. `pandas.DataFrame` takes the result.

    An input may also be a folder, a range such as "pigeon:4..9", or a function of the size with a `range`.
    With `report`, the report is written into that folder, and a run that was cut off there resumes.
    With the label of a `baseline`, the result has a `summary`. `measure` names the statistics for that and the plots.
    An input that cannot be read gets rows with the verdict "error".
    """
    request = choose_engines(engines, Request.of({"stats": True, **options}))
    folder, label = (
        None if report is None else Path(report),
        baseline.label if isinstance(baseline, Engine) else baseline,
    )
    schedule = ExperimentSchedule(jobs, repeat, scheduler, folder, label, list_names(measure))
    values = list_inputs(inputs)
    own = reporting.own_files(schedule.report) if schedule.report else []
    given = [item for value in values for item in expand_value(value, request.syntax, own)]
    is_nameable = all(isinstance(value, str | os.PathLike) for value in values)
    words = [*map(str, values), *request.syntax.flags()] if is_nameable else None
    found = []
    with contextlib.closing(run_comparisons(given, request, schedule, words)) as run:
        for comparison in run:
            found.append(comparison)
            on_comparison(comparison)
    return schedule.sum_up(found, _command(words, request, schedule), request.options)


def _command(words: list[str] | None, request: Request, schedule: ExperimentSchedule) -> str | None:
    engines, options = request.engines, request.options
    specs = [spec for engine in engines if (spec := spec_of(engine))]
    if words is None or len(specs) < len(engines):
        return None
    return shlex.join(["ncdp", "compare", *words, "--engines", ",".join(specs), *flags_for(options), *schedule.flags()])


def run_comparisons(
    given: Sequence[Given | Problem],
    request: Request,
    schedule: ExperimentSchedule,
    words: list[str] | None,
) -> Generator[Comparison, None, None]:
    """Run the comparisons, and yield each as it is finished. `words` name the inputs in a command.

    When this ends, or is closed early, what is finished is reported.
    """
    engines, command = request.engines, _command(words, request, schedule)
    schedule.require_baseline(engines)
    is_counting = schedule.report or schedule.baseline or schedule.measures or len(engines) == 1
    options = replace(request.options, stats=True) if is_counting else _count_if_variants(request)
    names = name_files(given)
    entries = [_entry(item, options.limits, names.get(item.name)) for item in given]
    hashes = [
        _find_loaded_files(engine, options) if schedule.report or schedule.scheduler else {} for engine in engines
    ]
    parcels = [
        parcel_of(one, loaded if schedule.scheduler else {}) for one, loaded in zip(engines, hashes, strict=True)
    ]
    folder = schedule.report
    remedy = "; what is finished is saved, and the same command resumes the run" if folder else ""
    if folder is None:
        with runner_for(schedule.jobs, schedule.scheduler, remedy) as runner:
            run = running.ExperimentRun(parcels, options, schedule.repeat, runner, None)
            yield from _watch_measures(run.comparisons(entries), schedule.measures)
        return
    inputs = [path for item in given for path in (item.files if isinstance(item, Given) else details(item).files)]
    descriptions = {one.label: describe_engine(one, loaded) for one, loaded in zip(engines, hashes, strict=True)}
    finished: list[Comparison] = []
    with files.exclusive(folder):
        files.require_apart(reporting.own_files(folder), [*inputs, *(path for loaded in hashes for path in loaded)])
        reporting.require_free(folder, {item.name for item in given}, descriptions.values(), options.logic.name)
        conditions = [
            {name: value for name, value in options.as_keywords().items() if name not in _BESIDE_THE_CELLS},
            schedule.repeat,
            basic_versions(),
            *([digest(options.logic.file)] if options.logic.file else []),
        ]
        cells = Journal(folder / FILE, descriptions, conditions)
        try:
            with runner_for(schedule.jobs, schedule.scheduler, remedy) as runner:
                run = running.ExperimentRun(parcels, options, schedule.repeat, runner, cells)
                for comparison in _watch_measures(run.comparisons(entries), schedule.measures):
                    finished.append(with_variants(comparison, descriptions.values()))
                    yield finished[-1]
        finally:
            is_complete = len(finished) == len(entries)
            if any(not comparison.reason for comparison in finished):
                missing = len(entries) - len(finished)
                reporting.write_experiment(schedule.sum_up(finished, command, options), folder, inputs, missing)
            if is_complete:
                cells.remove()


def _watch_measures(comparisons: Iterable[Comparison], measures: Sequence[str]) -> Iterator[Comparison]:
    """Pass the comparisons on. A measure that no engine has is refused as soon as each has shown its statistics."""
    seen: list[Comparison] = []
    counted: set[str] = set()
    for comparison in comparisons:
        if measures:
            seen.append(comparison)
            counted |= {result.engine for result in comparison.results if result.decided and not result.caveat}
            if len(counted) == len(comparison.results):
                require_measures(seen, measures)
                measures = ()
        yield comparison


def name_files(given: Sequence[Given | Problem]) -> dict[str, str]:
    """The short name of each input that is a file."""
    return shorten_paths(
        item.name
        for item in given
        if (item.kind == "file" if isinstance(item, Given) else item.name in map(str, details(item).files))
    )


def _entry(item: Given | Problem, limits: Limits, short_name: str | None) -> running.PendingProblem:
    family, size = (item.family, item.size) if isinstance(item, Given) else (None, None)
    return running.PendingProblem(item.name, partial(load_problem, item, limits), family, size, short_name)


def _find_loaded_files(engine: Engine, options: Options) -> Hashes:
    """The files that an engine loads. A faulty one is not refused here, but reported beside each input."""
    try:
        return files_loaded_by(engine, options)
    except InputError:
        return {}
