"""Running a range of cases. That may happen in another process, or on another machine."""

import math
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from random import Random
from typing import NamedTuple

from ncdp.basics.errors import Cause
from ncdp.basics.oracle import TABLE_ATOMS
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import Engine, values_of
from ncdp.catalog.external import FIRST_SEED, SEEDS
from ncdp.catalog.naming import is_stranger, loads_users_files
from ncdp.formats.problem import change_problem, with_trial
from ncdp.solving.engine_workers import Parcel, unpack_parcel
from ncdp.solving.result import Result
from ncdp.tasks.options import Options
from ncdp.testing.cases import GENERATION, profiles
from ncdp.testing.cases.profiles import Case, Shape, make_case
from ncdp.testing.examining import Examination, examine_each
from ncdp.testing.findings import Finding, key_of, size_of
from ncdp.testing.hangs import Pace, is_stuck
from ncdp.testing.subjects import adapt_to_contract, are_skipped
from ncdp_translations.formula import Formula
from ncdp_translations.language import USUAL, Language

_TOGETHER = 50


@dataclass(frozen=True)
class Plan:
    """What it takes to run a campaign's cases, also on another machine.

    If there are `subjects`, only they get large cases.

    They may have a `contract`. Each case is in the `fragment`, and is left out if `skip` is true of it.
    """

    seed: int
    parcels: tuple[Parcel, ...]
    options: Options
    given: tuple[Formula, ...]
    stop_at_first: bool = False
    shape: Shape = field(default_factory=Shape)
    generation: int = GENERATION
    contract: Contract | None = None
    subjects: tuple[str, ...] = ()
    skip: Parcel | None = None
    fragment: Language = USUAL

    @property
    def tested(self) -> list[str]:
        """The labels of the engines that have to decide some case. Those beside a user's prover may sit out."""
        engines = [parcel.engine for parcel in self.parcels]
        return [one.label for one in engines if loads_users_files(one) or not self.subjects]

    def list_rules_of_calculi(self) -> tuple[str, ...]:
        """The names of the rules of those engines that are calculi."""
        given = [values_of(parcel.engine)["rules"] for parcel in self.parcels if parcel.engine.name == "calculus"]
        if not given:
            return ()
        from ncdp.calculi.reading import load_calculus  # kanren is slow to import

        return tuple(dict.fromkeys(rule.name for rules in given for rule in load_calculus(rules).rules if rule.place))


class Span(NamedTuple):
    """Some cases, with the limits on their sizes. A slow subject has only so many `seconds` for a small one."""

    cases: range
    sizes: Sequence[Sequence[int]]
    seconds: float | None = None


@dataclass
class Batch:
    """The outcome of a span of cases. `findings` has the first of each key, and then each smaller one.

    `counts` and `fired` are sums, and `reasons` says why an engine last gave no verdict.
    `slow_limit` is the least limit on sizes that admits a case that was slow, and `slowest` is in seconds.

    The other fields are about someone else's prover: the seconds of its `quickest` answer, whether it `was_slow` on
    any case, the sizes of the small cases on which it `was_stuck`, and the smallest of its `suspects` of a hang.
    """

    stop: int
    seconds: float = 0.0
    counts: Counter[str] = field(default_factory=Counter)
    fired: Counter[str] = field(default_factory=Counter)
    findings: dict[str, list[Finding]] = field(default_factory=dict)
    repeats: Counter[str] = field(default_factory=Counter)
    deciding: set[str] = field(default_factory=set)
    reasons: dict[str, str] = field(default_factory=dict)
    slow_limit: int | None = None
    slowest: float = 0.0
    quickest: float = math.inf
    was_slow: bool = False
    was_stuck: list[int] = field(default_factory=list)
    suspects: dict[str, Finding] = field(default_factory=dict)


def run_batch(plan: Plan, span: Span) -> Batch:
    batch, began = Batch(span.cases.start), time.monotonic()
    engines = list(map(unpack_parcel, plan.parcels))
    strangers = {engine.label for engine in engines if is_stranger(engine)}
    for index, made, examination in _examine_span(plan, span, engines):
        batch.stop = index + 1
        if examination is None:
            batch.counts["skipped"] += 1
            continue
        batch.counts["valid"] += bool(examination.valid)
        batch.counts["unanswered"] += not all(map(_has_answered, examination.results))
        for result in examination.results:
            batch.counts["undecided"] += not result.decided
            batch.counts["proofs"] += bool(result.certified)
            batch.reasons |= {} if result.decided else {result.engine: result.reason or ""}
            batch.deciding.update([result.engine] if result.decided else [])
            if "rules" in result.stats:
                batch.fired.update(result.stats["rules"])
        if made.is_large:
            _time(batch, made, examination, plan.options.timeout)
        for result in (result for result in examination.results if result.engine in strangers):
            batch.quickest = min(batch.quickest, result.seconds if result.decided else math.inf)
            batch.was_slow |= is_stuck(result) or result.seconds > plan.options.timeout * profiles.SLOW_SHARE
        for suspect in examination.suspects:
            batch.was_stuck += [] if made.is_large else [size_of(suspect)]
            known = batch.suspects.get(suspect.engine)
            if not known or size_of(suspect) < size_of(known):
                batch.suspects[suspect.engine] = replace(suspect, case=index, generator=made.generator)
        for finding in examination.findings:
            earlier = batch.findings.setdefault(key_of(finding), [])
            if not earlier or size_of(finding) < size_of(earlier[-1]):
                earlier.append(replace(finding, case=index, generator=made.generator))
            batch.repeats[key_of(finding)] += 1
        if plan.stop_at_first and batch.findings:
            break
    batch.seconds = time.monotonic() - began
    return batch


def _has_answered(result: Result) -> bool:
    """An answer whose model or proof fails the check is still one."""
    return result.decided or result.cause in (Cause.BAD_MODEL, Cause.BAD_PROOF)


def _time(batch: Batch, made: Case, examination: Examination, timeout: float) -> None:
    seconds = max(timeout if result.cause == Cause.TIMEOUT else result.seconds for result in examination.results)
    batch.slowest = max(batch.slowest, seconds)
    if seconds > timeout * profiles.SLOW_SHARE:
        atoms = len(made.problem.formula.atoms)
        batch.slow_limit = min(batch.slow_limit or atoms, atoms)


def _examine_span(plan: Plan, span: Span, engines: list[Engine]) -> Iterator[tuple[int, Case, Examination | None]]:
    """Each case with its examination, or with None if it is skipped.

    A run that stops at its first finding takes one case at a time.
    """
    size, skip = 1 if plan.stop_at_first else _TOGETHER, unpack_parcel(plan.skip) if plan.skip else None
    subjects = [engine for engine in engines if engine.label in plan.subjects] or engines
    for start in range(0, len(span.cases), size):
        made = {index: _case(plan, index, span) for index in span.cases[start : start + size]}
        skipped = are_skipped(skip, [each.problem for each in made.values()], plan.options)
        taken = {index: each for (index, each), is_skipped in zip(made.items(), skipped, strict=True) if not is_skipped}
        examinations: dict[int, Examination] = {}
        for is_large, examined in ((False, engines), (True, subjects)):
            if problems := {index: each.problem for index, each in taken.items() if _is_large(plan, each) == is_large}:
                pace = Pace(span.seconds, plan.fragment) if span.seconds and not is_large else None
                found = examine_each([*problems.values()], examined, plan.options, pace)
                examinations.update(zip(problems, found, strict=True))
        yield from ((index, each, examinations.get(index)) for index, each in made.items())


def _is_large(plan: Plan, made: Case) -> bool:
    """Whether a case is large, by its generator or because the user has asked for that."""
    is_wished = plan.shape.is_fixed and plan.generation > 2 and len(made.problem.formula.atoms) > TABLE_ATOMS
    return made.is_large or is_wished


def _case(plan: Plan, index: int, span: Span) -> Case:
    made = make_case(
        plan.seed,
        index,
        plan.shape,
        profiles.limit_at(span.sizes, index),
        plan.given,
        plan.generation,
        plan.options.logic,
        plan.fragment,
    )
    rng = Random(f"{plan.seed}/{index}/trial")
    if plan.contract and plan.contract.kind == "sat" and "not" not in plan.fragment.usual and plan.generation > 3:
        made = made._replace(problem=change_problem(made.problem, question="sat"))  # so that it is not negated
    problem = adapt_to_contract(plan.contract, made.problem, rng) if plan.contract else made.problem
    return made._replace(problem=with_trial(problem, seed=rng.randrange(FIRST_SEED, SEEDS)))
