"""Deciding whether a rule is sound, and which of its premises follow from its conclusion.

A sequent is read as an implication, with a new atom for each capital and context. One call of a prover then decides
whether the premises imply the conclusion. What is valid stays so when an atom becomes true or false, so the premises
are also assumed with each small letter fixed in that way. Classically, this is exact. Intuitionistically, a rule may
keep validity although the implication fails. So a failure counts only with an instance that shows it.

In a matrix the same question is a truth table, in which a context only says whether it settles the sequent. On frames
the premises are assumed at every world, or else necessitation would be rejected. No letter is fixed in either.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain, islice, product
from typing import NamedTuple

from ncdp.basics.oracle import find_countermodel
from ncdp.calculi.calculus import Calculus
from ncdp.calculi.metatheory.instances import Values, instance, small_values, values_by_a_false_row, values_that_close
from ncdp.logics.logic import Logic, Truth
from ncdp.rules.language.rule import LEFT, RIGHT, SIDES, Rule, Sequent, depth_of, is_letter, names_in
from ncdp_translations.formula import (
    FALSE,
    TRUE,
    Formula,
    apply_sign,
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
from ncdp_translations.language import is_set_sign
from ncdp_translations.semantics import Model

IsValid = Callable[[Formula], bool]
_Fixed = frozenset[tuple[Formula, Formula]]
"""Small letters, each with the constant that is put for it."""
_MOST_LETTERS = 3
"""Of a rule with more, none is fixed. That loses no soundness, only exactness."""
_MOST_INSTANCES, _MOST_FILLINGS = 1_500, 200


def refute_simply(logic: Logic, formula: Formula) -> Truth:
    """A countermodel of a formula that is not valid. It is an assignment if the logic has one."""
    truth = logic.decide_by_table(formula)
    return logic.decide(formula) if truth.valid is None else truth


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
        is_valid, calculus = cache(self.is_valid), self.calculus
        small = (
            () if calculus.signs == "sets" and not self.is_rewrite else small_values(self.rule, calculus.logic.language)
        )
        for values in chain(islice(small, _MOST_INSTANCES), self._built_values(claim)):
            if sequents := instance(calculus, self.rule, values):
                said = list(map(calculus.read, sequents))
                if self.is_rewrite:
                    is_against = not is_valid(calculus.logic.ask_equivalence(*said))
                else:
                    is_against = all(is_valid(said[n]) for n in claim.assumed) and not is_valid(said[claim.goal])
                if is_against and not any(
                    calculus.logic.language.find_fault(each) for each in self._list_parts(sequents)
                ):
                    return sequents
        return None

    def _list_parts(self, sequents: Iterable[Sequent]) -> Iterator[Formula]:
        return (item.args[0] if is_set_sign(item.op) else item for each in sequents for item in each.items)

    def _readings(self) -> Iterator["_Reading"]:
        """The rule's readings, one for each way in which its small letters may stand for the same atoms."""
        letters = [name for name in self.rule.names if is_letter(name) and name not in self.rule.fresh]
        letters = letters if len(letters) <= _MOST_LETTERS and self.calculus.logic.has_usual_laws else []
        for images in product(*(letters[: place + 1] for place in range(len(letters)))):
            atoms = dict(zip(letters, images, strict=True))
            is_possible = not any(
                atoms.get(letter, letter) in names_in([substitute(place, atoms)])
                for letter, place in self.rule.absences
            )
            if is_possible and all(atoms[image] is image for image in images):
                yield _Reading(self.calculus.logic, self.rule, atoms)

    def _built_values(self, claim: RuleClaim) -> Iterator[Values]:
        """Values that are likely to refute the claim.

        They come from a false row of its implication, or have a context that assumes the premises.
        """
        logic, plain = self.calculus.logic, next(small_values(self.rule, self.calculus.logic.language))
        for reading in self._readings() if logic.has_usual_laws else ():
            if (model := find_countermodel(reading.question(claim, self.is_rewrite))) is not None:
                yield reading.values_under(model)
                yield from self._with_chosen_mentioned(reading.values_under(model))
        if sequents := instance(self.calculus, self.rule, plain):
            assumed = [sequents[number] for number in claim.assumed]
            for context in names_in(self.rule.contexts_in(self.rule.conclusion.left)):
                yield plain | {context: list(map(self.calculus.read, assumed))}
            yield from values_by_a_false_row(self.calculus, self.rule, plain, assumed, sequents[claim.goal])
        yield from values_that_close(self.calculus, self.rule, plain, claim.assumed)

    def _with_chosen_mentioned(self, values: Values) -> Iterator[Values]:
        """The values, with a context that mentions what only the premises have. Such a name must be a subformula."""
        idle = [implies(formula, formula) for name in self.rule.chosen for formula in values[name]]
        for side in SIDES if idle else ():
            for context in filter(values.__contains__, self.rule.contexts_in(self.rule.conclusion[side])):
                yield values | {context: [*values[context], *(each if side == LEFT else ~each for each in idle)]}


class _Reading:
    """A rule's sequents as formulas, where its small letters stand for these `atoms`.

    A capital gets a new atom for each way in which letters are fixed in it. The `axioms` tie those together.
    """

    def __init__(self, logic: Logic, rule: Rule, atoms: Mapping[Formula, Formula]) -> None:
        self.logic, self.rule, self.atoms = logic, rule, atoms
        self.letters = list(dict.fromkeys(atoms.values()))
        self.axioms: list[Formula] = []
        self.unknowns: dict[tuple[Formula, int, _Fixed], Formula] = {}

    def question(self, claim: RuleClaim, is_rewrite: bool) -> Formula:
        sequents = self.rule.conclusion, *self.rule.premises
        if is_rewrite:
            said = self.logic.ask_equivalence(*(self.sequent(sequent, frozenset()) for sequent in sequents))
            return self.logic.ask_consequence(self.axioms, [said])
        cases = list(map(self.fix_letters, product((None, TRUE, FALSE), repeat=len(self.letters))))
        assumed = [self.sequent(sequents[number], fixed) for number in claim.assumed for fixed in cases]
        assumed += self.fill_new_letters(assumed) if not claim.goal else []
        goal, facts = self.sequent(sequents[claim.goal], frozenset()), list(self.list_facts_about_marks())
        depth = max(map(depth_of, self.rule.patterns()), default=0) + 1
        everywhere = (self.logic.assume_everywhere(each, depth) for each in (*facts, *assumed))
        return self.logic.ask_consequence([*self.axioms, *everywhere], [goal])

    def fill_new_letters(self, premises: Sequence[Formula]) -> list[Formula]:
        """Instances of the premises. They stay valid if a new atom becomes a part of the conclusion."""
        patterns = self.rule.formulas(self.rule.conclusion.items)
        parts = [self.read_pattern(part, LEFT, frozenset()) for each in patterns for part in subformulas(each)]
        fillings = islice(product(parts, repeat=len(self.rule.fresh)), _MOST_FILLINGS) if self.rule.fresh else ()
        return [substitute(each, dict(zip(self.rule.fresh, row, strict=True))) for row in fillings for each in premises]

    def list_facts_about_marks(self) -> Iterator[Formula]:
        """What ties together the places in which a context stands under different marks.

        A sequent about one formula of the context, in two of these places, also holds of the whole context if it asks
        for each formula in one of them: for a conjunction on the right, or a disjunction on the left.
        """
        sequents, logic = (self.rule.conclusion, *self.rule.premises), self.logic
        places = {
            (item, side): None for each in sequents for side in SIDES for item in self.rule.contexts_in(each[side])
        }
        box, diamond = logic.modalities or ("", "")
        for (given, its_side), (asked, side) in product(places, repeat=2):
            if given.atoms != asked.atoms or not (given.args or asked.args):
                continue
            wholes = self.read_pattern(given, its_side, frozenset()), self.read_pattern(asked, side, frozenset())
            for signs in product({"", box, diamond}, {"", diamond if side == RIGHT else box}):
                if logic.is_valid(_relate(logic, (given, asked), signs, (its_side, 1 - side))):
                    yield _relate(logic, wholes, signs, (its_side, 1 - side))

    def fix_letters(self, constants: Sequence[Formula | None]) -> _Fixed:
        return frozenset(
            (letter, each) for letter, each in zip(self.letters, constants, strict=True) if each is not None
        )

    def sequent(self, sequent: Sequent, fixed: _Fixed) -> Formula:
        sides = ([self.read_pattern(item, side, fixed) for item in sequent[side]] for side in SIDES)
        return self.logic.ask_consequence(*sides)

    def read_pattern(self, pattern: Formula, side: int, fixed: _Fixed) -> Formula:
        """What a pattern says. A context says its conjunction on the left, and its disjunction on the right."""
        if pattern.op != "atom" and pattern not in self.rule.contexts:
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
        absent = {
            self.atoms.get(letter) for letter, place in self.rule.absences if names_in([name])[0] in names_in([place])
        }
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


def _relate(logic: Logic, pair: Sequence[Formula], signs: Sequence[str], sides: Sequence[int]) -> Formula:
    """The sequent in which each of two formulas stands on its side, under its sign if it has one."""
    sequent: tuple[list[Formula], list[Formula]] = [], []
    for formula, sign, side in zip(pair, signs, sides, strict=True):
        sequent[side].append(apply_sign(sign, (formula,)) if sign else formula)
    return logic.ask_consequence(*sequent)


def make_inspectors(calculus: Calculus, is_valid: IsValid) -> dict[str, Inspector]:
    """An inspector for each definition that the file states, and then for each rule, by name."""
    inspector = partial(Inspector, calculus, is_valid=is_valid)
    definitions = {rule.name: inspector(rule, True) for rule in calculus.definitions.values() if rule.place}
    is_rewrite = calculus.kind == "rewriting"
    return definitions | {rule.name: inspector(calculus.in_full(rule), is_rewrite) for rule in calculus.rules}
