"""A listing as it will be loaded, and whether it searches as the bundled program does."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.catalog.naming import engine
from ncdp.differential.cases.small import small_case
from ncdp.engines.otten.transcription import read_listing
from ncdp.formats.problem import Problem
from ncdp.options import checked_options
from ncdp.solving.asking import decide
from ncdp.solving.result import Result
from ncdp.steps import Step, event_of
from ncdp_translations.formula import subformulas

SAMPLE = 200
TIMEOUT = 5.0


@dataclass(frozen=True)
class Listing:
    """`program` is the Prolog text, and `mends` says what was changed to get it.

    `differs_on` is the first of `sample` generated formulas on which its verdict is not the bundled program's,
    or else the first on which its calls of dp/1 are not, and `difference` says how.
    """

    program: str
    mends: tuple[str, ...]
    warnings: tuple[str, ...]
    sample: int
    differs_on: str | None = None
    difference: str | None = None

    @property
    def same_calls(self) -> bool:
        return self.differs_on is None

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return vars(self) | {"same_calls": self.same_calls}


def listing(
    path: str | os.PathLike[str],
    *,
    entry: str | None = None,
    timeout: float | None = TIMEOUT,
    memory: float | None = None,
) -> Listing:
    """Raises `InputError` if the file holds no prover that can be loaded."""
    found = read_listing(Path(path).absolute())
    text = found.text if found.is_verbatim else re.sub(r"\n{3,}", "\n\n", found.text).strip("\n") + "\n"
    options = checked_options(timeout=timeout, memory=memory, trace=True)
    engines = engine("otten", listing=path, entry=entry), engine("otten")
    warnings: tuple[str, ...] = ()
    first: tuple[str, ...] = ()
    for index in range(SAMPLE):
        problem = Problem(small_case(0, index))
        if entry and any(not node.args and not node.name for node in subformulas(problem.formula)):
            continue  # Otten's syntax has no constants, so a front end gets another formula
        theirs, ours = (decide(problem, "valid", one, options) for one in engines)
        warnings = tuple(warning for warning in theirs.warnings if warning not in found.mends)
        difference = _difference(theirs, ours)
        if theirs.verdict != ours.verdict:
            return Listing(text, found.mends, warnings, SAMPLE, str(problem.formula), difference)
        if difference and not first:
            first = str(problem.formula), difference
    return Listing(text, found.mends, warnings, SAMPLE, *first)


def _calls(result: Result) -> list[Step]:
    return [step for step in result.trace if event_of(step).role != "setup"]


def _difference(theirs: Result, ours: Result) -> str | None:
    if theirs.verdict != ours.verdict:
        said = theirs.reason or f"it says {theirs.verdict.replace('_', ' ')}"
        return f"{said}, and the bundled program says {ours.verdict.replace('_', ' ')}"
    their_calls, our_calls = ([(step.depth, event_of(step).before) for step in _calls(r)] for r in (theirs, ours))
    if their_calls == our_calls:
        return None
    if len(their_calls) == len(our_calls):
        return "it makes as many calls, but on other matrices"
    return f"it makes {len(their_calls):,} calls, and the bundled program {len(our_calls):,}"
