"""Differential testing: generate cases, judge the engines' answers, and shrink what fails."""

import os
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from ncdp.differential import campaign_files, finding_files
from ncdp.differential.batches import Batch, Plan, Span, batches
from ncdp.differential.campaign_files import State
from ncdp.differential.cases import sizing
from ncdp.differential.shrinking import SHRINK_SECONDS, Finding, finding_of, shrunk
from ncdp.errors import InputError
from ncdp.solving.shipping import unpacked

DEFAULT_COUNT = 1000
_BATCH_SECONDS = 0.5
_MAX_BATCH = 200
_FIRST_BATCH = 5


@dataclass(frozen=True)
class Campaign:
    """A campaign so far. `undecided` counts answers, and `fired` the uses of each rule of `trvld`.

    The `silent` engines have decided no case. `sizes` has each change of the limit on a large case's atoms.
    """

    seed: int
    engines: tuple[str, ...]
    count: int | None
    cases: int
    valid: int
    undecided: int
    seconds: float
    fired: dict[str, int]
    _findings: list[dict[str, Any]] = field(repr=False)
    _warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)
    profile: str = "small"
    sizes: tuple[tuple[int, int], ...] = ()
    silent: tuple[str, ...] = ()
    _is_of_target: bool = field(default=False, repr=False, compare=False)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(map(campaign_files.stored_finding, self._findings))

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return 4 if self._findings else 3 if self.silent else 0

    def to_json(self) -> list[dict[str, Any]]:
        """The objects that `--json` prints: the findings, then the summary."""
        summary = {name: value for name, value in vars(self).items() if name[0] != "_"}
        summary |= {"sizes": list(map(list, self.sizes)), "silent": list(self.silent)}
        return [*self._findings, {"summary": True, **summary, "findings": len(self._findings)}]


def _campaign(state: State) -> Campaign:
    counts = (state.count, state.cases, state.valid, state.undecided, round(state.seconds, 3))
    findings = [dict(entry) for entry in state.findings]
    settings = state.settings
    return Campaign(
        *(settings["seed"], tuple(settings["engines"]), *counts, dict(state.fired), findings),
        profile=settings.get("shape", {}).get("profile", "small"),
        sizes=tuple((first, most) for first, most in state.sizes if first < state.cases),
        silent=tuple(state.silent) if state.cases else (),
        _is_of_target=bool(settings.get("target")),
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
    """Run until the state's count is reached, or the time is up."""
    run = _Run(state, plan, schedule, on_progress)
    run.shrink_findings()
    if not (plan.stop_at_first and state.findings):
        run.run(schedule.jobs, schedule.scheduler, schedule.seconds)
    return _campaign(state)


class _Run:
    def __init__(self, state: State, plan: Plan, schedule: Schedule, on_progress: Callable[[Campaign], None]) -> None:
        self.state, self.plan, self.folder, self.on_progress = state, plan, schedule.folder, on_progress
        self.shrink_seconds = schedule.shrink_seconds
        self.clock = monotonic()
        self.batch_size = _FIRST_BATCH
        self.next_case = state.cases
        self.sizer = None if state.settings.get("sizes") else sizing.Sizer(state.sizes)
        self.parcels = {parcel.engine.label: parcel for parcel in plan.parcels}
        self.save()

    def save(self) -> None:
        self.state.seconds, self.clock = self.state.seconds + monotonic() - self.clock, monotonic()
        if self.folder:
            campaign_files.save(self.folder, self.state)
        self.on_progress(replace(_campaign(self.state), _warnings=self.plan.warnings))

    def ranges(self, seconds: float | None) -> Iterator[Span]:
        began, count = monotonic(), self.state.count
        while (count is None or self.next_case < count) and (seconds is None or monotonic() - began < seconds):
            stop = self.next_case + self.batch_size
            cases = range(self.next_case, min(stop, count or stop))
            self.next_case = cases.stop
            yield Span(cases, list(self.state.sizes))

    def run(self, jobs: int, scheduler: str | None, seconds: float | None) -> None:
        remedy = f"; the campaign is saved, and 'ncdp fuzz --out {self.folder}' resumes it" if self.folder else ""
        with batches(self.plan, self.ranges(seconds), jobs, scheduler, remedy) as finished:
            for batch in finished:
                self.count(batch)
                self.save()
                self.shrink_findings()
                if self.plan.stop_at_first and self.state.findings:
                    return

    def count(self, batch: Batch) -> None:
        state = self.state
        pace = (batch.stop - state.cases) / max(batch.seconds, 1e-6)
        self.batch_size = max(1, min(int(pace * _BATCH_SECONDS), 2 * self.batch_size, _MAX_BATCH))
        if self.sizer:
            were_fast = batch.slowest < self.plan.options.timeout * sizing.FAST_SHARE
            self.sizer.observe(batch.stop - state.cases, batch.slow_limit, were_fast, self.next_case)
        state.silent = [label for label in state.silent if label not in batch.deciding]
        state.cases = batch.stop
        state.valid += batch.counts["valid"]
        state.undecided += batch.counts["undecided"]
        state.fired = dict(sorted((Counter(state.fired) + batch.fired).items()))
        known = {entry["key"]: entry for entry in state.findings}
        for key, (fault, index, made) in batch.faults.items():
            if key not in known:
                number = 1 + max((entry["number"] for entry in state.findings), default=0)
                known[key] = {"number": number, "key": key, "case": index, "generator": made.generator}
                known[key] |= {"occurrences": 0, "shrunk": False}
                self.record(known[key], finding_of(fault, made.problem))
                state.findings.append(known[key])
            known[key]["occurrences"] += batch.repeats[key]

    def record(self, entry: dict[str, Any], finding: Finding) -> None:
        for name in campaign_files.OPTIONAL_FIELDS:
            entry.pop(name, None)
        entry |= finding.to_json() | {"atoms": len(finding.formula.atoms)}
        engine, options = self.parcels[entry["engine"]].engine, self.plan.options
        entry["replay"] = finding_files.replay_command(entry["number"], finding, engine, options, self.folder)

    def save_finding(self, entry: dict[str, Any], finding: Finding) -> None:
        """The campaign comes first, so that it knows each of its files however the run ends."""
        self.save()
        if self.folder:
            engine = self.parcels[entry["engine"]].engine
            finding_files.save(self.folder, entry["number"], finding, engine, self.plan.options)

    def shrink_findings(self) -> None:
        for entry in self.state.findings:
            if not entry["shrunk"]:
                engine = unpacked(self.parcels[entry["engine"]])
                first = campaign_files.stored_finding(entry)
                self.save_finding(entry, first)
                for finding in shrunk(first, engine, entry["key"], self.plan.options, self.shrink_seconds):
                    self.record(entry, finding)
                    self.save_finding(entry, finding)
                entry["shrunk"] = True
                self.save()
