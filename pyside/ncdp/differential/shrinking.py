"""The smallest formula that shows the same failure."""

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ncdp.differential.clause_reducer import Cnf, clause_reductions
from ncdp.differential.faults import Fault, examine
from ncdp.differential.reducer import reductions
from ncdp.engines.interface import Options, Transcript
from ncdp.errors import InputError, NoAnswerError
from ncdp.formats.problem import Problem, Question
from ncdp.formats.prover_files import problem_text
from ncdp.formats.reading import parse
from ncdp.formats.writers import variable_numbers
from ncdp.oracle import Blame
from ncdp.solving.asking import decide
from ncdp.solving.engine import Engine
from ncdp_translations.clausal.verbatim import formula_of, numbered_clauses
from ncdp_translations.formula import Formula, complement
from ncdp_translations.intuitionistic.kripke import Kripke, worlds_to_json
from ncdp_translations.notation import with_sharing
from ncdp_translations.semantics import Model

FUZZ_TIMEOUT = 5.0
SHRINK_SECONDS = 60.0
_HANG_PROBE_SECONDS = 0.25


@dataclass(frozen=True)
class Finding:
    """A failure with the smallest formula found for it. `evidence` or `kripke` is checked, and is against the engine.

    `file` is the text that an external prover received, and `output` what it printed, or a target's traceback.
    """

    kind: str
    engine: str
    formula: Formula
    detail: str
    question: Question = "valid"
    evidence: Model | None = None
    blame: Blame | None = None
    kripke: Kripke | None = None
    file: str | None = field(default=None, repr=False)
    output: str | None = field(default=None, repr=False)
    _suffix: str = field(default="", repr=False, compare=False)
    _format: str = field(default="infix", repr=False, compare=False)
    _declared: tuple[str, ...] = field(default=(), repr=False, compare=False)

    @property
    def _problem(self) -> Problem:
        return Problem(self.formula, self.question, format=self._format, _declared=self._declared)

    @property
    def text(self) -> str:
        """The problem in the format that it came in, with its question."""
        return problem_text(self._problem)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        fields = {name: getattr(self, name) for name in ("kind", "engine", "formula", "detail", "question", "evidence")}
        further = {
            "kripke": self.kripke and worlds_to_json(self.kripke),
            "file": self.file,
            "suffix": self._suffix or None,
            "output": self.output,
            "format": None if self._format == "infix" else self._format,
            "declared": list(self._declared) or None,
        }
        fields |= {"formula": with_sharing(self.formula), "blame": self.blame and vars(self.blame)}
        return fields | {name: value for name, value in further.items() if value is not None}


def finding_of(fault: Fault, problem: Problem) -> Finding:
    transcript, truth = fault.transcript or Transcript(), fault.truth
    return Finding(
        *(fault.kind, fault.engine, problem.formula, fault.detail, problem.question, truth.assignment, fault.blame),
        *(truth.kripke, transcript.file, transcript.output, transcript.suffix, problem.format, _unused(problem)),
    )


def _unused(problem: Problem) -> tuple[str, ...]:
    """Of the variables that DIMACS declares, the highest stands for all."""
    highest = max(problem.atoms, key=lambda name: (len(name), name), default=None)
    return (highest,) if problem.format == "dimacs" and highest and highest not in problem.formula.atoms else ()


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

            def problem_of(cnf: Cnf, sign: Callable[[Formula], Formula] = sign) -> Problem:
                names = None if are_numbers else {n: f"x{n}" for n in range(1, cnf.highest + 1)}
                declared = (str(cnf.highest),) if are_numbers and cnf.highest else ()
                return Problem(
                    sign(formula_of(cnf.clauses, names)), start.question, format="dimacs", _declared=declared
                )

            return clause_reductions(Cnf(clauses, max(numbers.values(), default=0)), lambda cnf: keeps(problem_of(cnf)))
    return reductions(start.formula, lambda formula: keeps(Problem(formula, start.question, format=start.format)))


def shrunk(
    finding: Finding, engine: Engine, key: str, options: Options, seconds: float = SHRINK_SECONDS
) -> Iterator[Finding]:
    """Ever smaller findings of the same kind, engine and blamed rule."""

    def attempt(problem: Problem, options: Options = options) -> Finding | None:
        faults = examine(problem, [engine], options).faults
        return next((finding_of(f, problem) for f in faults if (f.kind, f.key) == (finding.kind, key)), None)

    if finding.kind != "hang":
        yield from _improvements(finding._problem, attempt, seconds)
        return
    # Each success costs a whole time limit, so search with a short one, and confirm the smallest with the real one.
    hasty = replace(options, timeout=min(options.timeout, _HANG_PROBE_SECONDS))
    suspects = list(_improvements(finding._problem, lambda problem: attempt(problem, hasty), seconds))
    if confirmed := next(filter(None, (attempt(suspect._problem) for suspect in reversed(suspects))), None):
        yield confirmed


def smaller_matches(
    problem: Problem, engine: Engine, pattern: str, options: Options, seconds: float
) -> Iterator[Finding]:
    """Ever smaller problems on which the pattern occurs in a prover's output, or in the reason for an error."""

    def attempt(problem: Problem) -> Finding | None:
        result = decide(problem, problem.question, engine, replace(options, is_judged=True))
        transcript = result._transcript or Transcript()
        if not re.search(pattern, f"{transcript.output or ''}\n{result.reason or ''}", re.MULTILINE):
            return None
        return finding_of(
            Fault("match", engine.label, f"its output matches {pattern!r}", transcript=transcript), problem
        )

    if first := attempt(problem):
        yield first
        yield from _improvements(problem, attempt, seconds)


def _slowness(problem: Problem, pair: Sequence[Engine], factor: float, options: Options) -> Finding | None:
    slow, fast = (decide(problem, problem.question, engine, options).stats.get("steps") for engine in pair)
    if slow is None or fast is None or slow < factor * max(fast, 1):
        return None
    detail = f"it takes {slow:,} steps, and {pair[1].label} takes {fast:,}"
    return finding_of(Fault("slow", pair[0].label, detail), problem)


def smaller_failures(
    problem: Problem, engines: Sequence[Engine], options: Options, seconds: float
) -> Iterator[Finding]:
    """The first failure of these engines on the problem, if there is one, and then ever smaller ones like it.

    Raises `NoAnswerError` if there is none only because the user's own prover, or every engine, gave no verdict.
    """
    examination = examine(problem, engines, options)
    answers = list(zip(engines, examination.results, strict=True))
    silent = [result for engine, result in answers if not result.decided and engine._procedure.is_users]
    if not examination.faults and (silent or not any(result.decided for _, result in answers)):
        result = (silent or examination.results)[0]
        raise NoAnswerError(result.cause or "gave_up", f"{result.engine} gave no verdict: {result.reason}")
    for fault in examination.faults[:1]:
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

    def attempt(problem: Problem) -> Finding | None:
        return _slowness(problem, pair, factor, counting)

    if first := attempt(problem):
        yield first
        yield from _improvements(problem, attempt, seconds)
