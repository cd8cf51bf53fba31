"""Fuzzing and shrinking."""

import contextlib
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from ncdp.api.inputs import expand_value, loaded, one_value
from ncdp.api.options import Options, issue, with_options
from ncdp.api.reading import Reading
from ncdp.differential import campaigns, shrinking
from ncdp.differential.campaign_settings import prepared
from ncdp.differential.campaigns import Campaign
from ncdp.differential.shrinking import Finding
from ncdp.errors import InputError
from ncdp.formats.reading import Input
from ncdp.solving.asking import as_asked
from ncdp.solving.lineup import DEFAULT_ENGINES, Engines, lineup
from ncdp.solving.wishes import Wishes
from ncdp.storage import files

_MAX_DEFAULT_JOBS = 8


@with_options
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
    **options: Unpack[Options],
) -> Campaign:
    """Run until `count` cases are done in all, or for `time` more seconds. A campaign in `out` is resumed."""
    for name, value in {"count": count, "time": time, "jobs": jobs}.items():
        if value is not None and not value > 0:
            raise InputError(f"{name} must be a positive number, not {value!r}")
    given = Wishes.of(options).options
    problems = [as_asked(loaded(item, Reading.under(given)), given) for value in inputs for item in expand_value(value)]
    issue(warning for problem in problems for warning in problem.warnings)
    folder = None if out is None else Path(out)
    with files.exclusive(folder) if folder else contextlib.nullcontext():
        state, plan, warnings = prepared(folder, engines, seed, problems, options)
        issue(warnings)
        state.count = count or (None if time else state.count or state.cases + campaigns.DEFAULT_COUNT)
        jobs = jobs or min(os.cpu_count() or 1, _MAX_DEFAULT_JOBS)
        return campaigns.continued(
            state, replace(plan, stop_at_first=first), folder, jobs, scheduler, time, on_progress
        )


@with_options
def shrink(
    input: Input,
    engines: Engines = DEFAULT_ENGINES,
    *,
    slower: float | None = None,
    time: float = shrinking.SHRINK_SECONDS,
    on_improvement: Callable[[Finding], None] = lambda finding: None,
    **options: Unpack[Options],
) -> Finding | None:
    """Shrink the first failure of these engines on the input; None if there is none.

    With `slower=N`, the failure is that the first engine takes N times the steps of the second.
    """
    wishes = Wishes.of({"timeout": shrinking.FUZZ_TIMEOUT, **options})
    problem = as_asked(loaded(one_value(input), Reading.under(Wishes.of(options).options)), wishes.options)
    running, warnings = lineup(engines, wishes)
    issue([*problem.warnings, *warnings])
    if slower is None:
        findings = shrinking.smaller_failures(problem, running, wishes.options, time)
    else:
        findings = shrinking.smaller_slow_cases(problem, running, slower, wishes.options, time)
    best = None
    for best in findings:
        on_improvement(best)
    return best
