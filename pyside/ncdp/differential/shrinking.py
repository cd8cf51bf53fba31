"""The smallest formula that shows the same failure."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ncdp.differential.comparison import DEFAULT_ENGINES, Engines, engine_list
from ncdp.differential.faults import Fault, examine
from ncdp.differential.reducer import reductions
from ncdp.engines.deciding import decide
from ncdp.engines.options import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import Input, as_problem
from ncdp.oracle import Blame
from ncdp_translations.formula import Formula
from ncdp_translations.semantics import Model

FUZZ_TIMEOUT = 5.0
SHRINK_SECONDS = 60.0
_HANG_PROBE_SECONDS = 0.25


@dataclass(frozen=True)
class Finding:
    """A failure with the smallest formula found for it. `evidence` is a checked assignment against the engine."""

    kind: str
    engine: str
    formula: Formula
    detail: str
    question: Question = "valid"
    evidence: Model | None = None
    blame: Blame | None = None

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return vars(self) | {"formula": str(self.formula), "blame": self.blame and vars(self.blame)}


def finding_of(fault: Fault, problem: Problem) -> Finding:
    return Finding(
        fault.kind, fault.engine, problem.formula, fault.detail, problem.question, fault.evidence, fault.blame
    )


class _TimeUpError(Exception):
    pass


def _improvements(start: Formula, attempt: Callable[[Formula], Finding | None], seconds: float) -> Iterator[Finding]:
    deadline = time.monotonic() + seconds
    latest: list[Finding | None] = [None]

    def keeps(formula: Formula) -> bool:
        if time.monotonic() > deadline:
            raise _TimeUpError
        latest[0] = attempt(formula)
        return latest[0] is not None

    try:
        for _ in reductions(start, keeps):
            yield from filter(None, latest)
    except _TimeUpError:
        return


def shrunk(finding: Finding, key: str, options: Options, seconds: float = SHRINK_SECONDS) -> Iterator[Finding]:
    """Ever smaller findings of the same kind, engine and blamed rule."""

    def attempt(formula: Formula, options: Options = options) -> Finding | None:
        problem = Problem(formula, finding.question)
        faults = examine(problem, [finding.engine], options).faults
        return next((finding_of(f, problem) for f in faults if (f.kind, f.key) == (finding.kind, key)), None)

    if finding.kind != "hang":
        yield from _improvements(finding.formula, attempt, seconds)
        return
    # Each success costs a whole time limit, so search with a short one, and confirm the smallest with the real one.
    hasty = replace(options, timeout=min(options.timeout, _HANG_PROBE_SECONDS))
    suspects = list(_improvements(finding.formula, lambda formula: attempt(formula, hasty), seconds))
    if confirmed := next(filter(None, (attempt(suspect.formula) for suspect in reversed(suspects))), None):
        yield confirmed


def _slowness(problem: Problem, pair: Sequence[str], factor: float, options: Options) -> Finding | None:
    slow, fast = (decide(problem, problem.question, engine, options).stats.get("steps") for engine in pair)
    if slow is None or fast is None or slow < factor * max(fast, 1):
        return None
    detail = f"it takes {slow:,} steps, and {pair[1]} takes {fast:,}"
    return Finding("slow", pair[0], problem.formula, detail, problem.question)


def shrink(
    input: Input,
    engines: Engines = DEFAULT_ENGINES,
    *,
    slower: float | None = None,
    time: float = SHRINK_SECONDS,
    on_improvement: Callable[[Finding], None] = lambda finding: None,
    **options: Any,
) -> Finding | None:
    """Shrink the first failure of these engines on the input; None if there is none.

    With `slower=N`, the failure is that the first engine takes N times the steps of the second.
    """
    problem, checked = as_problem(input), Options.of(**{"timeout": FUZZ_TIMEOUT, **options})
    names = engine_list(engines, checked)
    best: Finding | None = None
    if slower is not None:
        if len(names) != 2 or checked.external:
            raise InputError("comparing steps takes two built-in engines, the slower one first")
        counted = replace(checked, stats=bool(checked.listing))
        best = _slowness(problem, names, slower, counted)
        better = _improvements(
            problem.formula, lambda formula: _slowness(Problem(formula, problem.question), names, slower, counted), time
        )
    elif faults := examine(problem, names, checked).faults:
        best = finding_of(faults[0], problem)
        better = shrunk(best, faults[0].key, checked, time)
    if best is not None:
        on_improvement(best)
        for best in better:
            on_improvement(best)
    return best
