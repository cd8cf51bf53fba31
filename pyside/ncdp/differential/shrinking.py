"""The smallest formula that shows the same failure."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ncdp.differential.faults import Fault, examine
from ncdp.differential.reducer import reductions
from ncdp.engines.interface import Options
from ncdp.errors import InputError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.reading import parse
from ncdp.oracle import Blame
from ncdp.solving.asking import decide
from ncdp.solving.engine import Engine
from ncdp_translations.formula import Formula
from ncdp_translations.notation import with_sharing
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
        return vars(self) | {"formula": with_sharing(self.formula), "blame": self.blame and vars(self.blame)}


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


def shrunk(
    finding: Finding, engine: Engine, key: str, options: Options, seconds: float = SHRINK_SECONDS
) -> Iterator[Finding]:
    """Ever smaller findings of the same kind, engine and blamed rule."""

    def attempt(formula: Formula, options: Options = options) -> Finding | None:
        problem = Problem(formula, finding.question)
        faults = examine(problem, [engine], options).faults
        return next((finding_of(f, problem) for f in faults if (f.kind, f.key) == (finding.kind, key)), None)

    if finding.kind != "hang":
        yield from _improvements(finding.formula, attempt, seconds)
        return
    # Each success costs a whole time limit, so search with a short one, and confirm the smallest with the real one.
    hasty = replace(options, timeout=min(options.timeout, _HANG_PROBE_SECONDS))
    suspects = list(_improvements(finding.formula, lambda formula: attempt(formula, hasty), seconds))
    if confirmed := next(filter(None, (attempt(suspect.formula) for suspect in reversed(suspects))), None):
        yield confirmed


def _slowness(problem: Problem, pair: Sequence[Engine], factor: float, options: Options) -> Finding | None:
    slow, fast = (decide(problem, problem.question, engine, options).stats.get("steps") for engine in pair)
    if slow is None or fast is None or slow < factor * max(fast, 1):
        return None
    detail = f"it takes {slow:,} steps, and {pair[1].label} takes {fast:,}"
    return Finding("slow", pair[0].label, problem.formula, detail, problem.question)


def smaller_failures(
    problem: Problem, engines: Sequence[Engine], options: Options, seconds: float
) -> Iterator[Finding]:
    """The first failure of these engines on the problem, if there is one, and then ever smaller ones like it."""
    for fault in examine(problem, engines, options).faults[:1]:
        yield (first := finding_of(fault, problem))
        engine = next(engine for engine in engines if engine.label == fault.engine)
        yield from shrunk(first, engine, fault.key, options, seconds)


def smaller_slow_cases(
    problem: Problem, pair: Sequence[Engine], factor: float, options: Options, seconds: float
) -> Iterator[Finding]:
    """Likewise, where the failure is that the first engine takes `factor` times the steps of the second."""
    if len(pair) != 2:
        raise InputError("comparing steps takes two engines, the slower one first")
    counting = replace(options, stats=any(engine._loads_users_files for engine in pair), is_judged=True)
    for engine in pair:
        result = decide(Problem(parse("p | ~p")), "valid", engine, counting)
        if result.decided and "steps" not in result.stats:
            raise InputError(f"{engine.label} counts no steps, so they cannot be compared")

    def attempt(formula: Formula) -> Finding | None:
        return _slowness(Problem(formula, problem.question), pair, factor, counting)

    if first := attempt(problem.formula):
        yield first
        yield from _improvements(problem.formula, attempt, seconds)
