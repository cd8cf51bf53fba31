"""All the models of a formula. A worker finds and checks them, and the caller takes them in growing batches."""

import math
import time
from collections.abc import Iterator, Sequence
from itertools import islice

from ncdp.basics.errors import Cause, NoAnswerError
from ncdp.basics.limits import Limits, out_of_time
from ncdp.basics.oracle import TABLE_ATOMS, solver_with
from ncdp.workers.child import send_event
from ncdp.workers.pool import worker_with
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.semantics import Model, evaluate_rows, projected_table

_pending: Iterator[Model]
_LARGEST_BATCH = 2048


def send_more(count: int, formula: Formula | None = None, over: Sequence[str] = ()) -> None:
    """The first call gives the formula."""
    global _pending
    if formula is not None:
        _pending = (_by_table if len({*formula.atoms, *over}) <= TABLE_ATOMS else _by_solver)(formula, over)
    for model in islice(_pending, count):
        send_event(model)


def _by_table(formula: Formula, over: Sequence[str]) -> Iterator[Model]:
    """The models in the order of a truth table, whose first atom changes most slowly."""
    column = projected_table(formula, over[::-1])
    for row in range(1 << len(over)):
        if column >> row & 1:
            yield {name: bool(row >> bit & 1) for name, bit in zip(over, reversed(range(len(over))), strict=True)}


def _by_solver(formula: Formula, over: Sequence[str]) -> Iterator[Model]:
    """Each other model agrees with a known one up to some atom and differs there, so no clause has to block it."""
    clauses, order = tseitin(formula), subformulas(formula)
    numbers = in_order(clauses.names[: len(formula.atoms)])
    unused = [name for name in over if name not in numbers]
    numbers |= {name: number for number, name in enumerate(unused, len(clauses.names) + 1)}
    waiting: list[tuple[list[int], int]] = []  # a model's literals, and the place of the one to turn
    with solver_with(clauses.clauses) as solver:
        assumed: list[int] = []
        while True:
            if solver.solve(assumed):
                true = {*solver.get_model(), *assumed}
                whole = {name: number in true for name, number in numbers.items()}
                if not evaluate_rows(order, whole, 1):
                    raise NoAnswerError(Cause.BAD_MODEL, "the solver's assignment does not satisfy the input")
                yield {name: whole[name] for name in over}
                literals = [numbers[name] if whole[name] else -numbers[name] for name in over]
                waiting += [(literals, place) for place in range(len(assumed), len(over))]
            if not waiting:
                return
            literals, place = waiting.pop()
            assumed = [*literals[:place], -literals[place]]


def models(formula: Formula, over: Sequence[str], limit: int | None, limits: Limits) -> Iterator[Model]:
    """Yield the models.

    Only the time of the search counts. At a limit, `NoAnswerError` follows the models found so far.
    """
    left, batch, spent = limit, 1, limits.seconds - limits.left() if limits.seconds < math.inf else 0.0
    limits = limits._replace(deadline=None)  # the caller's time between two models does not count
    with worker_with(send_more.__module__, limits) as worker:
        call: tuple[object, ...] = (formula, over)
        while left != 0:
            found: list[Model] = []
            wanted, began = min(batch, left or batch), time.monotonic()
            worker.post(send_more, wanted, *call)
            try:
                worker.answer(limits._replace(seconds=limits.seconds - spent), found.append)
            except NoAnswerError as error:
                yield from found
                raise out_of_time(limits.seconds) if error.cause == Cause.TIMEOUT else error from None
            spent += time.monotonic() - began
            yield from found
            if len(found) < wanted:
                return
            left, batch, call = left and left - wanted, min(2 * batch, _LARGEST_BATCH), ()
