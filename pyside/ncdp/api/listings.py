"""A listing as it will be loaded, and whether it searches as the bundled program does."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from ncdp.basics.errors import InputError
from ncdp.catalog.engine import Engine, values_of
from ncdp.catalog.listings import BUNDLED
from ncdp.catalog.naming import engine
from ncdp.engines.otten.transcription import read_listing
from ncdp.formats.problem import Problem
from ncdp.samples.small import small_case
from ncdp.solving.asking import ask_engine
from ncdp.solving.lockstep import compare_searches
from ncdp.solving.text import verdict_in_words
from ncdp.tasks.options import Options, checked_options
from ncdp_prolog import OWN_PROGRAM
from ncdp_translations.formula import subformulas

SAMPLE = 200
TIMEOUT = 5.0


class _Trial(NamedTuple):
    warnings: tuple[str, ...]
    differs_on: str | None = None
    difference: str | None = None


@dataclass(frozen=True)
class Listing:
    """A Prolog file as it will be loaded. `program` is its text, and `mends` says what was changed to get that.

    Asking for any of the other attributes runs it, on `sample` generated formulas.
    """

    program: str
    mends: tuple[str, ...]
    _engine: Engine = field(repr=False)
    _options: Options = field(repr=False)
    sample: int = SAMPLE

    @cached_property
    def _trial(self) -> _Trial:
        return _compare_with_bundled(self._engine, self._options, self.mends)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What loading it has shown."""
        return self._trial.warnings

    @property
    def differs_on(self) -> str | None:
        """The first formula on which its verdict is not the bundled program's, or else its calls of dp/1 are not."""
        return self._trial.differs_on

    @property
    def difference(self) -> str | None:
        """How it differs on that formula."""
        return self._trial.difference

    @property
    def same_calls(self) -> bool:
        return self.differs_on is None

    def to_json(self) -> dict[str, Any]:
        """The object that `--compare --json` prints."""
        compared = {"sample": self.sample, **self._trial._asdict(), "same_calls": self.same_calls}
        return {"program": self.program, "mends": self.mends, **compared}


def listing(
    path: str | os.PathLike[str] | None = None,
    *,
    entry: str | None = None,
    timeout: float | None = TIMEOUT,
    memory: float | None = None,
) -> Listing:
    """Read a Prolog prover without running it, by default the bundled one. Raises `InputError` if there is none."""
    found = read_listing(OWN_PROGRAM if path in (None, BUNDLED) else Path(path or "").absolute())
    text = found.text if found.is_verbatim else re.sub(r"\n{3,}", "\n\n", found.text).strip("\n") + "\n"
    options = checked_options(timeout=timeout, memory=memory)
    return Listing(text, found.mends, engine("otten", listing=path or BUNDLED, entry=entry), options)


def _compare_with_bundled(theirs: Engine, options: Options, mends: tuple[str, ...]) -> _Trial:
    engines = theirs, engine("otten")
    warnings: tuple[str, ...] = ()
    first: tuple[str, ...] = ()
    for index in range(SAMPLE):
        problem = Problem(small_case(0, index))
        if values_of(theirs)["entry"] and any(not node.args and not node.name for node in subformulas(problem.formula)):
            continue  # Otten's syntax has no constants, so a front end gets another formula
        claim, truth = (ask_engine(problem, one, options) for one in engines)
        warnings = tuple(warning for warning in claim.warnings if warning not in mends)
        if claim.verdict != truth.verdict:
            said = claim.reason or f"it says {verdict_in_words(claim)}"
            difference = f"{said}, and the bundled program says {verdict_in_words(truth)}"
            return _Trial(warnings, str(problem.formula), difference)
        if not first and (difference := _difference(problem, engines, options)):
            first = str(problem.formula), difference
    return _Trial(warnings, *first)


def _difference(problem: Problem, engines: Sequence[Engine], options: Options) -> str:
    try:
        _, divergence, reason = compare_searches(problem, engines, options)
    except InputError:
        return "it makes no calls of dp/1"
    if divergence is None:
        return reason or ""
    if divergence.first and divergence.second:
        return f"its call {divergence.step:,} is on another matrix"
    return f"it makes {'more' if divergence.first else 'fewer'} calls than the bundled program"
