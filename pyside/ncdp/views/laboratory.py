"""The rule laboratory's results as plain text."""

from collections.abc import Iterator, Sequence

from ncdp.experiments.laboratory.discovery import Discovery
from ncdp.experiments.laboratory.effects import Effect
from ncdp.experiments.laboratory.inspection import RuleInfo
from ncdp.experiments.laboratory.metatheory import CalculusRuleCheck, Metatheory
from ncdp.rules.soundness.trials import RuleCheck
from ncdp.views.text import assignment, table
from ncdp_translations.graph import approximately

_STATUSES = {"equivalence": "keeps equivalence", "validity": "keeps validity", "undecided": "undecided"}


def rule_table(rules: Sequence[RuleInfo]) -> str:
    if not any(rule.step for rule in rules):  # a calculus
        return table([(rule.rule, rule.example, rule.paper and f"# {rule.paper}") for rule in rules])
    rows = [(r.rule + ("" if r.compiled else " (interpreted)"), r.step or "-", r.paper, r.example) for r in rules]
    return table([("rule", "step", "in the paper", "example"), *rows])


def check_lines(check: RuleCheck) -> Iterator[str]:
    if isinstance(check, CalculusRuleCheck) and check.status in ("sound", "unsound"):
        yield from _calculus_check_lines(check)
        return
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


def _calculus_check_lines(check: CalculusRuleCheck) -> Iterator[str]:
    inverted = [str(number) for number, holds in enumerate(check.premises, 1) if holds]
    inversion = {True: "invertible", False: "not invertible", None: "not known to be invertible"}[check.invertible]
    inversion += f" (only premise {' and '.join(inverted)} is)" if inverted and not check.invertible else ""
    if check.status == "sound":
        yield f"{check.rule}: sound, {inversion}" if check.premises else f"{check.rule}: sound"
    else:
        yield from (f"{check.rule}: UNSOUND", f"  counterexample: {check.instance}")
        yield from [] if check.assignment is None else [f"  assignment: {assignment(check.assignment)}"]
        yield f"  {check.reason}"


def metatheory_lines(found: Metatheory) -> Iterator[str]:
    yield from (line for check in found.rules for line in check_lines(check))
    for name, reason in found.reasons.items():
        answer = {True: "yes, proved", False: "NO", None: "not known"}[getattr(found, name)]
        yield f"{name}: {answer}{' by' if found.measure and name == 'terminates' else ':'} {reason}"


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
