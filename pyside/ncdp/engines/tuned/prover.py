"""Running tuned.pl."""

import sys
from functools import partial

from ncdp.basics.steps import MAX_STEPS
from ncdp.engines.tuned.log import LINES_FOR_A_STEP, certify, events_of
from ncdp.engines.tuned.numbering import Numbered
from ncdp.swipl import bridge
from ncdp.tasks.messages import Answer, Task
from ncdp.tasks.options import Options
from ncdp.tasks.provers import Decide, Settings, Trace, Warn

_CACHE_SHARE = 1 / 8
"""Of the memory limit."""


def start(settings: Settings, warn: Warn) -> Decide:
    bridge.use_program("tuned.pl")
    return partial(_decide, settings["without"])


def _decide(without: tuple[str, ...], task: Task, trace: Trace) -> Answer:
    matrix = Numbered(task.formula, without)
    if not (trace or task.proof):
        return _search(matrix, without, task.options)
    lines = LINES_FOR_A_STEP * MAX_STEPS if trace and not trace.is_endless else sys.maxsize
    with bridge.new_log() as log:
        answer = _search(matrix, without, task.options, log, lines)
        if trace:
            trace.extend(events_of(log, matrix))
        elif task.proof and answer.valid:
            certify(log, matrix.names, task.formula, task.proof)
    return answer


def _search(
    matrix: Numbered, without: tuple[str, ...], options: Options, log: bridge.Log | None = None, lines: int = 0
) -> Answer:
    settings = f"without([{','.join(without)}]),cache({int(options.memory_bytes * _CACHE_SHARE)}),logged({lines})"
    settings += f",sweep({matrix.sweep})"
    reply = dict(bridge.ask(f"tuned:run({matrix.term()},[{settings}])", options.memory_bytes, log))
    literals = reply.pop("countermodel", None)
    stats = {name: count for name, (count,) in reply.items()}
    return Answer(literals is None, None if literals is None else matrix.assignment(literals), stats)
