"""Deciding whether a rule is sound, and which of its premises follow from its conclusion.

A sequent is read as an implication, with a new atom for each capital and context. One call of a prover then decides
whether the premises imply the conclusion. What is valid stays so when an atom becomes true or false, so the premises
are also assumed with each small letter fixed in that way. Classically, this is exact. Intuitionistically, a rule may
keep validity although the implication fails. So a failure counts only with an instance that shows it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, islice, product
from typing import NamedTuple

from ncdp.basics.oracle import find_countermodel
from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import LEFT, SIDES, Rule, Sequent, is_letter, names_in
from ncdp.samples.small import spare_atoms
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    atom,
    conjunction,
    constant,
    disjunction,
    iff,
    implies,
    make,
    subformulas,
    substitute,
)
from ncdp_translations.semantics import Model

Values = dict[Formula, Sequence[Formula]]
"""The formulas of each context, and the one of each other name."""
IsValid = Callable[[Formula], bool]
_Fixed = frozenset[tuple[Formula, Formula]]
"""Small letters, each with the constant that is put for it."""
_MOST_LETTERS = 3
"""Of a rule with more, none is fixed. That loses no soundness, only exactness."""
_MOST_INSTANCES = 1_500


def instance(calculus: Calculus, rule: Rule, values: Values) -> list[Sequent] | None:
    """The conclusion and the premises. None if the rule does not allow these values."""
    known = dict(values)

    def built(*patterns: Formula) -> tuple[Formula, ...]:
        single = {name: formulas[0] for name, formulas in known.items() if name not in rule.contexts}
        each = (known[pattern] if pattern in known else [substitute(pattern, single)] for pattern in patterns)
        return tuple(chain.from_iterable(each))

    def occurs(part: Formula, formulas: Iterable[Formula]) -> bool:
        return any(part in subformulas(formula) for formula in formulas)

    for name, (base, old, new) in rule.substitutions.items():
        known[name] = [calculus.simplify(substitute(each, {built(old)[0]: built(new)[0]})) for each in built(base)]
    sequents = [Sequent(*(built(*side) for side in rule.conclusion))]
    sequents += [Sequent(*(tuple(map(calculus.simplify, built(*side))) for side in each)) for each in rule.premises]
    is_chosen = all(occurs(known[name][0], sequents[0].items) for name in rule.chosen)
    is_absent = not any(occurs(known[letter][0], built(place)) for letter, place in rule.absences)
    return sequents if is_chosen and is_absent else None


def small_values(rule: Rule) -> Iterator[Values]:
    """Values for a rule's names, the simplest first. A name starts as an atom of its own, and a context as empty."""
    spare = spare_atoms(name.name for name in rule.names)
    own = {name: name if is_letter(name) else next(spare) for name in rule.formulas(rule.names)}
    p, q = [*own.values(), next(spare), next(spare)][:2]
    others = [p, q, ~p, implies(p, p), ~q, p | ~p, implies(p, q), ~implies(p, p)]
    options: list[list[Sequence[Formula]]] = []
    for name in rule.names:
        usual = [own[name]] if name in own else []
        options.append([usual, *([other] for other in others[: 2 if is_letter(name) else None] if [other] != usual)])
    for cost in range(sum(map(len, options)) + 1):
        for picks in _sums([len(each) for each in options], cost):
            yield {name: each[pick] for name, each, pick in zip(rule.names, options, picks, strict=True)}


def _sums(bounds: Sequence[int], total: int) -> Iterator[tuple[int, ...]]:
    """The numbers below these bounds that add up to the total."""
    if not bounds:
        yield from [] if total else [()]
        return
    for first in range(min(bounds[0], total + 1)):
        yield from ((first, *rest) for rest in _sums(bounds[1:], total - first))


class RuleClaim(NamedTuple):
    """The claim that if the `assumed` sequents of a rule are valid, so is the `goal`. Sequent 0 is the conclusion."""

    assumed: Sequence[int]
    goal: int


@dataclass(frozen=True)
class Inspector:
    """The prover and refuter of claims about one rule. `is_valid` decides the calculus's logic."""

    calculus: Calculus
    rule: Rule
    is_rewrite: bool
    is_valid: IsValid

    @property
    def soundness(self) -> RuleClaim:
        return RuleClaim(range(1, len(self.rule.premises) + 1), 0)

    @property
    def inversions(self) -> list[RuleClaim]:
        return [RuleClaim([0], number) for number in self.soundness.assumed]

    def proves(self, claim: RuleClaim) -> bool:
        """Whether the claim is proved. A rewrite must keep equivalence, which is one claim for both directions."""
        return all(self.is_valid(reading.question(claim, self.is_rewrite)) for reading in self._readings())

    def counterexample(self, claim: RuleClaim) -> list[Sequent] | None:
        """The conclusion and the premises of an instance against the claim. Small ones without constants go first."""
        is_valid = cache(self.is_valid)
        for values in (*islice(small_values(self.rule), _MOST_INSTANCES), *self._built_values(claim)):
            if sequents := instance(self.calculus, self.rule, values):
                said = [sequent.formula() for sequent in sequents]
                if self.is_rewrite and not is_valid(iff(*said)):
                    return sequents
                if (
                    not self.is_rewrite
                    and all(is_valid(said[n]) for n in claim.assumed)
                    and not is_valid(said[claim.goal])
                ):
                    return sequents
        return None

    def _readings(self) -> Iterator["_Reading"]:
        """The rule's readings, one for each way in which its small letters may stand for the same atoms."""
        letters = list(filter(is_letter, self.rule.names))
        letters = letters if len(letters) <= _MOST_LETTERS else []
        for images in product(*(letters[: place + 1] for place in range(len(letters)))):
            atoms = dict(zip(letters, images, strict=True))
            is_possible = not any(
                atoms.get(letter, letter) in names_in([substitute(place, atoms)])
                for letter, place in self.rule.absences
            )
            if is_possible and all(atoms[image] is image for image in images):
                yield _Reading(self.rule, atoms)

    def _built_values(self, claim: RuleClaim) -> Iterator[Values]:
        """Values that are likely to refute the claim.

        They come from a false row of its implication, or have a context that assumes the premises.
        """
        for reading in self._readings():
            if (model := find_countermodel(reading.question(claim, self.is_rewrite))) is not None:
                yield reading.values_under(model)
                yield from self._with_chosen_mentioned(reading.values_under(model))
        plain = next(small_values(self.rule))
        if sequents := instance(self.calculus, self.rule, plain):
            for context in self.rule.contexts_in(self.rule.conclusion.left):
                yield plain | {context: [sequents[number].formula() for number in claim.assumed]}

    def _with_chosen_mentioned(self, values: Values) -> Iterator[Values]:
        """The values, with a context that mentions what only the premises have. Such a name must be a subformula."""
        idle = [implies(formula, formula) for name in self.rule.chosen for formula in values[name]]
        for side in SIDES if idle else ():
            for context in self.rule.contexts_in(self.rule.conclusion[side]):
                yield values | {context: [*values[context], *(each if side == LEFT else ~each for each in idle)]}


class _Reading:
    """A rule's sequents as formulas, where its small letters stand for these `atoms`.

    A capital gets a new atom for each way in which letters are fixed in it. The `axioms` tie those together.
    """

    def __init__(self, rule: Rule, atoms: Mapping[Formula, Formula]) -> None:
        self.rule, self.atoms = rule, atoms
        self.letters = list(dict.fromkeys(atoms.values()))
        self.axioms: list[Formula] = []
        self.unknowns: dict[tuple[Formula, int, _Fixed], Formula] = {}

    def question(self, claim: RuleClaim, is_rewrite: bool) -> Formula:
        sequents = self.rule.conclusion, *self.rule.premises
        if is_rewrite:
            said = iff(*(self.sequent(sequent, frozenset()) for sequent in sequents))
            return implies(conjunction(self.axioms), said)
        cases = list(map(self.fix_letters, product((None, TRUE, FALSE), repeat=len(self.letters))))
        assumed = [self.sequent(sequents[number], fixed) for number in claim.assumed for fixed in cases]
        goal = self.sequent(sequents[claim.goal], frozenset())
        return implies(conjunction([*self.axioms, *assumed]), goal)

    def fix_letters(self, constants: Sequence[Formula | None]) -> _Fixed:
        return frozenset(
            (letter, each) for letter, each in zip(self.letters, constants, strict=True) if each is not None
        )

    def sequent(self, sequent: Sequent, fixed: _Fixed) -> Formula:
        return Sequent(
            *(tuple(self.read_pattern(item, side, fixed) for item in sequent[side]) for side in SIDES)
        ).formula()

    def read_pattern(self, pattern: Formula, side: int, fixed: _Fixed) -> Formula:
        """What a pattern says. A context says its conjunction on the left, and its disjunction on the right."""
        if pattern.op != "atom":
            return (
                make(pattern.op, tuple(self.read_pattern(part, side, fixed) for part in pattern.args))
                if pattern.args
                else pattern
            )
        if is_letter(pattern):
            letter = self.atoms.get(pattern, pattern)
            return dict(fixed).get(letter, letter)
        base, old, new = self.rule.substitutions.get(pattern, (None, TRUE, TRUE))
        if base is not None and old in self.atoms and new in (TRUE, FALSE):
            return self.read_pattern(base, side, frozenset((dict(fixed) | {self.atoms[old]: new}).items()))
        key = self.key(pattern, side, fixed)
        if key not in self.unknowns:
            self.unknowns[key] = unknown = atom(f"#{len(self.unknowns)}")
            ties = [(letter, value, pattern, key[2] - {(letter, value)}) for letter, value in key[2]]
            if base is not None:
                ties.append((self.read_pattern(old, side, fixed), self.read_pattern(new, side, fixed), base, fixed))
            for one, other, source, its_fixed in ties:  # putting equals for equals changes nothing
                self.axioms.append(implies(iff(one, other), iff(unknown, self.read_pattern(source, side, its_fixed))))
        return self.unknowns[key]

    def key(self, name: Formula, side: int, fixed: _Fixed) -> tuple[Formula, int, _Fixed]:
        """What tells one unknown from another. Fixing a letter does nothing where that letter does not occur."""
        absent = {self.atoms.get(letter) for letter, place in self.rule.absences if name in names_in([place])}
        kept = frozenset(pair for pair in fixed if pair[0] not in absent)
        return name, side if name in self.rule.contexts else LEFT, kept

    def values_under(self, model: Model) -> Values:
        """Each capital becomes the function of the letters that the model gives it."""
        values: Values = {}
        for name in self.rule.names:
            side = next((side for side in SIDES if name in self.rule.conclusion[side]), LEFT)
            keys = {
                self.key(name, side, self.fix_letters(row)) for row in product((TRUE, FALSE), repeat=len(self.letters))
            }
            true = [key[2] for key in keys if key in self.unknowns and model.get(self.unknowns[key].name)]
            cases = (
                conjunction(p if (p, TRUE) in case else ~p for p in self.letters if p in dict(case)) for case in true
            )
            function = constant(bool(true)) if len(true) in (0, len(keys)) else disjunction(sorted(cases, key=str))
            is_neutral = name in self.rule.contexts and function is constant(side == LEFT)
            values[name] = [] if is_neutral else [self.atoms.get(name, name) if is_letter(name) else function]
        return values


def make_inspectors(calculus: Calculus, is_valid: IsValid) -> dict[str, Inspector]:
    """An inspector for each definition that the file states, and then for each rule, by name."""
    inspector = partial(Inspector, calculus, is_valid=is_valid)
    definitions = {rule.name: inspector(rule, True) for rule in calculus.definitions.values() if rule.place}
    is_rewrite = calculus.kind == "rewriting"
    return definitions | {rule.name: inspector(calculus.in_full(rule), is_rewrite) for rule in calculus.rules}
