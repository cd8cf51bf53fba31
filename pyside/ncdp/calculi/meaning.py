"""The meaning of a calculus: each rule as a kanren relation on plain terms, made from its Horn clause.

The terms of TR-VLD are among them.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import combinations, count, product
from typing import cast

from kanren import run

from ncdp.calculi.calculus import CLOSURE, Calculus, find_clash
from ncdp.rules.backward.constraints import nameo
from ncdp.rules.language.clauses import Argument, ClauseGoal, HornClause, Items, Mark
from ncdp.rules.language.rule import JUNCTIONS, Sequent, mark_formula, strip_mark
from ncdp.rules.meaning.tree import Call, Declaration, Goal, Relation, conde, eq, lall, waiting
from ncdp.rules.terms.plain import NotATermError, Sort, Term, admit_names, cons, fresh, is_name
from ncdp.rules.vocabulary.lists import selecto
from ncdp_translations.formula import (
    ARITIES,
    Formula,
    Op,
    atom,
    is_own_connective,
    junction,
    make,
    subformulas,
    substitute,
)
from ncdp_translations.graph import Nested, run_nested

_MAX_GROUPED = 8
Step = tuple[str, Term]
"""A rule's name, and its premises or its result."""


def term_of(formula: Formula) -> Term:
    def build(node: Formula, operands: list[Term]) -> Term:
        return node.name or (node.op, *operands)

    return formula.fold(build)


def formula_of(root: Term) -> Formula:
    made: dict[int, Formula] = {}

    def read(term: Term) -> Nested[Formula]:
        if is_name(term):
            return atom(term)
        if type(term) is not tuple or not term or type(term[0]) is not str:
            raise NotATermError(term)
        op, parts = cast(Op, term[0]), term[1:]
        if len(parts) != ARITIES.get(op) and not (op in JUNCTIONS and parts) and not is_own_connective(op):
            raise NotATermError(term)
        if id(term) not in made:
            operands = []
            for part in parts:
                operands.append((yield read(part)))
            made[id(term)] = junction(op, operands) if op in JUNCTIONS else make(op, tuple(operands))
        return made[id(term)]

    return run_nested(read(root))


def terms_of(sequent: Sequent) -> Term:
    return tuple(tuple(map(term_of, side)) for side in sequent)


def sequent_of(sides: Term) -> Sequent:
    return Sequent(*(tuple(map(formula_of, side)) for side in sides))


def _make_computed_relation(inputs: int, function: Callable[..., Iterable[tuple[Term, ...]]]) -> Relation:
    """A relation that waits for its first arguments, from which the function lists the others."""
    declaration = Declaration("computed", None, (Sort.LABEL,) * inputs, inputs, compute=function)
    return lambda *arguments: Call(declaration, arguments)


@waiting("?", "_??")
def _splito(items: Term, some: Term, others: Term) -> Goal:
    first, rest, later = fresh(3)
    return conde(
        [eq(items, ()), eq(some, ()), eq(others, ())],
        [eq(items, cons(first, rest)), eq(some, cons(first, later)), _splito(rest, later, others)],
        [eq(items, cons(first, rest)), eq(others, cons(first, later)), _splito(rest, some, later)],
    )


@waiting("?", "__?")
def _appendo(front: Term, back: Term, both: Term) -> Goal:
    first, rest, later = fresh(3)
    return conde(
        [eq(front, ()), eq(back, both)],
        [eq(front, cons(first, rest)), eq(both, cons(first, later)), _appendo(rest, back, later)],
    )


def _subterms(term: Term) -> list[Term]:
    return [term_of(part) for part in reversed(subformulas(formula_of(term)))]


def _parts(op: str, term: Term) -> tuple[Term, ...]:
    return tuple(part for operand in term[1:] for part in _parts(op, operand)) if term[:1] == (op,) else (term,)


def _join_operands(op: str, parts: Sequence[Term]) -> Term:
    return reduce(lambda later, part: (op, part, later), reversed(parts))


def _groups(items: tuple[Term, ...]) -> Iterator[tuple[Term, Term]]:
    total = len(items)
    for size in range(1, total + 1) if total <= _MAX_GROUPED else (1, total - 1, total):
        for places in combinations(range(total), size):
            yield tuple(items[n] for n in places), tuple(item for n, item in enumerate(items) if n not in places)


def _remove_items(some: tuple[Term, ...], items: tuple[Term, ...]) -> list[tuple[Term]]:
    rest = list(items)
    for item in some:
        if item not in rest:
            return []
        rest.remove(item)
    return [(tuple(rest),)]


def _mark_all(context: Formula, terms: tuple[Term, ...]) -> list[tuple[Term]]:
    return [(tuple(term_of(mark_formula(context, formula_of(term))) for term in terms),)]


def _split_marked(context: Formula, terms: tuple[Term, ...]) -> Iterator[tuple[Term, Term]]:
    """Some of the terms without their mark, and the others."""
    stripped = [strip_mark(context, formula_of(term)) for term in terms]
    for taken in product(*([None] if each is None else [term_of(each), None] for each in stripped)):
        others = tuple(term for term, each in zip(terms, taken, strict=True) if each is None)
        yield tuple(each for each in taken if each is not None), others


def _relate_marked(predicate: str, mark: Mark, is_matching: bool) -> Relation:
    """The relation for a goal about a marked context. `marked` strips the marks if it `is_matching`."""
    if predicate == "marked" and not is_matching:
        return _make_computed_relation(1, partial(_mark_all, mark.context))
    split = _make_computed_relation(1, partial(_split_marked, mark.context))
    return split if predicate == "some_marked" else lambda stripped, marked: split(marked, stripped, ())


def _make_new_letter(left: tuple[Term, ...], right: tuple[Term, ...]) -> list[tuple[Term]]:
    taken = [name for term in left + right for name in formula_of(term).atoms]
    name = next(name for number in count(1) if (name := f"n{number}") not in taken)
    admit_names([name])
    return [(name,)]


def _close_by_signs(branch: Term) -> list[tuple[Term]]:
    return [((),)] if find_clash(sequent_of(branch).left) else []


def _extend_branch(jumps: Collection[int], branch: Term, additions: Term) -> list[tuple[Term]]:
    """The branches that a tableau rule makes. There is no answer unless each of them gets something new."""
    branches = tuple(
        tuple(
            (*(new for new in dict.fromkeys(added) if new not in old), *old)
            for added, old in zip(each, (branch[0], ()) if number in jumps else branch, strict=True)
        )
        for number, each in enumerate(additions)
    )
    is_idle = any(all({*new} <= {*old} for new, old in zip(each, branch, strict=True)) for each in branches)
    return [] if is_idle else [(branches,)]


class RuleRelations:
    """The rules of a calculus as relations, which `rules` has by name.

    A sequent or a branch is a pair of tuples, and a rule relates one to its premises.

    A rewrite rule relates a formula to its result.
    """

    def __init__(self, calculus: Calculus) -> None:
        self.calculus = calculus
        self._goals: dict[str, Relation] = {
            "select": lambda item, items, others: selecto(items, item, others),
            "pick": lambda item, items, others: selecto(items, item, others),
            "member": lambda item, items: selecto(items, item, *fresh(1)),
            "split": _splito,
            "append": _appendo,
            "letter": nameo,
            "new_letter": _make_computed_relation(2, _make_new_letter),
            "subformula": _make_computed_relation(
                2, lambda left, right: {(s,): 0 for each in left + right for s in _subterms(each)}
            ),
            "absent": _make_computed_relation(2, lambda letter, term: [] if letter in _subterms(term) else [()]),
            "absent_from_all": _make_computed_relation(
                2, lambda letter, terms: [] if any(letter in _subterms(t) for t in terms) else [()]
            ),
            "substituted": _make_computed_relation(3, lambda old, new, term: [(self._substitute(old, new, term),)]),
            "substituted_all": _make_computed_relation(
                3, lambda old, new, terms: [(tuple(self._substitute(old, new, t) for t in terms),)]
            ),
            "simplified": _make_computed_relation(1, lambda term: [(self.tidy(term),)]),
            "operands": _make_computed_relation(2, lambda op, term: [(_parts(op, term),)] if term[:1] == (op,) else []),
            "parts": _make_computed_relation(2, lambda op, term: [(_parts(op, term),)]),
            "group": _make_computed_relation(1, _groups),
            "removed": _make_computed_relation(2, _remove_items),
            "joined": _make_computed_relation(2, lambda op, parts: [(_join_operands(op, parts),)] if parts else []),
        }
        self.rules: dict[str, Relation] = {
            rule.name: partial(self._apply_clause, calculus.make_clause(rule), rule.jumps) for rule in calculus.rules
        }
        if calculus.signs == "sets":
            self.rules = {CLOSURE: _make_computed_relation(1, _close_by_signs), **self.rules}
        self.at_root = cache(self._at_root)

    def _substitute(self, old: Term, new: Term, term: Term) -> Term:
        return self.tidy(term_of(substitute(formula_of(term), {formula_of(old): formula_of(new)})))

    def tidy(self, term: Term) -> Term:
        """The term with its constants simplified away and its operands sorted, where the calculus asks for that."""
        term = term_of(self.calculus.simplify(formula_of(term))) if self.calculus.simplifies else term
        return _sort_operands(term) if self.calculus.is_modulo_order else term

    def _apply_clause(self, clause: HornClause, jumps: Collection[int], before: Term, after: Term) -> Goal:
        variables: dict[Formula, Term] = {}

        def term(argument: Argument) -> Term:
            assert not isinstance(argument, Mark)
            if isinstance(argument, str):
                return argument
            if isinstance(argument, Items):
                rest = () if argument.rest is None else term(argument.rest)
                return reduce(lambda later, item: cons(term(item), later), reversed(argument.first), rest)
            if argument.name and argument not in variables:
                (variables[argument],) = fresh(1)
            return variables[argument] if argument.name else (argument.op, *map(term, argument.args))

        def make_goal(call: ClauseGoal) -> Goal:
            first, *others = call.arguments
            if isinstance(first, Mark):
                return _relate_marked(call.predicate, first, is_matching=others[0] not in variables)(*map(term, others))
            return self._goals[call.predicate](*map(term, call.arguments))

        goals = list(map(make_goal, clause.goals))
        conclusion, *premises = (tuple(map(term, pair)) for pair in (clause.conclusion, *clause.premises))
        if self.calculus.kind == "tableau":
            return lall(
                eq(before, conclusion),
                *goals,
                _make_computed_relation(2, partial(_extend_branch, jumps))(before, tuple(premises), after),
            )
        if self.calculus.kind == "sequents":
            return lall(eq(before, conclusion), eq(after, tuple(premises)), *goals)
        (left,), (right,) = conclusion[1], premises[0][1]
        if not (self.calculus.simplifies or self.calculus.is_modulo_order):
            return lall(eq(before, left), eq(after, right), *goals)
        return lall(self._goals["simplified"](before, left), *goals, self._goals["simplified"](right, after))

    def ruleo(self, before: Term, name: Term, after: Term) -> Goal:
        return conde(*([eq(name, each), rule(before, after)] for each, rule in self.rules.items()))

    def _at_root(self, before: Term) -> list[Step]:
        name, after = fresh(2)
        return list(dict.fromkeys(run(0, (name, after), self.ruleo(before, name, after))))

    def steps(self, before: Term) -> list[Step]:
        """All answers for something known, in the order written. A formula is rewritten at each of its places."""
        if self.calculus.kind != "rewriting":
            return self.at_root(before)
        return list(dict.fromkeys((name, self.tidy(after)) for name, after in self._anywhere(before)))

    def _anywhere(self, term: Term) -> Iterator[Step]:
        op, *operands = [term] if type(term) is str else term
        is_flat = self.calculus.is_modulo_order and bool(operands) and op in JUNCTIONS
        operands = list(_parts(op, term)) if is_flat else operands
        for place, operand in enumerate(operands):
            for name, after in self._anywhere(operand):
                changed = [*operands[:place], after, *operands[place + 1 :]]
                yield name, _join_operands(op, changed) if is_flat else (op, *changed)
        yield from self.at_root(term)


def _sort_operands(term: Term) -> Term:
    if type(term) is str:
        return term
    op = term[0]
    return (
        _join_operands(op, sorted(map(_sort_operands, _parts(op, term)), key=repr))
        if op in JUNCTIONS
        else (op, *map(_sort_operands, term[1:]))
    )
