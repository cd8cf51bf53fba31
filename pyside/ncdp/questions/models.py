"""All the models of a formula, one after another. Each is checked before it leaves the worker."""

from collections.abc import Iterator, Sequence
from itertools import islice

from ncdp.errors import Cause, NoAnswerError
from ncdp.oracle import TABLE_ATOMS, solver_with
from ncdp.workers.child import send_event
from ncdp_translations.clausal.definitional import tseitin
from ncdp_translations.clausal.verbatim import in_order
from ncdp_translations.formula import Formula, subformulas
from ncdp_translations.semantics import Model, evaluate_rows, projected_table

_pending: Iterator[Model]


def send_more(count: int, formula: Formula | None = None, over: Sequence[str] = ()) -> None:
    """The first call gives the formula."""
    global _pending
    if formula is not None:
        _pending = (_by_table if len({*formula.atoms, *over}) <= TABLE_ATOMS else _by_solver)(formula, over)
    for model in islice(_pending, count):
        send_event(model)


def _by_table(formula: Formula, over: Sequence[str]) -> Iterator[Model]:
    """In the order of a truth table, whose first atom changes most slowly."""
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
