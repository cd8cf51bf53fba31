"""The rule laboratory's results as plain text."""

from collections.abc import Sequence

from ncdp.study.laboratory.discovery import Discovery
from ncdp.study.laboratory.effects import Effect
from ncdp.study.laboratory.inspection import RuleInfo
from ncdp.views.text import table
from ncdp_translations.graph import approximately


def rule_table(rules: Sequence[RuleInfo]) -> str:
    if not any(rule.step for rule in rules):  # a calculus
        return table([(rule.rule, rule.example, rule.paper and f"# {rule.paper}") for rule in rules])
    rows = [(r.rule + ("" if r.compiled else " (interpreted)"), r.step or "-", r.paper, r.example) for r in rules]
    return table([("rule", "step", "in the paper", "example"), *rows])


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
