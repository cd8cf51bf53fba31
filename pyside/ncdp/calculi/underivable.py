"""Showing that a sequent has no derivation, although its rules may copy formulas for ever.

The rules are made more generous: each formula of a sequent counts as any number of copies, each context takes all that
fits it, and side conditions are ignored. Then sequents are sets, and a larger one is never harder to derive. So there
are finitely many to look at. What even these rules cannot derive has no derivation.
"""

from collections.abc import Iterator, Sequence

from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import SIDES, Bindings, Rule, mark_formula, match_pattern, names_in, strip_mark
from ncdp_translations.formula import Formula, substitute
from ncdp_translations.graph import Nested, run_nested

_MOST_STEPS, _MOST_FORMULAS = 2_000, 60
_Items = frozenset[tuple[int, Formula]]
"""Formulas with their sides."""


class _TooLongError(Exception):
    pass


def is_surely_underivable(calculus: Calculus, goal: Formula) -> bool:
    """Whether the argument shows that the goal has no derivation. It says nothing of rules that bring new formulas."""
    if calculus.kind != "sequents" or any(rule.chosen or rule.fresh or rule.substitutions for rule in calculus.rules):
        return False
    start = calculus.start(goal)
    try:
        return not run_nested(_Search(calculus.rules).derive(frozenset((s, f) for s in SIDES for f in start[s]), ()))
    except _TooLongError:
        return False


class _Search:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self._rules, self._steps = sorted(rules, key=lambda rule: len(rule.premises)), 0

    def derive(self, sequent: _Items, earlier: tuple[_Items, ...]) -> Nested[bool]:
        """A step that only adds is never a mistake. One that leads into an `earlier` sequent is of no use."""
        self._steps += 1
        if self._steps > _MOST_STEPS or len(sequent) > _MOST_FORMULAS:
            raise _TooLongError
        choices = []
        for premises in (premises for rule in self._rules for premises in _apply(rule, sequent)):
            if all(premise > sequent for premise in premises):
                choices = [premises]
                break
            if not any(premise <= old for premise in premises for old in (sequent, *earlier)):
                choices.append(premises)
        for premises in choices:
            for premise in premises:
                if not (yield self.derive(premise, (sequent, *earlier))):
                    break
            else:
                return True
        return False


def _apply(rule: Rule, sequent: _Items) -> Iterator[list[_Items]]:
    """The premises of each instance of the rule."""
    members: dict[Formula, list[Formula]] = {}
    for side in SIDES:
        for context in rule.contexts_in(rule.conclusion[side]):
            stripped = (strip_mark(context, formula) for place, formula in sequent if place == side)
            members[names_in([context])[0]] = [each for each in stripped if each is not None]

    def build(item: Formula, bindings: Bindings) -> list[Formula]:
        if item in rule.contexts:
            return [mark_formula(item, member) for member in members[names_in([item])[0]]]
        return [substitute(item, bindings)]

    patterns = [(side, pattern) for side in SIDES for pattern in rule.formulas(rule.conclusion[side])]
    for bindings in _match_all(patterns, sequent, {}):
        yield [
            frozenset((side, formula) for side in SIDES for item in premise[side] for formula in build(item, bindings))
            for premise in rule.premises
        ]


def _match_all(patterns: Sequence[tuple[int, Formula]], sequent: _Items, bindings: Bindings) -> Iterator[Bindings]:
    if not patterns:
        yield bindings
        return
    (side, pattern), *others = patterns
    for place, formula in sequent:
        if place == side and (more := match_pattern(pattern, formula, bindings)) is not None:
            yield from _match_all(others, sequent, more)
