"""Checking a calculus: each rule and each property is proved, or refuted by a witness, or left open."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ncdp.basics.errors import InputError, NoAnswerError, issue_warnings
from ncdp.calculi import witnesses
from ncdp.calculi.admissibility.claims import PROPERTIES
from ncdp.calculi.admissibility.judging import Judgement, judge_admissibility, prove_completeness_by_rules, spell
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.kinds import KINDS
from ncdp.calculi.metatheory import confluence
from ncdp.calculi.metatheory.analysis import analysis_of, is_proved_confluent, why_complete
from ncdp.calculi.metatheory.soundness import make_inspectors, refute_simply
from ncdp.calculi.prover import warnings_about
from ncdp.calculi.writing import TYPED
from ncdp.rules.language.rule import join_in_chains
from ncdp.rules.trvld.soundness import RuleCheck
from ncdp.storage.records import json_of, list_fields
from ncdp.views import text
from ncdp_translations.semantics import Kripke, Valuation


def _show_model(assignment: Valuation | None, kripke: Kripke | None) -> list[str]:
    shown = [] if assignment is None else [f"assignment: {text.assignment(assignment)}"]
    return shown + (["Kripke countermodel:", *(f"  {line}" for line in text.kripke_lines(kripke))] if kripke else [])


class FailedInversion(NamedTuple):
    """An `instance` of a rule whose conclusion is valid, while the `premise` with this number fails in the model."""

    premise: int
    instance: str
    assignment: Valuation | None
    kripke: Kripke | None

    def to_json(self) -> dict[str, Any]:
        model = {"kripke": json_of(self.kripke)} if self.kripke else {"assignment": self.assignment}
        return {"premise": self.premise, "instance": self.instance, **model}

    def list_lines(self) -> list[str]:
        return [f"premise {self.premise} fails in: {self.instance}", *_show_model(self.assignment, self.kripke)]


@dataclass(frozen=True)
class CalculusRuleCheck(RuleCheck):
    """The check of one rule of a calculus.

    `premises` says of each premise whether it follows from the conclusion, and the rule is `invertible` if all do.

    If it is unsound, `instance` shows that. `counterexample` is then what its conclusion says, which is not valid.
    That fails under the `assignment`, or else at world 0 of the `kripke` model.
    `not_invertible` has an instance for each premise that does not follow.
    """

    invertible: bool | None = None
    premises: tuple[bool | None, ...] = ()
    instance: str | None = None
    kripke: Kripke | None = None
    not_invertible: tuple[FailedInversion, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        always = {"invertible": self.invertible, "counterexample": self.counterexample, "premises": list(self.premises)}
        return super().to_json() | always | {"not_invertible": [each.to_json() for each in self.not_invertible]}

    def __str__(self) -> str:
        if self.status == "unsound":
            shown = _show_model(self.assignment, self.kripke)
            return "\n  ".join([f"{self.rule}: UNSOUND", f"counterexample: {self.instance}", *shown, self.reason])
        if self.status == "unjudged":
            return f"{self.rule}: {self.reason}"
        if self.status != "sound":
            return super().__str__()
        inversion = {True: "invertible", False: "not invertible", None: "not known to be invertible"}[self.invertible]
        inverted = [str(number) for number, holds in enumerate(self.premises, 1) if holds]
        inversion += f" (only premise {' and '.join(inverted)} is)" if inverted and not self.invertible else ""
        lines = [line for each in self.not_invertible[:1] for line in each.list_lines()]
        return "\n  ".join([f"{self.rule}: sound, {inversion}", *lines]) if self.premises else f"{self.rule}: sound"


@dataclass(frozen=True)
class Metatheory:
    """What is known of a calculus.

    A property is True only if it was proved, and False only with its witness: `loop`, `unprovable` or `diverges`.
    The same goes for each rule in `admissible`, whose witness is in `inadmissible`.

    `reasons` has for each property its proof in words, or what the witness shows, or how far the search went.
    """

    rules: tuple[CalculusRuleCheck, ...]
    kind: str
    logic: str
    terminates: bool | None = None
    complete: bool | None = None
    confluent: bool | None = None
    measure: str | None = None
    loop: str | None = None
    unprovable: str | None = None
    diverges: str | None = None
    normal_forms: list[str] | None = None
    reasons: dict[str, str] = field(default_factory=dict)
    admissible: dict[str, bool | None] = field(default_factory=lambda: dict.fromkeys(PROPERTIES))
    inadmissible: dict[str, dict[str, Any]] = field(default_factory=dict)

    def to_json(self) -> list[dict[str, Any]]:
        """The objects that `--json` prints: the rules, then the summary."""
        summary = {name: value for name, value in list_fields(self).items() if name != "rules"}
        return [*(rule.to_json() for rule in self.rules), {"summary": True, **summary}]

    def __str__(self) -> str:
        lines = list(map(str, self.rules))
        for name, reason in self.reasons.items():
            if name in PROPERTIES:
                answer = {True: "admissible, proved", False: "NOT admissible", None: "not known"}[self.admissible[name]]
            else:
                answer = {True: "yes, proved", False: "NO", None: "not known"}[getattr(self, name)]
            lines.append(f"{name}: {answer}{' by' if self.measure and name == 'terminates' else ':'} {reason}")
        return "\n".join(lines)


Run = Callable[..., Any]
"""Calls a function of the calculus and further arguments in a worker. It raises `NoAnswerError` at a limit."""


class _Outcome(NamedTuple):
    holds: bool | None
    reason: str
    details: dict[str, Any] = {}  # noqa: RUF012 - it is never changed


def establish_metatheory(calculus: Calculus, run: Run) -> tuple[Metatheory, dict[str, Judgement]]:
    """Check each rule, and then each property of the whole. Each has the limits to itself.

    With the result come the answers for the appendix. Those that have reached a limit are not among them.
    """
    fields: dict[str, Any] = {"rules": tuple(check_each_rule(calculus, run)), "reasons": {}}
    judgements: dict[str, Judgement] = {}

    def ask(name: str, question: Callable[[Calculus], _Outcome]) -> None:
        try:
            outcome = run(question)
            judgements[name] = Judgement(outcome.holds, outcome.reason)
        except NoAnswerError as error:
            outcome = _Outcome(None, str(error))
        fields.update({name: outcome.holds, **outcome.details})
        fields["reasons"][name] = outcome.reason

    ask("terminates", _judge_termination)
    for name in PROPERTIES if calculus.kind == "sequents" else ():
        try:
            judgements[name] = run(judge_admissibility, name)
            fields["reasons"][name] = judgements[name].reason
        except NoAnswerError as error:
            fields["reasons"][name] = str(error)
    ask("complete", _judge_completeness)
    if calculus.kind == "rewriting":
        ask("confluent", _judge_confluence)
    fields["admissible"] = {name: judgements[name].holds if name in judgements else None for name in PROPERTIES}
    fields["inadmissible"] = {
        name: {"premises": list(map(spell, each.witness.premises)), "conclusion": spell(each.witness.conclusion)}
        for name, each in judgements.items()
        if each.witness
    }
    return Metatheory(kind=calculus.kind, logic=calculus.logic.name, **fields), judgements


def check_each_rule(calculus: Calculus, run: Run, only: str | None = None) -> list[CalculusRuleCheck]:
    """Check the definitions and rules that the file states, or `only` the one of this name."""
    names = [rule.name for rule in (*calculus.definitions.values(), *calculus.rules) if rule.place]
    if only is not None and only not in names:
        raise InputError(f"the calculus has no rule '{only}'; its rules are {', '.join(names)}")
    checks = []
    for name in names if only is None else [only]:
        try:
            checks.append(run(_check_rule, name))
        except NoAnswerError as error:
            checks.append(CalculusRuleCheck(name, "undecided", str(error)))
    with contextlib.suppress(NoAnswerError):
        issue_warnings(run(warnings_about))
    return checks


def _check_rule(calculus: Calculus, name: str) -> CalculusRuleCheck:
    if not calculus.logic.has_semantics:
        return CalculusRuleCheck(name, "unjudged", "there is no logic to judge it by")
    inspector = make_inspectors(calculus, calculus.logic.is_valid)[name]
    premises, failed = list[bool | None](), []
    for claim in inspector.inversions:
        is_proved = inspector.proves(claim)
        sequents = None if is_proved else inspector.counterexample(claim)
        premises.append(is_proved or (False if sequents else None))
        if sequents and not inspector.is_rewrite:
            truth = refute_simply(calculus.logic, calculus.read(sequents[claim.goal]))
            instance = TYPED.step(calculus.layout, sequents)
            failed.append(FailedInversion(claim.goal, instance, truth.assignment, truth.kripke))
    inverts: dict[str, Any] = {
        "premises": tuple(premises),
        "invertible": False if False in premises else all(premises) or None,
        "not_invertible": tuple(failed),
    }
    if inspector.proves(inspector.soundness):
        return CalculusRuleCheck(name, "equivalence" if inspector.is_rewrite else "sound", "decided exactly", **inverts)
    if not (sequents := inspector.counterexample(inspector.soundness)):
        reason = "the premises do not imply the conclusion, but no small instance has valid premises and fails"
        return CalculusRuleCheck(name, "undecided", reason, **inverts)
    layout, kind = ("rewriting", "rewriting") if inspector.is_rewrite else (calculus.layout, calculus.kind)
    first, *others = (join_in_chains(calculus.read(sequent)) for sequent in sequents)
    result = str(others[0]) if inspector.is_rewrite else None
    truth = refute_simply(
        calculus.logic, calculus.logic.ask_equivalence(first, others[0]) if inspector.is_rewrite else first
    )
    evidence: dict[str, Any] = {"instance": TYPED.step(layout, sequents), "kripke": truth.kripke}
    return CalculusRuleCheck(
        name, "unsound", KINDS[kind].fault, str(first), result, truth.assignment, **evidence, **inverts
    )


def _judge_termination(calculus: Calculus) -> _Outcome:
    if measure := analysis_of(calculus).measure:
        return _Outcome(True, measure, {"measure": measure})
    if calculus.kind == "tableau":
        return _Outcome(None, "under all small weights, some rule may add a formula that is heavier than those before")
    if not (found := witnesses.find_loop(calculus)):
        return _Outcome(None, "no measure was found, and no loop from small instances of the rules")
    start, moves = found
    loop = TYPED.sequent(calculus.layout, start)
    path = "".join(f"  ~>  {TYPED.sequent(calculus.layout, move.sequent)} ({move.rule.name})" for move in moves)
    return _Outcome(False, f"{loop}{path}, and so on", {"loop": loop})


def _judge_completeness(calculus: Calculus) -> _Outcome:
    if not calculus.logic.has_semantics:
        return _Outcome(None, "there is no logic for it to be complete for")
    if proof := why_complete(calculus) or (calculus.kind == "sequents" and prove_completeness_by_rules(calculus)):
        return _Outcome(True, proof)
    witness, extent = witnesses.find_unprovable_formula(calculus)
    if witness is None:
        return _Outcome(None, f"each valid formula has a derivation, among {extent}")
    if gap := witnesses.gap_in_search(calculus, witness):
        return _Outcome(None, f"no derivation of {TYPED.formula(witness)} was found, but {gap}")
    lack = "cannot be rewritten to true" if calculus.kind == "rewriting" else "has no derivation"
    return _Outcome(False, f"{TYPED.formula(witness)} is valid, and {lack} ({extent})", {"unprovable": str(witness)})


def _judge_confluence(calculus: Calculus) -> _Outcome:
    if is_proved_confluent(calculus):
        return _Outcome(True, f"it terminates, and its {len(confluence.overlaps(calculus))} overlaps can be joined")
    witness, extent = witnesses.find_diverging_formula(calculus)
    if witness is None:
        return _Outcome(None, f"no two normal forms were found, among {extent}")
    forms = [join_in_chains(form) for form in witnesses.normal_forms(calculus, witness) or ()][:2]
    reason = f"{TYPED.formula(witness)} has the normal forms {' and '.join(map(TYPED.formula, forms))} ({extent})"
    return _Outcome(False, reason, {"diverges": str(witness), "normal_forms": list(map(str, forms))})
