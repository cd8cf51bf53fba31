"""Fuzzing and shrinking."""

import contextlib
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from ncdp.api.campaign_settings import plan_campaign
from ncdp.api.engine_choice import EngineLike, Engines, choose_engines, read_in_logic_of
from ncdp.api.formulas import Span
from ncdp.api.inputs import AnyInput, Given, expand_value, list_inputs, load_problem, one_value
from ncdp.api.option_gate import refuse_options
from ncdp.api.request import File, Keywords, Request, with_options
from ncdp.api.subjects import (
    Subject,
    as_known_property,
    choose_subjects,
    find_shared_contract,
    make_skip_engine,
    make_target,
)
from ncdp.basics.errors import InputError, issue_warnings
from ncdp.basics.trials import Contract
from ncdp.catalog.engine import describe_engine, procedure_of
from ncdp.catalog.external import require_pattern
from ncdp.formats.problem import Problem, change_problem, details, with_trial
from ncdp.formats.prover_files import problem_text
from ncdp.samples.fragments import find_connectives
from ncdp.solving.asking import pass_gate_as_asked
from ncdp.solving.engine_workers import files_loaded_by
from ncdp.storage import files
from ncdp.testing import fuzzing, text
from ncdp.testing.campaign import Campaign, require_outside
from ncdp.testing.findings import Finding, problem_of
from ncdp.testing.fragments import find_fragment, require_within
from ncdp.testing.shrinking import failures
from ncdp.testing.shrinking.search import Budget
from ncdp.testing.subjects import adapt_to_contract
from ncdp.testing.text import junit_xml
from ncdp.workers.pool import count_cores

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
    skip: EngineLike | None = None,
    **options: Unpack[Keywords],
) -> Campaign:
    """Run until `count` cases are done in all, or for `time` more seconds. A campaign in `out` is resumed.

    It tests the `engines`, or else a `target`. docs/testing.md describes the arguments that shape the cases.
    Those of which the function `skip` is true are left out.
    """
    inputs = list_inputs(inputs)
    for name, value in {"count": count, "time": time, "jobs": jobs}.items():
        if value is not None and not value > 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    request = read_in_logic_of(engines, Request.of(options)) if inputs else Request.of(options)
    given = request.options
    refuse_options(request, ["trace", "stats"], "a campaign shows only its findings")
    if not inputs:
        refuse_options(request, ["notation", "lenient", "strict"], "there is no input to read")
    options.pop("notation", None)
    options.pop("lenient", None)
    items = [item for value in inputs for item in expand_value(value, request.syntax)]
    read = (item.load_each(given.limits) if isinstance(item, Given) else [item] for item in items)
    problems = [pass_gate_as_asked(problem, given) for each in read for problem in each]
    issue_warnings(warning for problem in problems for warning in problem.warnings)
    folder = None if out is None else Path(out)
    if shrink_time is not None and not shrink_time >= 0:
        raise InputError(f"shrink_time must be a number of seconds, not {shrink_time!r}")
    shape = {"profile": profile, "atoms": atoms, "size": size, "connectives": connectives}
    if junit and folder:
        require_outside(folder, Path(junit))
    with files.exclusive(folder) if folder else contextlib.nullcontext():
        if junit:
            files.require_creatable(Path(junit))
        stored, plan = plan_campaign(
            folder, Subject(engines, target, seed, shape, sizes or None, skip), problems, options
        )
        used = [
            *(path for p in problems for path in details(p).files),
            *filter(None, [plan.options.logic.file]),
            *(path for p in filter(None, (*plan.parcels, plan.skip)) for path in p.hashes),
        ]
        files.require_apart([junit] if junit else [], map(str, used))
        count = count or (None if time else stored.count or stored.cases + fuzzing.DEFAULT_COUNT)
        budget = failures.SHRINK_SECONDS if shrink_time is None else shrink_time
        schedule = fuzzing.CampaignSchedule(folder, jobs or _usual_jobs(), scheduler, time, budget)
        campaign = fuzzing.run_campaign(
            replace(stored, count=count), replace(plan, stop_at_first=first), schedule, on_progress
        )
    if junit:
        files.write_file(junit, junit_xml(campaign))
    return campaign


def _usual_jobs() -> int:
    return min(count_cores(), _MAX_DEFAULT_JOBS)


def assert_no_findings(subject: Engines | None = None, /, **arguments: Any) -> None:
    """Fuzz a target or engines in a test suite. Raises `AssertionError` with the first finding, shrunk.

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
        raise AssertionError("\n".join(text.campaign_lines(campaign)))


@with_options
def shrink(
    input: AnyInput,
    engines: Engines | None = None,
    *,
    slower: float | None = None,
    time: float = failures.SHRINK_SECONDS,
    on_improvement: Callable[[Finding], None] = lambda finding: None,
    target: EngineLike | None = None,
    test: EngineLike | None = None,
    match: str | None = None,
    out: File | None = None,
    skip: EngineLike | None = None,
    over: str | Sequence[str] | None = None,
    connectives: str | Sequence[str] | None = None,
    jobs: int | None = None,
    **options: Unpack[Keywords],
) -> Finding | None:
    """Shrink the first failure of these engines on the input; None if there is none.

    With `slower=N`, the failure is that the first engine takes N times the steps of the second. With `match`, it is
    that this pattern occurs in the output of the external prover or target, and with `test` that this function of the
    formula returns true. Each improvement is saved in `out`. No case is tried of which `skip` is true. A projected
    count is `over` these atoms. Only these `connectives` are used.

    Raises `NoAnswerError` if the user's own prover gives no verdict on the input.
    """
    request = Request.of({**options, "timeout": options.get("timeout", failures.FUZZ_TIMEOUT)})
    if jobs is not None and not jobs > 0:
        raise InputError(f"jobs must be a positive number, not {jobs!r}")
    refuse_options(request, ["trace", "stats"], "shrinking shows only its finding")
    if time == 0:  # a finding is replayed with all options of its campaign, of which some were for other engines
        request = replace(request, given=request.given - {"check_steps", "certify", "logic"})
        target = None if target is None else as_known_property(make_target(target))
    request, contract = find_shared_contract(_with_subjects(engines, target, test, request), engines is None)
    given = one_value(input, request.syntax)
    if contract and contract.kind == "incremental" and isinstance(given, Given):
        given = replace(given, syntax=given.syntax._replace(takes_calls=True))
    problem = pass_gate_as_asked(load_problem(given, Request.of(options).options.limits), request.options)
    running, skipping = request.engines, make_skip_engine(skip, contract, request.engines[-1]) if skip else None
    logic = request.options.logic
    fragment = find_fragment(
        running, replace(request.options, is_judged=True), find_connectives(connectives, logic.language)
    )
    require_within(problem, fragment, logic)
    if out:
        used = [
            describe_engine(one, files_loaded_by(one, request.options))["files"]
            for one in filter(None, (*running, skipping))
        ]
        read = [*map(str, details(problem).files), *filter(None, [request.options.logic.file])]
        files.require_apart([out], [*read, *(path for hashes in used for path in hashes)])
    question = "sat" if contract and contract.dimacs else problem.question
    problem = problem if over is None else _project_count(problem, over, contract)
    problem = adapt_to_contract(contract, problem) if contract else problem
    issue_warnings(problem.warnings)
    if sum(way is not None for way in (slower, test, match)) > 1:
        raise InputError("give only one of slower, test and match")
    is_failure = slower is None and test is None and match is None
    if skip and not is_failure:
        raise InputError("skip is for a failure, and not for slower, test or match")
    budget = Budget(time, jobs or (_usual_jobs() if test is None else 1))  # a test may use files of fixed names
    if match is not None:
        require_pattern(match)
        printing = next((one for one in running if procedure_of(one).is_users), running[0])
        smaller = failures.smaller_matches(problem, printing, match, request.options, budget, fragment)
    elif slower is not None:
        smaller = failures.smaller_slow_cases(problem, running, slower, request.options, budget, fragment)
    else:
        smaller = failures.smaller_failures(
            problem, running, request.options, budget, fragment, skipping, explores=is_failure
        )
    best = None
    for best in smaller:
        if out:
            files.write_file(out, problem_text(change_problem(problem_of(best), question=question)) + "\n")
        on_improvement(best)
    return best


def _project_count(problem: Problem, over: str | Sequence[str], contract: Contract | None) -> Problem:
    names = [name.strip() for name in over.split(",")] if isinstance(over, str) else list(over)
    if not (contract and contract.projected):
        raise InputError("over is for a projected counter")
    if unknown := [name for name in names if name not in problem.atoms]:
        raise InputError(f"over: the input has no atom '{unknown[0]}'")
    return with_trial(problem, over=tuple(dict.fromkeys(names)))


def _with_subjects(
    engines: Engines | None, target: EngineLike | None, test: EngineLike | None, request: Request
) -> Request:
    function = test if target is None else target
    if function is None:
        return choose_subjects(engines, request)
    if request.external or engines is not None or None not in (target, test):
        raise InputError("a target or a test runs alone: give either it, or engines and external provers")
    return choose_engines([make_target(function, "predicate" if target is None else None)], request)
