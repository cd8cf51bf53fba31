"""Do two engines make the same search? They run side by side, and their steps are compared as they come."""

import contextlib
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import zip_longest
from queue import Full, Queue
from typing import Any, NamedTuple

from ncdp.basics.errors import InputError, NoAnswerError
from ncdp.basics.steps import Step, Subject, spell_subject
from ncdp.catalog.engine import Engine, procedure_of
from ncdp.engines import serving
from ncdp.formats.problem import Problem
from ncdp.solving.asking import task_of
from ncdp.solving.engine_workers import worker_of
from ncdp.tasks.options import Options
from ncdp.workers.process import Leash
from ncdp_translations.formula import Formula, atom, junction, rebuild, subformulas
from ncdp_translations.matrix import Matrix, matrix_formula

_WAITING_BATCHES = 8
_GRACE_SECONDS = 0.2
"""Once they have parted, a search may take so long to end by itself. That spares starting its worker again."""


@dataclass(frozen=True)
class Divergence:
    """The place where two searches part.

    At this `step`, counted from 1, they take the steps `first` and `second`. None is a search that has ended.

    `before` is the text of what they had to work on, where that is known.
    """

    step: int
    before: str | None
    first: Step | None
    second: Step | None


class Searches(NamedTuple):
    """The outcome of comparing two searches, as fields of a `Comparison`.

    After the `same_steps`, they parted, or the comparison ended for the `search_reason`, or both searches ended.
    """

    same_steps: int
    divergence: Divergence | None = None
    search_reason: str | None = None


def _is_function(engine: Engine) -> bool:
    return procedure_of(engine).takes_any_setting


def require_comparable(engines: Sequence[Engine], options: Options) -> None:
    """Refuse engines whose searches cannot be compared. A function of the user's own may stand in for any procedure."""
    if len(engines) != 2:
        raise InputError(f"--same-search takes two engines, and these are {len(engines)}")
    kinds = [procedure_of(engine).steps for engine in engines if not _is_function(engine)]
    for engine in engines:
        if not (_is_function(engine) or procedure_of(engine).steps):
            raise InputError(f"{engine.label} does not show each of its steps, so its search cannot be compared")
    if len(set(kinds)) > 1:
        first, second = (engine.label for engine in engines)
        raise InputError(f"the searches cannot be compared: {first} makes {kinds[0]}, and {second} makes {kinds[1]}")
    compare_searches(Problem(atom("p")), engines, options)  # only a worker knows what a file can do


def compare_searches(problem: Problem, engines: Sequence[Engine], options: Options) -> Searches:
    """Run two engines side by side, until their steps differ or both have ended."""
    streaming = Options(options.timeout, options.memory, logic=options.logic, is_judged=True, is_streaming=True)
    is_same = _is_same_in_full if not any(map(_is_function, engines)) else _is_same_as_far_as_shown
    count = 0
    with ThreadPoolExecutor(2) as threads, contextlib.ExitStack() as stack:
        streams = [
            stack.enter_context(contextlib.closing(_Stream(threads, problem, one, streaming))) for one in engines
        ]
        try:
            for pair in zip_longest(*streams):
                if None in pair or not is_same(*pair):
                    first, second = pair
                    subjects = (event.given for event in pair if event and event.result is not None)
                    before = next((spell_subject(subject) for subject in subjects if subject is not None), None)
                    return Searches(count, Divergence(count + 1, before, first, second))
                count += 1
        except NoAnswerError as error:
            return Searches(count, search_reason=str(error))
    return Searches(count)


def _is_same_in_full(one: Step, other: Step) -> bool:
    """Whether two steps are equal. Of a Prolog step only the matrix counts, since a program need not use reduce/4."""
    return one.result == other.result if isinstance(one.result, Matrix) else one == other


def _is_same_as_far_as_shown(one: Step, other: Step) -> bool:
    """Whether two steps agree in the data that both have. Where they share none, the names of their rules count."""
    subjects = [_flatten(event.given if event.result is None else event.result) for event in (one, other)]
    shared = [pair for pair in (subjects, [one.assignment, other.assignment]) if None not in pair]
    return all(a == b for a, b in shared) if shared else (one.rule, one.note) == (other.rule, other.note)


def _flatten(subject: Subject | None) -> Subject | None:
    """The subject as a formula without nested conjunctions or disjunctions."""
    if not isinstance(subject, Formula | Matrix):
        return subject
    formula, made = matrix_formula(subject) if isinstance(subject, Matrix) else subject, dict[Formula, Formula]()
    for node in subformulas(formula):
        made[node] = rebuild(node, made)
        if node.op in ("and", "or"):
            parts = (part.args if part.op == node.op else (part,) for part in made[node].args)
            made[node] = junction(node.op, (each for some in parts for each in some))
    return made[formula]


class _Stream:
    """One engine's steps. Its worker waits while they are not taken. Iterating raises what ended it early."""

    def __init__(self, threads: ThreadPoolExecutor, problem: Problem, engine: Engine, options: Options) -> None:
        self._batches: Queue[list[Step] | None] = Queue(_WAITING_BATCHES)
        self._leash, self._is_wanted, self._label = Leash(), True, engine.label
        self._run = threads.submit(self._ask, problem, engine, options)

    def _ask(self, problem: Problem, engine: Engine, options: Options) -> None:
        try:
            with worker_of(engine, options, self._leash) as worker:
                worker.post(serving.answer, task_of(problem, options))
                worker.answer(options.limits, lambda news: self._put(news) if isinstance(news, list) else None)
        finally:
            self._put(None)

    def _put(self, batch: Any) -> None:
        while self._is_wanted:
            with contextlib.suppress(Full):
                self._batches.put(batch, timeout=0.02)
                break

    def __iter__(self) -> Iterator[Step]:
        for batch in iter(self._batches.get, None):
            yield from (event for event in batch if event.role != "setup")
        try:
            self._run.result()
        except NoAnswerError as error:
            raise NoAnswerError(error.cause, f"{self._label}: {error}") from None

    def close(self) -> None:
        self._is_wanted = False
        wait([self._run], _GRACE_SECONDS)
        self._leash.set()
