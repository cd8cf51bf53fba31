"""Results as plain text."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from ncdp.errors import Cause
from ncdp.solving.comparison import Comparison, searches_of
from ncdp.solving.equivalence import Equivalence
from ncdp.solving.lockstep import Divergence
from ncdp.solving.result import Result, verdict_in_words
from ncdp.steps import Blame, Step, shown
from ncdp_translations.intuitionistic.kripke import Kripke
from ncdp_translations.names import harmless
from ncdp_translations.spelling import quoted

_MAX_INDENT = 30
CERTIFIED = "certified: its proof was checked"


def label(name: str, width: int = 60) -> str:
    """An input's name on one line. The end is kept, since that is where paths differ."""
    line = harmless(" ".join(name.split()))
    return line if len(line) <= width else "..." + line[3 - width :]


def table(rows: Sequence[Sequence[object]]) -> str:
    """Columns aligned by spaces."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(aligned(row, widths) for row in cells)


def aligned(cells: Sequence[str], widths: Sequence[int]) -> str:
    return "  ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def assignment(model: Mapping[str, bool]) -> str:
    return ", ".join(f"{_name(name)} = {str(value).lower()}" for name, value in model.items()) or "(no atoms)"


def _name(name: str) -> str:
    return name if name.isdecimal() else quoted(name)


def trace_lines(steps: Iterable[Step]) -> Iterator[str]:
    for step in steps:
        indent = "  " * min(step.depth, _MAX_INDENT) + (f"[{step.depth}] " if step.depth > _MAX_INDENT else "")
        yield f"{indent}{step.rule}: {step.text}"


def short_verdict(result: Result) -> str:
    """For a cell of a table, where the cause says more than "unknown"."""
    words = {Cause.TIMEOUT: "time-out", Cause.MEMORY: "memory-out", Cause.SKIPPED: "not run"}
    return words[result.cause] if not result.decided and result.cause in words else verdict_in_words(result)


def kripke_lines(model: Kripke) -> Iterator[str]:
    for number, world in enumerate(model):
        above = "" if world.parent is None else f", above {world.parent}"
        yield f"world {number}{above}: {', '.join(map(_name, world.true)) or 'no atom'} true"


def remark(result: Result) -> str:
    """What stands beside a verdict: why there is none, or why it cannot be trusted."""
    names = ", ".join(f"'{name}'" for name in result.unsound_rules)
    unsound = names and f"by a rule set with the unsound {'rules' if len(result.unsound_rules) > 1 else 'rule'} {names}"
    return "; ".join(filter(None, (result.reason, unsound, result.caveat and f"but {result.caveat}")))


def _beside(result: Result) -> str:
    return remark(result) and f"{':' if result.reason else ','} {remark(result)}"


def evidence(result: Result) -> str | None:
    if result.kripke is not None:
        return "\n  ".join(["Kripke countermodel:", *kripke_lines(result.kripke)])
    if result.countermodel is not None:
        return f"countermodel: {assignment(result.countermodel)}"
    return None if result.model is None else f"model: {assignment(result.model)}"


def blame_lines(blame: Blame | None) -> Iterator[str]:
    if blame:
        yield f"first unsound step: {blame.rule}"
        yield f"  before: {blame.before}"
        yield f"  after: {blame.after}"
        if blame.assignment is not None:
            yield f"  assignment: {assignment(blame.assignment)}"
        yield f"  {blame.reason}"


def statistics(stats: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name.replace('_', ' ')} " + (f"({statistics(value)})" if isinstance(value, dict) else str(value))
        for name, value in stats.items()
    )


def outcome_lines(result: Result, *, named: bool, stats: bool) -> Iterator[str]:
    line = verdict_in_words(result) + _beside(result)
    yield f"{label(result.input)}: {line}" if named else line
    indent = "  " if named else ""
    if witness := evidence(result):
        yield indent + witness
    if result.true_outputs:
        yield f"{indent}true outputs: {', '.join(map(_name, result.true_outputs))}"
    if result.certified:
        yield indent + CERTIFIED
    if result.answered_by:
        yield f"{indent}answered by {result.answered_by}"
    yield from (indent + line for line in blame_lines(result.blame))
    if stats:
        yield f"{indent}{result.engine}: {statistics({'seconds': round(result.seconds, 4), **result.stats})}"


def equivalence_lines(found: Equivalence) -> Iterator[str]:
    yield found.verdict.replace("_", " ") + _beside(found.result)
    if found.assignment is not None and found.values:
        names = [f"'s output {name}" if name else "" for name in found.outputs or ("", "")]
        first, second = (f"{name} is {str(value).lower()}" for name, value in zip(names, found.values, strict=True))
        yield f"input: {assignment(found.assignment)}"
        yield f"the first{first}, and the second{second}"
    if found.result.certified:
        yield CERTIFIED
    yield from blame_lines(found.result.blame)


class ComparisonTable:
    """A table that is printed row by row, as the results arrive."""

    def __init__(self, names: Sequence[str], engines: Sequence[str]) -> None:
        self._widths = [
            max(len(label(name)) for name in ("input", *names)),
            max(map(len, ("engine", *engines))),
            *map(len, ("unsatisfiable", " seconds", "steps")),
        ]
        self._single = len(names) == 1

    def header(self) -> str:
        return aligned(["input", "engine", "verdict", " seconds", "steps"], self._widths)

    def lines(self, comparison: Comparison, stats: bool) -> Iterator[str]:
        name = label(comparison.input)
        for result in comparison.results:
            steps = str(result.stats.get("steps", "-"))
            seconds = "-" if result.cause == Cause.SKIPPED else f"{result.seconds:.4f}"
            row = aligned([name, result.engine, verdict_in_words(result), f"{seconds:>8}", steps], self._widths)
            notes = [
                f"by {result.answered_by}" if result.answered_by else "",
                "certified" if result.certified else "",
                remark(result),
                statistics(result.stats) if stats else "",
            ]
            beside = "; ".join(filter(None, notes))
            yield f"{row}  ({beside})" if beside else row
            name = ""
        witness = comparison.witness
        if witness is not None and (self._single or not comparison.agree):
            yield f"{witness.engine}'s checked {evidence(witness)}"
        if comparison.referee is not None:
            yield f"{comparison.referee.engine}, as referee: {verdict_in_words(comparison.referee)}"
        if comparison.contradicted:
            yield f"DISAGREEMENT: the evidence contradicts {', '.join(comparison.contradicted)}"
        elif not comparison.agree:
            yield "DISAGREEMENT: there is no evidence to say which engine is wrong"
        yield from _search_lines(comparison)
        for result in comparison.results:
            yield from blame_lines(result.blame)
            if result.trace:
                yield f"trace of {result.engine}:"
                yield from (f"  {line}" for line in trace_lines(result.trace))


def _search_lines(comparison: Comparison) -> Iterator[str]:
    if divergence := comparison.divergence:
        yield f"DIFFERENT SEARCH: they part at step {divergence.step:,}"
        yield from divergence_lines(divergence, [result.engine for result in comparison.results])
    elif searches := searches_of(comparison):
        steps = f"{searches.steps:,} step{'s' * (searches.steps != 1)}"
        yield (
            f"the same search for {steps}, and then {searches.reason}"
            if searches.reason
            else f"the same search, of {steps}"
        )


def divergence_lines(divergence: Divergence, engines: Sequence[str]) -> Iterator[str]:
    """What both had is said once."""
    yield from [f"  before: {divergence.before}"] if divergence.before else []
    for engine, step in zip(engines, (divergence.first, divergence.second), strict=True):
        if step is None:
            yield f"  {engine}: its search has ended"
            continue
        repeats = step.given is not None and step.result is not None and shown(step.given) == divergence.before
        yield f"  {engine}: {step.rule}: {(step._replace(given=None) if repeats else step).text}"


class ComparisonTotals:
    def __init__(self, engines: Sequence[str]) -> None:
        self.decided = dict.fromkeys(engines, 0)
        self.statuses: list[int] = []
        self._last: Comparison | None = None

    def add(self, comparison: Comparison) -> None:
        self.statuses.append(comparison.exit_status)
        self._last = comparison
        for result in comparison.results:
            self.decided[result.engine] += result.decided

    def summary(self) -> str:
        only = self._last if len(self.statuses) == 1 else None
        if only is not None and only.agree and searches_of(only) and only.exit_status:
            return "The searches differ." if only.divergence else "The searches were not compared to the end."
        if len(self.statuses) == 1:
            sentences = {
                0: "The engines agree.",
                3: "Fewer than two engines decided.",
                4: "The engines disagree.",
            }
            return sentences[self.statuses[0]]
        count = self.statuses.count
        decided = ", ".join(f"{engine} {number}" for engine, number in self.decided.items())
        return (
            f"{len(self.statuses)} problems: {count(0)} agreed, {count(4)} disagreed, "
            f"{count(3)} decided by fewer than two engines. Decided: {decided}."
        )
