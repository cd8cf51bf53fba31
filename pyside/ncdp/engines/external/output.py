"""Reading what a prover prints: verdicts, models, cores and counts."""

import re
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile

from ncdp.basics.trials import Reply
from ncdp.tasks.provers import Settings

_STATUS = re.compile(
    r"^(?:s[ \t]+)?((?:un)?sat(?:isfiable)?|unknown|indeterminate|timeout)[ \t\r]*$|SZS status[ \t]+(\w+)"
    r"|^SPASS beiseite: (Proof found|Completion found|Ran out)",
    re.IGNORECASE | re.MULTILINE,
)
REFUTED = {"unsat", "unsatisfiable", "theorem", "tautology", "contradictoryaxioms", "proof found"}
SATISFIED = {"sat", "satisfiable", "countersatisfiable", "countertheorem", "completion found"}
ERRORS = {"error", "oserror", "inputerror", "syntaxerror", "semanticerror", "typeerror", "usageerror"}
_VALUES = re.compile(r"^v[ \t](.*)", re.MULTILINE)
_FAILED = re.compile(r"^f((?:[ \t]+-?[0-9]+)+)[ \t\r]*$", re.MULTILINE)
_LITERAL = re.compile(r"-?[0-9]{1,18}")
_COUNT = re.compile(
    r"^(?:s[ \t]+p?mc|c[ \t]+s[ \t]+(?:exact|approx)(?:[ \t]+(?!log10)[a-z-]+){2})[ \t]+"
    r"([0-9]+(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,6})?)[ \t\r]*$",
    re.MULTILINE,
)
_WORDS = {
    "theorem": r"valid|theorem|tautology|provable|proved|true|yes|1",
    "countertheorem": r"(?:not|non)[ _-]?(?:a )?(?:valid|theorem|tautology|provable)|invalid|unprovable|false|no|0",
    "unknown": r"unknown|gave[ _]up|timeout|\?",
    "error": r"error\b.*",
}
"""What a prover that gets a formula as text may print on a line, for each status."""
_ANSWER = re.compile(
    rf"^[ \t]*(?:{'|'.join(f'(?P<{status}>{words})' for status, words in _WORDS.items())})[.!]?[ \t\r]*$",
    re.IGNORECASE | re.MULTILINE,
)


def statuses_in(output: str, errors: str, settings: Settings) -> set[str]:
    """The user's patterns come first."""
    statuses = {match[match.lastindex or 0].lower() for match in _STATUS.finditer(output)}
    return _matched(output + errors, settings) or statuses


def _matched(printed: str, settings: Settings) -> set[str]:
    patterns = {word: settings[f"{word}_pattern"] for word in ("sat", "unsat")}
    return {word for word, text in patterns.items() if text and re.search(text, printed, re.MULTILINE)}


def unclear_status(output: str, errors: str, settings: Settings) -> str | None:
    """In SZS, `Unsatisfiable` says that the conjecture is never true, and a theorem is also `Satisfiable`.

    But a refutation prover may say them of its own clauses, which hold the negated conjecture.
    """
    statuses = [match[2] for match in _STATUS.finditer(output) if match[2]]
    is_unclear = statuses and all(status.lower() in ("satisfiable", "unsatisfiable") for status in statuses)
    return statuses[0] if is_unclear and not _matched(output + errors, settings) else None


def values_in(output: str) -> tuple[int, ...] | None:
    """The literals of the `v` lines. Further models may follow the first."""
    return _literals(_VALUES.findall(output))


def _literals(lines: list[str]) -> tuple[int, ...] | None:
    words = takewhile(lambda word: word != "0", " ".join(lines).split())
    return tuple(int(word) for word in words if _LITERAL.fullmatch(word)) if lines else None


def count_in(output: str) -> Fraction | None:
    """As the Model Counting Competition has it, or had it in 2020."""
    counts = _COUNT.findall(output)
    return Fraction(Decimal(counts[-1])) if counts else None


def replies_in(output: str) -> list[Reply]:
    """One for each `s` line, with the `v` lines of a model or the `f` lines of a core that follow it."""
    statuses = [status for status in _STATUS.finditer(output) if status[1]]
    replies = []
    for status, end in zip(statuses, [*(later.start() for later in statuses[1:]), None], strict=False):
        word, rest = status[1].lower(), output[status.end() : end]
        if word in REFUTED:
            replies.append(Reply(False, _literals(_FAILED.findall(rest))))
        else:
            replies.append(Reply(True, values_in(rest)) if word in SATISFIED else Reply(None))
    return replies


def answers_in(output: str, errors: str, settings: Settings) -> set[str]:
    """The statuses of a prover that has got a formula as text.

    "Satisfiable" and "unsatisfiable" are none, since they may be meant of the formula or of its negation.
    """
    statuses = {status[2].lower() for status in _STATUS.finditer(output) if status[2]} - {
        "satisfiable",
        "unsatisfiable",
    }
    return _matched(output + errors, settings) or statuses | {str(each.lastgroup) for each in _ANSWER.finditer(output)}
