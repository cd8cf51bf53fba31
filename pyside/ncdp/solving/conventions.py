"""Results as other tools expect them: TPTP's SZS statuses, and the SAT competition's lines."""

import json
import textwrap
from collections.abc import Iterator
from pathlib import PurePath

from ncdp.basics.errors import Cause
from ncdp.formats.writers import dimacs_numbers, write_tptp
from ncdp.solving.result import Result, assignment_of
from ncdp_translations.clausal.clauses import Clauses
from ncdp_translations.formula import atom, conjunction

_VERDICTS = {"valid": "Theorem", "not_valid": "CounterSatisfiable", "sat": "Satisfiable", "unsat": "Unsatisfiable"}
_CAUSES: dict[Cause | None, str] = {
    Cause.TIMEOUT: "Timeout",
    Cause.MEMORY: "MemoryOut",
    Cause.TOO_LARGE: "ResourceOut",
    Cause.GAVE_UP: "GaveUp",
    Cause.INPUT: "InputError",
}


def _verdict_to_show(result: Result) -> str:
    """A script that reads these lines would not see that a verdict is unconfirmed."""
    return "unknown" if result.confirmed is False else result.verdict


def _comments(mark: str, result: Result, asides: list[str]) -> Iterator[str]:
    rules = [f"unsound rules: {', '.join(result.unsound_rules)}"] if result.unsound_rules else []
    for text in (*asides, *rules, result.caveat or "", result.reason or ""):
        yield from (f"{mark} {line}" for line in text.splitlines())


def szs_lines(result: Result, is_file: bool, asides: list[str]) -> Iterator[str]:
    name = " ".join(PurePath(result.input).stem.split()) if is_file else "input"
    yield from _comments("%", result, asides)
    status = _VERDICTS.get(result.verdict) or _CAUSES.get(result.cause, "Error")
    yield f"% SZS status {'Unknown' if result.confirmed is False else status} for {name}"
    if result.decided and (model := assignment_of(result)) and str not in map(type, model.values()):
        yield f"% SZS output start Model for {name}"
        yield write_tptp(conjunction(atom(a) if value else ~atom(a) for a, value in model.items()), "interpretation")
        yield f"% SZS output end Model for {name}"


def competition_lines(result: Result, asides: list[str]) -> Iterator[str]:
    yield from _comments("c", result, asides)
    verdict = _verdict_to_show(result)
    model = (result.model or {}) if verdict == "sat" else {}
    numbers = dimacs_numbers(Clauses(tuple(model), ()))
    yield from (f"c atom {number} {json.dumps(name)}" for name, number in numbers.items() if name != str(number))
    yield "s " + {"sat": "SATISFIABLE", "unsat": "UNSATISFIABLE"}.get(verdict, "UNKNOWN")
    if verdict == "sat" and result.model is not None:
        literals = " ".join(str(number if model[name] else -number) for name, number in numbers.items())
        yield from (f"v {line}" for line in textwrap.wrap(f"{literals} 0".strip(), 76, break_on_hyphens=False))


def competition_status(result: Result) -> int:
    """Bad input and failed evidence keep ncdp's own statuses."""
    status = result.exit_status
    return status if status in (2, 4) else {"sat": 10, "unsat": 20}.get(_verdict_to_show(result), 0)
