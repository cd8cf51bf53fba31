"""A listing as it will be loaded, and whether it searches as the bundled program does."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ncdp.catalog.engine import Engine
from ncdp.catalog.naming import engine
from ncdp.differential.cases.small import small_case
from ncdp.engines.otten.transcription import read_listing
from ncdp.errors import InputError
from ncdp.formats.problem import Problem
from ncdp.options import Options, checked_options
from ncdp.solving.asking import decide
from ncdp.solving.lockstep import compared_searches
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
    options = checked_options(timeout=timeout, memory=memory)
    engines = engine("otten", listing=path, entry=entry), engine("otten")
    warnings: tuple[str, ...] = ()
    first: tuple[str, ...] = ()
    for index in range(SAMPLE):
        problem = Problem(small_case(0, index))
        if entry and any(not node.args and not node.name for node in subformulas(problem.formula)):
            continue  # Otten's syntax has no constants, so a front end gets another formula
        theirs, ours = (decide(problem, "valid", one, options) for one in engines)
        warnings = tuple(warning for warning in theirs.warnings if warning not in found.mends)
        if theirs.verdict != ours.verdict:
            said = theirs.reason or f"it says {theirs.verdict.replace('_', ' ')}"
            difference = f"{said}, and the bundled program says {ours.verdict.replace('_', ' ')}"
            return Listing(text, found.mends, warnings, SAMPLE, str(problem.formula), difference)
        if not first and (difference := _difference(problem, engines, options)):
            first = str(problem.formula), difference
    return Listing(text, found.mends, warnings, SAMPLE, *first)


def _difference(problem: Problem, engines: Sequence[Engine], options: Options) -> str:
    try:
        _, divergence, reason = compared_searches(problem, engines, options)
    except InputError:
        return "it makes no calls of dp/1"
    if divergence is None:
        return reason or ""
    if divergence.first and divergence.second:
        return f"its call {divergence.step:,} is on another matrix"
    return f"it makes {'more' if divergence.first else 'fewer'} calls than the bundled program"
