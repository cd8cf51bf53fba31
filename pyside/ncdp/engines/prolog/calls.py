"""The calls of dp/1 that were watched, each named by its rule in Otten's figures. They can be had while it runs.

observer.pl logs them as these events, in which a matrix is in the postfix form of terms.pl:

    call [Number, Parent, Literals, Matrix]     the caller made these literals true, the last one first, to get it
    reduce [Number, Literal, IsUnit, Occurs, Before, After]
    exit [Number]
    fail [Number]

observer.pl logs each as `call [Depth, Literals, IsUnit, Matrix]`: the caller made these literals true, the last one
first, to get the matrix. The log is a pipe, so a prover waits while nobody takes its steps.
"""

import contextlib
import json
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ncdp.basics.steps import Role, Step, Subject, spell_subject
from ncdp.swipl import bridge
from ncdp.swipl.bridge import Log
from ncdp.swipl.terms import Goal
from ncdp.tasks.provers import Trace
from ncdp_translations.graph import TooLargeError
from ncdp_translations.matrix import Matrix, rows_of

NOT_SHOWN = "..."


class Reduction(NamedTuple):
    """Did the matrix have a unit clause of the literal's atom, and did the literal occur in it?"""

    literal: int
    is_unit: bool
    occurs: bool
    before: list[Any]
    after: list[Any]


@dataclass(eq=False)
class WatchedCall:
    goal: Goal = field(repr=False)
    postfix: list[Any]
    depth: int
    assumed: list[int]
    reductions: list[Reduction] = field(default_factory=list, repr=False)
    children: list["WatchedCall"] = field(default_factory=list, repr=False)
    succeeded: bool | None = None

    @cached_property
    def matrix(self) -> Matrix | None:
        return self.goal.matrix(self.postfix)

    @property
    def subject(self) -> Subject:
        return NOT_SHOWN if self.matrix is None else self.matrix

    @property
    def rule(self) -> str:
        if len(self.reductions) == 1 and self.reductions[0].is_unit:
            return "unit"
        if self.reductions:  # a split whose first case fails has one child too, but its literal occurs
            only_falsifies = len(self.children) == 1 and not any(reduction.occurs for reduction in self.reductions)
            return "pure" if only_falsifies else "splitting"
        if self.children:
            return "beta splitting"
        if self.succeeded is None:
            return "call"
        if self.succeeded:
            return "empty clause"
        return "empty matrix" if self.matrix and rows_of(self.matrix) == ((),) else "no rule"


def calls_of(log: Iterable[bridge.Event], goal: Goal) -> list[WatchedCall]:
    """The calls in a log, in the order in which they began."""
    calls: dict[int, WatchedCall] = {}
    for name, (number, *items) in log:
        if name == "call":
            parent_number, assumed, postfix = items
            parent = calls.get(parent_number)
            calls[number] = WatchedCall(goal, postfix, parent.depth + 1 if parent else 0, assumed[::-1])
            if parent:
                parent.children.append(calls[number])
        elif number not in calls:  # a front end's reductions come before the first call
            continue
        elif name == "reduce":
            calls[number].reductions.append(Reduction(*items))
        elif calls[number].succeeded is None:  # asked for another solution, a call that succeeded may fail
            calls[number].succeeded = name == "exit"
    return list(calls.values())


def events_of(calls: Iterable[WatchedCall]) -> Iterator[Step]:
    for call in calls:
        is_leaf = not (call.children or call.reductions) and call.succeeded is not None
        role: Role = "step" if not is_leaf else "closed" if call.succeeded else "open"
        assignment = call.goal.assignment(call.assumed) or None
        yield Step(call.rule, depth=call.depth, given=call.subject, assignment=assignment, role=role)


def plain_events_of(calls: Iterable[WatchedCall]) -> Iterator[Step]:
    """The steps of a prover that does not work on Otten's matrices, so that the names of his rules do not apply."""
    for call in calls:
        rule = {True: "succeeds", False: "fails", None: "call"}[call.succeeded]
        yield Step(rule, depth=call.depth, given=spell_subject(call.subject))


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
    """Trace the calls while they come. A step goes from the caller's matrix to that of the call."""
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
