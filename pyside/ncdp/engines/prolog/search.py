"""When a Prolog prover runs plain, and when it is watched."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ncdp.engines.interface import Trace, crash
from ncdp.engines.prolog.program import Program, Run
from ncdp.engines.prolog.terms import Goal
from ncdp.messages import Answer, Task


def searched(
    program: Program,
    goal: Goal,
    task: Task,
    trace: Trace,
    conclude: Callable[[Run], Answer],
    stats: dict[str, Any],
    *,
    is_users: bool = False,
    success_is_valid: bool = True,
) -> Answer:
    """`conclude` makes the full answer of a watched run, and `stats` are added to it.

    A user's program gets its verdict from the plain copy, and so does any program whose figures are wanted. It is
    then watched afterwards, off the clock, if there are steps to count or a countermodel to find.
    """
    options = task.options
    if trace.is_endless:
        return Answer(program.streamed(goal, options, trace).succeeded == success_is_valid)
    with_calls = bool(trace) or options.check_steps

    def concluded(run: Run) -> Answer:
        answer = conclude(run)
        return replace(answer, stats=run.stats | stats)

    if not (is_users or options.stats):
        return concluded(program.watched(goal, options, with_calls))
    plain = program.plain(goal, options)
    first = Answer(plain.succeeded == success_is_valid, stats=plain.stats | stats)
    if first.valid and not (options.stats or with_calls):
        return first

    def follow_up() -> Answer:
        watched = program.watched(goal, options, with_calls)
        if watched.succeeded != plain.succeeded:
            raise crash("the program gave two different answers for the same input")
        return concluded(replace(watched, stats=watched.stats | plain.stats))

    may_stand = first.valid and not options.check_steps
    return replace(first, follow_up=follow_up, caveat="its steps were not counted" if may_stand else None)
