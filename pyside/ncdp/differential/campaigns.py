"""Differential testing: generate cases, judge the engines' answers, and shrink what fails."""

import contextlib
import hashlib
import os
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from ncdp import storage
from ncdp.differential import campaign_files
from ncdp.differential.batches import Batch, Plan, batches
from ncdp.differential.campaign_files import State
from ncdp.differential.comparison import DEFAULT_ENGINES, Engines, engine_list
from ncdp.differential.faults import examine
from ncdp.differential.generators import GENERATION
from ncdp.differential.shrinking import FUZZ_TIMEOUT, Finding, finding_of, shrunk
from ncdp.engines.inventory import versions_of
from ncdp.engines.options import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.formats.reading import Input, as_problem
from ncdp.formats.unpacking import read_bytes
from ncdp_translations.formula import TRUE, complement, from_flat, to_flat

DEFAULT_COUNT = 1000
_BATCH_SECONDS = 0.5
_MAX_BATCH = 200
_STORED_OPTIONS = ("timeout", "memory", "listing", "rules", "faithful", "interpreted", "external", "check_steps")
_STORED_IF_SET = ("without", "certify")


@dataclass(frozen=True)
class Campaign:
    """A campaign so far. `undecided` counts answers, and `fired` the uses of each rule of `trvld`."""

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

    @property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(map(campaign_files.stored_finding, self._findings))

    @property
    def exit_status(self) -> int:
        """The status with which the command would end."""
        return 4 if self._findings else 0

    def to_json(self) -> list[dict[str, Any]]:
        """The objects that `--json` prints: the findings, then the summary."""
        summary = {name: value for name, value in vars(self).items() if name[0] != "_"}
        return [*self._findings, {"summary": True, **summary, "findings": len(self._findings)}]


def _campaign(state: State) -> Campaign:
    counts = (state.count, state.cases, state.valid, state.undecided, round(state.seconds, 3))
    findings = [dict(entry) for entry in state.findings]
    return Campaign(state.settings["seed"], tuple(state.settings["engines"]), *counts, dict(state.fired), findings)


def read_campaign(folder: str | os.PathLike[str]) -> Campaign:
    """The campaign that is stored in a folder."""
    state = campaign_files.load(Path(folder))
    if state is None:
        raise InputError(f"{folder}: there is no campaign here")
    return _campaign(state)


def fuzz(
    engines: Engines | None = None,
    *,
    seed: int | None = None,
    count: int | None = None,
    time: float | None = None,
    out: str | os.PathLike[str] | None = None,
    inputs: Iterable[Input] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    first: bool = False,
    on_progress: Callable[[Campaign], None] = lambda campaign: None,
    **options: Any,
) -> Campaign:
    """Run until `count` cases are done in all, or for `time` more seconds. A campaign in `out` is resumed."""
    for name, value in {"count": count, "time": time, "jobs": jobs}.items():
        if value is not None and not value > 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    folder = None if out is None else Path(out)
    with storage.exclusive(folder) if folder else contextlib.nullcontext():
        state, plan = _prepare(folder, engines, seed, [as_problem(given) for given in inputs], options)
        state.count = count or (None if time else state.count or state.cases + DEFAULT_COUNT)
        run = _Run(state, replace(plan, stop_at_first=first), folder, on_progress)
        run.shrink_findings()
        if not (first and state.findings):
            run.run(jobs or min(os.cpu_count() or 1, 8), scheduler, time)
    return _campaign(state)


def _prepare(
    folder: Path | None, engines: Engines | None, seed: int | None, problems: list[Problem], given: dict[str, Any]
) -> tuple[State, Plan]:
    """What is not given comes from the stored campaign, and what is given must match it."""
    state = campaign_files.load(folder) if folder else None
    defaults = {"options": {"timeout": FUZZ_TIMEOUT}, "seed": secrets.randbelow(10**6)}
    old: dict[str, Any] = state.settings if state else defaults
    options = Options.of(
        **old["options"] | {name: value for name, value in given.items() if value not in (None, False, ())}
    )
    names = engine_list(old.get("engines", DEFAULT_ENGINES) if engines is None else engines, options)
    paths = {name: getattr(options, name) for name in ("listing", "rules")}
    files = {name: read_bytes(Path(path)) for name, path in paths.items() if path and Path(path).is_absolute()}
    flats = [to_flat(p.formula if p.question == "valid" else complement(p.formula)) for p in problems]
    settings = storage.as_stored(
        {
            "seed": old["seed"] if seed is None else seed,
            "engines": names,
            "options": {name: getattr(options, name) for name in _STORED_OPTIONS}
            | {name: getattr(options, name) for name in _STORED_IF_SET if getattr(options, name)},
            "file_hashes": {name: hashlib.sha256(content).hexdigest() for name, content in files.items()},
            "inputs": flats or old.get("inputs", []),
            "generation": GENERATION,
        }
    )
    if state and (changed := [name.replace("_", " ") for name in settings if settings[name] != old.get(name)]):
        raise InputError(f"{folder} holds a campaign that differs in its {' and '.join(changed)}: use another folder")
    trial = examine(Problem(TRUE), names, options)  # refuse a faulty listing or rules file before anything is stored
    warnings = tuple(warning for result in trial.results for warning in result.warnings)
    formulas = tuple(map(from_flat, settings["inputs"]))
    plan = Plan(settings["seed"], tuple(names), options, formulas, files, warnings)
    return state or State(settings, storage.basic_versions() | versions_of(names)), plan


class _Run:
    def __init__(self, state: State, plan: Plan, folder: Path | None, on_progress: Callable[[Campaign], None]) -> None:
        self.state, self.plan, self.folder, self.on_progress = state, plan, folder, on_progress
        self.clock = monotonic()
        self.batch_size = 5
        self.save()

    def save(self) -> None:
        self.state.seconds, self.clock = self.state.seconds + monotonic() - self.clock, monotonic()
        if self.folder:
            campaign_files.save(self.folder, self.state)
        self.on_progress(replace(_campaign(self.state), _warnings=self.plan.warnings))

    def ranges(self, seconds: float | None) -> Iterator[range]:
        began, start, count = monotonic(), self.state.cases, self.state.count
        while (count is None or start < count) and (seconds is None or monotonic() - began < seconds):
            cases = range(start, min(start + self.batch_size, count or start + self.batch_size))
            start = cases.stop
            yield cases

    def run(self, jobs: int, scheduler: str | None, seconds: float | None) -> None:
        with batches(self.plan, self.ranges(seconds), jobs, scheduler) as finished:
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
        state.cases = batch.stop
        state.valid += batch.counts["valid"]
        state.undecided += batch.counts["undecided"]
        state.fired = dict(sorted((Counter(state.fired) + batch.fired).items()))
        known = {entry["key"]: entry for entry in state.findings}
        for key, (fault, index, generator, formula) in batch.faults.items():
            if key not in known:
                known[key] = {"number": len(known) + 1, "key": key, "case": index, "generator": generator}
                known[key] |= {"occurrences": 0, "shrunk": False}
                self.record(known[key], finding_of(fault, Problem(formula)))
                state.findings.append(known[key])
            known[key]["occurrences"] += batch.repeats[key]

    def record(self, entry: dict[str, Any], finding: Finding) -> None:
        entry |= finding.to_json() | {"atoms": len(finding.formula.atoms)}
        entry["replay"] = campaign_files.replay_command(entry, self.state.settings["options"])
        if self.folder:
            campaign_files.save_finding(self.folder, entry, self.state.settings["options"])

    def shrink_findings(self) -> None:
        for entry in self.state.findings:
            if not entry["shrunk"]:
                for finding in shrunk(campaign_files.stored_finding(entry), entry["key"], self.plan.options):
                    self.record(entry, finding)
                    self.save()
                entry["shrunk"] = True
                self.save()
