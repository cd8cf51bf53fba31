"""Running a campaign: generating cases, judging the answers, and shrinking what fails."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from time import monotonic

from ncdp.catalog.engine import Engine
from ncdp.catalog.naming import is_brought
from ncdp.solving.engine_workers import unpack_parcel
from ncdp.testing import finding_files
from ncdp.testing.batches import Batch, Plan, Span, run_batch
from ncdp.testing.campaign import Campaign, list_numbers, save_campaign
from ncdp.testing.cases import profiles
from ncdp.testing.findings import Finding, is_like, key_of, problem_of, size_of
from ncdp.testing.pacing import Pacer, Sizer
from ncdp.testing.shrinking.failures import SHRINK_SECONDS, Failure, confirm_hang, shrink_failure
from ncdp.testing.shrinking.search import Budget
from ncdp.workers.jobs import in_order, runner_for

DEFAULT_COUNT = 1000
_SMALL_SUSPECTS, _LARGER_SUSPECTS, _SECONDS_FOR_A_SUSPECT = 8, 3, 15.0
"""So many possible hangs of an engine are looked into. A larger one is shrunk first, for so long."""


@dataclass(frozen=True)
class CampaignSchedule:
    """How a campaign is run this time. `seconds` is for the cases, and `shrink_seconds` for each finding."""

    folder: Path | None
    jobs: int
    scheduler: str | None
    seconds: float | None
    shrink_seconds: float = SHRINK_SECONDS


def run_campaign(
    campaign: Campaign, plan: Plan, schedule: CampaignSchedule, on_progress: Callable[[Campaign], None]
) -> Campaign:
    """Go on with a campaign until its count is reached, or the time is up.

    The user's code may have changed in ways that no hash shows. So its old findings are tried again, and a finished
    campaign on such code runs again.
    """
    if any(is_brought(parcel.engine) for parcel in plan.parcels):
        campaign = _set_aside_mended(campaign, plan)
        if campaign.count is not None and campaign.cases >= campaign.count:
            campaign = rewind_campaign(campaign, plan)
    run = _Run(campaign, plan, schedule, on_progress)
    run.shrink_findings()
    if not run.is_over():
        run.run_cases()
    return replace(run.campaign, old_cases=campaign.cases)


def _describe_failure(finding: Finding, plan: Plan) -> Failure:
    parcels = {parcel.engine.label: parcel for parcel in plan.parcels}
    engines = [unpack_parcel(parcels[label]) for label in finding.engines]
    return Failure(engines, plan.options, finding.key, plan.fragment, unpack_parcel(plan.skip) if plan.skip else None)


def _set_aside_mended(campaign: Campaign, plan: Plan) -> Campaign:
    """Move the findings that no longer fail. One that failed only sometimes stays, since one good run says little."""
    failing, mended = list[Finding](), list[Finding]()
    for finding in campaign.findings:
        is_failing = finding.sometimes or _describe_failure(finding, plan).shown_by(problem_of(finding))
        (failing if is_failing else mended).append(finding)
    return replace(campaign, findings=tuple(failing), mended=(*campaign.mended, *mended))


def rewind_campaign(campaign: Campaign, plan: Plan) -> Campaign:
    """The campaign with all of its cases still to run. Its findings stay, and are counted anew."""
    return Campaign(
        campaign.settings,
        campaign.versions,
        count=max(campaign.count or 0, campaign.cases) or None,
        never_fired=plan.list_rules_of_calculi(),
        findings=tuple(replace(finding, occurrences=0) for finding in campaign.findings),
        sizes=tuple(campaign.settings.sizes or ()),
        silent=tuple(plan.tested),
        mended=campaign.mended,
    )


def _count_batch(campaign: Campaign, batch: Batch) -> Campaign:
    """The campaign with the figures of its next batch added."""
    silent = tuple(label for label in campaign.silent if label not in batch.deciding)
    fired = Counter(campaign.fired) + batch.fired
    return replace(
        campaign,
        cases=batch.stop,
        valid=campaign.valid + batch.counts["valid"],
        undecided=campaign.undecided + batch.counts["undecided"],
        unanswered=campaign.unanswered + batch.counts["unanswered"],
        skipped=campaign.skipped + batch.counts["skipped"],
        proofs=campaign.proofs + batch.counts["proofs"],
        fired=dict(sorted(fired.items())),
        never_fired=tuple(sorted(name for name in campaign.never_fired if name not in fired)),
        silent=silent,
        reasons={label: why for label, why in (campaign.reasons | batch.reasons).items() if label in silent},
    )


class _Run:
    """One call's work on a campaign. It saves the `campaign` after each change."""

    def __init__(
        self, campaign: Campaign, plan: Plan, schedule: CampaignSchedule, on_progress: Callable[[Campaign], None]
    ) -> None:
        self.campaign, self.plan, self.schedule, self.on_progress = campaign, plan, schedule, on_progress
        self.findings, self.sizes = list(campaign.findings), list(campaign.sizes)
        self.clock = monotonic()
        self.next_case = campaign.cases
        least_for_large = profiles.least_limit_for_large(plan.shape, plan.generation)
        sizer = None if campaign.settings.sizes else Sizer(self.sizes, least_for_large)
        self.pacer = Pacer(sizer, plan.options.timeout, may_hasten=not plan.shape.is_fixed)
        self.suspected = Counter[tuple[str, bool]]()  # by the engine, and by whether the case was small
        self.parcels = {parcel.engine.label: parcel for parcel in plan.parcels}
        self.later: dict[str, list[Finding]] = {}  # by a finding's key, its other occurrences, which may be smaller
        self.save()

    def is_over(self) -> bool:
        return self.plan.stop_at_first and bool(self.findings)

    def save(self) -> None:
        seconds, self.clock = round(self.campaign.seconds + monotonic() - self.clock, 3), monotonic()
        self.campaign = replace(self.campaign, seconds=seconds, findings=tuple(self.findings), sizes=tuple(self.sizes))
        if self.schedule.folder:
            save_campaign(self.schedule.folder, self.campaign)
        self.on_progress(self.campaign)

    def plan_spans(self) -> Iterator[Span]:
        began, count, seconds = monotonic(), self.campaign.count, self.schedule.seconds
        while (count is None or self.next_case < count) and (seconds is None or monotonic() - began < seconds):
            stop = self.next_case + self.pacer.batch_size
            cases = range(self.next_case, min(stop, count or stop))
            self.next_case = cases.stop
            yield Span(cases, list(self.sizes), self.pacer.seconds)

    def run_cases(self) -> None:
        """Batches count in order. So a campaign is the same however it is run, and one number says how far it got."""
        remedy = "; the campaign is saved, and the same command resumes it" if self.schedule.folder else ""
        with runner_for(self.schedule.jobs, self.schedule.scheduler, remedy) as runner:
            for batch in in_order(runner, partial(run_batch, self.plan), self.plan_spans()):
                self.pacer.observe(batch, batch.stop - self.campaign.cases, self.next_case)
                self.look_into_suspects(batch)
                self.campaign = _count_batch(self.campaign, batch)
                self.add_findings(batch)
                self.save()
                self.shrink_findings()
                if self.is_over():
                    return

    def look_into_suspects(self, batch: Batch) -> None:
        """Add a suspect to the batch's findings if it is a hang on a small case, or leads to one."""
        for label, suspect in batch.suspects.items():
            key = key_of(suspect)
            if key in batch.findings or any(known.key == key for known in self.findings):
                continue
            failure = _describe_failure(replace(suspect, key=key), self.plan)
            is_small = failure.is_small(problem_of(suspect))
            self.suspected[label, is_small] += 1
            if self.suspected[label, is_small] <= (_SMALL_SUSPECTS if is_small else _LARGER_SUSPECTS):
                budget = Budget(min(self.schedule.shrink_seconds, _SECONDS_FOR_A_SUSPECT))
                if hang := confirm_hang(suspect, failure, budget):
                    batch.findings[key] = [replace(hang, case=suspect.case, generator=suspect.generator)]
                    batch.repeats[key] += 1

    def add_findings(self, batch: Batch) -> None:
        """A failure that is like a known finding counts as one more occurrence of it."""
        for key, occurrences in batch.findings.items():
            first = occurrences[0]
            place = next((place for place, known in enumerate(self.findings) if is_like(first, known.key)), None)
            if place is None:
                number = 1 + max([0, *list_numbers(self.campaign), *(known.number for known in self.findings)])
                place = len(self.findings)
                self.findings.append(self.add_replay(replace(first, number=number, key=key)))
            known = self.findings[place]
            self.findings[place] = replace(known, occurrences=known.occurrences + batch.repeats[key])
            self.later.setdefault(known.key, []).extend(occurrences)

    def list_engines(self, finding: Finding) -> list[Engine]:
        return [self.parcels[label].engine for label in finding.engines]

    def add_replay(self, finding: Finding) -> Finding:
        engines, folder = self.list_engines(finding), self.schedule.folder
        return replace(finding, replay=finding_files.replay_command(finding, engines, self.plan.options, folder))

    def shrink_findings(self) -> None:
        for place, finding in enumerate(self.findings):
            if not finding.shrunk:
                self.shrink_finding(place, finding)
            for other in self.later.pop(finding.key, ()):
                if size_of(other) < size_of(self.findings[place]):
                    self.shrink_finding(place, other)

    def shrink_finding(self, place: int, start: Finding) -> None:
        """Shrink one occurrence of the finding at this place, and let each improvement stand for it."""
        known, folder = replace(self.findings[place], shrunk=False), self.schedule.folder
        failure = _describe_failure(start.take_place_of(known), self.plan)
        budget = Budget(self.schedule.shrink_seconds, self.schedule.jobs)
        for smaller in chain([start], shrink_failure(start, failure, budget)):
            self.findings[place] = finding = self.add_replay(smaller.take_place_of(known))
            self.save()  # first, so that the campaign knows each of its files however the run ends
            if folder:
                finding_files.save_finding(folder, finding, self.list_engines(start), self.plan.options)
        self.findings[place] = replace(self.findings[place], shrunk=True)
        self.save()
