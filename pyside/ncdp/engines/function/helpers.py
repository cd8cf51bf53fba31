"""What a user's own function needs of ncdp: the decorator `target`, and the `Tracer` that takes its steps."""

import functools
import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from ncdp.basics.errors import InputError
from ncdp.basics.trials import Contract
from ncdp.catalog.procedure import checked_number
from ncdp.samples.fragments import split_names
from ncdp.tasks.messages import Marks
from ncdp.tasks.provers import Trace
from ncdp_translations.formula import Formula

KINDS = ("valid", "sat", "entails", "equivalent", "equisatisfiable", "count", "property", "incremental")
_KINDS_FOR_CLAUSES = ("sat", "equisatisfiable", "count", "property", "incremental")
CONTRACT_MARK = "_target_contract"
Function = TypeVar("Function", bound=Callable[..., Any])


def target(
    kind: str,
    *,
    projected: bool = False,
    tolerance: float = 0.0,
    dimacs: bool = False,
    connectives: str | Sequence[str] | None = None,
) -> Callable[[Function], Function]:
    """Say what a function from `Formula` must do, for `fuzz` and `shrink`. docs/testing.md describes the kinds.

    With `dimacs`, it gets clauses under the case's own numbers instead. A `projected` counter also gets what the count
    is over, and one with a `tolerance` may be off by the factor 1 + tolerance. One that names its `connectives` gets
    no others.
    """
    if kind not in KINDS:
        raise InputError(f'a target\'s kind is one of {", ".join(KINDS)}, as in @ncdp.target("equivalent")')
    if (projected or tolerance) and kind != "count":
        raise InputError('projected and tolerance are for the kind "count"')
    if dimacs and kind not in _KINDS_FOR_CLAUSES:
        raise InputError(f"dimacs is for the kinds {', '.join(_KINDS_FOR_CLAUSES)}")
    takes_clauses, names = dimacs or kind == "incremental", tuple(split_names(connectives))
    if names and takes_clauses:
        raise InputError("a target that takes clauses has no connectives to choose")
    contract = Contract(kind, projected, checked_number("tolerance", tolerance), takes_clauses, names)

    def declare(function: Function) -> Function:
        can_be_marked = inspect.isfunction(function) and not hasattr(function, CONTRACT_MARK)
        marked: Any = function if can_be_marked else functools.partial(function)
        vars(marked)[CONTRACT_MARK] = contract
        result: Function = marked
        return result

    return declare


def marks_on(function: Callable[..., Any]) -> Marks:
    contract: Contract | None = getattr(function, CONTRACT_MARK, None)
    return Marks(contract.connectives, contract.kind == "entails") if contract else Marks()


class Tracer:
    """The counter of a function's steps, which also records them if a trace is asked for.

    It is true while it records.
    """

    def __init__(self, _trace: Trace | None = None) -> None:
        self._trace = Trace() if _trace is None else _trace
        self._counts: dict[str, int] = {}

    def __bool__(self) -> bool:
        return bool(self._trace)

    def step(
        self,
        rule: str,
        text: str | None = None,
        *,
        before: Formula | None = None,
        after: Formula | None = None,
        assignment: Mapping[str, bool] | None = None,
        depth: int = 0,
    ) -> None:
        """Count one step: under the `assignment`, the `rule` takes `before` to `after`.

        Without a `text`, one is made from those.
        """
        self.count("steps")
        if self._trace:
            if not all(side is None or isinstance(side, Formula) for side in (before, after)):
                raise TypeError("before and after are formulas: give anything else as text")
            values = None if assignment is None else {str(name): bool(value) for name, value in assignment.items()}
            note = None if text is None else str(text)
            self._trace.add(str(rule), note, max(int(depth), 0), before=before, after=after, assignment=values)

    def count(self, name: str, amount: int = 1) -> None:
        """Add to one of the statistics. Reports show `steps` and `inferences`."""
        self._counts[str(name)] = self._counts.get(str(name), 0) + int(amount)


def counts_of(tracer: Tracer) -> dict[str, int]:
    return tracer._counts
