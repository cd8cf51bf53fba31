"""The smallest problem that shows the same failure."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice
from time import monotonic

from ncdp.basics.errors import Cause, InputError, NoAnswerError
from ncdp.catalog.engine import Engine, given_settings, procedure_of
from ncdp.catalog.external import FIRST_SEED, choices_in, varies
from ncdp.catalog.naming import is_stranger, loads_users_files
from ncdp.formats.problem import Problem, with_trial
from ncdp.solving.asking import ask_engine
from ncdp.solving.result import provenance
from ncdp.tasks.messages import Transcript
from ncdp.tasks.options import Options
from ncdp.testing.examining import examine
from ncdp.testing.findings import Finding, is_like, key_of, new_finding, problem_of
from ncdp.testing.hangs import Pace, is_easy, list_first_problems, warm_up
from ncdp.testing.judging import is_quickly_satisfied
from ncdp.testing.shrinking.problems import Attempt, improvements
from ncdp.testing.shrinking.search import Budget
from ncdp.testing.subjects import are_skipped, contract_of
from ncdp_translations.language import Language

FUZZ_TIMEOUT = 5.0
SHRINK_SECONDS = 60.0
_HANG_PROBE_SECONDS, _PROBE_OVER_EASY, _MOST_CONFIRMED = 0.25, 5, 4
_RERUNS, _RERUNS_IF_UNSTEADY, _MOST_TRIES = 3, 10, 5
_SEEDS_TRIED = 30


@dataclass(frozen=True)
class Failure:
    """What shrinking keeps: the engines, the `key` of a finding, the `fragment`, and that `skip` is not true."""

    engines: Sequence[Engine]
    options: Options
    key: str
    fragment: Language
    skip: Engine | None = None

    def shown_by(self, problem: Problem, tries: int = 1) -> Finding | None:
        if are_skipped(self.skip, [problem], self.options)[0]:
            return None
        pace = Pace(self.options.timeout, self.fragment) if self.key.endswith(": hang") else None
        findings = (each for _ in range(tries) for each in examine(problem, self.engines, self.options, pace).findings)
        return next((finding for finding in findings if is_like(finding, self.key)), None)

    def suspected_by(self, problem: Problem, seconds: float) -> Finding | None:
        """The hang, if the engine has not answered in so many seconds."""
        if are_skipped(self.skip, [problem], self.options)[0]:
            return None
        options = self.options if is_stranger(self.engines[-1]) else replace(self.options, timeout=seconds)
        found = examine(problem, self.engines, options, Pace(seconds, self.fragment))
        return next((each for each in (*found.findings, *found.suspects) if is_like(each, self.key)), None)

    def is_small(self, problem: Problem) -> bool:
        return is_easy(problem, self.engines[-1], contract_of(self.engines[-1], self.options), self.options)

    def list_improvements(
        self, start: Finding, attempt: Attempt, budget: Budget, explores: bool = False
    ) -> Iterator[Finding]:
        return improvements(problem_of(start), attempt, budget, self.fragment, self.options.logic, explores)

    def run_again(self, finding: Finding) -> Finding:
        """The finding, which says so if its failure does not always come back.

        A hang takes too long to ask more than once.
        """
        problem, usual = problem_of(finding), 1 if finding.kind == "hang" else _RERUNS
        outcomes = [bool(self.shown_by(problem)) for _ in range(usual)]
        if finding.kind != "hang" and (finding.sometimes or not all(outcomes)):
            outcomes += [bool(self.shown_by(problem)) for _ in range(_RERUNS_IF_UNSTEADY - usual)]
        return replace(finding, sometimes=None if all(outcomes) else (sum(outcomes), len(outcomes)))


def shrink_failure(finding: Finding, failure: Failure, budget: Budget) -> Iterator[Finding]:
    """Ever smaller findings of the failure. The last has been run again."""
    best = first = failure.run_again(finding)
    yield best
    failed, runs = first.sometimes or (1, 1)
    if not (failed and budget.seconds):
        return
    tries = min(2 * runs // failed, _MOST_TRIES) if first.sometimes else 1
    smaller = (
        _smaller_hangs(first, failure, budget) if first.kind == "hang" else _smaller(first, failure, budget, tries)
    )
    for found in smaller:
        yield (best := replace(found, sometimes=first.sometimes))
    if best is not first and best.kind != "hang" and (again := failure.run_again(best)) != best:
        yield again


def _smaller(finding: Finding, failure: Failure, budget: Budget, tries: int) -> Iterator[Finding]:
    is_satisfiable = is_quickly_satisfied(problem_of(finding)) if finding.kind == "wrong_verdict" else None

    def attempt(problem: Problem) -> Finding | None:
        """A verdict is wrong in the same way only if the truth is the same, and that is often quicker to find."""
        is_hopeless = is_satisfiable is not None and is_quickly_satisfied(problem) == (not is_satisfiable)
        return None if is_hopeless else failure.shown_by(problem, tries)

    end, best = monotonic() + budget.seconds, finding
    for best in _with_usual_words(finding, failure, tries):
        yield best
    plain = best
    left = budget._replace(seconds=end - monotonic())
    for best in failure.list_improvements(plain, attempt, left, explores=True):
        yield best
    yield from _with_usual_words(best, failure, tries) if best is not plain else ()


def _with_usual_words(finding: Finding, failure: Failure, tries: int) -> Iterator[Finding]:
    """The first of each choice, and the first seed."""
    for place, (first, *_) in enumerate(
        choices_in(given_settings(failure.engines[-1])["command"]) if finding.choices else ()
    ):
        words = finding.choices or ()
        usual = with_trial(problem_of(finding), choices=(*words[:place], first, *words[place + 1 :]))
        if words[place] != first and (found := failure.shown_by(usual, tries)):
            yield (finding := found)
    if finding.seed not in (None, FIRST_SEED):
        yield from filter(None, [failure.shown_by(with_trial(problem_of(finding), seed=FIRST_SEED), tries)])


def _smaller_hangs(finding: Finding, failure: Failure, budget: Budget) -> Iterator[Finding]:
    """Each success costs a whole time limit, so search with a short one, and confirm the smallest with the real one."""
    warm_up(failure.engines[-1], replace(failure.options, is_judged=True), failure.fragment)
    began = monotonic()
    warm_up(failure.engines[-1], replace(failure.options, is_judged=True), failure.fragment)
    seconds = min(max(_PROBE_OVER_EASY * (monotonic() - began), _HANG_PROBE_SECONDS), failure.options.timeout)
    attempt = partial(failure.suspected_by, seconds=seconds)
    suspects = [problem_of(each) for each in failure.list_improvements(finding, attempt, budget._replace(jobs=1))]
    small = [problem for problem in reversed(suspects) if failure.is_small(problem)]
    yield from islice(filter(None, map(failure.shown_by, small[:_MOST_CONFIRMED])), 1)


def confirm_hang(suspect: Finding, failure: Failure, budget: Budget) -> Finding | None:
    """The hang of a small case that had the whole time limit: the suspect itself, or what is left of it."""
    if failure.is_small(problem_of(suspect)):
        return failure.shown_by(problem_of(suspect))
    return next(_smaller_hangs(suspect, failure, budget), None)


def smaller_matches(
    problem: Problem, engine: Engine, pattern: str, options: Options, budget: Budget, fragment: Language
) -> Iterator[Finding]:
    """Ever smaller problems on which the pattern occurs in a prover's output, or in the reason for an error."""

    def attempt(problem: Problem) -> Finding | None:
        result = ask_engine(problem, engine, replace(options, is_judged=True))
        transcript = provenance(result).transcript or Transcript()
        if not re.search(pattern, f"{transcript.output or ''}\n{result.reason or ''}", re.MULTILINE):
            return None
        return new_finding("match", engine.label, problem, f"its output matches {pattern!r}", transcript=transcript)

    if first := attempt(problem):
        yield first
        yield from improvements(problem, attempt, budget, fragment, options.logic)


def _slowness(problem: Problem, pair: Sequence[Engine], factor: float, options: Options) -> Finding | None:
    slow, fast = (ask_engine(problem, engine, options).stats.get("steps") for engine in pair)
    if slow is None or fast is None or slow < factor * max(fast, 1):
        return None
    detail = f"it takes {slow:,} steps, and {pair[1].label} takes {fast:,}"
    return new_finding("slow", pair[0].label, problem, detail)


def smaller_failures(
    problem: Problem,
    engines: Sequence[Engine],
    options: Options,
    budget: Budget,
    fragment: Language,
    skip: Engine | None,
    explores: bool,
) -> Iterator[Finding]:
    """The first failure of these engines on the problem, if there is one, and then ever smaller ones like it.

    Raises `NoAnswerError` if there is none only because the user's own prover, or every engine, gave no verdict.
    """
    if are_skipped(skip, [problem], options)[0]:
        raise InputError("the function that is given as skip is true of the input, so nothing is left to shrink")
    examination = examine(problem, engines, options)
    is_varied = any(varies(str(given_settings(engine).get("command"))) for engine in engines)
    for seed in range(FIRST_SEED + 1, _SEEDS_TRIED) if is_varied else ():
        if not examination.findings and (other := examine(with_trial(problem, seed=seed), engines, options)).findings:
            examination = other

    def describe(finding: Finding) -> Failure:
        showing = [each for each in engines if each.label in finding.engines]
        return Failure(showing, options, key_of(finding), fragment, skip)

    hangs = (confirm_hang(suspect, describe(suspect), budget) for suspect in examination.suspects)
    first = next(chain(examination.findings, filter(None, hangs)), None)
    answers = list(zip(engines, examination.results, strict=True))
    silent = [result for engine, result in answers if not result.decided and procedure_of(engine).is_users]
    if not first and (silent or not any(result.decided for _, result in answers)):
        result = (silent or examination.results)[0]
        raise NoAnswerError(result.cause or Cause.GAVE_UP, f"{result.engine} gave no verdict: {result.reason}")
    if first:
        yield first
        failure = describe(first)
        if budget.seconds and explores:
            yield from (finding for finding in shrink_failure(first, failure, budget) if finding != first)
        else:
            yield from failure.list_improvements(first, failure.shown_by, budget)


def smaller_slow_cases(
    problem: Problem, pair: Sequence[Engine], factor: float, options: Options, budget: Budget, fragment: Language
) -> Iterator[Finding]:
    """Ever smaller problems on which the first engine takes `factor` times the steps of the second."""
    if len(pair) != 2:
        raise InputError("comparing steps takes two engines, the slower one first")
    counting = replace(options, stats=any(loads_users_files(engine) for engine in pair), is_judged=True)
    for engine in pair:
        result = ask_engine(list_first_problems(fragment, options.logic)[0], engine, counting)
        if result.decided and "steps" not in result.stats:
            raise InputError(f"{engine.label} counts no steps, so they cannot be compared")

    def attempt(problem: Problem) -> Finding | None:
        return _slowness(problem, pair, factor, counting)

    if first := attempt(problem):
        yield first
        yield from improvements(problem, attempt, budget, fragment, options.logic)
