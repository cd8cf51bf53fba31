"""The calls of dp/1 while the prover is still running, however many they are.

observer.pl logs each as `call [Depth, Literals, IsUnit, Matrix]`: the caller made these literals true, the last one
first, to get the matrix. The log is a pipe, so a prover waits while nobody takes its steps.
"""

import contextlib
import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from ncdp.engines.interface import Trace
from ncdp.engines.prolog.swipl import Log
from ncdp.engines.prolog.terms import Goal
from ncdp.steps import Step
from ncdp_translations.graph import TooLargeError
from ncdp_translations.matrix import Matrix


@contextlib.contextmanager
def streaming_log(goal: Goal, trace: Trace) -> Iterator[Log]:
    reading, writing = os.pipe()
    with ThreadPoolExecutor(1) as thread:
        passing_on = thread.submit(_pass_on, reading, goal, trace)
        try:
            with os.fdopen(writing, "wb") as file:
                yield Log(file)
        finally:
            passing_on.result()


def _pass_on(descriptor: int, goal: Goal, trace: Trace) -> None:
    """A step goes from the caller's matrix to that of the call."""
    path: list[Matrix] = []
    with os.fdopen(descriptor, "rb", buffering=0) as pipe:
        unfinished = b""
        while data := pipe.read(1 << 16):
            *lines, unfinished = (unfinished + data).split(b"\n")
            events = []
            for _, (depth, literals, is_unit, postfix) in map(json.loads, lines):
                if (matrix := goal.matrix(postfix)) is None:
                    raise TooLargeError("dp/1 got a term that is too large, or is no matrix of the input's atoms")
                path[depth:] = [matrix]
                rule = "unit" if is_unit else "splitting" if literals else "call" if depth else "first call"
                before, assignment = path[-2] if depth else None, goal.assignment(literals[::-1]) or None
                events.append(Step(rule, None, depth, before, matrix, assignment))
            trace.extend(events)
