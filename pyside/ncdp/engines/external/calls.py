"""A command that gets a sequence of calls as a file of iCNF.

There are two dialects. In the first, clauses and assumptions take turns, and each solve gets an answer. In CaDiCaL's,
the assumptions are *cubes*, which come after all clauses, and one answer says whether some cube has a model.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby

from ncdp.basics.errors import InputError
from ncdp.basics.trials import Call, Reply
from ncdp.catalog.external import pin_command, settle_trial
from ncdp.engines.external.output import replies_in
from ncdp.engines.external.running import BY_STATUS, Run, read_statuses, run_on_file
from ncdp.formats.icnf import write_icnf
from ncdp.tasks.messages import Answer, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace

_PLACEHOLDER = "{icnf}"
_TWO_CUBES = "p inccnf\n1 0\na -1 0\na 1 0"


@cache
def _takes_cubes(command: str) -> bool:
    """Whether it gives one answer for two cubes, and fails on a clause after those."""
    if [reply.is_satisfiable for reply in replies_in(run_on_file(command, _PLACEHOLDER, _TWO_CUBES).output)] != [True]:
        return False
    run = run_on_file(command, _PLACEHOLDER, f"{_TWO_CUBES}\n2 0\na 2 0")
    return run.status > 0 and not replies_in(run.output)


def start(settings: Settings) -> Decide:
    def decide(task: Task, trace: Trace) -> Answer:
        if not task.options.is_judged:
            raise InputError("a solver that takes {icnf} gives no single verdict: use fuzz or shrink")
        asker = _Asker(settings, task, trace)
        calls = task.trial.calls or ()
        if _takes_cubes(pin_command(settings["command"], task.trial._replace(seed=None, choices=None))):
            replies = list(asker.ask_in_cubes(calls))
        else:
            replies = asker.ask(calls, sum(name == "solve" for name, _ in calls))
        trace.attach(asker.transcript._replace(returned=replies))
        return Answer(True)

    return decide


class _Asker:
    """The runs for one case. The `transcript` is that of the last."""

    def __init__(self, settings: Settings, task: Task, trace: Trace) -> None:
        self._settings, self._trace, self._command = settings, trace, pin_command(settings["command"], task.trial)
        self.transcript = Transcript(trial=settle_trial(settings["command"], task.trial))

    def _run(self, calls: Sequence[Call]) -> Run:
        text = write_icnf(calls)
        self.transcript = self.transcript._replace(file=text + "\n", suffix=".icnf", output=None)
        self._trace.attach(self.transcript)  # it may never end
        run = run_on_file(self._command, _PLACEHOLDER, text)
        self.transcript = self.transcript._replace(output=run.output + run.errors + run.written)
        self._trace.attach(self.transcript)
        run.require_no_signal()
        return run

    def ask(self, calls: Sequence[Call], wanted: int) -> list[Reply]:
        run = self._run(calls)
        replies = replies_in(run.output)
        if len(replies) == wanted and run.status in BY_STATUS:
            return replies
        if replies and run.status in BY_STATUS:
            raise run.crash(f"printed {len(replies)} 's' lines for {wanted} calls of solve")
        said = read_statuses(run, _PLACEHOLDER, self._settings) if run.status in BY_STATUS else {"error"}
        raise run.silence("'s' line for each solve", said)

    def ask_in_cubes(self, calls: Sequence[Call]) -> Iterator[Reply]:
        """Calls of solve that follow each other are the cubes of one file, with the clauses so far."""
        clauses: list[Call] = []
        for name, group in groupby(calls, lambda call: call[0]):
            if name == "solve":
                yield from self._answer_cubes(clauses, list(group))
            else:
                clauses += group

    def _answer_cubes(self, clauses: Sequence[Call], cubes: Sequence[Call]) -> list[Reply]:
        """A model answers the first cube that it fits, and the others are asked again."""
        replies: dict[int, Reply] = {}
        while waiting := [place for place in range(len(cubes)) if place not in replies]:
            (reply,) = self.ask([*clauses, *(cubes[place] for place in waiting)], 1)
            if not reply.is_satisfiable:
                replies |= dict.fromkeys(waiting, Reply(reply.is_satisfiable))
            elif reply.literals is None and waiting[1:]:
                replies |= {place: self.ask([*clauses, cubes[place]], 1)[0] for place in waiting}
            else:
                true = {*(reply.literals or ())}
                fits = (n for n in waiting if not any(-x in true or -x in cubes[n][1] for x in cubes[n][1]))
                replies[next(fits, waiting[0])] = reply
        return [replies[place] for place in range(len(cubes))]
