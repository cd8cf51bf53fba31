"""A loaded Prolog prover: running it plain, watching its calls, and choosing between the two."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.basics.errors import InputError
from ncdp.basics.steps import MAX_STEPS
from ncdp.engines.prolog.calls import WatchedCall, calls_of, streaming_log
from ncdp.engines.prolog.loading import ProgramFile, load
from ncdp.swipl import bridge
from ncdp.swipl.terms import Goal, TextGoal
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Trace, Warn, crash, give_up
from ncdp_translations.semantics import Model

_PLAIN, _WATCHED = "ncdp_plain", "ncdp_watched"


@dataclass
class CallOutcome:
    """The outcome of one call of the entry. `values` are those that reduce/4 gave last."""

    succeeded: bool
    stats: dict[str, Any] = field(default_factory=dict)
    values: Model = field(default_factory=dict)
    calls: list[WatchedCall] = field(default_factory=list)


class Program:
    """A loaded prover. Each of its files is laid over those before it.

    `entry` names the predicate that is called. With a `front_end`, that of front_end.pl comes first.
    """

    def __init__(self, files: Sequence[ProgramFile], warn: Warn, entry: str = "dp", front_end: bool = False) -> None:
        self._files, self._entry, self._front_end = files, entry, front_end
        self._is_watched = False
        for name in ("loader.pl", "observer.pl", *(["front_end.pl"] if front_end else [])):
            bridge.use_program(name)  # before the prover, which must not take part in how they are read
        loaded = load(files, _PLAIN, "first", entry, warn)
        self.is_over_bundled = loaded.is_over_bundled
        self.has_dp = "dp/1" in loaded.predicates
        self.counts_steps = self.has_dp or loaded.entry_is_recursive
        if front_end and "reduce/4" not in loaded.predicates:
            raise InputError(f"{files[-1].path}: the Prolog front end needs reduce/4, which dp/1 does not call")

    def prepare_watching(self) -> None:
        if not self._is_watched:
            load(self._files, _WATCHED, "second", self._entry, lambda message: None)
            bridge.ask(f"ncdp_observer:watch({_WATCHED}, {_PLAIN}, ({'dp' if self.has_dp else self._entry}))")
            self._is_watched = True

    def leaves_tails(self) -> bool:
        return bool(bridge.ask(f"ncdp_observer:leaves_tails({_PLAIN})"))

    def probe(self, goal: Goal) -> bool | None:
        """Whether it succeeds on a tiny goal; None if it raises an error or takes long."""
        reply = self._run(_PLAIN, goal, "probe", Options())
        return "succeeded" in reply if reply else None

    def run_plain(self, goal: Goal | TextGoal, options: Options) -> CallOutcome:
        reply = self._run(_PLAIN, goal, "plain", options)
        stats = {"inferences": reply["inferences"][0], "prolog_seconds": reply["microseconds"][0] / 10**6}
        return CallOutcome("succeeded" in reply, stats)

    def run_watched(self, goal: Goal, options: Options, with_calls: bool) -> CallOutcome:
        self.prepare_watching()
        calls: list[WatchedCall] = []
        if with_calls:
            with bridge.new_log() as log:
                reply = self._run(_WATCHED, goal, f"counted({MAX_STEPS})", options, log)
                calls = calls_of(log, goal)
        else:
            reply = self._run(_WATCHED, goal, "counted(0)", options)
        stats = {"steps": reply["steps"][0]} if self.counts_steps else {}
        return CallOutcome("succeeded" in reply, stats, goal.assignment(reply["true"]), calls)

    def run_streamed(self, goal: Goal, options: Options, trace: Trace) -> CallOutcome:
        if not self.has_dp:
            raise InputError(f"{self._files[-1].path} makes no calls of dp/1, so its search cannot be compared")
        self.prepare_watching()
        with streaming_log(goal, trace) as log:
            return CallOutcome("succeeded" in self._run(_WATCHED, goal, "streamed", options, log))

    def run_recorded(self, goal: Goal, options: Options, log: bridge.Log) -> CallOutcome:
        self.prepare_watching()
        return CallOutcome("succeeded" in self._run(_WATCHED, goal, "recorded", options, log))

    def _run(
        self, module: str, goal: Goal | TextGoal, mode: str, options: Options, log: bridge.Log | None = None
    ) -> dict[str, list[Any]]:
        entry = f"front_end:prove({module}:dp, {module}:reduce)" if self._front_end else f"{module}:({self._entry})"
        try:
            return dict(bridge.ask(f"ncdp_observer:run({entry}, {goal}, {mode})", options.memory_bytes, log))
        except bridge.RaisedError as error:
            if str(error) == "gave_up":
                raise give_up(f"{self._entry}/1 gave up") from None
            if str(error) == "ncdp_unreadable" and isinstance(goal, TextGoal):
                cause = f"with the operators of {self._files[-1].path}, this is no term without variables"
                raise InputError(f"{goal.syntax}: {cause}: {goal.text[:200]}") from None
            raise crash(f"{self._files[-1].path} raised {error}") from None


def run_program(
    program: Program,
    goal: Goal,
    task: Task,
    trace: Trace,
    conclude: Callable[[CallOutcome], Answer],
    stats: dict[str, Any],
    *,
    is_users: bool = False,
    success_is_valid: bool = True,
) -> Answer:
    """Answer a task with a program. `conclude` makes the full answer of a watched run, and `stats` are added to it.

    A user's program gets its verdict from the plain copy, and so does any program whose figures are wanted. It is
    then watched afterwards, off the clock, if there are steps to count or a countermodel to find.
    """
    options = task.options
    if trace.is_endless:
        return Answer(program.run_streamed(goal, options, trace).succeeded == success_is_valid)
    with_calls = bool(trace) or options.check_steps

    def conclude_with_stats(run: CallOutcome) -> Answer:
        answer = conclude(run)
        return replace(answer, stats=run.stats | stats)

    if not (is_users or options.stats):
        return conclude_with_stats(program.run_watched(goal, options, with_calls))
    plain = program.run_plain(goal, options)
    first = Answer(plain.succeeded == success_is_valid, stats=plain.stats | stats)
    if first.valid and not (options.stats or with_calls):
        return first

    def follow_up() -> Answer:
        watched = program.run_watched(goal, options, with_calls)
        if watched.succeeded != plain.succeeded:
            raise crash("the program gave two different answers for the same input")
        return conclude_with_stats(replace(watched, stats=watched.stats | plain.stats))

    may_stand = first.valid and not options.check_steps
    return replace(first, follow_up=follow_up, caveat="its steps were not counted" if may_stand else None)
