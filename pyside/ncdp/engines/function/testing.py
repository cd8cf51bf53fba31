"""A target's worker only calls it, and sends back what it returned in plain form."""

import contextlib
import inspect
import math
import traceback
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Integral
from typing import Any, NamedTuple

from ncdp.basics.errors import GaveUp, InputError
from ncdp.basics.trials import DECIDING_KINDS, Call, Contract, Reply
from ncdp.catalog.procedure import THEOREMS
from ncdp.engines.function.arguments import Arguments, make_arguments
from ncdp.engines.function.calling import describe_giving_up, keywords_of, load_function, read_countermodel
from ncdp.engines.function.helpers import CONTRACT_MARK, KINDS, marks_on
from ncdp.formats.prover_files import own_numbers
from ncdp.formats.sympy_terms import from_sympy
from ncdp.tasks.messages import Answer, Marks, Task, Transcript
from ncdp.tasks.provers import Decide, Settings, Trace, Warn
from ncdp_translations.clausal.verbatim import numbered_clauses
from ncdp_translations.formula import Formula, constant

_MAX_TRACEBACK = 40
_contract = Contract("property")


class ReturnedClauses(NamedTuple):
    clauses: list[list[int]]


class NumberedClauses(list[list[int]]):
    """Clauses as in DIMACS. Their variables are those from 1 to `variables`, whether a clause has them or not."""

    variables: int


def loaded_contract() -> Contract:
    return _contract


def start(settings: Settings, warn: Warn) -> Decide:
    """Load a target. A predicate takes its `_dimacs` from the subject whose cases it looks at."""
    global _contract
    name, marked = load_function(settings)
    function = partial(marked, **keywords_of(settings))
    _contract = getattr(marked, CONTRACT_MARK, Contract("property"))
    is_of_unknown_kind = not (hasattr(marked, CONTRACT_MARK) or settings.get("_kind") or settings.get("_is_property"))
    if settings.get("_kind"):
        _contract = Contract(settings["_kind"], dimacs=bool(settings.get("_dimacs")))
    marks = Marks(takes_premises=bool(settings.get("_takes_premises"))) if settings.get("_kind") else marks_on(marked)
    _require_terms(name, settings)

    def decide(task: Task, trace: Trace) -> Answer:
        arguments = _make_arguments(name, function, task, marks, settings)
        if arguments.texts:
            trace.attach(Transcript(given=arguments.texts))  # it may never end
        try:
            if _contract.kind == "incremental":
                returned = _make_calls(function(), task.trial.calls or ())
            else:
                returned = function(*arguments.values)
            returned = list(returned) if hasattr(returned, "__next__") else returned
        except MemoryError:
            raise
        except GaveUp as error:
            raise describe_giving_up(name, error) from None
        except (Exception, SystemExit) as error:
            trace.attach(_transcript_of(error)._replace(given=arguments.texts))
            return Answer(True)  # a crash would cost the worker, and the libraries that it has loaded
        if is_of_unknown_kind and returned is not None:
            raise InputError(
                f"{name} returns a value, so say what it must do: put @ncdp.target(KIND) above it. "
                f"The kinds are {', '.join(KINDS)}"
            )
        try:
            trace.attach(Transcript(returned=_to_plain_value(arguments.rename(returned), task), given=arguments.texts))
        except (TypeError, InputError) as error:
            message = f"it returned {repr(returned)[:60]}, but {error}"
            trace.attach(Transcript(returned=message, place="its return", given=arguments.texts))
        return Answer(True)

    vars(decide)["marks"] = marks
    return decide


def _require_terms(name: str, settings: Settings) -> None:
    returns_a_formula = _contract.kind in ("equivalent", "equisatisfiable")
    if settings["syntax"] and (_contract.dimacs or _contract.projected or returns_a_formula):
        raise InputError(f"a syntax file is for a target that takes one formula and returns none, unlike {name}")
    if settings["expect"] == THEOREMS and _contract.kind not in ("valid", "entails"):
        raise InputError(f'only a target of the kind "valid" or "entails" proves theorems, and {name} is none')


def _make_arguments(name: str, function: Callable[..., Any], task: Task, marks: Marks, settings: Settings) -> Arguments:
    """A predicate need not take the atoms of a projection."""
    formula, calls, over = task.given, task.trial.calls, task.trial.over
    if calls is not None:
        return Arguments([[[call, list(literals)] for call, literals in calls]])
    if _contract.dimacs:
        numbers = own_numbers(formula, task.declared)
        clauses = NumberedClauses(numbered_clauses(formula, numbers) or [])
        clauses.variables = max(numbers.values(), default=0)
        arguments = Arguments([clauses])
    else:
        arguments = make_arguments(name, formula, task, marks, settings)
    if _contract.projected or (over is not None and len(inspect.signature(function).parameters) > 1):
        arguments.values.append([int(each) if _contract.dimacs else each for each in over or ()])
    return arguments


def _make_calls(solver: Any, calls: Iterable[Call]) -> list[Reply]:
    """Make the calls, and collect the replies.

    Only assumptions have a core, and python-sat gives None for an empty one.
    """
    replies = []
    for name, literals in calls:
        if name == "add_clause":
            solver.add_clause(list(literals))
        elif (verdict := solver.solve(assumptions=list(literals))) not in (True, False):
            if verdict is not None:
                raise TypeError(f"solve returned {repr(verdict)[:60]}, and not True, False or None")
            replies.append(Reply(None))
        else:
            found, getter = None, getattr(solver, "get_model" if verdict else "get_core", None)
            with contextlib.suppress(NotImplementedError):
                if getter and (verdict or literals):
                    found = getter() if verdict else getter() or ()
            replies.append(Reply(bool(verdict), None if found is None else tuple(map(int, found))))
    return replies


def _transcript_of(error: BaseException) -> Transcript:
    """Recursion overflows anywhere in its cycle, so that counts as one place."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    lines = [*traceback.format_list(frames[-_MAX_TRACEBACK:]), *traceback.format_exception_only(error)]
    place = (
        f" in {frames[-1].name}, line {frames[-1].lineno}" if frames and not isinstance(error, RecursionError) else ""
    )
    file = f" of {frames[-1].filename.rpartition('/')[2]}" if place and not frames[-1].filename.startswith("<") else ""
    text = "".join(["Traceback (most recent call last):\n", *lines])
    where, first_line = f"{type(error).__name__}{place}{file}", str(error).partition("\n")[0][:200]
    return Transcript(output=text, returned=f"it raised {where}: {first_line}", place=where)


def _is_sympy(value: Any) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__)


def _to_plain_value(returned: Any, task: Task) -> Any:
    kind = _contract.kind
    if kind == "incremental":
        return returned
    if kind in ("property", "predicate"):
        return bool(returned) if returned is not None else kind == "property"
    if kind == "count":
        if _contract.tolerance and isinstance(returned, float | Fraction | Decimal) and 0 <= returned < math.inf:
            return Fraction(returned)
        if isinstance(returned, bool) or not (isinstance(returned, Integral) or getattr(returned, "is_Integer", False)):
            raise TypeError("a count is a whole number")
        return int(returned)
    if kind not in DECIDING_KINDS:
        return _result(returned)
    return read_countermodel(returned, task.logic) or _verdict(returned, task.given)


def _verdict(returned: Any, formula: Formula) -> bool | dict[str, bool]:
    if isinstance(returned, Mapping):
        return {str(getattr(key, "name", key)): bool(value) for key, value in returned.items() if value is not None}
    if isinstance(returned, list | tuple) and all(isinstance(literal, Integral) for literal in returned):
        if {-literal for literal in returned if literal} & set(returned):
            raise TypeError("an assignment cannot have a literal and also its complement")
        if _contract.dimacs:
            return {str(abs(x)): x > 0 for x in returned}
        return {formula.atoms[abs(x) - 1]: x > 0 for x in returned if 0 < abs(x) <= len(formula.atoms)}
    if returned in (True, False) or (returned is None and _contract.kind == "sat"):
        return bool(returned)
    raise TypeError("a verdict is True, False, or an assignment as a dict or as a list of integers")


def _result(returned: Any) -> Formula | str | ReturnedClauses:
    if isinstance(returned, Formula | str):
        return returned
    if isinstance(returned, bool):
        return constant(returned)
    if _is_sympy(returned):
        return from_sympy(returned)
    listed = getattr(returned, "clauses", returned)
    if isinstance(listed, Iterable):
        clauses = [list(clause) for clause in listed]
        if all(isinstance(literal, Integral) and literal for clause in clauses for literal in clause):
            return ReturnedClauses([list(map(int, clause)) for clause in clauses])
    raise TypeError("a result is a Formula, text, a SymPy expression, or clauses of integers other than 0")
