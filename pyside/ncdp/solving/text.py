"""Results and comparisons as plain text, and as HTML for a notebook."""

from __future__ import annotations

import html
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from msgspec import structs

from ncdp.basics.errors import Cause
from ncdp.basics.steps import spell_subject
from ncdp.logics.logic import NO_LOGIC
from ncdp.views.text import (
    align_cells,
    assignment,
    blame_lines,
    count_of,
    kripke_lines,
    label,
    spell_name,
    statistics,
    trace_lines,
)

if TYPE_CHECKING:  # results import this module, to show themselves in a notebook
    from ncdp.solving.comparison import Comparison
    from ncdp.solving.lockstep import Divergence
    from ncdp.solving.result import Result

_MAX_TRACE_LINES = 500
CERTIFIED = "certified: its proof was checked"


def verdict_in_words(result: Result) -> str:
    if result.logic == NO_LOGIC and result.decided:
        return "derivable" if result.verdict == "valid" else "not derivable"
    return {"sat": "satisfiable", "unsat": "unsatisfiable"}.get(result.verdict, result.verdict.replace("_", " "))


def short_verdict(result: Result) -> str:
    """The verdict for a cell of a table, where the cause says more than "unknown"."""
    words = {Cause.TIMEOUT: "time-out", Cause.MEMORY: "memory-out", Cause.SKIPPED: "not run"}
    return words[result.cause] if not result.decided and result.cause in words else verdict_in_words(result)


def remark(result: Result) -> str:
    """What stands beside a verdict: why there is none, or why it cannot be trusted."""
    names = ", ".join(f"'{name}'" for name in result.unsound_rules)
    unsound = names and f"by a rule set with the unsound {'rules' if len(result.unsound_rules) > 1 else 'rule'} {names}"
    return "; ".join(filter(None, (result.reason, unsound, result.caveat and f"but {result.caveat}")))


def format_remark(result: Result) -> str:
    return remark(result) and f"{':' if result.reason else ','} {remark(result)}"


def evidence(result: Result) -> str | None:
    if result.kripke is not None:
        heading = "Kripke model:" if result.verdict == "sat" else "Kripke countermodel:"
        return "\n  ".join([heading, *kripke_lines(result.kripke)])
    if result.countermodel is not None:
        return f"countermodel: {assignment(result.countermodel)}"
    return None if result.model is None else f"model: {assignment(result.model)}"


def outcome_lines(result: Result, *, named: bool, stats: bool) -> Iterator[str]:
    line = verdict_in_words(result) + format_remark(result)
    yield f"{label(result.input)}: {line}" if named else line
    indent = "  " if named else ""
    if witness := evidence(result):
        yield indent + witness
    if result.true_outputs:
        yield f"{indent}true outputs: {', '.join(map(spell_name, result.true_outputs))}"
    if result.certified:
        yield indent + CERTIFIED
    if result.answered_by:
        yield f"{indent}answered by {result.answered_by}"
    yield from (indent + line for line in blame_lines(result.blame))
    if stats:
        yield f"{indent}{result.engine}: {statistics(_times_of(result) | result.stats)}"


def _times_of(result: Result) -> dict[str, float]:
    times = {"seconds": result.seconds, "cpu_seconds": result.cpu_seconds}
    return {name: round(time, 4) for name, time in times.items() if time is not None}


def name_of(comparison: Comparison) -> str:
    """What a table calls the problem. Only a formula's text is ever cut."""
    return label(comparison.name, len(comparison.name)) if comparison.name else label(comparison.input)


def describe_programs(programs: Mapping[str, str]) -> str:
    """One sentence on which engine ran which program, or nothing if there is none."""
    return "; ".join(f"{engine} ran {program}" for engine, program in programs.items()) + "." * bool(programs)


class ComparisonTable:
    """A table that is printed row by row, as the results arrive."""

    def __init__(self, names: Sequence[str], engines: Sequence[str]) -> None:
        self._widths = [
            max(map(len, ("input", *names))),
            max(map(len, ("engine", *engines))),
            *map(len, ("unsatisfiable", " seconds", "cpu seconds", "steps")),
        ]
        self._single = len(names) == 1

    def header(self) -> str:
        return align_cells(["input", "engine", "verdict", " seconds", "cpu seconds", "steps"], self._widths)

    def lines(self, comparison: Comparison, stats: bool) -> Iterator[str]:
        name = name_of(comparison)
        for result in comparison.results:
            steps = str(result.stats.get("steps", "-"))
            seconds = "-" if result.cause == Cause.SKIPPED else f"{result.seconds:.4f}"
            cpu_seconds = "-" if result.cpu_seconds is None else f"{result.cpu_seconds:.4f}"
            figures = f"{seconds:>8}", f"{cpu_seconds:>11}", steps
            row = align_cells([name, result.engine, verdict_in_words(result), *figures], self._widths)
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
    elif (count := comparison.same_steps) is not None:
        steps, reason = count_of(count, "step"), comparison.search_reason
        yield f"the same search for {steps}, and then {reason}" if reason else f"the same search, of {steps}"


def divergence_lines(divergence: Divergence, engines: Sequence[str]) -> Iterator[str]:
    """What both had is said once."""
    yield from [f"  before: {divergence.before}"] if divergence.before else []
    for engine, step in zip(engines, (divergence.first, divergence.second), strict=True):
        if step is None:
            yield f"  {engine}: its search has ended"
            continue
        repeats = step.given is not None and step.result is not None and spell_subject(step.given) == divergence.before
        yield f"  {engine}: {step.rule}: {(structs.replace(step, given=None) if repeats else step).text}"


def sum_up(comparisons: Sequence[Comparison]) -> str:
    """The sentence that ends a table."""
    first, decided = comparisons[0], Counter[str]()
    for result in (result for comparison in comparisons for result in comparison.results):
        decided[result.engine] += result.decided
    statuses = Counter(comparison.exit_status for comparison in comparisons)
    if len(decided) == 1:
        wrong = f", and is wrong on {statuses[4]}" if statuses[4] else ""
        return f"{first.results[0].engine} decided {decided.total()} of {count_of(len(comparisons), 'problem')}{wrong}."
    if len(comparisons) > 1:
        each = ", ".join(f"{engine} {number}" for engine, number in decided.items())
        return (
            f"{len(comparisons)} problems: {statuses[0]} agreed, {statuses[4]} disagreed, "
            f"{statuses[3]} decided by fewer than two engines. Decided: {each}."
        )
    if first.agree and first.same_steps is not None and first.exit_status:
        return "The searches differ." if first.divergence else "The searches were not compared to the end."
    sentences = {0: "The engines agree.", 3: "Fewer than two engines decided.", 4: "The engines disagree."}
    return sentences[first.exit_status]


def _preformat(lines: Iterable[str]) -> str:
    return "<pre>" + html.escape("\n".join(lines)) + "</pre>"


def show_result_in_html(result: Result) -> str:
    trace = list(trace_lines(result.trace[:_MAX_TRACE_LINES]))
    if len(result.trace) > _MAX_TRACE_LINES:
        trace.append("...")
    first, *rest = outcome_lines(result, named=True, stats=False)
    folded = f"<details><summary>{len(result.trace):,} steps</summary>{_preformat(trace)}</details>" if trace else ""
    return f"<b>{html.escape(first)}</b> ({html.escape(result.engine)}){_preformat(rest) if rest else ''}{folded}"


def show_comparisons_in_html(comparisons: Sequence[Comparison], programs: Mapping[str, str]) -> str:
    labels = [result.engine for comparison in comparisons[:1] for result in comparison.results]
    table = ComparisonTable(list(map(name_of, comparisons)), labels)
    rows = (line for comparison in comparisons for line in table.lines(comparison, stats=False))
    return _preformat([table.header(), *rows, describe_programs(programs)])
