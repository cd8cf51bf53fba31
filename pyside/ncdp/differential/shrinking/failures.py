"""The smallest formula that shows the same failure."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ncdp.catalog.engine import Engine, procedure_of
from ncdp.catalog.naming import loads_users_files
from ncdp.differential.examining import examine
from ncdp.differential.findings import Finding, key_of, new_finding, problem_of
from ncdp.differential.shrinking.clause_passes import CLAUSE_PASSES, Cnf
from ncdp.differential.shrinking.formula_passes import FORMULA_PASSES
from ncdp.differential.shrinking.loop import reductions
from ncdp.errors import Cause, InputError, NoAnswerError
from ncdp.formats.problem import Problem, changed
from ncdp.formats.reading import parse
from ncdp.formats.writers import variable_numbers
from ncdp.messages import Transcript
from ncdp.options import Options
from ncdp.solving.asking import decide
from ncdp.solving.result import provenance
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, complement

FUZZ_TIMEOUT = 5.0
SHRINK_SECONDS = 60.0
_HANG_PROBE_SECONDS = 0.25


class _TimeUpError(Exception):
    pass


def _improvements(start: Problem, attempt: Callable[[Problem], Finding | None], seconds: float) -> Iterator[Finding]:
    deadline = time.monotonic() + seconds
    latest: list[Finding | None] = [None]

    def keeps(problem: Problem) -> bool:
        if time.monotonic() >= deadline:
            raise _TimeUpError
        latest[0] = attempt(problem)
        return latest[0] is not None

    try:
        for _ in _reductions(start, keeps):
            yield from filter(None, latest)
    except _TimeUpError:
        return


def _reductions(start: Problem, keeps: Callable[[Problem], bool]) -> Iterator[object]:
    """What came as DIMACS stays clauses. A target that asks for validity gets their negation."""
    numbers = variable_numbers(start.atoms)
    are_numbers = all(name == str(number) for name, number in numbers.items())
    for sign in ((lambda formula: formula), complement) if start.format == "dimacs" else ():
        if (clauses := numbered_clauses(sign(start.formula), numbers)) is not None:

            def of_clauses(cnf: Cnf, sign: Callable[[Formula], Formula] = sign) -> Problem:
                names = None if are_numbers else {n: f"x{n}" for n in range(1, cnf.highest + 1)}
                declared = (str(cnf.highest),) if are_numbers and cnf.highest else ()
                return changed(
                    Problem(sign(formula_of(cnf.clauses, names)), start.question, format="dimacs"), declared=declared
                )

            cnf = Cnf(tuple(map(tuple, clauses)), max(numbers.values(), default=0))
            return reductions(cnf, CLAUSE_PASSES, lambda cnf: keeps(of_clauses(cnf)))
    return reductions(
        start.formula, FORMULA_PASSES, lambda formula: keeps(Problem(formula, start.question, format=start.format))
    )


def shrunk(
    finding: Finding, engine: Engine, key: str, options: Options, seconds: float = SHRINK_SECONDS
) -> Iterator[Finding]:
    """Ever smaller findings of the same kind, engine and blamed rule."""

    def attempt(problem: Problem, options: Options = options) -> Finding | None:
        found = examine(problem, [engine], options).findings
        return next((other for other in found if (other.kind, key_of(other)) == (finding.kind, key)), None)

    if finding.kind != "hang":
        yield from _improvements(problem_of(finding), attempt, seconds)
        return
    # Each success costs a whole time limit, so search with a short one, and confirm the smallest with the real one.
    hasty = replace(options, timeout=min(options.timeout, _HANG_PROBE_SECONDS))
    suspects = list(_improvements(problem_of(finding), lambda problem: attempt(problem, hasty), seconds))
    if confirmed := next(filter(None, (attempt(problem_of(suspect)) for suspect in reversed(suspects))), None):
        yield confirmed


def smaller_matches(
    problem: Problem, engine: Engine, pattern: str, options: Options, seconds: float
) -> Iterator[Finding]:
    """Ever smaller problems on which the pattern occurs in a prover's output, or in the reason for an error."""

    def attempt(problem: Problem) -> Finding | None:
        result = decide(problem, problem.question, engine, replace(options, is_judged=True))
        transcript = provenance(result).transcript or Transcript()
        if not re.search(pattern, f"{transcript.output or ''}\n{result.reason or ''}", re.MULTILINE):
            return None
        return new_finding("match", engine.label, problem, f"its output matches {pattern!r}", transcript=transcript)

    if first := attempt(problem):
        yield first
        yield from _improvements(problem, attempt, seconds)


def _slowness(problem: Problem, pair: Sequence[Engine], factor: float, options: Options) -> Finding | None:
    slow, fast = (decide(problem, problem.question, engine, options).stats.get("steps") for engine in pair)
    if slow is None or fast is None or slow < factor * max(fast, 1):
        return None
    detail = f"it takes {slow:,} steps, and {pair[1].label} takes {fast:,}"
    return new_finding("slow", pair[0].label, problem, detail)


def smaller_failures(
    problem: Problem, engines: Sequence[Engine], options: Options, seconds: float
) -> Iterator[Finding]:
    """The first failure of these engines on the problem, if there is one, and then ever smaller ones like it.

    Raises `NoAnswerError` if there is none only because the user's own prover, or every engine, gave no verdict.
    """
    examination = examine(problem, engines, options)
    answers = list(zip(engines, examination.results, strict=True))
    silent = [result for engine, result in answers if not result.decided and procedure_of(engine).is_users]
    if not examination.findings and (silent or not any(result.decided for _, result in answers)):
        result = (silent or examination.results)[0]
        raise NoAnswerError(result.cause or Cause.GAVE_UP, f"{result.engine} gave no verdict: {result.reason}")
    for first in examination.findings[:1]:
        yield first
        engine = next(engine for engine in engines if engine.label == first.engine)
        yield from shrunk(first, engine, key_of(first), options, seconds)


def smaller_slow_cases(
    problem: Problem, pair: Sequence[Engine], factor: float, options: Options, seconds: float
) -> Iterator[Finding]:
    """Likewise, where the failure is that the first engine takes `factor` times the steps of the second."""
    if len(pair) != 2:
        raise InputError("comparing steps takes two engines, the slower one first")
    counting = replace(options, stats=any(loads_users_files(engine) for engine in pair), is_judged=True)
    for engine in pair:
        result = decide(Problem(parse("p | ~p")), "valid", engine, counting)
        if result.decided and "steps" not in result.stats:
            raise InputError(f"{engine.label} counts no steps, so they cannot be compared")

    def attempt(problem: Problem) -> Finding | None:
        return _slowness(problem, pair, factor, counting)

    if first := attempt(problem):
        yield first
        yield from _improvements(problem, attempt, seconds)
