"""Proving the claims, each by the lemmas before it: weakening, identity, inversions, contraction and cut."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import product

from ncdp.calculi.admissibility.cases import (
    Ending,
    leave_ending_open,
    list_endings,
    make_case,
    make_general_case,
    split_by_shape,
)
from ncdp.calculi.admissibility.checker import check_case
from ncdp.calculi.admissibility.claims import share_contexts, state_claims, state_inversions
from ncdp.calculi.admissibility.schemas import KEY, Case, Inference, Theorem, list_names
from ncdp.calculi.admissibility.search import CaseSearch, Lemmas
from ncdp.calculi.calculus import Calculus
from ncdp.rules.language.rule import Rule, depth_of, is_capital

_Solve = Callable[[Case], Case]


@cache
def theory_of(calculus: Calculus) -> "Theory":
    return Theory(calculus)


def list_proved(*theorems: Theorem) -> list[Rule]:
    return [claim for theorem in theorems if theorem.is_proved for claim in theorem.claims]


class Theory:
    """The theorems about one calculus. Each is worked out when it is first asked for, and stops at an open case."""

    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.claims = calculus, state_claims(calculus)

    def find_theorem(self, name: str) -> Theorem:
        theorem: Theorem = getattr(self, name)
        return theorem

    def _state(self, name: str, weighs: bool) -> Theorem:
        return Theorem(name, tuple(claim for claim in self.claims if claim.name == name), weighs)

    @cached_property
    def weakening(self) -> Theorem:
        return self._prove(self._state("weakening", False), self._split_by_last_rule, Lemmas())

    @cached_property
    def identity(self) -> Theorem:
        lemmas = Lemmas(weakening=list_proved(self.weakening))
        return self._prove(self._state("identity", True), self._split_by_shape, lemmas)

    @property
    def _first_lemmas(self) -> Lemmas:
        return Lemmas(list_proved(self.identity), list_proved(self.weakening))

    @cached_property
    def inversions(self) -> list[Theorem]:
        claims = (claim for rule in self.calculus.rules if rule.is_schematic for claim in state_inversions(rule))
        stated = (Theorem(claim.name, (claim,)) for claim in claims)
        return [self._prove(theorem, self._split_by_last_rule, self._first_lemmas) for theorem in stated]

    @cached_property
    def contraction(self) -> Theorem:
        return self._prove(self._state("contraction", True), self._split_by_last_rule, self._first_lemmas, True)

    @property
    def _structural_lemmas(self) -> Lemmas:
        return self._first_lemmas._replace(contraction=list_proved(self.contraction))

    @cached_property
    def cut(self) -> Theorem:
        return self._prove(self._state("cut", True), self._split_by_last_rules, self._structural_lemmas, True)

    @property
    def lemmas(self) -> Lemmas:
        """All that is proved, except for the inversions."""
        return self._structural_lemmas._replace(forwards=list_proved(self.cut))

    @cached_property
    def shared_cut(self) -> Theorem:
        theorem = Theorem("cut with shared contexts", tuple(map(share_contexts, self.cut.claims)))
        cases = (make_general_case(self.calculus, claim) for claim in theorem.claims)
        return theorem.conclude(self.solve(theorem, case, self.lemmas) for case in cases)

    def solve(self, theorem: Theorem, case: Case, lemmas: Lemmas, facts: Sequence[Inference] = ()) -> Case:
        """The case with its proof, if one is found."""
        return self.accept(
            theorem, case, lemmas, CaseSearch(self.calculus.rules, lemmas, theorem, case.given, facts).run()
        )

    def accept(self, theorem: Theorem, case: Case, lemmas: Lemmas, proof: Inference | None) -> Case:
        """The case with this proof, if the checker accepts it. Every proof comes this way."""
        proved = case._replace(proof=proof)
        usable = [lemma for some in lemmas for lemma in some]
        return proved if check_case(proved, theorem, self.calculus.rules, usable) else case

    def _prove(
        self, theorem: Theorem, split: Callable[[Rule, _Solve], Iterable[Case]], lemmas: Lemmas, inverts: bool = False
    ) -> Theorem:
        """A claim that the rules derive outright needs no induction. If it `inverts`, a case may use inversions."""

        def solve(case: Case) -> Case:
            solved = self.solve(theorem, case, lemmas)
            if solved.proof or not (inverts and all(case.endings)):
                return solved
            return self.solve(theorem, case, lemmas._replace(forwards=list_proved(*self.inversions)))

        outright = [self.solve(theorem, make_general_case(self.calculus, claim), lemmas) for claim in theorem.claims]
        needs_rules = any(not case.proof and case.given.above for case in outright)
        if not outright or (needs_rules and not all(rule.is_schematic for rule in self.calculus.rules)):
            return theorem
        pairs = zip(theorem.claims, outright, strict=True)
        return theorem.conclude(
            each for claim, case in pairs for each in ([case] if case.proof else split(claim, solve))
        )

    def _split_by_shape(self, claim: Rule, solve: _Solve, case: Case | None = None) -> Iterator[Case]:
        """One case for each connective. Where that is not enough, its first operand is split too."""
        for each in map(solve, split_by_shape(self.calculus, case or make_general_case(self.calculus, claim))):
            (formula,) = each.given.values[KEY]
            may_split = depth_of(formula) < 2 and case is None and any(map(is_capital, list_names(formula)))
            yield from self._split_by_shape(claim, solve, each) if may_split and not each.proof else [each]

    def _split_by_last_rule(self, claim: Rule, solve: _Solve) -> Iterator[Case]:
        return map(solve, self._make_cases(claim, ([each] for each in list_endings(self.calculus, claim, 0))))

    def _split_by_last_rules(self, claim: Rule, solve: _Solve) -> Iterator[Case]:
        """An ending of one premise that does not settle the matter alone is paired with each such of the other."""
        easy: list[Case] = []
        hard: tuple[list[Ending], list[Ending]] = [], []
        for number in (1, 0):
            own = []
            for ending in list_endings(self.calculus, claim, number):
                endings = [ending if each == number else leave_ending_open(claim, each) for each in (0, 1)]
                for case in map(solve, self._make_cases(claim, [endings])):
                    own += [case] if case.proof else []
                    hard[number].extend([] if case.proof else [ending])
            if not hard[number]:
                yield from own
                return
            easy = own + easy
        yield from easy
        yield from map(solve, self._make_cases(claim, product(*hard)))

    def _make_cases(self, claim: Rule, rows: Iterable[Sequence[Ending]]) -> Iterator[Case]:
        return filter(None, (make_case(self.calculus, claim, endings) for endings in rows))
