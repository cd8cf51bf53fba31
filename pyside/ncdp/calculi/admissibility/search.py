"""The search for the derivation of one case.

From the hypotheses it goes forwards, by the induction and by lemmas such as inversions. From the goal it goes
backwards, by the calculus's rules. The two meet up to weakening and contraction, if those are proved.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from ncdp.calculi.admissibility.checker import as_repeated, is_smaller, list_hypotheses
from ncdp.calculi.admissibility.matching import choose_values, match_sequent
from ncdp.calculi.admissibility.schemas import (
    KEY,
    Inference,
    Theorem,
    Values,
    apply_rule,
    as_multisets,
    fill,
    is_context,
    take_away,
)
from ncdp.rules.language.rule import SIDES, Rule, Sequent, names_in
from ncdp_translations.formula import Formula, subformulas

_ROUNDS, _MOST_FACTS, _DEPTH, _MOST_GOALS = 6, 60, 4, 400


class Lemmas(NamedTuple):
    """The claims that are proved, and that a search may use. It goes `forwards` by inversions and cuts."""

    identity: Sequence[Rule] = ()
    weakening: Sequence[Rule] = ()
    contraction: Sequence[Rule] = ()
    forwards: Sequence[Rule] = ()

    def fit(self, fact: Inference, goal: Sequent) -> Inference | None:
        """A derivation of the goal from a fact, by contraction and weakening alone."""
        if not all({*fact.sequent[side]} <= {*goal[side]} for side in SIDES):
            return None
        step: Inference | None = fact
        for side in SIDES:
            while step and (extra := tuple(Counter(step.sequent[side]) - Counter(goal[side]))):
                step = _change(step, side, take_away(step.sequent[side], extra) or (), extra, self.contraction)
        for side in SIDES:
            if step and (missing := tuple(take_away(goal[side], step.sequent[side]) or ())):
                step = _change(step, side, goal[side], missing, self.weakening)
        return step


def _change(
    step: Inference, side: int, items: Sequence[Formula], keys: tuple[Formula, ...], lemmas: Sequence[Rule]
) -> Inference | None:
    """The step by which one of the lemmas, used on each of the `keys`, leaves these items on this side."""
    result = Sequent(*(tuple(items) if each == side else step.sequent[each] for each in SIDES))
    for lemma in (lemma for lemma in lemmas if KEY in lemma.conclusion[side]):
        rule = lemma if len(keys) == 1 and not is_context(keys[0]) else as_repeated(lemma)
        for values in match_sequent(rule, rule.conclusion, result, {KEY: keys}) if rule else ():
            if rule and as_multisets(fill(rule, rule.premises[0], values)) == as_multisets(step.sequent):
                return Inference(result, rule, values, (step,))
    return None


def list_formulas(sequents: Iterable[Sequent]) -> list[Formula]:
    """The subformulas of all that is no context."""
    items = (item for sequent in sequents for item in sequent.items if not is_context(item))
    return list(dict.fromkeys(part for item in items for part in subformulas(item)))


class CaseSearch:
    """The search for another derivation of what the `given` one derives. It may start with some known `facts`."""

    def __init__(
        self, rules: Sequence[Rule], lemmas: Lemmas, theorem: Theorem, given: Inference, facts: Sequence[Inference] = ()
    ) -> None:
        usable = (rule for rule in rules if rule.is_schematic)
        self._rules = sorted(usable, key=lambda rule: (len(rule.chosen), len(rule.premises)))
        self._lemmas, self._theorem, self._given = lemmas, theorem, given
        hypotheses = list_hypotheses(given)
        self._facts = [*hypotheses, *self._apply_again(hypotheses), *facts]
        self._failed: set[Hashable] = set()

    def _apply_again(self, hypotheses: Sequence[Inference]) -> Iterator[Inference]:
        """Each last rule of the given derivations, without the contexts that its premises drop."""
        for number, source in enumerate(self._given.above):
            if (rule := source.rule) and rule.premises:
                kept = names_in(item for premise in rule.premises for item in premise.items)
                if dropped := [name for name in names_in(rule.contexts) if name not in kept]:
                    above = (each for each in hypotheses if each.height == (number, -1))
                    yield apply_rule(rule, {**source.values, **dict.fromkeys(dropped, ())}, above)

    def run(self) -> Inference | None:
        """A shallow derivation that uses few rounds of facts, or None if none is found."""
        for _ in range(_ROUNDS):
            if (found := self._deepen(1, False)) or not self._add_facts():
                break
        may_copy = self._lemmas.weakening and self._lemmas.contraction
        is_partial = len({source.rule is None for source in self._given.above}) > 1  # a later case may settle it
        depth = _DEPTH // 2 if is_partial else _DEPTH
        return found or self._deepen(depth, False) or (self._deepen(depth, True) if may_copy else None)

    def _add_facts(self) -> bool:
        """Go one step forwards from the facts, and say whether anything is new."""
        old, default = list(self._facts), {KEY: self._given.values.get(KEY, ())}
        for rule in (rule for rule in (*self._theorem.claims, *self._lemmas.forwards) if rule.premises):
            for values, above in _match_premises(rule, rule.premises, old, {}):
                step = apply_rule(rule, {**default, **values}, above)
                if len(self._facts) < _MOST_FACTS and self._is_allowed(step) and not self._find_fact(step.sequent):
                    self._facts.append(step)
        return len(self._facts) > len(old)

    def _is_allowed(self, step: Inference) -> bool:
        return step.rule not in self._theorem.claims or is_smaller(step, self._given, self._theorem.weighs, self._rules)

    def _find_fact(self, goal: Sequent) -> Inference | None:
        found = filter(None, (self._lemmas.fit(fact, goal) for fact in self._facts))
        return min(found, key=lambda step: len(list(step.walk())), default=None)

    def close(self, goal: Sequent) -> Inference | None:
        """A derivation from a fact, an axiom or an identity."""
        if found := self._find_fact(goal):
            return found
        for rule in (rule for rule in self._rules if not rule.premises):
            for values in match_sequent(rule, rule.conclusion, goal, {}):
                return apply_rule(rule, values, ())
        for rule in (*self._lemmas.identity, *(claim for claim in self._theorem.claims if claim.name == "identity")):
            for values in match_sequent(rule, rule.conclusion, goal, {}, is_generous=True):
                if self._is_allowed(step := apply_rule(rule, values, ())) and (found := self._lemmas.fit(step, goal)):
                    return found
        return None

    def _deepen(self, most: int, is_generous: bool) -> Inference | None:
        self._failed.clear()
        attempts = (self._derive(self._given.sequent, depth, is_generous) for depth in range(most + 1))
        return next(filter(None, attempts), None)

    def _derive(self, goal: Sequent, depth: int, is_generous: bool) -> Inference | None:
        key = as_multisets(goal), depth
        if key in self._failed or len(self._failed) > _MOST_GOALS:
            return None
        if found := self.close(goal):
            return found
        for rule, values in islice(self._list_instances(goal, is_generous), _MOST_GOALS) if depth else ():
            above = []
            for premise in (fill(rule, each, values) for each in rule.premises):
                if not (step := self._derive(premise, depth - 1, is_generous)):
                    break
                above.append(step)
            else:
                if found := self._lemmas.fit(apply_rule(rule, values, above), goal):
                    return found
        self._failed.add(key)
        return None

    def _list_instances(self, goal: Sequent, is_generous: bool) -> Iterator[tuple[Rule, Values]]:
        """The instances of rules that end in the goal. A rule is repeated only for a whole context."""
        for rule in self._rules:
            formulas = list_formulas([goal, *(fact.sequent for fact in self._facts)]) if rule.chosen else []
            for known in match_sequent(rule, rule.conclusion, goal, {}, is_generous):
                yield from ((rule, values) for values in choose_values(rule, known, formulas))
        for rule in self._rules if not is_generous else ():
            if repeated := as_repeated(rule):
                (name,) = set(names_in(repeated.contexts)) - set(names_in(rule.contexts))
                found = match_sequent(repeated, repeated.conclusion, goal, {})
                yield from ((repeated, values) for values in found if any(map(is_context, values[name])))


def _match_premises(
    rule: Rule, patterns: Sequence[Sequent], facts: Sequence[Inference], known: Values
) -> Iterator[tuple[Values, tuple[Inference, ...]]]:
    if not patterns:
        yield known, ()
        return
    for fact in facts:
        for values in match_sequent(rule, patterns[0], fact.sequent, known):
            yield from ((full, (fact, *rest)) for full, rest in _match_premises(rule, patterns[1:], facts, values))
