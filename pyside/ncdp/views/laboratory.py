"""The rule laboratory's results as plain text."""

from collections.abc import Iterator, Sequence

from ncdp.experiments.laboratory.discovery import Discovery
from ncdp.experiments.laboratory.effects import Effect
from ncdp.experiments.laboratory.inspection import RuleInfo
from ncdp.rules.soundness.trials import RuleCheck
from ncdp.views.text import assignment, table
from ncdp_translations.graph import approximately

_STATUSES = {"equivalence": "keeps equivalence", "validity": "keeps validity", "undecided": "undecided"}


def rule_table(rules: Sequence[RuleInfo]) -> str:
    rows = [(r.rule + ("" if r.compiled else " (interpreted)"), r.step or "-", r.paper, r.example) for r in rules]
    return table([("rule", "step", "in the paper", "example"), *rows])


def check_lines(check: RuleCheck) -> Iterator[str]:
    if check.status != "unsound":
        yield f"{check.rule}: {_STATUSES[check.status]} ({check.reason})"
        return
    yield f"{check.rule}: UNSOUND"
    yield f"  counterexample: {check.counterexample}  ~>  {check.result}"
    if check.assignment is not None:
        yield f"  assignment: {assignment(check.assignment)}"
    yield f"  {check.reason}"
    if check.context:
        yield f"  so it changes the verdict on: {check.context}"


def _figures(effect: Effect) -> list[object]:
    sums = [effect.steps, approximately(effect.peak_size), f"{effect.seconds:.4f}"] if effect.decided else ["-"] * 3
    changed = f", {effect.changed} with another verdict" if effect.changed else ""
    return [effect.fired, *sums, f"{effect.decided}/{effect.inputs}{changed}"]


_FIGURES = ("fired", "steps", "peak size", "seconds", "decided")


def ablation_table(effects: Sequence[Effect]) -> str:
    return table([("without", *_FIGURES), *((effect.rule or "(nothing)", *_figures(effect)) for effect in effects)])


def discovery_table(found: Sequence[Discovery]) -> str:
    if not found:
        return "The set achieves every such rewrite already."
    if not found[0].effect.inputs:
        return table([("rule", "pattern"), *((d.rule, d.pattern) for d in found)])
    rows = [(d.rule, d.pattern, f"{d.work:.3f}", *_figures(d.effect)) for d in found]
    return table([("rule", "pattern", "work", *_FIGURES), *rows])
