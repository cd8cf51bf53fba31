"""What a rule is worth: the same problems with and without it."""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ncdp.basics.errors import NoAnswerError
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.searching import measure_search
from ncdp.formats.problem import Problem, goal_of
from ncdp.formats.reading import Input, problem_for
from ncdp.formats.source import Syntax
from ncdp.rules.trvld.loading import Rules
from ncdp.rules.trvld.procedure import Derivation, NoProgressError
from ncdp.rules.vocabulary.ruleset import RuleSet
from ncdp.storage.records import HasJson
from ncdp.study.laboratory.bench import TIMEOUT, Bench, Progress
from ncdp_translations.formula import Formula


@dataclass(frozen=True)
class RunFigures:
    """What one run of a rule set on one formula took."""

    valid: bool
    fired: Counter[str]
    peak_size: int
    split_sizes: int
    seconds: float


Runs = Sequence[RunFigures | None]
"""One for each problem; None where it was not decided."""


@dataclass(frozen=True)
class Effect(HasJson):
    """The runs with one `rule` removed or added; `rule` is None for the unchanged set.

    `fired` counts its uses where it is present. `steps`, `peak_size` and `seconds` are sums over the `decided`
    inputs, and `changed` counts the verdicts that differ from those of the unchanged set.
    """

    rule: str | None
    fired: int
    steps: int
    peak_size: int
    seconds: float
    decided: int
    inputs: int
    changed: int


def problems_of(inputs: Input | Iterable[Input], syntax: Syntax) -> list[Problem]:
    several = inputs if isinstance(inputs, Iterable) and not isinstance(inputs, str) else [inputs]
    return [problem_for(None, given, syntax) for given in several]


def _measure_derivation(rules: RuleSet, formula: Formula) -> RunFigures | None:
    for rule in rules.rules:
        rule.function(interpreted=False)
    began = time.process_time()
    derivation = Derivation(formula, rules)
    try:
        valid = derivation.run()
    except NoProgressError:
        return None
    return RunFigures(
        valid, derivation.fired, derivation.peak_size, derivation.split_sizes, time.process_time() - began
    )


def _measure_calculus(calculus: Calculus, formula: Formula) -> RunFigures | None:
    found = measure_search(calculus, formula)
    return found and RunFigures(found.is_valid, found.fired, found.size, 0, found.seconds)


def measure_run(
    bench: Bench, formula: Formula, pattern: str | None = None, without: str | None = None
) -> RunFigures | None:
    try:
        return bench.run(
            _measure_calculus if bench.has_calculus else _measure_derivation, formula, pattern=pattern, without=without
        )
    except NoAnswerError:
        return None


def sum_up_effect(rule: str | None, runs: Runs, baseline: Runs, having: Runs) -> Effect:
    """The figures of these runs beside the baseline. `having` are the runs in which the rule was present."""
    done = [run for run in runs if run]
    return Effect(
        rule,
        fired=sum(run.fired.total() if rule is None else run.fired[rule] for run in having if run),
        steps=sum(run.fired.total() for run in done),
        peak_size=sum(run.peak_size for run in done),
        seconds=round(sum(run.seconds for run in done), 6),
        decided=len(done),
        inputs=len(runs),
        changed=sum(new.valid != old.valid for new, old in zip(runs, baseline, strict=True) if new and old),
    )


def _removable(rules: RuleSet | Calculus) -> list[str]:
    if isinstance(rules, Calculus):
        return [rule.name for rule in rules.rules]
    return [rule.name for rule in rules.by_step() if rule.step]


def ablate(
    inputs: Input | Iterable[Input],
    rules: Rules = None,
    *,
    timeout: float | None = TIMEOUT,
    memory: float | None = None,
    notation: str | None = None,
    lenient: bool = False,
    on_progress: Progress = lambda done, total: None,
) -> list[Effect]:
    """The unchanged set's figures, and then those without each rule in turn."""
    formulas = list(map(goal_of, problems_of(inputs, Syntax(notation=notation, is_lenient=lenient))))
    bench = Bench(rules, timeout, memory, takes_calculi=True)
    names: list[str | None] = [None, *bench.run(_removable)]
    runs: dict[str | None, list[RunFigures | None]] = {name: [] for name in names}
    for index, formula in enumerate(formulas):
        for place, name in enumerate(names):
            on_progress(index * len(names) + place, len(formulas) * len(names))
            runs[name].append(measure_run(bench, formula, without=name))
    return [sum_up_effect(name, runs[name], runs[None], runs[None]) for name in names]
