"""Differential testing: generate cases, judge the engines' answers, and shrink what fails."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from pathlib import Path
from time import monotonic
from typing import Any

from ncdp.catalog.naming import is_brought
from ncdp.differential import campaign_files, finding_files
from ncdp.differential.batches import Batch, Plan, Span, run_batch
from ncdp.differential.campaign_files import State
from ncdp.differential.cases import profiles
from ncdp.differential.findings import Entry, Finding, engines_of, is_like, problem_of, record_of_entry, size_of
from ncdp.differential.shrinking.failures import SHRINK_SECONDS, Failure, shrunk
from ncdp.differential.shrinking.search import Budget
from ncdp.errors import InputError
from ncdp.solving.engine_workers import unpacked
from ncdp.storage.records import json_of
from ncdp.workers.jobs import in_order, runner_for

DEFAULT_COUNT = 1000
_BATCH_SECONDS = 0.5
_MAX_BATCH = 200
_FIRST_BATCH = 5


@dataclass(frozen=True)
class Campaign:
    """A campaign so far. `undecided` counts answers, and `fired` the uses of each rule.

    A calculus's other rules `never_fired`. The `silent` engines have decided no case. Of the `cases`, some are
    `skipped`, and `proofs` counts those that passed the check.
    `sizes` has each change of the limit on a large case's atoms. The first `old_cases` were run by an earlier call,
    and `mended` has the numbers of the findings that no longer fail.
    """

    seed: int
    engines: tuple[str, ...]
    count: int | None
    cases: int
    valid: int
    undecided: int
    seconds: float
    fired: dict[str, int]
    _entries: tuple[Entry, ...] = field(repr=False)
    profile: str = "small"
    sizes: tuple[tuple[int, int], ...] = ()
    silent: tuple[str, ...] = ()
    never_fired: tuple[str, ...] = ()
    skipped: int = 0
    proofs: int = 0
    old_cases: int = field(default=0, compare=False)
    mended: tuple[int, ...] = ()
    _is_of_target: bool = field(default=False, repr=False, compare=False)
    _reasons: dict[str, str] = field(default_factory=dict, repr=False, compare=False)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(entry.finding for entry in self._entries)

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return 4 if self._entries else 3 if self.silent else 0

    def to_json(self) -> list[dict[str, Any]]:
        """The objects that `--json` prints: the findings, then the summary."""
        summary = {name: value for name, value in vars(self).items() if name[0] != "_"}
        summary |= {
            "sizes": list(map(list, self.sizes)),
            "silent": list(self.silent),
            "never_fired": list(self.never_fired),
            "mended": list(self.mended),
        }
        entries = [json_of(record_of_entry(entry)) for entry in self._entries]
        return [*entries, {"summary": True, **summary, "findings": len(entries)}]


def entries_of(campaign: Campaign) -> tuple[Entry, ...]:
    return campaign._entries


def is_of_target(campaign: Campaign) -> bool:
    return campaign._is_of_target


def reason_for_silence(campaign: Campaign, engine: str) -> str | None:
    return campaign._reasons.get(engine)


def _campaign(state: State) -> Campaign:
    record, settings = state.record, state.record.settings
    counts = (record.count, record.cases, record.valid, record.undecided, round(record.seconds, 3))
    return Campaign(
        *(settings.seed, tuple(settings.engines), *counts, dict(+Counter(record.fired)), tuple(state.entries)),
        profile=settings.shape.profile,
        sizes=tuple((first, most) for first, most in record.sizes if first < record.cases),
        silent=tuple(record.silent) if record.cases else (),
        never_fired=tuple(name for name, times in record.fired.items() if not times),
        skipped=record.skipped,
        proofs=record.proofs,
        mended=tuple(finding.number for finding in record.mended),
        _is_of_target=settings.target or bool(settings.kind),
        _reasons=record.reasons,
    )


def read_campaign(folder: str | os.PathLike[str]) -> Campaign:
    """The campaign that is stored in a folder."""
    state = campaign_files.load(Path(folder))
    if state is None:
        raise InputError(f"{folder}: there is no campaign here")
    return _campaign(state)


@dataclass(frozen=True)
class Schedule:
    """How a campaign is run this time. `seconds` is for the cases, and `shrink_seconds` for each finding."""

    folder: Path | None
    jobs: int
    scheduler: str | None
    seconds: float | None
    shrink_seconds: float = SHRINK_SECONDS


def continued(state: State, plan: Plan, schedule: Schedule, on_progress: Callable[[Campaign], None]) -> Campaign:
    """Run until the state's count is reached, or the time is up.

    The user's code may have changed in ways that no hash shows. So its old findings are tried again, and a campaign on
    it that is finished runs again.
    """
    record = state.record
    may_have_changed = any(is_brought(parcel.engine) for parcel in plan.parcels)
    if may_have_changed:
        _set_aside_mended(state, plan)
    if may_have_changed and record.count is not None and record.cases >= record.count:
        rewind(state, plan)
    old_cases, run = record.cases, _Run(state, plan, schedule, on_progress)
    run.shrink_findings()
    if not run.is_over():
        run.run()
    return replace(_campaign(state), old_cases=old_cases)


def _failure(entry: Entry, plan: Plan) -> Failure:
    parcels = {parcel.engine.label: parcel for parcel in plan.parcels}
    engines = [unpacked(parcels[label]) for label in engines_of(entry.finding)]
    return Failure(engines, plan.options, entry.key, unpacked(plan.skip) if plan.skip else None)


def _set_aside_mended(state: State, plan: Plan) -> None:
    """One that failed only sometimes stays, since a run that passes says little."""
    for entry in list(state.entries):
        if not entry.finding.sometimes and not _failure(entry, plan).shown_by(problem_of(entry.finding)):
            state.entries.remove(entry)
            state.record.mended.append(record_of_entry(entry))


def rewind(state: State, plan: Plan) -> None:
    """All of its cases are then still to run. Its findings stay, and are counted anew."""
    record = state.record
    record.count = max(record.count or 0, record.cases) or None
    record.seconds, record.fired = 0.0, dict.fromkeys(record.fired, 0)
    record.cases = record.valid = record.undecided = record.skipped = record.proofs = 0
    record.silent = plan.tested
    record.sizes = list(record.settings.sizes or ())
    state.entries[:] = [replace(entry, occurrences=0) for entry in state.entries]


class _Run:
    def __init__(self, state: State, plan: Plan, schedule: Schedule, on_progress: Callable[[Campaign], None]) -> None:
        self.state, self.plan, self.schedule, self.on_progress = state, plan, schedule, on_progress
        self.record, self.entries = state
        self.clock = monotonic()
        self.batch_size = _FIRST_BATCH
        self.next_case = self.record.cases
        self.sizer = None if self.record.settings.sizes else profiles.Sizer(self.record.sizes)
        self.parcels = {parcel.engine.label: parcel for parcel in plan.parcels}
        self.later: dict[str, list[Finding]] = {}  # by their entry's key, the occurrences that may be smaller
        self.save()

    def is_over(self) -> bool:
        return self.plan.stop_at_first and bool(self.entries)

    def save(self) -> None:
        self.record.seconds, self.clock = self.record.seconds + monotonic() - self.clock, monotonic()
        if self.schedule.folder:
            campaign_files.save(self.schedule.folder, self.state)
        self.on_progress(_campaign(self.state))

    def spans(self) -> Iterator[Span]:
        began, count, seconds = monotonic(), self.record.count, self.schedule.seconds
        while (count is None or self.next_case < count) and (seconds is None or monotonic() - began < seconds):
            stop = self.next_case + self.batch_size
            cases = range(self.next_case, min(stop, count or stop))
            self.next_case = cases.stop
            yield Span(cases, list(self.record.sizes))

    def run(self) -> None:
        """Batches count in order. So a campaign is the same however it is run, and one number says how far it got."""
        folder = self.schedule.folder
        remedy = "; the campaign is saved, and the same command resumes it" if folder else ""
        with runner_for(self.schedule.jobs, self.schedule.scheduler, remedy) as runner:
            for batch in in_order(runner, partial(run_batch, self.plan), self.spans()):
                self.count(batch)
                self.save()
                self.shrink_findings()
                if self.is_over():
                    return

    def count(self, batch: Batch) -> None:
        record = self.record
        pace = (batch.stop - record.cases) / max(batch.seconds, 1e-6)
        self.batch_size = max(1, min(int(pace * _BATCH_SECONDS), 2 * self.batch_size, _MAX_BATCH))
        if self.sizer:
            were_fast = batch.slowest < self.plan.options.timeout * profiles.FAST_SHARE
            self.sizer.observe(batch.stop - record.cases, batch.slow_limit, were_fast, self.next_case)
        record.silent = [label for label in record.silent if label not in batch.deciding]
        record.reasons = {
            label: why for label, why in (record.reasons | batch.reasons).items() if label in record.silent
        }
        record.cases = batch.stop
        record.skipped += batch.counts["skipped"]
        record.proofs += batch.counts["proofs"]
        record.valid += batch.counts["valid"]
        record.undecided += batch.counts["undecided"]
        record.fired = {
            name: record.fired.get(name, 0) + batch.fired[name] for name in sorted({*record.fired, *batch.fired})
        }
        for key, ((finding, case, generator), *smaller) in batch.findings.items():
            place = next((place for place, entry in enumerate(self.entries) if is_like(finding, entry.key)), None)
            if place is None:
                place, number = len(self.entries), 1 + max(campaign_files.numbers_in(self.state), default=0)
                self.entries.append(self.showing(Entry(number, key, case, generator, finding), finding))
            entry = self.entries[place]
            self.entries[place] = replace(entry, occurrences=entry.occurrences + batch.repeats[key])
            self.later.setdefault(entry.key, []).extend([finding, *(other for other, _, _ in smaller)])

    def showing(self, entry: Entry, finding: Finding) -> Entry:
        engines, folder = [self.parcels[label].engine for label in engines_of(finding)], self.schedule.folder
        replay = finding_files.replay_command(entry.number, finding, engines, self.plan.options, folder)
        return replace(entry, finding=finding, replay=replay)

    def shrink_findings(self) -> None:
        for place, entry in enumerate(self.entries):
            if not entry.shrunk:
                self.shrink(place, entry.finding)
            for finding in self.later.pop(entry.key, ()):
                if size_of(finding) < size_of(self.entries[place].finding):
                    self.shrink(place, finding)

    def shrink(self, place: int, start: Finding) -> None:
        entry, plan = replace(self.entries[place], shrunk=False), self.plan
        parcels = [self.parcels[label] for label in engines_of(start)]
        failure = _failure(replace(entry, finding=start), plan)
        for finding in chain([start], shrunk(start, failure, Budget(self.schedule.shrink_seconds, self.schedule.jobs))):
            self.entries[place] = self.showing(entry, finding)
            self.save()  # first, so that the campaign knows each of its files however the run ends
            if self.schedule.folder:
                finding_files.save(
                    self.schedule.folder, entry.number, finding, [each.engine for each in parcels], plan.options
                )
        self.entries[place] = replace(self.entries[place], shrunk=True)
        self.save()
