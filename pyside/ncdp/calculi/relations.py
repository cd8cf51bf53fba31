"""A calculus under `kanren.run`: its rules, its theorems and its derivations."""

import heapq
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from itertools import count

from unification import reify, unify

from ncdp.basics.oracle import is_tautology
from ncdp.calculi.meaning import RuleRelations, formula_of, sequent_of, term_of, terms_of
from ncdp.calculi.metatheory import weights
from ncdp.calculi.metatheory.soundness import make_inspectors
from ncdp.formats.reading import Input, problem_for
from ncdp.formats.source import Syntax
from ncdp.rules.backward.bindings import Bindings
from ncdp.rules.meaning.tree import Call, Declaration, Goal, Relation, State
from ncdp.rules.terms.plain import TRUE, Sort, Term, admit_names, cons, fresh
from ncdp.samples.small import formulas_of_size
from ncdp_translations.formula import atom
from ncdp_translations.graph import Nested, run_nested


class CalculusRelations(Mapping[str, Relation]):
    """Each rule by its name, as a relation between a conclusion and its premises, or a formula and its result."""

    def __init__(self, relations: RuleRelations) -> None:
        self._relations, self._calculus = relations, relations.calculus
        self._is_rewriting = self._calculus.kind == "rewriting"
        self._derivable = _Derivable(relations)

    def __getitem__(self, name: str) -> Relation:
        return self._relations.rules[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._relations.rules)

    def __len__(self) -> int:
        return len(self._relations.rules)

    def term(self, input: Input) -> Term:
        """The term of a formula or its text, as the rules get it: in pairs, and with the definitions applied."""
        formula = problem_for("meaning", input, Syntax(language=self._calculus.logic.language)).formula
        admit_names(formula.atoms)
        return self._relations.tidy(term_of(self._calculus.prepare(formula)))

    def stepo(self, before: Term, rule: Term, after: Term) -> Goal:
        """The rule of this name reduces a sequent to these premises, or rewrites a known formula at one place."""
        if not self._is_rewriting:
            return self._relations.ruleo(before, rule, after)
        steps = Declaration(
            "stepo", None, (Sort.LABEL,) * 3, 1, compute=lambda a: self._relations.steps(self._start(a))
        )
        return Call(steps, (before, rule, after))

    def theoremo(self, term: Term) -> Goal:
        """The formula has a derivation. Its unknown parts are filled in, the smallest first."""

        def goal(state: State) -> Iterator[State]:
            return (each for each in self._fill_holes(term, state) if self._derivable(self._start(reify(term, each))))

        return goal

    def derivationo(self, term: Term, derivation: Term) -> Goal:
        """A derivation is (rule, sequent, derivations of the premises), or a tuple of (rule, next formula).

        None of its branches comes back to a sequent or a formula.
        """

        def goal(state: State) -> Iterator[State]:
            rule, root, above = fresh(3)
            if (
                not self._is_rewriting
                and (rooted := unify(derivation, (rule, ((), (root,)), above), state)) is not False
            ):
                is_given = _is_known(reify(root, rooted)) and not _is_known(reify(term, state))
                state = unify(term, root, rooted) if is_given else state
            for each in self.theoremo(term)(state) if state is not False else ():
                start = self._start(reify(term, each))
                yield from (self._chains if self._is_rewriting else self._trees)(start, derivation, each, frozenset())

        return goal

    def _start(self, term: Term) -> Term:
        formula = formula_of(Bindings({}).value(term))
        prepared = self.term(formula)
        return prepared if self._is_rewriting else terms_of(self._calculus.start(formula))

    def _fill_holes(self, term: Term, state: State) -> Iterator[State]:
        known = reify(term, state)
        if not (holes := tuple(dict.fromkeys(Bindings({}).unknowns(known)))):
            yield state
            return
        atoms = list(map(atom, formula_of(reify(known, dict.fromkeys(holes, TRUE))).atoms))
        for size in count(len(holes)):
            for formulas in formulas_of_size(size, self._calculus.connectives, len(holes), atoms):
                if (extended := unify(holes, tuple(map(term_of, formulas)), state)) is not False:
                    yield extended

    def _trees(self, sequent: Term, tree: Term, state: State, below: frozenset[Hashable]) -> Iterator[State]:
        below |= {self._derivable.key(sequent)}

        def all_of(pairs: list[tuple[Term, Term]], state: State) -> Iterator[State]:
            for each in self._trees(*pairs[0], state, below) if pairs else ():
                yield from all_of(pairs[1:], each)
            yield from [] if pairs else [state]

        for name, premises in self._relations.steps(sequent):
            above = tuple(fresh(len(premises)))
            fitting = unify(tree, (name, sequent, above), state)
            if fitting is not False and all(
                self._derivable.key(p) not in below and self._derivable(p) for p in premises
            ):
                yield from all_of(list(zip(premises, above, strict=True)), fitting)

    def _chains(self, term: Term, chain: Term, state: State, earlier: frozenset[Hashable]) -> Iterator[State]:
        if term == TRUE and (ended := unify(chain, (), state)) is not False:
            yield ended
        for name, after in self._relations.steps(term):
            (rest,) = fresh(1)
            fitting = unify(chain, cons((name, after), rest), state)
            if fitting is not False and after not in earlier | {term} and self._derivable(after):
                yield from self._chains(after, rest, fitting, earlier | {term})


def _is_known(term: Term) -> bool:
    return Bindings({}).unknown(term) is None


class _Derivable:
    """A test of whether a sequent is derivable: some rule must relate it to derivable premises. It keeps a table.

    Every choice stays open. Sound rules cannot derive what a truth table refutes, so that is not searched.
    """

    def __init__(self, relations: RuleRelations) -> None:
        self._relations, self._calculus = relations, relations.calculus
        self._proved: set[Hashable] = set()
        self._failed: set[Hashable] = set()

    @cached_property
    def _is_sound(self) -> bool:
        if not self._calculus.logic.has_usual_laws:
            return False
        return all(each.proves(each.soundness) for each in make_inspectors(self._calculus, is_tautology).values())

    @cached_property
    def _may_loop(self) -> bool:
        return self._calculus.kind == "sequents" and not weights.find_measure(self._calculus)

    def key(self, sequent: Term, is_exact: bool = False) -> Hashable:
        """Where the rules may loop, more than two copies of a formula count as two."""
        most = 2 if self._may_loop and not is_exact else len(sequent[0] + sequent[1])
        return tuple(frozenset((term, min(n, most)) for term, n in Counter(side).items()) for side in sequent)

    def __call__(self, start: Term) -> bool:
        if self._calculus.kind == "rewriting":
            return not (self._is_sound and not is_tautology(formula_of(start))) and self._reaches_true(start)
        return run_nested(self._derive(start, {}))

    def _derive(self, sequent: Term, branch: dict[Hashable, bool]) -> Nested[bool]:
        """Whether the sequent is derivable.

        `branch` says of each sequent below it whether the search has come back to that.
        """
        key = self.key(sequent)
        if self.key(sequent, is_exact=True) in self._proved:
            return True
        if key in branch:
            branch[key] = True
        if key in branch or key in self._failed or (self._is_sound and not is_tautology(sequent_of(sequent).formula())):
            return False
        branch[key], steps = False, self._relations.steps(sequent)
        jumping = {rule.name for rule in self._calculus.rules if rule.jumps}
        safe = [step for step in steps if self._calculus.kind == "tableau" and step[0] not in jumping]
        for _, premises in safe[:1] or steps:  # a branch loses nothing, unless it jumps
            for premise in premises:
                if not (yield self._derive(premise, branch)):
                    break
            else:
                if branch.pop(key):  # some failures may rest on giving up here
                    self._failed.clear()
                self._proved.add(self.key(sequent, is_exact=True))
                return True
        del branch[key]
        self._failed.add(key)
        return False

    def _reaches_true(self, start: Term) -> bool:
        """Whether some chain of rewrites leads to true. The shortest formula is always rewritten next."""
        seen, order = {start}, count()
        waiting = [(0, next(order), start)]
        while waiting:
            _, _, term = heapq.heappop(waiting)
            if term == TRUE:
                return True
            for after in {after: 0 for _, after in self._relations.steps(term) if after not in seen}:
                seen.add(after)
                heapq.heappush(waiting, (len(repr(after)), next(order), after))
        return False
