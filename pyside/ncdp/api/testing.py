"""Fuzzing and shrinking."""

import contextlib
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from ncdp.api.campaign_settings import Subject, prepared, target_engine
from ncdp.api.cases import Span
from ncdp.api.engine_choice import DEFAULT_ENGINES, EngineLike, Engines, with_engines
from ncdp.api.inputs import AnyInput, Given, expand_value, loaded, one_value
from ncdp.api.keywords import File, Keywords, with_options
from ncdp.api.request import Request
from ncdp.catalog.engine import description_of, procedure_of
from ncdp.catalog.external import require_pattern
from ncdp.differential import campaign_files, campaigns, targets
from ncdp.differential.campaigns import Campaign
from ncdp.differential.findings import Finding, problem_of
from ncdp.differential.shrinking import failures
from ncdp.errors import InputError, issue
from ncdp.formats.problem import changed, details
from ncdp.formats.prover_files import problem_text
from ncdp.solving.asking import as_asked
from ncdp.solving.engine_workers import files_loaded_by
from ncdp.storage import files
from ncdp.views import findings
from ncdp.views.junit import junit_xml
from ncdp.workers.pool import cores

_MAX_DEFAULT_JOBS = 8
_ASSERTED_CASES = 200


@with_options
def fuzz(
    engines: Engines | None = None,
    *,
    seed: int | None = None,
    count: int | None = None,
    time: float | None = None,
    out: str | os.PathLike[str] | None = None,
    inputs: Iterable[AnyInput] = (),
    jobs: int | None = None,
    scheduler: str | None = None,
    first: bool = False,
    on_progress: Callable[[Campaign], None] = lambda campaign: None,
    target: EngineLike | None = None,
    profile: str | None = None,
    atoms: Span = None,
    size: Span = None,
    connectives: str | Sequence[str] | None = None,
    sizes: str | Sequence[tuple[int, int]] | None = None,
    shrink_time: float | None = None,
    junit: File | None = None,
    **options: Unpack[Keywords],
) -> Campaign:
    """Run until `count` cases are done in all, or for `time` more seconds. A campaign in `out` is resumed.

    It tests the `engines`, or else a `target`. docs/testing.md describes the arguments that shape the cases.
    """
    for name, value in {"count": count, "time": time, "jobs": jobs}.items():
        if value is not None and not value > 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    given, notation = Request.of(options).options, options.pop("notation", None)
    items = [item for value in inputs for item in expand_value(value, notation)]
    read = (item.load_each(given.limits) if isinstance(item, Given) else [item] for item in items)
    problems = [as_asked(problem, given) for each in read for problem in each]
    issue(warning for problem in problems for warning in problem.warnings)
    folder = None if out is None else Path(out)
    if shrink_time is not None and not shrink_time >= 0:
        raise InputError(f"shrink_time must be a number of seconds, not {shrink_time!r}")
    shape = {"profile": profile, "atoms": atoms, "size": size, "connectives": connectives}
    if junit and folder:
        campaign_files.require_outside(folder, Path(junit))
    with files.exclusive(folder) if folder else contextlib.nullcontext():
        if junit:
            files.require_creatable(Path(junit))
        state, plan = prepared(folder, Subject(engines, target, seed, shape, sizes or None), problems, options)
        used = [
            *(path for p in problems for path in details(p).files),
            *(path for p in plan.parcels for path in p.hashes),
        ]
        files.require_apart([junit] if junit else [], map(str, used))
        record = state.record
        record.count = count or (None if time else record.count or record.cases + campaigns.DEFAULT_COUNT)
        jobs = jobs or min(cores(), _MAX_DEFAULT_JOBS)
        budget = failures.SHRINK_SECONDS if shrink_time is None else shrink_time
        schedule = campaigns.Schedule(folder, jobs, scheduler, time, budget)
        campaign = campaigns.continued(state, replace(plan, stop_at_first=first), schedule, on_progress)
    if junit:
        files.write_file(junit, junit_xml(campaign))
    return campaign


def assert_no_findings(subject: Engines | None = None, /, **arguments: Any) -> None:
    """For a test suite: fuzz a target or engines, and raise `AssertionError` with the first finding, shrunk.

    It takes the arguments of `fuzz`, and runs 200 cases of seed 0 unless they say otherwise.
    """
    __tracebackhide__ = True  # for pytest
    is_target = callable(subject) or (isinstance(subject, str) and "::" in subject and "," not in subject)
    usual: dict[str, Any] = {
        "seed": 0,
        "jobs": 1,
        "first": True,
        "count": None if "time" in arguments else _ASSERTED_CASES,
    }
    usual["target" if is_target else "engines"] = subject
    campaign = fuzz(**usual | arguments)
    if campaign.exit_status:
        raise AssertionError("\n".join(findings.campaign_lines(campaign)))


@with_options
def shrink(
    input: AnyInput,
    engines: Engines = DEFAULT_ENGINES,
    *,
    slower: float | None = None,
    time: float = failures.SHRINK_SECONDS,
    on_improvement: Callable[[Finding], None] = lambda finding: None,
    target: EngineLike | None = None,
    test: EngineLike | None = None,
    match: str | None = None,
    out: File | None = None,
    **options: Unpack[Keywords],
) -> Finding | None:
    """Shrink the first failure of these engines on the input; None if there is none.

    With `slower=N`, the failure is that the first engine takes N times the steps of the second. With `match`, it is
    that this pattern occurs in the output of the external prover or target, and with `test` that this function of the
    formula returns true. Each improvement is saved in `out`.

    Raises `NoAnswerError` if the user's own prover gives no verdict on the input.
    """
    request = Request.of({**options, "timeout": options.get("timeout", failures.FUZZ_TIMEOUT)})
    problem = loaded(one_value(input, request.notation), Request.of(options).options.limits)
    request = _with_subjects(engines, target, test, request)
    problem, running = as_asked(problem, request.options), request.engines
    if out:
        used = [description_of(one, files_loaded_by(one, request.options)).files for one in running]
        files.require_apart([out], [*details(problem).files, *(path for hashes in used for path in hashes)])
    question = problem.question
    if target is not None or test is not None:
        problem = targets.as_given_to(targets.kind_of(running[0], request.options), problem, keeps_sign=True)
    issue(problem.warnings)
    if sum(way is not None for way in (slower, test, match)) > 1:
        raise InputError("give only one of slower, test and match")
    if match is not None:
        require_pattern(match)
        printing = next((one for one in running if procedure_of(one).is_users), running[0])
        smaller = failures.smaller_matches(problem, printing, match, request.options, time)
    elif slower is not None:
        smaller = failures.smaller_slow_cases(problem, running, slower, request.options, time)
    else:
        smaller = failures.smaller_failures(problem, running, request.options, time)
    best = None
    for best in smaller:
        if out:
            files.write_file(out, problem_text(changed(problem_of(best), question=question)) + "\n")
        on_improvement(best)
    return best


def _with_subjects(engines: Engines, target: EngineLike | None, test: EngineLike | None, request: Request) -> Request:
    function = test if target is None else target
    if function is None:
        return with_engines(engines, request)
    if request.external or engines not in (DEFAULT_ENGINES, ",".join(DEFAULT_ENGINES)) or None not in (target, test):
        raise InputError("a target or a test runs alone: give either it, or engines and external provers")
    return with_engines([target_engine(function, "predicate" if target is None else None)], request)
