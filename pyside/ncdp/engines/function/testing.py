"""A target's worker only calls it, and sends back what it returned in plain form."""

import traceback
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from ncdp.catalog.settings import Settings
from ncdp.engines.function.calling import keywords_of, loaded
from ncdp.engines.function.target import KIND_MARK
from ncdp.engines.interface import Decide, Trace, Warn
from ncdp.errors import InputError
from ncdp.formats.sympy_terms import from_sympy
from ncdp.messages import Answer, Task, Transcript
from ncdp_translations.formula import Formula, complement, constant

_MAX_TRACEBACK = 40
_kind = ""


class Clauses(NamedTuple):
    clauses: list[list[int]]


def loaded_kind() -> str:
    return _kind


def start(settings: Settings, warn: Warn) -> Decide:
    global _kind
    _, function = loaded(settings)
    keywords = keywords_of(settings)
    _kind = settings.get("_kind") or getattr(function, KIND_MARK, "property")

    def decide(task: Task, trace: Trace) -> Answer:
        formula = complement(task.formula) if task.negated else task.formula
        try:
            returned = function(formula, **keywords)
            returned = list(returned) if hasattr(returned, "__next__") else returned
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            trace.attach(_transcript_of(error))
            return Answer(True)  # a crash would cost the worker, and the libraries that it has loaded
        try:
            trace.attach(Transcript(kind=_kind, returned=_plain(returned, formula)))
        except (TypeError, InputError) as error:
            message = f"it returned {repr(returned)[:60]}, but {error}"
            trace.attach(Transcript(kind=_kind, returned=message, place="its return"))
        return Answer(True)

    return decide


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
    return Transcript(output=text, kind=_kind, returned=f"it raised {where}: {first_line}", place=where)


def _is_sympy(value: Any) -> bool:
    return any(kind.__module__.startswith("sympy.") for kind in type(value).__mro__)


def _plain(returned: Any, formula: Formula) -> Any:
    if _kind in ("property", "predicate"):
        return bool(returned) if returned is not None else _kind == "property"
    if _kind == "count":
        if isinstance(returned, bool) or not (isinstance(returned, Integral) or getattr(returned, "is_Integer", False)):
            raise TypeError("a count is a whole number")
        return int(returned)
    return _verdict(returned, formula) if _kind in ("valid", "sat") else _result(returned)


def _verdict(returned: Any, formula: Formula) -> bool | dict[str, bool]:
    if isinstance(returned, Mapping):
        return {str(getattr(key, "name", key)): bool(value) for key, value in returned.items() if value is not None}
    if isinstance(returned, list | tuple) and all(isinstance(literal, Integral) for literal in returned):
        return {formula.atoms[abs(x) - 1]: x > 0 for x in returned if 0 < abs(x) <= len(formula.atoms)}
    if returned in (True, False) or (returned is None and _kind == "sat"):
        return bool(returned)
    raise TypeError("a verdict is True, False, or an assignment as a dict or as a list of integers")


def _result(returned: Any) -> Formula | str | Clauses:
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
            return Clauses([list(map(int, clause)) for clause in clauses])
    raise TypeError("a result is a Formula, text, a SymPy expression, or clauses of integers other than 0")
